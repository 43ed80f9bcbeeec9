"""Opaque gates: which of them are the same unknown, and meanings to put in their place."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, pairwise, product
from random import Random
from typing import NamedTuple

from ..circuit.angle import RECORD, Angle, Symbol
from ..circuit.circuit import Circuit, Gate
from ..circuit.details import Opaque
from ..circuit.gates import BASES, INVERSE, KIND

SAME_ARGUMENT = 2.0**-46  # relative: one number as two tools write it, such as pi/2 and its double
FINE_DECIMAL = 1e-7  # relative: a decimal that is rounded by less stands for any argument that rounds to it
WIDEST_GAP = 1e-7  # whatever their size, arguments further apart are not the same
WIDEST_IN_GENERAL = 2  # the form of `_meaning` reaches every unitary on this many wires


def opaque_gates(circuit: Circuit) -> Iterator[tuple[int, Gate]]:
    return ((index, circuit[index]) for index, each in sorted(circuit.details.items()) if isinstance(each, Opaque))


class OpaqueArgument(NamedTuple):
    value: float  # without its parameters
    error: float  # of its arithmetic
    slack: float  # of its decimals
    source: str  # as in Opaque

    def is_same(self, other: OpaqueArgument) -> bool:
        size, slack = abs(self.value), max(self.slack, other.slack)
        allowed = SAME_ARGUMENT * size + slack * (slack < FINE_DECIMAL * size)
        return self == other or self._gap(other) + max(self.error, other.error) <= min(allowed, WIDEST_GAP)

    def may_be_same(self, other: OpaqueArgument) -> bool:
        return self.is_same(other) or self._gap(other) <= self.error + other.error

    def _gap(self, other: OpaqueArgument) -> float:
        return abs(self.value - other.value)


class OpaqueCall(NamedTuple):
    """Ordered so that those with close arguments are neighbours."""

    shape: str
    roughly: list[float]
    arguments: list[OpaqueArgument]

    def matches(self, other: OpaqueCall, test: Callable[[OpaqueArgument, OpaqueArgument], bool]) -> bool:
        return self.shape == other.shape and all(map(test, self.arguments, other.arguments))


def _call_at(circuit: Circuit, index: int, gate: Gate) -> OpaqueCall:
    assert isinstance(gate.detail, Opaque)
    places = range(circuit.angle_starts[index], circuit.angle_starts[index + 1])
    slacks = (RECORD.unpack_from(circuit.angles, place * RECORD.size)[3] for place in places)
    arguments = [
        OpaqueArgument(angle._replace(form=()).value(), angle.error, slack, source)
        for angle, slack, source in zip(gate.angles, slacks, gate.detail.sources, strict=True)
    ]
    shape = repr((gate.detail.name, gate.detail.targets, [angle.form for angle in gate.angles]))
    return OpaqueCall(shape, [round(each.value, 5) for each in arguments], arguments)


class Identities:
    """Numbers the unknowns of both circuits. With `exact`, arguments are the same only if they are provably equal."""

    def __init__(self, circuits: Sequence[Circuit], exact: bool = False) -> None:
        self.gates: list[Gate] = []  # one of each
        self._calls: list[OpaqueCall] = []
        self._numbers: dict[object, int] = {}
        found = {self._key(gate): (_call_at(c, k, gate), gate) for c in circuits for k, gate in opaque_gates(c)}
        for key, (call, gate) in sorted(found.items(), key=lambda each: each[1][0]):
            if exact or not (self.gates and call.matches(self._calls[-1], OpaqueArgument.is_same)):
                self.gates.append(gate)
                self._calls.append(call)
            self._numbers[key] = len(self.gates) - 1

    def of(self, gate: Gate) -> int:
        return self._numbers[self._key(gate)]

    def in_doubt(self) -> bool:
        """Whether rounding leaves it open that two of them are one, so that they cannot be given two meanings."""
        calls = self._calls
        vague = (call for call in calls if any(not each.is_same(each._replace(error=0.0)) for each in call.arguments))
        pairs = chain(pairwise(calls), product(vague, calls))
        return any(a is not b and a.matches(b, OpaqueArgument.may_be_same) for a, b in pairs)

    @staticmethod
    def _key(gate: Gate) -> object:
        return gate.detail, *((angle.pi, angle.radians, angle.form, angle.error) for angle in gate.angles)


def _meaning(width: int, angle: Callable[[], Angle]) -> list[Gate]:
    """Single-wire gates, the three interactions of each two neighbours, single-wire gates again, and a phase."""
    layer = [("u3", (wire,)) for wire in range(width)]
    links = [(name, (wire - 1, wire)) for wire in range(1, width) for name in ("rxx", "ryy", "rzz")]
    steps = [*layer, *links, *(layer if links else ()), ("gphase", ())]
    return [
        Gate(KIND[name], wires, tuple(angle() for _ in range(BASES[KIND[name]].parameters))) for name, wires in steps
    ]


def chosen_meanings(identities: Identities) -> list[list[Gate]]:
    """Unremarkable ones, in angles that the exact method can take."""
    random = Random(0)
    return [
        _meaning(len(gate.wires) - gate.controls, lambda: Angle(Fraction(2 * random.randrange(16) + 1, 16)))
        for gate in identities.gates
    ]


def general_meanings(identities: Identities) -> list[list[Gate]] | None:
    """With a parameter for each angle, if that covers every meaning."""
    widths, names = [len(gate.wires) - gate.controls for gate in identities.gates], iter(range(1 << 60))
    if max(widths) > WIDEST_IN_GENERAL:
        return None
    # No source can spell a name that holds a NUL.
    return [_meaning(width, lambda: Angle(form=((Symbol(f"\0{next(names)}"), Fraction(1)),))) for width in widths]


def with_meanings(circuit: Circuit, identities: Identities, meanings: Sequence[list[Gate]]) -> Circuit:
    result, done = circuit.without_gates(), 0
    result.notes = circuit.notes
    for index, gate in opaque_gates(circuit):
        result.extend(circuit, done, index)
        done, inverse = index + 1, gate.kind & INVERSE
        controls, targets = gate.wires[: gate.controls], gate.wires[gate.controls :]
        for part in meanings[identities.of(gate)][:: -1 if inverse else 1]:
            wires = (*controls, *(targets[wire] for wire in part.wires))
            result.append(Gate(part.kind | inverse, wires, part.angles, gate.line, gate.condition))
    result.extend(circuit, done, len(circuit))
    return result


def in_words(identities: Identities, meanings: Sequence[list[Gate]], most: int = 3) -> str:
    def call(name: str, angles: Sequence[str], wires: Sequence[int]) -> str:
        return (name + f"({','.join(angles)})" * bool(angles) + " " + ",".join(f"w{wire}" for wire in wires)).strip()

    lines = ["They differ for some meaning of the opaque gates, such as this one. --gate-set gives a gate its own."]
    for gate, meaning in list(zip(identities.gates, meanings, strict=True))[:most]:
        assert isinstance(gate.detail, Opaque)
        body = "".join(f" {call(g.name, [f'{a.pi.numerator}*pi/16' for a in g.angles], g.wires)};" for g in meaning)
        head = call(gate.detail.name, [f"{angle.value():.10g}" for angle in gate.angles], range(gate.detail.targets))
        lines.append(f"{head} {{{body} }}")
    if len(meanings) > most:
        lines.append(f"The other {len(meanings) - most} have the same form, with other angles.")
    return "\n".join(lines)
