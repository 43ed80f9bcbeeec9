"""Guesses at the layouts that are not given. A guess proves nothing: each is then checked like a declared layout."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import dist

from ..budget import MILLISECOND, SECOND, Budget, Reach
from ..decide.stage import Work
from ..native.ops import lower
from ..native.peel import Peel, Skeleton, State, skeletons
from ..question.placement import Placement
from ..question.question import Question
from .bridges import without_bridges
from .matching import completed, matchings
from .votes import voted_matchings

WIDEST_DEVICE = 500
OUTLINING = Work(20 * MILLISECOND, 300)

MOST_OPS_IN_PYTHON = 200_000
DEPTH = 24  # contacts of each wire that are compared


class Guesser:
    """Swaps can be followed through a circuit, which ties its two layouts together. If neither is known, the wires are
    matched by whom they meet."""

    def __init__(self, question: Question, budget: Budget) -> None:
        self.question, self.budget = question, budget
        self.known, self.declared = question.placements[1 - question.owner], question.placements[question.owner]
        self.ops = [
            lower(circuit, width=max(circuit.width, 1 + max(placement.initial + placement.final, default=0)))
            for circuit, placement in zip(question.circuits, question.placements, strict=True)
        ]
        self._follow_swaps()

    def undo_bridges(self) -> bool:
        """Whether there were any. Later guesses see the circuits without them."""
        direct = [without_bridges(ops) if len(ops) <= MOST_OPS_IN_PYTHON else None for ops in self.ops]
        if found := any(direct):
            self.ops = [new or old for new, old in zip(direct, self.ops, strict=True)]
            self._follow_swaps()
        return found

    def _follow_swaps(self) -> None:
        found = self._skeletons(0)
        self.travels = [skeleton.travel for skeleton in found]
        # The other circuit may move its qubits too: input k ends as its output leaves_as[k].
        qubit_on = {wire: qubit for qubit, wire in enumerate(self.known.final)}
        self.leaves_as = _completed([qubit_on.get(found[0].travel[wire]) for wire in self.known.initial])

    def _skeletons(self, depth: int) -> list[Skeleton]:
        """The known side's, then the owner's."""
        found = skeletons(self.budget, self.ops[0], self.ops[1], depth)
        return found if self.question.owner else found[::-1]

    def from_initial(self, initial: Sequence[int]) -> list[Placement]:
        final = list(self.declared.final)
        if self.question.open_output:
            for wire, qubit in zip(initial, self.leaves_as, strict=True):
                final[qubit] = self.travels[1][wire]
        owned = Placement(tuple(initial), tuple(final), dict(enumerate(self.travels[1]))).pinned(self.question.pins)
        both = [self.known._replace(carried=dict(enumerate(self.travels[0]))), owned]
        return both if self.question.owner else both[::-1]

    def followed(self) -> list[Placement]:
        """The one guess that following the swaps from a known end gives."""
        if not self.question.open_input or self.question.open_output:
            return self.from_initial(self.declared.initial)
        start = {end: wire for wire, end in enumerate(self.travels[1])}
        return self.from_initial([start[self.declared.final[qubit]] for qubit in self.leaves_as])

    def matched(self) -> Iterator[list[Placement]]:
        """The guesses that fit the two circuits' contacts best."""
        known, owned = self._skeletons(DEPTH)
        for matching in matchings(known, owned, self.known.initial, self.budget):
            yield self.from_initial([matching[wire] for wire in self.known.initial])

    def by_cliffords(self) -> Iterator[list[Placement]]:
        """From known outputs, when the circuit was rewritten as a whole and no swap or contact can be followed."""
        if max(ops.width for ops in self.ops) > WIDEST_DEVICE or not self.known.final:
            return
        from ..frame.inputs import matching_inputs

        sides = self.ops if self.question.owner else self.ops[::-1]
        work = OUTLINING.for_size(sum(map(len, sides)))
        outputs = self.known.final, self.declared.final
        if initial := matching_inputs(sides, outputs, self.known.initial, self.budget, work):
            yield self.from_initial(initial)

    def voted(self) -> Iterator[list[Placement]]:
        """The guesses on which most contacts agree, where some were rewritten."""
        known, owned = self._skeletons(min(DEPTH + 2 * self.question.qubits, 10 * DEPTH))  # to meet every other wire
        for matching in voted_matchings(known, owned, self.budget):
            whole = completed(known, owned, matching, self.known.initial, self.budget)
            yield self.from_initial([whole[wire] for wire in self.known.initial])

    def by_outputs(self) -> list[list[Placement]]:
        """From the all-zero input: each qubit ends on the wire whose own state is nearest to its."""
        ops = [each.copy() for each in self.ops]
        width = ops[0].width = ops[1].width = max(each.width for each in ops)
        if width > WIDEST_DEVICE or ops[0].forms or ops[1].forms:
            return []
        with Peel(self.budget, ops[0], ops[1], True) as peel, peel.within(SECOND // 2):
            states = [_output(peel, side) for side in (1 - self.question.owner, self.question.owner)]
            known, owned = ([_bloch(state, wire, width) for wire in range(width)] for state in states)
            free, final = list(range(self.ops[self.question.owner].width)), []
            for wire in self.known.final:
                final.append(min(free, key=lambda twin: round(dist(known[wire], owned[twin]), 9)))
                free.remove(final[-1])
            owner = Placement(tuple(final), tuple(final), {}) if self.question.open_input else self.declared
            return [self.question.with_owner(owner._replace(final=tuple(final)))]
        return []


def _output(peel: Peel, side: int) -> State:
    state = peel.simulate(side, "0" * peel.width, Reach(widest=18))
    return state if state.whole else peel.simulate(side, "0" * peel.width, Reach(bond=64))


def _bloch(state: State, wire: int, width: int) -> list[float]:
    return [state.probability("x" * wire + axis + "x" * (width - wire - 1)) or 0.0 for axis in "0+r"]


def _completed(partial: list[int | None]) -> list[int]:
    unused = iter(sorted(set(range(len(partial))).difference(partial)))
    return [next(unused) if value is None else value for value in partial]
