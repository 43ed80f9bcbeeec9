"""The comparison that a question poses under one choice of what it leaves free."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..circuit.ops import Ops
from ..hints import TYPE_CHECKING
from ..native.ops import lower
from .comparison import Comparison
from .measurements import measured_alike
from .names import renamed
from .placement import Placement
from .question import Question

if TYPE_CHECKING:
    from .deferral import Purpose
    from .values import Terms


class Wiring:
    """The comparison's wires are the qubits, the original's extra wires, the candidate's, and then the fresh wires.

    Each side's extra wires are idle on the other side, so they must be left as they were.
    """

    def __init__(
        self, question: Question, placements: Sequence[Placement], budget: Budget, watched: Sequence[int] = ()
    ) -> None:
        """Idle wires are left out, but for those of the owner that are `watched`."""
        self.question, self.placements, budget.stage = question, placements, "pairing the wires"
        used = [question.used_wires(side).union(watched if side == question.owner else ()) for side in (0, 1)]
        self.routes = [placement.extra_routes(wires) for placement, wires in zip(placements, used, strict=True)]
        self.inputs: list[dict[int, int]] = []  # for each side, its wires' numbers in the comparison
        self.extra_of: list[range] = []
        width = qubits = question.qubits
        for placement, routes in zip(placements, self.routes, strict=True):
            self.extra_of.append(range(width, width + len(routes)))
            self.inputs.append(dict(zip(placement.initial, range(qubits), strict=True)))
            self.inputs[-1].update(zip(routes, self.extra_of[-1], strict=True))
            width += len(routes)
        self.extra = range(qubits, width)

        in_place = self._measured_in_place()
        fresh: dict[Purpose, int] = {}
        self.circuits: list[Circuit] = []
        self._terms: Terms | None = None
        self.wire_maps = [self._defer(side, in_place, fresh, budget) for side in (0, 1)]
        a, b = (self._lowered(side, self.wire_maps[side], width + len(fresh), budget) for side in (0, 1))

        holders = {qubit: bit for bit, qubit in in_place.items()}
        holders |= {wire: bit for (kind, bit, later), wire in fresh.items() if kind == "bit" and not later}
        self.bits = {wire: bit for wire, bit in holders.items() if bit not in question.discarded_bits}  # by wire
        zero = frozenset(self._zero_wires().union(fresh.values()))
        discarded = frozenset(self._discarded_wires().union(fresh.values()).difference(self.bits))
        strict = question.strict_phase and not (self.bits or discarded)
        self.comparison = Comparison(a, b, zero, frozenset(self.bits), discarded, strict, self.extra)
        self.comparison = self.comparison._replace(shuffled=frozenset([*self.shuffled(0), *self.shuffled(1)]))

    def shuffled(self, side: int) -> range:
        """One side's extra wires, if their order at the output could change the distance."""
        wires, comparison = self.extra_of[side], self.comparison
        alike = len(wires) < 2 or comparison.zero.issuperset(wires) or comparison.discarded.issuperset(wires)
        return range(0) if alike else wires

    @property
    def any_shuffled(self) -> bool:
        return bool(self.shuffled(0) or self.shuffled(1))

    def idle_wires(self, side: int) -> int:
        """How many of one side's wires the comparison leaves out."""
        return max(0, self.question.circuits[side].width - len(self.inputs[side]))

    def held_placements(self) -> list[Placement]:
        return [p._replace(carried=routes) for p, routes in zip(self.placements, self.routes, strict=True)]

    def output_wires(self, side: int) -> dict[int, int]:
        """For each wire of the comparison that one side has, the file's wire that it ends on."""
        placement, number = self.placements[side], self.inputs[side]
        return dict(enumerate(placement.final)) | {number[start]: end for start, end in self.routes[side].items()}

    def listed_wires(self) -> list[int | None]:
        """The comparison's wire for each qubit, then for each extra output wire of the original and the candidate."""
        wires: list[int | None] = list(range(self.question.qubits))
        for side, circuit in enumerate(self.question.circuits):
            number = {end: wire for wire, end in self.output_wires(side).items()}
            held = set(self.placements[side].final)
            wires += [number.get(end) for end in range(circuit.width) if end not in held]
        return wires

    def with_outputs(self, side: int, changes: Mapping[int, int]) -> list[Placement]:
        """The placements, with some of `output_wires` changed."""
        ends, placements = self.output_wires(side) | dict(changes), self.held_placements()
        final = tuple(ends[qubit] for qubit in range(self.question.qubits))
        carried = {start: ends[self.inputs[side][start]] for start in self.routes[side]}
        placements[side] = Placement(placements[side].initial, final, carried)
        return placements

    def _measured_in_place(self) -> dict[int, int]:
        """For each bit that both sides read off one qubit at the very end, that qubit. It needs no wire of its own."""
        measured = measured_alike(self.question.readouts, self.question.bit_numbers)
        if not measured:
            return {}
        qubit_on = {wires: qubit for qubit, wires in enumerate(zip(*(p.final for p in self.placements), strict=True))}
        return {bit: qubit_on[wires] for bit, wires in measured.items() if wires in qubit_on}

    def _defer(self, side: int, in_place: Mapping[int, int], fresh: dict[Purpose, int], budget: Budget) -> list[int]:
        """Adds one side's deferred circuit, and gives the comparison's number for each of its wires."""
        readouts, numbers = self.question.readouts, self.question.bit_numbers[side]
        own = {bit for bit in readouts[side].final if numbers[bit] in in_place}
        wire_map = [self.inputs[side].get(wire, -1) for wire in range(readouts[side].circuit.width)]
        circuit, purposes = readouts[side].circuit, list["Purpose"]()
        if readouts[side].dynamic or len(readouts[side].measures) != len(own):
            from .deferral import SharedNames, defer
            from .values import Terms

            self._terms = Terms() if self._terms is None else self._terms
            # Resets that pair up are best deferred alike, wherever routing has put them.
            thrifty = len(readouts[0].resets) != len(readouts[1].resets)
            routed = any(self.routes) or len({end for p in self.placements for end in (p.initial, p.final)}) > 1
            routed = routed or any(self.question.declared) or self.question.inferring
            names = SharedNames(numbers, wire_map, self._terms, readouts[side].lines(budget) if routed else {})
            circuit, purposes = defer(readouts[side], names, own, thrifty, budget)
        self.circuits.append(_closed(circuit, {readouts[side].final[bit] for bit in own}))
        return wire_map + [fresh.setdefault(purpose, self.extra.stop + len(fresh)) for purpose in purposes]

    def _lowered(self, side: int, wire_map: Sequence[int], width: int, budget: Budget) -> Ops:
        ops, number = lower(self.circuits[side], wire_map, width, budget), self.inputs[side]
        ends = self.output_wires(side)
        ops.append_permutation({wire: number[end] for wire, end in ends.items() if wire != number[end]})
        if side and self.question.parameters:
            ops.forms = [renamed(form, self.question.parameters) for form in ops.forms]
        return ops

    def _zero_wires(self) -> set[int]:
        zero = self.question.zero
        wires = set(range(self.question.qubits) if zero.everything else zero.qubits)
        for side, routes in enumerate(self.routes):
            wires.update(self.inputs[side][start] for start in routes if zero.has_extra(side, start))
        return wires

    def _discarded_wires(self) -> set[int]:
        """Those named, and those of which a measurement has left nothing to compare."""
        question, chosen = self.question, self.question.discarded
        wires = set(range(question.qubits) if chosen.everything else chosen.qubits)
        spent = [readout.spent for readout in question.readouts]
        if all(spent):
            finals = zip(self.placements[0].final, self.placements[1].final, strict=True)
            wires.update(qubit for qubit, ends in enumerate(finals) if question.is_spent(*ends))
        for side, routes in enumerate(self.routes):
            for start, end in routes.items():
                if chosen.has_extra(side, end) or (question.clean_ancillas and end in spent[side]):
                    wires.add(self.inputs[side][start])
        return wires


def _closed(circuit: Circuit, holding_bits: set[int]) -> Circuit:
    """With its closing gates, but for those on wires that now stand for their measured bits."""
    if not (gates := [gate for gate in circuit.closing_gates if gate.wires[0] not in holding_bits]):
        return circuit
    closed = circuit.without_gates()
    closed.extend(circuit, 0, len(circuit))
    for gate in gates:
        closed.append(gate)
    return closed
