"""Guesses how the candidate builds each wide gate. A wrong guess only costs time."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice
from zlib import crc32

from ..budget import LimitReached
from ..circuit.angle import Angle, unpack
from ..circuit.ops import ANGLE_SIZE, OP_FIELDS, Ops
from ..native.run import Run
from ..native.unfold import Follower, Headway
from .constructions import CONSTRUCTIONS, Construction
from .guess import CLUSTER, Choice, Fitting
from .templates import Templates, extend, suits
from .timeline import Stride, Walk

# What a split may throw away: more than compilers drop, and less than the T gates that tell constructions apart.
LEAST_LOSS, MOST_LOSS = 2e-3, 0.04
MOST_ANCILLA_PLACES = 8  # tried for one ancilla
MOST_RIVALS = 4  # wide gates that are tried as the next one
MOST_BARRIERS = 64  # gates before a wide one, among which a barrier is sought
MOST_CLIMBS = 6  # first guesses whose ancillas are varied
TRIAL_WORK, OP_WORK, BARRIER_WORK = 60_000, 150, 2000  # of Python


def _bind(bound: bytearray, ops: Ops) -> None:
    """Brings a copy of the angles up to date, with an arbitrary value for each symbol."""
    if not ops.forms:
        bound += ops.angles[len(bound) :]
    for index in range(len(bound) // ANGLE_SIZE, len(ops.angles) // ANGLE_SIZE):
        angle = unpack(ops.angles, index, ops.forms)
        value = sum(float(weight) * (1 + crc32(repr(symbol).encode()) / 2**32) for symbol, weight in angle.form)
        bound += Angle(angle.pi, angle.radians + value).pack([])


class Pursuit:
    """From one end of the circuits. It stands in the middle of the last construction, since neighbours may cancel."""

    def __init__(self, run: Run, walk: Walk, templates: Templates, candidate: Ops, work: int, tolerance: float) -> None:
        self.run, self.walk, self.timeline, self.templates, self.work = run, walk, walk.timeline, templates, work
        self.orders = list(walk.timeline.orders)
        self.threshold = min(max(tolerance / 8, LEAST_LOSS), MOST_LOSS)
        self.favoured: tuple[int, ...] = ()  # the clean ancillas that served last
        self.pending = set(self.timeline.wide)
        self.tail, self.angles = templates.empty(candidate.width), bytearray()
        self.candidate = candidate.inverse() if walk.backward else candidate.between(0, len(candidate))
        self.candidate.angles = bytearray()
        _bind(self.candidate.angles, candidate)
        self.source = walk.timeline.ops.inverse() if walk.backward else walk.timeline.ops
        self.lost = False

    def choices(self) -> list[Choice]:
        """In the order of the walk. Once the candidate is lost from sight, they are the first guesses."""
        chosen: list[Choice] = []
        try:
            self.follower = Follower(self.run, self.candidate, self.threshold)
            while self.pending and not self.lost and (best := self._best()):
                chosen.append(self._commit(best))
        except LimitReached as reached:
            if reached.limit != "work":
                raise
            self.lost = True
        while self.pending and (guess := next(self._first_guesses(1), None)):
            self.run.budget.poll()
            self._pass(*guess)
            chosen.append(guess[0])
        return chosen

    def matching(self) -> Sequence[int] | None:
        """After the choices: the candidate's wire for each wire at the far end, if it can be followed that far."""
        if self.lost or self.pending:
            return None
        headway = self._follow(self._tail_and(self.walk.rest()), advance=True)
        return self.follower.matching() if headway.stuck < 0 else None

    def _pass(self, choice: Choice, stride: Stride) -> None:
        self.walk.take(stride, choice.gate)
        self.pending.remove(choice.gate)

    def _commit(self, best: Fitting) -> Choice:
        middle = (best.start + len(best.ops)) // 2
        self.lost = self.lost or self._follow(best.ops.between(0, middle), advance=True).stuck >= 0
        self.tail = self.templates.empty(best.ops.width)
        for index in range(middle, len(best.ops)):
            self.tail.append(best.ops[index])
        self._pass(best.choice, best.stride)
        if best.fits:
            self.orders.sort(key=lambda order: not self._agrees(order, best.choice))
            if best.choice.construction.clean:
                self.favoured = tuple(dict.fromkeys(best.choice.ancillas + self.favoured))
        return best.choice._replace(followed=best.followed)

    def _agrees(self, order: Sequence[int], choice: Choice) -> bool:
        return choice.places == tuple(self._place(order, choice.gate, wire) for wire in choice.ancillas)

    def _best(self) -> Fitting | None:
        tried: dict[Choice, Fitting] = {}
        try:
            if found := self._convincing(tried):
                return self._or_borrowed(found)
        except LimitReached as reached:
            if reached.limit != "work" or not tried:
                raise
            self.lost = True
        return max(tried.values(), key=lambda each: each.score, default=None)

    def _convincing(self, tried: dict[Choice, Fitting]) -> Fitting | None:
        for rivals in (1, MOST_RIVALS):
            fresh = []
            for choice, stride in self._first_guesses(rivals):
                if choice not in tried:
                    attempt = tried[choice] = self._attempt(choice, stride)
                    if attempt.fits and (not attempt.headway.ties or attempt.telling):
                        return attempt
                    fresh.append(attempt)
            fresh.sort(key=lambda each: each.score, reverse=True)
            for choice, stride in self._behind_barriers(fresh[:MOST_CLIMBS]):
                if choice not in tried:
                    fresh.append(attempt := tried.setdefault(choice, self._attempt(choice, stride)))
                    if attempt.fits and attempt.telling:
                        return attempt
            for attempt in sorted(fresh, key=lambda each: each.score, reverse=True)[:MOST_CLIMBS]:
                climbed = self._climb(attempt, tried)
                if climbed.convincing:
                    return climbed
        return None

    def _or_borrowed(self, found: Fitting) -> Fitting:
        """A construction on borrowed wires may begin with the whole of one on clean wires."""
        choice = found.choice
        for other in CONSTRUCTIONS if found.fits else ():
            if other.extends == choice.construction.name:
                longer = self._attempt(choice._replace(construction=other), found.stride)
                if longer.fits and longer.score > found.score:
                    return longer
        return found

    def _first_guesses(self, rivals: int) -> Iterator[tuple[Choice, Stride]]:
        """What Qiskit would do: it borrows the lowest wires that will serve."""
        for order in self.orders:
            for index in sorted(self.pending, key=order.__getitem__, reverse=self.walk.backward)[:rivals]:
                gate = self.timeline.gates[index]
                assert gate.meaning
                for construction in CONSTRUCTIONS:
                    if suits(construction, gate.meaning):
                        for favoured in dict.fromkeys([self.favoured if construction.clean else (), ()]):
                            yield from self._with_lowest(order, index, construction, favoured)

    def _with_lowest(
        self, order: Sequence[int], index: int, construction: Construction, favoured: Sequence[int]
    ) -> Iterator[tuple[Choice, Stride]]:
        busy = self.timeline.gates[index].wires
        idle = (wire for wire in dict.fromkeys([*favoured, *range(self.timeline.width)]) if wire not in busy)
        spots = ((wire, self._place(order, index, wire)) for wire in idle)
        count = construction.ancillas(len(busy) - 1)
        taken = dict(islice((spot for spot in spots if not construction.clean or spot in self.timeline.clean), count))
        if len(taken) == count:
            yield from self._feasible(Choice(index, construction, tuple(taken), tuple(taken.values())))

    def _behind_barriers(self, attempts: Sequence[Fitting]) -> Iterator[tuple[Choice, Stride]]:
        """Barriers are not among the ops, but they change how far Qiskit has come on the wires that it borrows."""
        timeline, choices = self.timeline, [each.choice for each in attempts if each.choice.ancillas]
        seen = set[Choice]()
        for index in dict.fromkeys(choice.gate for choice in choices):
            for barrier in range(index, max(index - MOST_BARRIERS, 0), -1):
                for limit in len(timeline.gates), index + 1:
                    self.work -= BARRIER_WORK * timeline.width
                    places = timeline.places_behind_barrier(barrier, index, limit)
                    moved = (each._replace(places=tuple(places[wire] for wire in each.ancillas)) for each in choices)
                    for choice in dict.fromkeys(each for each in moved if each.gate == index):
                        if choice not in seen:
                            seen.add(choice)
                            yield from self._feasible(choice)

    def _place(self, order: Sequence[int], index: int, wire: int) -> int:
        return bisect_left(self.timeline.queues[wire], order[index], key=order.__getitem__)

    def _feasible(self, choice: Choice) -> Iterator[tuple[Choice, Stride]]:
        if stride := self.walk.stride(choice.gate, choice.ancillas, choice.places):
            places = tuple(stride.places[wire] for wire in choice.ancillas)
            if not choice.construction.clean or self.timeline.clean.issuperset(
                zip(choice.ancillas, places, strict=True)
            ):
                yield choice._replace(places=places), stride

    def _climb(self, best: Fitting, tried: dict[Choice, Fitting]) -> Fitting:
        """Changes one ancilla at a time while that takes the candidate further, and backs out of dead ends."""
        path = [(best, self._neighbours(best))]
        while path and not best.fits:
            here, untried = path[-1]
            for choice, stride in (each for near in untried for each in self._feasible(near) if each[0] not in tried):
                attempt = tried[choice] = self._attempt(choice, stride)
                if attempt.score > here.score:
                    path.append((attempt, self._neighbours(attempt)))
                    best = attempt if attempt.score > best.score else best
                    break
            else:
                path.pop()
                if best.convincing:
                    break
        return best

    def _neighbours(self, attempt: Fitting) -> Iterator[Choice]:
        choice, headway = attempt.choice, attempt.headway
        busy = set(self.timeline.gates[choice.gate].wires)
        swaps = [(at, headway.instead[wire]) for at, wire in enumerate(choice.ancillas)]
        stays = [(at, wire) for at, wire in enumerate(choice.ancillas) if headway.tied[wire]]
        seen = {wire for wire, tied in enumerate(headway.tied) if tied} | set(headway.instead)
        others = [(at, other) for at, _ in stays for other in sorted(seen) if choice.construction.clean]
        for at, wire in stays + swaps + others:
            for place in self._places(choice, wire) if wire >= 0 and wire not in busy else ():
                ancillas, places = list(choice.ancillas), list(choice.places)
                if wire in ancillas:
                    other = ancillas.index(wire)
                    ancillas[other], places[other] = ancillas[at], places[at]
                ancillas[at], places[at] = wire, place
                yield choice._replace(ancillas=tuple(ancillas), places=tuple(places))

    def _places(self, choice: Choice, wire: int) -> list[int]:
        """Those that the walk has yet to reach, the likeliest first."""
        here, last = self.walk.places[wire], len(self.timeline.queues[wire])
        places = range(here + 1) if self.walk.backward else range(here, last + 1)
        likely = [self._place(order, choice.gate, wire) for order in self.orders]
        allowed = [at for at in places if not choice.construction.clean or (wire, at) in self.timeline.clean]
        return sorted(allowed, key=lambda place: min(abs(place - each) for each in likely))[:MOST_ANCILLA_PLACES]

    def _attempt(self, choice: Choice, stride: Stride) -> Fitting:
        gate, ops = self.timeline.gates[choice.gate], self._tail_and(stride.passed)
        assert gate.meaning
        start, template = len(ops), self.templates.get(choice.construction, gate.meaning)
        extend(ops, template.inverse() if self.walk.backward else template, gate.wires + choice.ancillas)
        return Fitting(choice, stride, ops, start, self._follow(ops), template.width > CLUSTER)

    def _tail_and(self, gates: Sequence[int]) -> Ops:
        """With the source's table of wires in front, the records of its gates serve as they are."""
        ops, records = self.templates.empty(self.timeline.width), self.source.records
        ops.wires += self.source.wires
        extend(ops, self.tail)
        for index in gates:
            start, stop = (OP_FIELDS * at for at in self.timeline.starts[index : index + 2])
            ops.records += (
                records[len(records) - stop : len(records) - start] if self.walk.backward else records[start:stop]
            )
        return ops

    def _follow(self, ops: Ops, advance: bool = False) -> Headway:
        self.work -= TRIAL_WORK + OP_WORK * (len(ops) + ops.width)
        if self.work < self.run.work_done:
            raise LimitReached("work")
        _bind(self.angles, ops)
        bound = ops.between(0, len(ops))
        bound.angles = self.angles
        return self.follower.follow(bound, advance)
