"""A stage, and the task that it is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum, IntFlag
from functools import cached_property

from ..budget import UNLIMITED, Budget, Reach
from ..hints import TYPE_CHECKING, NamedTuple
from ..native.ops import is_rational
from ..native.run import Run
from ..native.sop_cancel import snap_decimals
from ..options import Options
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .bounds import Bounds

if TYPE_CHECKING:
    from ..peel.peels import Peels

# How much entanglement is followed: in dense parts of so many wires, and then as a matrix product state.
TEN_WIRES = (Reach(widest=10),)
FEW_WIRES = Reach(widest=14), Reach(bond=16)
SOME_WIRES = Reach(widest=19), Reach(bond=48)
MOST_WIRES = Reach(widest=24), Reach(bond=192)


class Effort(IntEnum):
    SKIM = 0  # costs about as much as reading, and passes most compilers' output under the right layout
    GLANCE = 1  # what each guess at a layout or a flag gets
    QUICK = 2  # every cheap stage; a failure is explained after these
    FULL = 3


class Mode(IntFlag):
    """Which proofs the user asked for."""

    ANY_PROOF = 1
    EXACT_PROOF = 2  # --exact
    SOP_ALONE = 4  # --method sop
    NUMERIC_ALONE = 8  # --method peel


def mode_of(options: Options) -> Mode:
    if options.method == "sop":
        return Mode.SOP_ALONE
    return Mode.EXACT_PROOF if options.exact else Mode.NUMERIC_ALONE if options.method == "peel" else Mode.ANY_PROOF


class Work(NamedTuple):
    """An allowance in counted work, of about a nanosecond a unit."""

    fixed: int
    per_op: int = 0
    most: int = UNLIMITED

    def for_size(self, size: int) -> int:
        return min(self.fixed + self.per_op * size, self.most)


class Stage(NamedTuple):
    effort: Effort
    name: str  # for the progress line: "ran out while ..."
    modes: Mode  # those that its method may serve
    applies: Callable[[Task], bool]
    work: Work
    run: Callable[[Task, int], Iterable[Evidence]]  # `task.bounds` takes each piece before the next is asked for


class Task:
    """One comparison to decide. Stages read this, and answer only through the evidence that they return."""

    def __init__(
        self, comparison: Comparison, options: Options, tolerance: float, budget: Budget, schedule: Sequence[Stage]
    ) -> None:
        self.comparison, self.options, self.tolerance, self.budget = comparison, options, tolerance, budget
        self.schedule = schedule
        self.size = comparison.size
        self.symbolic = bool(comparison.a.forms or comparison.b.forms)
        self.bounds = Bounds(tolerance, options.exact)
        self._peels: Peels | None = None

    @property
    def peels(self) -> Peels:
        if self._peels is None:
            from ..peel.peels import Peels

            self._peels = Peels(self.comparison, self.tolerance, self.budget)
        return self._peels

    def release_peels(self) -> None:
        if self._peels:
            self._peels.release()

    def make_room(self) -> None:
        if self._peels:
            self._peels.make_room()

    @cached_property
    def rational(self) -> bool:
        """Whether every angle is a rational multiple of pi."""
        return is_rational(self.comparison.a) and is_rational(self.comparison.b)

    @cached_property
    def nearly_rational(self) -> bool:
        """Whether every angle is one, or is a decimal that was rounded from one."""
        with Run(self.budget) as run:
            return self.rational or all(is_rational(snap_decimals(run, ops)[0]) for ops in self.comparison.sides(0))

    @property
    def differs_inside(self) -> bool:
        """Whether the unitaries are proved to differ, so that only fixed inputs or free outputs could hide it."""
        return self.peels.unitaries_apart > self.tolerance and not self.comparison.plain
