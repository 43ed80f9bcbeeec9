"""Deciding a pair whose layout is not wholly given: one that fits is a proof, but one that fails refutes nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import islice

from ..budget import MILLISECOND, SECOND, Budget
from ..miter.miter import Miter
from ..miter.pair import Pair
from ..miter.placement import Placement
from ..native.peel import FRONT
from ..peel import rail
from ..question.evidence import Evidence
from . import peeling
from .layout_space import all_layouts, layout_count, open_outputs, reorderings
from .sighting import WIDER, WIDEST, count_a_witness, look
from .trial import FULL, GLANCE, QUICK, Trial
from .workbench import Wires

MOST_GUESSES = 16
MOST_LAYOUTS = 720  # with no more than this, every one is tried
WIDEST_FAULT = 4


class Search(ExitStack):
    """`miter` and `trial` are those of the best layout so far, and `verdict` holds for the pair."""

    def __init__(self, pair: Pair, tolerance: float, budget: Budget) -> None:
        super().__init__()
        self.pair, self.tolerance, self.budget = pair, tolerance, budget
        self.verdict = "undecided"
        self.inferring = pair.open_input or pair.open_output
        self._verdicts: dict[object, str] = {}  # of the layouts tried
        self._ambiguous = False
        self.exactly = True  # no floating point was needed to rule out other layouts
        self.miter, self.trial = self._open(pair.placements)

    def run(self, effort: int = FULL, refute: bool = True) -> str:
        """Goes on from where it stopped. Without `refute`, only a verdict of "equivalent" counts for anything."""
        if self.pair.one_sided:
            return self._reject_one_sided()
        if not self._verdicts and (self.inferring or self.miter.shuffled):
            self._guess(thorough=refute)
        for step in sorted({min(effort, QUICK), effort}):
            if self.verdict == "undecided":
                self.verdict = self._settle(step) if refute else self.trial.pursue(step)
        return self.verdict

    def _reject_one_sided(self) -> str:
        """Some input makes a final measurement give 1 for certain, where the other circuit's bit stays 0."""
        readouts = self.pair.readouts
        certain = any(each.final for each in readouts) and not any(each.dynamic for each in readouts)
        certain &= not self.miter.question.zero.intersection(range(self.miter.extra.stop))
        self.trial.found.refute(Evidence("measurements", 1.414 if certain and self.tolerance < 1 else 0.0, exact=True))
        self.verdict = "not_equivalent"
        return self.verdict

    def _open(self, placements: Sequence[Placement]) -> tuple[Miter, Trial]:
        miter = Miter(self.pair, placements, self.budget)
        trial = Trial(
            miter.question, Wires(self.pair.qubits, miter.extra), self.pair.options, self.tolerance, self.budget
        )
        return miter, self.enter_context(trial)

    def _try(self, placements: Sequence[Placement], effort: int = GLANCE) -> str:
        """Checks one layout, and keeps it if it fits better than the best so far."""
        self.budget.poll()
        routes = (p.extra_routes(r.used_wires()) for p, r in zip(placements, self.pair.readouts, strict=True))
        key = *((p.initial, p.final) for p in placements), *(tuple(each.items()) for each in routes)
        if self._verdicts.get(key, "undecided") == "undecided" and (key not in self._verdicts or effort > GLANCE):
            fresh = not self._verdicts and placements is self.pair.placements
            miter, trial = (self.miter, self.trial) if fresh else self._open(placements)
            self._verdicts[key] = trial.pursue(effort)
            self.exactly &= not trial.found.proof or trial.found.proof.exact
            if self._verdicts[key] == "not_equivalent" and self.pair.options.method != "sop":
                peeling.narrowly(trial)  # to see how well it fits
            if len(self._verdicts) == 1 or _misfit(trial) < _misfit(self.trial):
                self.miter, miter, self.trial, trial = miter, self.miter, trial, self.trial
            if trial is not self.trial:
                trial.release()
        return self._verdicts[key]

    def _guess(self, thorough: bool) -> None:
        guesses = self._guesses(thorough)
        effort = QUICK if self.pair.options.exact or self.pair.options.method == "sop" else GLANCE
        for placements in islice(guesses, MOST_GUESSES if thorough else MOST_GUESSES // 4):
            if self._try(placements, effort) == "equivalent":
                return
        self._ambiguous = next(guesses, None) is not None

    def _guesses(self, thorough: bool) -> Iterator[Sequence[Placement]]:
        pair = self.pair
        hinted = all(
            route.keys() <= p.carried.keys() for route, p in zip(self.miter.routes, pair.placements, strict=True)
        )
        if hinted or not self.miter.extra:
            yield pair.placements
            if not self.inferring and self._extras_are_settled():
                return
        from ..peel.layouts import Guesser

        guesser = Guesser(pair, self.budget)
        if not (pair.open_input and pair.open_output and self.miter.extra):
            yield guesser.followed()
        if pair.open_output and pair.options.inputs == "zero" and (thorough or self.miter.extra):
            yield from guesser.by_outputs()
        if pair.open_input:
            yield from guesser.matched()
        yield from self._as_peeled()
        yield pair.placements

    def _as_peeled(self) -> Iterator[Sequence[Placement]]:
        """The best layout so far, with the outputs that its front reaches when peeling alone."""
        miter, owner = self.miter, self.pair.owner
        if self.trial.move(rail.Attempt((FRONT,), rail.APPROXIMATION, rail.NARROW)):
            matching = self.trial.peel().matching()
            sources = dict(enumerate(matching)) if owner else {b: a for a, b in enumerate(matching)}
            ends = miter.output_wires(owner)
            moved = {wire: source for wire, source in sources.items() if wire != source}
            if moved and moved.keys() <= open_outputs(miter):
                yield miter.with_outputs(owner, {wire: ends[source] for wire, source in moved.items()})

    def _settle(self, effort: int) -> str:
        verdict = self.trial.pursue(effort)
        if verdict == "equivalent" or not (self.inferring or self.miter.shuffled):
            return verdict
        if verdict == "not_equivalent" and self._every_layout_fails(effort):
            return verdict
        if layout_count(self.miter) <= MOST_LAYOUTS // (1 if effort == FULL else 20):
            return self._try_all(all_layouts(self.pair, self.budget), effort)
        if verdict == "not_equivalent" and self.inferring and not self._ambiguous and self._has_only_local_faults():
            return self._try_all(self._repairs(), QUICK)
        return "undecided"

    def _try_all(self, layouts: Iterator[Sequence[Placement]], effort: int) -> str:
        verdicts = {"not_equivalent"}
        for placements in layouts:
            verdicts.add(self._try(placements, effort))
            if "equivalent" in verdicts:
                return "equivalent"
        return "undecided" if "undecided" in verdicts else self.trial.found.verdict

    def _every_layout_fails(self, effort: int) -> bool:
        """An input with one state on all the wires whose order is open shows the same under each order."""
        pair, trial = self.pair, self.trial
        if pair.open_output:
            return False
        uniform = pair.open_input and pair.options.inputs != "zero"
        if not (uniform or self.miter.shuffled):
            return True
        numeric = not pair.options.exact and pair.options.method != "sop"
        sighting = trial.found.sighting

        def telling() -> bool:
            spare = "0" * (pair.options.clean_ancillas and pair.circuits[pair.owner].width > pair.qubits)
            return sighting is not None and (
                not uniform or len({*sighting.input[: self.miter.extra.stop], *spare}) == 1
            )

        def simulated() -> bool:  # a state at the cut is uniform at the input too, if the original leaves extras alone
            return numeric and not uniform and trial.found.shown and not self.miter.routes[0]

        if simulated() or (numeric and not uniform and self._extras_are_settled()):
            self.exactly = False
            return True
        if not telling():
            sighting = count_a_witness(trial, uniform)
        if numeric and not telling():
            sighting = look(
                trial, 12, *((WIDEST, 2 * SECOND) if effort == FULL else (WIDER, 100 * MILLISECOND)), uniform
            )
        if sighting and telling() and (sighting.exact or not pair.options.exact):
            self.exactly = sighting.exact
            return True
        self.exactly &= not simulated()
        return simulated()

    def _extras_are_settled(self) -> bool:
        """If the circuits differ on one extra wire at most, another order of those wires moves one on which they
        agree, and that alone makes the distance 1, less the error. Small distances leave no room for a swap either."""
        found = self.trial.found
        if found.high + self.tolerance < 1:
            return True
        if self.pair.options.method != "sop":
            peeling.narrowly(self.trial)
        if not self.trial.met or self.tolerance > 0.25 or not self.miter.question.plain:
            return False
        return sum(self.trial.met.involved[wire] for wire in self.miter.shuffled) <= 1

    def _has_only_local_faults(self) -> bool:
        groups = self.trial.met.groups if self.trial.met else []
        width = sum(group.width for group in groups)
        return 0 < width <= WIDEST_FAULT and 2 * width < self.pair.qubits

    def _repairs(self) -> Iterator[Sequence[Placement]]:
        """A wrong guess looks like a fault, so the wires of the faults are tried in every order."""
        from ..peel.layouts import Guesser

        assert self.trial.met
        involved = [wire for wire, marked in enumerate(self.trial.met.involved) if marked]
        return reorderings(self.miter, involved, Guesser(self.pair, self.budget))


def _misfit(trial: Trial) -> tuple[float, ...]:
    """How badly a layout fits: first by its verdict, then by how much of the circuits failed to match."""
    found = trial.found
    if found.verdict == "equivalent":
        return (0,)
    if found.high < 0.1:
        return 1, found.high
    if found.verdict == "undecided" and len(trial.question.zero) == trial.question.width:
        return 1, 1
    if trial.met:
        return 2, sum(group.width for group in trial.met.groups), found.high
    return (
        3,
        len(trial.wires.extra),
        min((step.sizes["blocks_left"] for step in found.steps() if step.name == "peel"), default=0),
    )
