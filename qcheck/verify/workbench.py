"""What the stages of one question share: its peels, the exact rail, and the findings so far."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from ..budget import MILLISECOND, Budget, LimitReached
from ..native.peel import Closure, Group, Peel
from ..options import Options
from ..peel import rail
from ..peel.rail import Attempt
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from ..sop.decide import decide
from .findings import Findings

LARGE = 10**5  # ops, above which the peels and the exact rail take turns with the memory


class Wires(NamedTuple):
    """The first wires of a question are the circuits' qubits. A witness holds one state on all the extra ones."""

    qubits: int
    extra: Collection[int]


class Meeting(NamedTuple):
    """A peel whose ends met on a difference."""

    attempt: Attempt
    groups: list[Group]
    involved: Sequence[int]
    ties: int


class Workbench(ExitStack):
    """There are two peels. Untangled, routed circuits match best. Otherwise, blocks are runs of the source's gates."""

    def __init__(self, question: Comparison, wires: Wires, options: Options, tolerance: float, budget: Budget) -> None:
        super().__init__()
        self.question, self.wires, self.options, self.tolerance, self.budget = (
            question,
            wires,
            options,
            tolerance,
            budget,
        )
        self.found = Findings(tolerance, options.exact)
        self.size = len(question.a) + len(question.b) + question.width
        self.symbolic = bool(question.a.forms or question.b.forms)
        self.peeled = False
        self.met: Meeting | None = None  # the one that best shows where the circuits differ
        self.peels: dict[bool, Peel] = {}  # by whether they are untangled
        self.standing: dict[bool, Attempt] = {}  # for a peel whose ends stand together, the attempt that led there

    def guarded(self, stage: Callable[[], object]) -> None:
        """A stage that runs out of memory only ends itself."""
        try:
            stage()
        except (MemoryError, LimitReached) as stop:
            if isinstance(stop, LimitReached) and stop.limit == "time":
                raise
            self.found.out_of_memory = True
            self.release()

    def peel(self, untangle: bool = True) -> Peel:
        if untangle not in self.peels:
            if self.size > LARGE:
                self.release()
            self.peels[untangle] = self.enter_context(Peel(self.budget, self.question.a, self.question.b, untangle))
        return self.peels[untangle]

    def release(self) -> None:
        """Frees the peels, so that the next stage has the memory limit to itself."""
        self.peels.clear()
        self.standing.clear()
        self.close()

    def move(self, attempt: Attempt, work: int = 0, untangle: bool = True) -> bool:
        """Peels afresh, and says whether the ends met."""
        self.standing.pop(untangle, None)
        if rail.run(self.peel(untangle), attempt, work + 20 * MILLISECOND + 3000 * self.size):
            self.standing[untangle] = attempt
        return untangle in self.standing

    def attempt(self, attempt: Attempt, work: int = 0, untangle: bool = True) -> Closure | None:
        """One peel, whose bounds join the findings. Gives the closure if the ends met."""
        peel = self.peel(untangle)
        if not self.move(attempt, work, untangle):
            self.found.add(rail.stuck(peel))
            return None
        evidence, closure = rail.conclude(peel, self.question, attempt, self.tolerance)
        self.found.add(evidence)
        if closure.groups and (self.met is None or attempt.ends == rail.BOTH_ENDS):
            self.met = Meeting(attempt, closure.groups, closure.involved, peel.progress().ties)
        return closure

    def count(self, question: Comparison, work: int) -> Evidence:
        """What the exact rail says of this question or of one made from it."""
        if self.size > LARGE:
            self.release()
        options = self.options
        engine = {"exact": options.exact, "sift": options.sift, "reduce": not options.no_reduce}
        return decide(question, self.budget, work, self.tolerance, order=options.order, **engine)
