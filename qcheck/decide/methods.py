"""How the schedule names its stages, and those that hand the whole comparison to one method."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ..budget import MILLISECOND
from ..hints import Any
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .stage import Task, Work

DENSE_BITS, DENSE_INPUTS = 22, 10  # the largest matrix has 2^22 entries, and 2^10 columns
NUMPY_BYTES = 20 << 20  # to load it
MATRIX_ENTRY_BYTES = 200  # with LAPACK's copies


def _imported(module: str, name: str) -> Any:
    return getattr(__import__(f"qcheck.{module}", fromlist=[name]), name)


class lazy:
    """A stage of this package, imported when it first runs. `lazy("a.b", 6)` calls `b(task, work, 6)` of a.py.

    One that is `proving` poses parts to the other stages, and must not run inside those proofs.
    """

    def __init__(self, name: str, *settings: object, proving: bool = False) -> None:
        self.name, self.settings, self.proving = name, settings, proving

    def function(self) -> Callable[..., Iterator[Evidence]]:
        found: Callable[..., Iterator[Evidence]] = _imported(*f"decide.{self.name}".rsplit(".", 1))
        return found

    def __call__(self, task: Task, work: int) -> Iterator[Evidence]:
        return self.function()(task, work, *self.settings)


class method:
    """The stage of a method package: `method("frame")` calls `qcheck.frame.decide`, which is imported only then.

    That function takes (comparison, budget, work, tolerance) and returns Evidence. With `proving`, it also takes
    `prove(comparison, work, tolerance)`, by which the methods that need no such help decide its parts.
    """

    def __init__(self, module: str, function: str = "decide", proving: bool = False) -> None:
        self.module, self.function, self.proving = module, function, proving

    def __call__(self, task: Task, work: int) -> Iterator[Evidence]:
        from .nested import prove

        entry: Callable[..., Evidence] = _imported(self.module, self.function)
        task.make_room()
        helpers = [partial(prove, task)] if self.proving else []
        yield entry(task.comparison, task.budget, work, task.tolerance, *helpers)


peel_narrowly = lazy("peeling.narrowly")
diagrams = method("classical.decide")
ARITHMETIC_WORK = Work(40 * MILLISECOND, 20_000, most=500 * MILLISECOND)  # for `diagrams`, on adders and multipliers


def count(task: Task, work: int) -> Iterator[Evidence]:
    yield counted(task, task.comparison, work)


def counted(task: Task, comparison: Comparison, work: int) -> Evidence:
    """What the sum of powers says of the task's comparison, or of one made from it."""
    from ..sop.decide import decide

    task.make_room()
    options = task.options
    engine = {"exact": options.exact, "sift": options.sift, "reduce": not options.no_reduce}
    return decide(comparison, task.budget, work, task.tolerance, order=options.order, **engine)


def multiply_out(task: Task, work: int) -> Iterator[Evidence]:
    inputs = task.comparison.width - len(task.comparison.zero)
    bits = task.comparison.width + inputs
    small = bits <= DENSE_BITS and inputs <= DENSE_INPUTS
    if small and task.size << bits <= work and task.budget.fits(NUMPY_BYTES + (MATRIX_ENTRY_BYTES << bits)):
        from ..dense.distance import bound

        task.release_peels()
        yield bound(task.comparison, task.budget, work, task.bounds.close_enough)
