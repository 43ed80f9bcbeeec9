"""The gate library. Each gate means what Qiskit's gate of that name means, global phase included.

A gate in a circuit is a base gate, perhaps inverted, under any number of controls: its leading wires.
"""

from __future__ import annotations

from ..hints import NamedTuple
from .ops import PHASE, SWAP, H, X
from .record import INVERSE as INVERSE

# (op kind, wires, parameter, quarters, frame). Parameters count from 1, and 0 is pi.
# The steps of a frame cancel when the rest is left out, so they need no controls.
GateStep = tuple[int, tuple[int, ...], int, int, bool]


class Base(NamedTuple):
    name: str
    targets: int
    parameters: int
    steps: list[GateStep]


def _op(kind: int, *wires: int) -> list[GateStep]:
    return [(kind, wires, 0, 0, False)]


def _phase(quarters: int, *wires: int, of: int = 0) -> list[GateStep]:
    return [(PHASE, wires, of, quarters, False)]


def _within(frame: list[GateStep], body: list[GateStep]) -> list[GateStep]:
    enter = [(kind, wires, of, quarters, True) for kind, wires, of, quarters, _ in frame]
    return enter + body + [(kind, wires, of, -quarters, True) for kind, wires, of, quarters, _ in reversed(enter)]


def _rz(wire: int, quarters: int = 4) -> list[GateStep]:
    return _phase(-quarters // 2, of=1) + _phase(quarters, wire, of=1)


def _y_to_z(wire: int) -> list[GateStep]:
    return _phase(-2, wire) + _op(H, wire)


def _sx(wire: int, quarters: int = 2) -> list[GateStep]:
    return _within(_op(H, wire), _phase(quarters, wire))


def _t_ladder(target: int, *controls: int) -> list[GateStep]:
    """For each control, a CNOT and then T+ and T in turn."""
    return [s for i, c in enumerate(controls) for s in _op(X, c, target) + _phase(1 if i % 2 else -1, target)]


def _xx_yy(quarters: int) -> list[GateStep]:
    """exp(-i theta/4 XX) exp(-i theta quarters/8 YY)."""
    return _within(_XX, _rz(1, 2)) + _within(_YY, _rz(1, quarters))


_XX = _op(H, 0) + _op(H, 1) + _op(X, 0, 1)
_YY = _y_to_z(0) + _y_to_z(1) + _op(X, 0, 1)
_U = _phase(4, 0, of=3) + _within(_y_to_z(0), _rz(0)) + _phase(4, 0, of=2)
_RC3X_END = _within(_op(H, 3), _phase(1, 3) + _t_ladder(3, 2))

BASES = [
    Base("id", 1, 0, []),
    Base("measure", 2, 0, []),  # its wires are a qubit and a bit
    Base("reset", 1, 0, []),
    Base("gphase", 0, 1, _phase(4, of=1)),
    Base("x", 1, 0, _op(X, 0)),
    Base("y", 1, 0, _within(_phase(-2, 0), _op(X, 0))),
    Base("z", 1, 0, _phase(4, 0)),
    Base("h", 1, 0, _op(H, 0)),
    Base("s", 1, 0, _phase(2, 0)),
    Base("sdg", 1, 0, _phase(-2, 0)),
    Base("t", 1, 0, _phase(1, 0)),
    Base("tdg", 1, 0, _phase(-1, 0)),
    Base("sx", 1, 0, _sx(0)),
    Base("sxdg", 1, 0, _sx(0, -2)),
    Base("p", 1, 1, _phase(4, 0, of=1)),
    Base("rz", 1, 1, _rz(0)),
    Base("rx", 1, 1, _within(_op(H, 0), _rz(0))),
    Base("ry", 1, 1, _within(_y_to_z(0), _rz(0))),
    Base("r", 1, 2, _within(_phase(-4, 0, of=2) + _op(H, 0), _rz(0))),
    Base("u2", 1, 2, _phase(4, 0, of=2) + _phase(4, 0) + _op(H, 0) + _phase(4, 0, of=1)),
    Base("u3", 1, 3, _U),
    Base("phased_u3", 1, 4, _phase(4, of=4) + _U),
    Base("swap", 2, 0, _op(SWAP, 0, 1)),
    Base("iswap", 2, 0, _phase(2, 0) + _phase(2, 1) + _phase(4, 0, 1) + _op(SWAP, 0, 1)),
    Base("dcx", 2, 0, _op(X, 0, 1) + _op(X, 1, 0)),
    Base("ecr", 2, 0, _phase(-1) + _phase(2, 0) + _sx(1) + _op(X, 0, 1) + _op(X, 0)),
    Base("rzz", 2, 1, _within(_op(X, 0, 1), _rz(1))),
    Base("rxx", 2, 1, _within(_XX, _rz(1))),
    Base("ryy", 2, 1, _within(_YY, _rz(1))),
    Base("rzx", 2, 1, _within(_op(H, 1) + _op(X, 0, 1), _rz(1))),
    Base("xx_plus_yy", 2, 2, _within(_phase(4, 0, of=2), _xx_yy(2))),
    Base("xx_minus_yy", 2, 2, _within(_phase(-4, 1, of=2), _xx_yy(-2))),
    Base("rccx", 3, 0, _within(_op(H, 2), _phase(1, 2) + _t_ladder(2, 1, 0, 1))),
    Base("rc3x", 4, 0, _RC3X_END + _op(X, 0, 3) + _phase(1, 3) + _t_ladder(3, 1, 0, 1) + _RC3X_END),
    # These carry a Detail, and only the last has wires.
    *(Base(name, 0, 0, []) for name in ("store", "loop", "end_loop", "opaque")),
]

KIND = {base.name: kind for kind, base in enumerate(BASES)}
ID, MEASURE, RESET = KIND["id"], KIND["measure"], KIND["reset"]
STORE, LOOP, END_LOOP, OPAQUE = KIND["store"], KIND["loop"], KIND["end_loop"], KIND["opaque"]

# name -> (kind, controls). The first name of each pair is the one that is written out.
NAMES = {
    name: (kind, 0) for name, kind in KIND.items() if kind < STORE and name not in ("measure", "reset", "phased_u3")
}
NAMES |= {"c" + name: (KIND[name], 1) for name in ("x", "y", "z", "h", "s", "sdg", "sx", "p", "rx", "ry", "rz", "u3")}
NAMES |= {
    name: (KIND[base], controls)
    for name, base, controls in [
        ("cswap", "swap", 1),
        ("cu", "phased_u3", 1),
        ("ccx", "x", 2),
        ("ccz", "z", 2),
        ("c3x", "x", 3),
        ("c4x", "x", 4),
        ("c3sqrtx", "sx", 3),
        ("c3sx", "sx", 3),
        ("rcccx", "rc3x", 0),
        ("u", "u3", 0),
        ("u1", "p", 0),
        ("cu1", "p", 1),
        ("phase", "p", 0),
        ("cphase", "p", 1),
        ("CX", "x", 1),
    ]
}
PREFERRED_NAME = {meaning: name for name, meaning in reversed(NAMES.items())}
