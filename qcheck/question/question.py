"""The one question of a check. `ask` builds it, and nothing edits it. docs/verdicts.md says what each part means."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..circuit.circuit import Circuit
from ..hints import NamedTuple
from .measurements import Readout
from .placement import Placement


class Chosen(NamedTuple):
    """Wires picked out at one end of the circuits."""

    qubits: frozenset[int] = frozenset()
    extra: tuple[frozenset[int], frozenset[int]] = (frozenset(), frozenset())  # each side's own wires
    all_extra: bool = False
    everything: bool = False

    def has_qubit(self, qubit: int) -> bool:
        return self.everything or qubit in self.qubits

    def has_extra(self, side: int, wire: int) -> bool:
        return self.everything or self.all_extra or wire in self.extra[side]


class Question(NamedTuple):
    """Side 0 is the original and side 1 the candidate.

    What is left free is the order of each side's extra wires, and each open end of the owner's placement.
    """

    circuits: tuple[Circuit, Circuit]
    readouts: tuple[Readout, Readout]
    dephased: tuple[frozenset[int], frozenset[int]]  # by side, the wires that end in a measurement that nothing uses
    placements: tuple[Placement, Placement]  # at an open end, only a first guess
    owner: int  # the side that flags, measurements and inference place
    declared: tuple[bool, bool]  # whether the owner's initial and final layouts were given
    pins: Mapping[int, int]  # the owner's output wire for each qubit that final measurements pair up
    repinned: frozenset[int]  # the qubits for which that is not the wire that the layout gives
    open_input: bool
    open_output: bool
    zero: Chosen  # at the input
    discarded: Chosen  # at the output; a bit that keeps a wire's measurement is compared all the same
    clean_ancillas: bool
    bit_numbers: tuple[Sequence[int], Sequence[int]]  # partners share a number, and the original's keep their own
    discarded_bits: frozenset[int]
    parameters: Mapping[str, str]  # the original's name for each of the candidate's that an exporter changed
    strict_phase: bool
    assumptions: tuple[str, ...]  # in words, whatever goes beyond "all inputs, same wires"
    notes: tuple[str, ...]  # on things with different names that pair up by position

    @property
    def qubits(self) -> int:
        return len(self.placements[0].initial)

    @property
    def inferring(self) -> bool:
        return self.open_input or self.open_output

    def is_spent(self, on_original: int, on_candidate: int) -> bool:
        """Whether final measurements leave nothing to compare of the qubit that ends on these wires."""
        measured = on_original in self.readouts[0].spent and on_candidate in self.readouts[1].spent
        return measured and not (on_original in self.dephased[0] and on_candidate in self.dephased[1])

    def kept_bits(self, side: int) -> set[int]:
        """The shared numbers of the bits that one side writes and that are compared."""
        return {self.bit_numbers[side][bit] for bit in self.readouts[side].written} - self.discarded_bits

    @property
    def one_sided(self) -> bool:
        """Whether only one of the circuits measures, while the other gives its bits no value at all."""
        stored = ({self.bit_numbers[side][bit] for bit in self.readouts[side].only_stored} for side in (0, 1))
        return any(self.kept_bits(side) - own and not self.kept_bits(1 - side) for side, own in enumerate(stored))

    def used_wires(self, side: int) -> set[int]:
        """Those that the circuit touches or that were named. The others are all alike."""
        return self.readouts[side].used_wires().union(self.zero.extra[side], self.discarded.extra[side])

    def with_owner(self, placement: Placement) -> list[Placement]:
        return [placement.pinned(self.pins) if side == self.owner else p for side, p in enumerate(self.placements)]
