"""The owner of one comparison's peels."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import MILLISECOND, Budget
from ..hints import NamedTuple
from ..native.peel import Closure, ClusterGroup, Peel
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .attempt import BOTH_ENDS, FEW_TIES, SMALL_CLUSTERS, Attempt, conclude, fine_threshold, notable, run, stuck

LARGE = 10**5  # ops, above which the peels and the other methods take turns with the memory
LEAST_WORK, WORK_AN_OP = 20 * MILLISECOND, 3000  # several times what circuits that match take


class Meeting(NamedTuple):
    """A peel whose ends met on a difference."""

    attempt: Attempt
    groups: list[ClusterGroup]
    involved: Sequence[int]  # for each wire, whether the difference acts on it
    ties: int
    slack: float  # how far from the identity the difference may be on any other wire


class Peels:
    """There are two. Untangled, routed circuits match best. Otherwise, blocks are runs of the source's gates."""

    def __init__(self, comparison: Comparison, tolerance: float, budget: Budget) -> None:
        self.comparison, self.tolerance, self.budget = comparison, tolerance, budget
        self.meeting: Meeting | None = None  # the one that best shows where the circuits differ
        self.unitaries_apart = 0.0  # at least, whatever the boundaries hide
        self._peels: dict[bool, Peel] = {}  # by whether they are untangled
        self._finished: dict[bool, Attempt] = {}  # for a peel whose ends stand together, the attempt that led there
        self._tried_narrowly = False

    def first_narrow_try(self) -> bool:
        first, self._tried_narrowly = not self._tried_narrowly, True
        return first

    def get(self, untangle: bool = True) -> Peel:
        if untangle not in self._peels:
            self.make_room()
            self._peels[untangle] = Peel(self.budget, self.comparison.a, self.comparison.b, untangle)
        return self._peels[untangle]

    def release(self) -> None:
        """Frees the peels, so that the next stage has the memory limit to itself."""
        self._finished.clear()
        while self._peels:
            self._peels.popitem()[1].__exit__()

    def make_room(self) -> None:
        if self.comparison.size > LARGE:
            self.release()

    def move(self, attempt: Attempt, work: int = 0, untangle: bool = True) -> bool:
        """Peels afresh, and says whether the ends met."""
        self._finished.pop(untangle, None)
        if met := run(self.get(untangle), attempt, work + LEAST_WORK + WORK_AN_OP * self.comparison.size):
            self._finished[untangle] = attempt
        return met

    def attempt(self, attempt: Attempt, work: int = 0, untangle: bool = True) -> tuple[Evidence, Closure | None]:
        """What one peel proves, and the closure if its ends met."""
        peel = self.get(untangle)
        if not self.move(attempt, work, untangle):
            return stuck(peel), None
        evidence, closure = conclude(peel, self.comparison, attempt, self.tolerance)
        if attempt.ends == BOTH_ENDS:
            self.unitaries_apart = max(self.unitaries_apart, closure.low)
        if closure.groups and (self.meeting is None or attempt.ends == BOTH_ENDS):
            progress = peel.progress()
            slack = notable(progress, self.tolerance) + progress.error
            self.meeting = Meeting(attempt, closure.groups, closure.involved, progress.ties, slack)
        return evidence, closure

    def unmoved(self) -> Peel:
        """One that still holds both circuits whole."""
        self.move(Attempt(BOTH_ENDS, fine_threshold(self.tolerance), ()))
        return self.get()

    def matched(self, gross: bool) -> Peel:
        """One that has consumed what matches. With a `gross` difference, it may have ignored small ones."""
        attempt = Attempt(BOTH_ENDS, fine_threshold(self.tolerance), FEW_TIES)
        if gross and self.meeting and self.meeting.attempt.ends == BOTH_ENDS:
            attempt = self.meeting.attempt._replace(rounds=SMALL_CLUSTERS)
        untangle = self._cheaper_to_use()
        finished = self._finished.get(untangle)
        if not finished or (finished.ends, finished.threshold) != (attempt.ends, attempt.threshold):
            self.move(attempt, 0, untangle)
        return self.get(untangle)

    def _cheaper_to_use(self) -> bool:
        """The untangled peel, unless that must start again while the other is already built."""
        untangled_is_ready, other_is_built = True in self._finished, False in self._peels
        return untangled_is_ready or not other_is_built
