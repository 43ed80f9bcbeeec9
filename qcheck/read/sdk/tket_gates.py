"""TKET's gates as blocks of library gates. Each function takes the gate's width, then its angles in radians."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..block import Block, sequence
from ..value import PI, Value, negate
from .angles import times
from .blocks import chain, conjugated, gate, on, parallel, with_controls

# The same gates under other names. A name that starts with Cn takes any number of controls.
RENAMED = {name: name.lower() for name in "X Y Z H S Sdg T Tdg SX SXdg Rx Ry Rz U1 U2 U3 ECR SWAP CSWAP CCX".split()}  # noqa: SIM905
RENAMED |= {name: name.lower() for name in "CX CY CZ CH CS CSdg CSX CRx CRy CRz CU1 CU3".split()}  # noqa: SIM905
RENAMED |= {"Cn" + name: name.lower() for name in ("X", "Y", "Z", "Rx", "Ry", "Rz")}
RENAMED |= {"XXPhase": "rxx", "YYPhase": "ryy", "ZZPhase": "rzz", "PhasedX": "r", "ISWAPMax": "iswap"}
RENAMED |= {"CSXdg": "sxdg", "Phase": "gphase", "noop": "id"}

RIGHT = times(PI, 1, 2)


def _renamed(name: str, width: int, *angles: Value) -> Block:
    block = gate(name, *angles)
    return with_controls(block, width - block.width)


def _exchange(angle: Value) -> Block:
    """exp(i angle (XX + YY) / 4)."""
    return chain(gate("rxx", times(angle, -1, 2)), gate("ryy", times(angle, -1, 2)))


def fsim(theta: Value, phi: Value) -> Block:
    return chain(_exchange(times(theta, -2)), gate("cp", negate(phi)))


def _between_rz(first: Value, second: Value, body: Block) -> Block:
    return conjugated(chain(gate("rz", first), on(gate("rz", second), 1)), body)


def _tk2(_: int, xx: Value, yy: Value, zz: Value) -> Block:
    return chain(gate("rxx", xx), gate("ryy", yy), gate("rzz", zz))


def _gadget(width: int, angle: Value) -> Block:
    if not width:
        return gate("gphase", times(angle, -1, 2))
    return conjugated(sequence(width, [(gate("cx"), (wire, 0)) for wire in range(1, width)]), gate("rz", angle))


def _parallel(width: int, theta: Value, phi: Value) -> Block:
    return parallel(gate("r", theta, phi), width)


GATES: dict[str, Callable[..., Block]] = {name: partial(_renamed, ours) for name, ours in RENAMED.items()}
GATES |= {
    "V": lambda _: gate("rx", RIGHT),
    "Vdg": lambda _: gate("rx", negate(RIGHT)),
    "CV": lambda _: gate("crx", RIGHT),
    "CVdg": lambda _: gate("crx", negate(RIGHT)),
    "ZZMax": lambda _: gate("rzz", RIGHT),
    "BRIDGE": lambda _: on(gate("cx"), 0, 2),
    "TK1": lambda _, a, b, c: chain(gate("rz", c), gate("rx", b), gate("rz", a)),
    "TK2": _tk2,
    "GPI": lambda _, phi: conjugated(gate("p", negate(phi)), gate("x")),
    "GPI2": lambda _, phi: gate("r", RIGHT, phi),
    "AAMS": lambda _, theta, a, b: _between_rz(negate(a), negate(b), gate("rxx", theta)),
    "PhasedXX": lambda _, theta, a: _between_rz(negate(a), negate(a), gate("rxx", theta)),
    "ISWAP": lambda _, a: _exchange(a),
    "PhasedISWAP": lambda _, p, t: _between_rz(p, negate(p), _exchange(t)),
    "ESWAP": lambda _, a: chain(_tk2(2, *[times(a, 1, 2)] * 3), gate("gphase", times(a, -1, 4))),
    "FSim": lambda _, theta, phi: fsim(theta, phi),
    "Sycamore": lambda _: fsim(RIGHT, times(PI, 1, 6)),
    "XXPhase3": lambda _, a: sequence(3, [(gate("rxx", a), pair) for pair in ((0, 1), (1, 2), (0, 2))]),
    "PhaseGadget": _gadget,
    "NPhasedX": _parallel,
    "TwinPhasedX": _parallel,
}
