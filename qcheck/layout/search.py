"""Decides a question. One choice that fits is a proof, but one that fails refutes nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, tee

from ..budget import MILLISECOND, SECOND, Budget, LimitReached
from ..decide.bounds import Contradiction
from ..decide.schedule import SEARCHING
from ..decide.stage import Effort
from ..hints import TYPE_CHECKING, Self
from ..options import Options
from ..question.placement import Placement
from ..question.question import Question
from ..verdict import Verdict
from .fits import Fit, Fits
from .floor import ORTHOGONAL, Floor, strongest

if TYPE_CHECKING:
    from .guesses import Guesser

MOST_GUESSES, MOST_RIVAL_LAYOUTS = 24, 3
RESPONSE_WORK = {Effort.QUICK: 600 * MILLISECOND, Effort.FULL: 8 * SECOND}


class Search:
    """`carried` may say, for each side, where its extra wires are thought to end."""

    def __init__(
        self,
        question: Question,
        options: Options,
        tolerance: float,
        budget: Budget,
        carried: Sequence[Mapping[int, int]] | None = None,
    ) -> None:
        self.question, self.options, self.tolerance, self.budget = question, options, tolerance, budget
        self._first: Sequence[Placement] = question.placements
        if carried:
            self._first = [p._replace(carried=routes) for p, routes in zip(self._first, carried, strict=True)]
        self._fits = Fits(question, self._first, options, tolerance, budget)
        self._floor = Floor()
        self.verdict = Verdict.UNDECIDED

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._fits.release()

    @property
    def best(self) -> Fit:
        """The choice that fits best so far. Its upper bound is the question's."""
        return self._fits.best

    @property
    def floor(self) -> Floor:
        """The lower bound that holds for every choice."""
        if self.question.one_sided or (self._fits.passed and not self.best.bounds.low):
            return self._floor
        from .choices import standing_floor_over_layouts

        try:
            return self._floor._replace(low=max(self._floor.low, standing_floor_over_layouts(self.best).low))
        except LimitReached:  # that may take one more peel, and the report is due even when the time is up
            return self._floor

    def run(self, effort: Effort = Effort.FULL, refute: bool = True) -> Verdict:
        """Goes on from where it stopped. Without `refute`, it only looks for a choice that passes."""
        if self.question.one_sided:
            self._floor, self.verdict = self._one_sided(), Verdict.NOT_EQUIVALENT
        elif not self._fits and (self.question.inferring or self.best.wiring.any_shuffled):
            self._guess(thorough=refute)
        for step in sorted({min(effort, Effort.QUICK), effort}):
            if self.verdict == Verdict.UNDECIDED:
                self._settle(step, refute)
        return self.verdict

    def _settle(self, effort: Effort, refute: bool) -> None:
        self.best.pursue(effort)
        if refute and not self._fits.passed:
            from .choices import floor_over_layouts

            self._floor = strongest(self._floor, floor_over_layouts(self._fits, effort, self._dear_guesses(effort)))
        if self._floor.low > self.best.bounds.high * (1 + 1e-9):
            raise Contradiction(f"every layout was proved {self._floor.low} away, and one {self.best.bounds.high}")
        if self._fits.passed:
            self.verdict = Verdict.EQUIVALENT
        elif self._floor.refutes:
            self.verdict = Verdict.NOT_EQUIVALENT

    def _one_sided(self) -> Floor:
        """That is a failure by rule. If only final measurements are made, some input makes one give 1 for certain,
        where the other circuit's bit stays 0."""
        readout, wiring = self.question.readouts[bool(self.question.kept_bits(1))], self.best.wiring
        unitary = not readout.dynamic and len(readout.measures) == len(readout.final)
        zero = self.question.zero
        free = not (zero.everything or zero.all_extra or wiring.comparison.zero.intersection(range(wiring.extra.stop)))
        return Floor(ORTHOGONAL if unitary and free else 0.0, True, True, "measurements")

    def _guess(self, thorough: bool) -> None:
        effort = Effort.QUICK if self.options.exact or self.options.method == "sop" else Effort.GLANCE
        for placements in islice(self._guesses(thorough), MOST_GUESSES if thorough else MOST_GUESSES // 6):
            if not self._fits.passed:  # a skim may have found the layout
                self._fits.check(placements, effort)
            if self._fits.passed:
                return

    def _skim(self, rivals: Iterable[Sequence[Placement]]) -> bool:
        """Gives guesses that are about as likely the cheapest stages, before a wrong one can get any dearer stage."""
        for placements in rivals:
            self._fits.check(placements, Effort.SKIM)
            if self._fits.passed:
                return True
        return False

    @cached_property
    def _guesser(self) -> Guesser:
        from .guesses import Guesser

        return Guesser(self.question, self.budget)

    def _dear_guesses(self, effort: Effort) -> Iterator[Sequence[Placement]]:
        if self.question.open_input and effort == Effort.QUICK:
            yield from self._guesser.voted()
        if self.options.method != "sop" and not self.best.task.symbolic:
            from .responses import guesses_by_response

            yield from guesses_by_response(self.question, self.budget, RESPONSE_WORK[effort])
        yield from self._as_peeled()

    def _guesses(self, thorough: bool) -> Iterator[Sequence[Placement]]:
        question, wiring = self.question, self.best.wiring
        hinted = all(routes.keys() <= p.carried.keys() for routes, p in zip(wiring.routes, self._first, strict=True))
        given, followable = (
            hinted or not wiring.extra,
            not (question.open_input and question.open_output and wiring.extra),
        )
        if given and followable and question.inferring and not self._skim([self._first]):
            self._skim([self._guesser.followed()])
        if given:
            yield self._first
            from .orders import is_nearest_order

            if not question.inferring and is_nearest_order(self.best):
                return
        guesser = self._guesser
        if followable:
            yield guesser.followed()
            if question.open_input and not question.open_output:
                yield from self._as_unfolded(guesser)
        if question.open_output and question.zero.everything and (thorough or wiring.extra):
            yield from guesser.by_outputs()
        if question.open_input:
            matched, rivals = tee(islice(guesser.matched(), MOST_GUESSES // 2))
            self._skim(islice(rivals, MOST_RIVAL_LAYOUTS))
            yield from matched
            if not (question.open_output or self.best.meeting):
                yield from guesser.by_cliffords()
        if thorough and question.inferring and guesser.undo_bridges():
            yield from guesser.matched() if question.open_input and question.open_output else [guesser.followed()]
        yield from self._as_peeled()
        yield self._first

    def _as_unfolded(self, guesser: Guesser) -> Iterator[Sequence[Placement]]:
        """The inputs that are reached by following gates with many controls back from the outputs."""
        from ..unfold.fold import fold

        task, owner = self.best.task, self.question.owner
        comparison = fold(task.comparison) or task.comparison
        if comparison.wide_side != 1 - owner:
            return
        from ..unfold.plan import input_matchings

        wire_of = {number: wire for wire, number in self.best.wiring.inputs[owner].items()}
        for matching in input_matchings(comparison, self.budget, SEARCHING.for_size(task.size), self.tolerance):
            if all(number in wire_of for number in matching[: self.question.qubits]):
                yield guesser.from_initial([wire_of[number] for number in matching[: self.question.qubits]])

    def _as_peeled(self) -> Iterator[Sequence[Placement]]:
        """The best layout so far, with the outputs that its front reaches when peeling alone."""
        from ..native.peel import FRONT
        from ..peel.attempt import APPROXIMATION, SMALL_CLUSTERS, Attempt

        question, wiring, peels = self.question, self.best.wiring, self.best.task.peels
        if peels.move(Attempt((FRONT,), APPROXIMATION, SMALL_CLUSTERS)):
            matching, ends = peels.get().matching(), wiring.output_wires(question.owner)
            sources = dict(enumerate(matching)) if question.owner else {b: a for a, b in enumerate(matching)}
            moved = {wire: source for wire, source in sources.items() if wire != source}
            movable = set(wiring.extra_of[question.owner])
            movable.update(set(range(question.qubits)).difference(question.pins) if question.open_output else ())
            if moved and moved.keys() <= movable:
                yield wiring.with_outputs(question.owner, {wire: ends[source] for wire, source in moved.items()})
