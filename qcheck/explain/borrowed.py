"""A pair passes on the all-zero input. Which qubits need to be zero for that, and does it mean anything?"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..budget import MILLISECOND
from ..circuit.ops import Ops
from ..decide.nested import prove
from ..decide.stage import Effort
from ..layout.search import Search
from ..native.ops import gates_on
from ..question.names import names_of
from ..verdict import Verdict
from .flags import Flags

MOST_CHECKS, MOST_UNDECIDED = 24, 2  # after so many that the quick stages left open, each gets only a glance
MOST_FRUITLESS = 6  # checks of a wide pair with no qubit freed: then it needs the zeros for more than ancillas
SMALL_WIDTH, SMALL_SIZE, FEW_OPS = 8, 3000, 20_000
VACUITY_WORK = 50 * MILLISECOND


def narrowest(
    flags: Flags, passed: Search, recheck: Callable[[Flags, Effort], Search | None]
) -> tuple[Flags, Search] | None:
    """`flags` with --inputs zero, under which the pair `passed`, replaced by as few zeros as were found to do, and the
    check under them.

    None if the original then does nothing, so that an empty circuit would pass as well.
    """
    question, wiring = passed.question, passed.best.wiring
    original = question.circuits[0]
    wires = [wire for wire in wiring.placements[0].initial if wire < original.width]  # a device may have more
    rest = {name: value for name, value in flags.items() if name != "inputs"}
    clean = {"clean_ancillas": True} if wiring.extra and not question.clean_ancillas else {}
    # Compilers borrow qubits for gates with many controls, so only those are worth much work.
    promising = wiring.comparison.width <= SMALL_WIDTH or wiring.comparison.wide_side is not None
    promising &= wiring.comparison.size < FEW_OPS
    verdicts: list[Verdict] = []

    most_checks = MOST_CHECKS if wiring.comparison.size < SMALL_SIZE else MOST_FRUITLESS * (1 + promising)

    def passes(zero: Sequence[int], more: Flags) -> bool:
        nonlocal flags, passed
        if len(verdicts) >= most_checks or not (zero or more):
            return False
        if len(verdicts) >= MOST_FRUITLESS and "inputs" in flags and wiring.comparison.width > SMALL_WIDTH:
            return False
        named = {"zero": ",".join(names_of(original.qubit_registers, sorted(zero)))} if zero else {}
        thorough = promising and verdicts.count(Verdict.UNDECIDED) < MOST_UNDECIDED
        search = recheck(rest | more | named, Effort.QUICK if thorough else Effort.GLANCE)
        verdicts.append(search.best.bounds.verdict if search else Verdict.UNDECIDED)
        if search and search.verdict == Verdict.EQUIVALENT:
            flags, passed = rest | more | named, search
        return passed is search

    # Compilers borrow what the original has not used yet, so the qubits that it uses first are freed first.
    everything = range(len(original))
    zero = sorted(wires, key=lambda wire: (gates_on(original, [wire], everything, 1) or [len(original)])[0])
    pending = [zero[len(zero) // 2 :], zero[: len(zero) // 2]] if len(zero) > 1 else []
    while pending and len(verdicts) < most_checks:
        freed = pending.pop()
        if passes(remaining := sorted(set(zero).difference(freed)), clean):
            zero = remaining
        elif len(freed) > 1:
            pending += [freed[len(freed) // 2 :], freed[: len(freed) // 2]]
    if clean and "zero" in flags:
        passes(zero, {})
    return None if _original_does_nothing(passed) else (flags, passed)


def _original_does_nothing(search: Search) -> bool:
    task = search.best.task
    against_nothing = task.comparison._replace(b=Ops(task.comparison.width), strict_phase=False)
    return prove(task, against_nothing, VACUITY_WORK, task.tolerance).high <= task.tolerance
