"""One attempt at peeling, and the bounds that it proves. docs/bound.md has the argument."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..hints import NamedTuple
from ..native.peel import BACK, FRONT, Closure, Peel, PeelProgress
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Step

Round = tuple[int, int]  # the largest cluster, and the most ties: a cluster of k wires holds k - 1

# A generous budget from the start would let an end run past a fault and drown, so it rises slowly.
NO_TIES: list[Round] = [(3, 0)]
FEW_TIES: list[Round] = [*NO_TIES, (3, 1), (4, 2)]
SMALL_CLUSTERS: list[Round] = [*FEW_TIES, (4, 3), (5, 4), (5, 6)]
WIDE_CLUSTERS: list[Round] = [*SMALL_CLUSTERS, (6, 8), (6, 12), (7, 16), (8, 24), (8, 1 << 30)]
BOTH_ENDS = (FRONT, BACK)

APPROXIMATION = 3e-4  # compilers drop rotations up to about this size
LARGEST_SHARE = 0.08  # a split that loses more than this could be cutting a gate
ROUNDING_LOSS = 1e-10


class Attempt(NamedTuple):
    """How to peel: which ends move, how much one split may throw away, and how far the budget rises."""

    ends: tuple[int, ...]
    threshold: float
    rounds: Sequence[Round]


def ends_for(comparison: Comparison) -> list[tuple[int, ...]]:
    """A boundary can only be applied where it lies, so the other end must travel all the way there."""
    wanted = {(FRONT,): comparison.free_output, BOTH_ENDS: True, (BACK,): bool(comparison.zero)}
    return [ends for ends, needed in wanted.items() if needed]


def fine_threshold(tolerance: float) -> float:
    """One that leaves a difference near the tolerance standing."""
    return max(min(tolerance, APPROXIMATION) / 16, ROUNDING_LOSS)


def thresholds(peel: Peel, tolerance: float) -> Iterator[float]:
    """Thresholds worth trying. Each is chosen from how the peel with the one before it went."""
    yield APPROXIMATION
    progress = peel.progress()
    if progress.error > max(tolerance / 2, 1e-8):
        yield fine_threshold(tolerance)
        if 3 * progress.largest_loss > progress.error:  # the largest may outweigh the others
            yield progress.largest_loss / 2
    # A tolerance above what compilers drop is an error budget, of which each synthesised rotation has taken a share.
    threshold = APPROXIMATION
    while threshold < min(tolerance, LARGEST_SHARE) and progress.forgone < tolerance:
        yield (threshold := min(4 * threshold, tolerance, LARGEST_SHARE))


def run(peel: Peel, attempt: Attempt, work: int) -> bool:
    """Peels afresh, and says whether the ends met. If the work runs out, the peel is left at its start."""
    peel.restart(attempt.threshold)
    with peel.within(work):
        for largest, ties in attempt.rounds:
            for end in attempt.ends:
                peel.advance(end, largest, ties)
            if not peel.progress().blocks_left:
                return True
        return False
    peel.restart(attempt.threshold)
    return False


def notable(progress: PeelProgress, tolerance: float) -> float:
    """A group that is nearer than this to the identity is no part of a difference."""
    return max(tolerance / 4, 4 * progress.error)


def conclude(peel: Peel, comparison: Comparison, attempt: Attempt, tolerance: float) -> tuple[Evidence, Closure]:
    """The bounds that hold once the ends have met."""
    progress = peel.progress()
    end = BACK if attempt.ends == (FRONT,) else FRONT
    roles = None if attempt.ends == BOTH_ENDS or comparison.plain else comparison.roles_at(end)
    closure = peel.close(notable(progress, tolerance), comparison.strict_phase, roles, end)
    # What is ignored, a fixed input or a free output, can only bring the circuits closer.
    complete = comparison.plain or (
        roles is not None and not (comparison.zero if end == BACK else comparison.free_output)
    )
    has_phase = not comparison.free_output and closure.high <= tolerance
    evidence = Evidence(
        "peel",
        closure.low if complete else 0.0,
        closure.high,
        trace=closure.trace if comparison.plain and progress.error < 1e-6 else None,
        global_phase=closure.phase if has_phase else None,
        steps=(Step("peel", {"blocks": progress.blocks, "blocks_left": 0, "ties": progress.ties}),),
    )
    return evidence, closure


def stuck(peel: Peel) -> Evidence:
    progress = peel.progress()
    sizes = {"blocks": progress.blocks, "blocks_left": progress.blocks_left, "ties": progress.ties}
    return Evidence("peel", steps=(Step("peel", sizes),))
