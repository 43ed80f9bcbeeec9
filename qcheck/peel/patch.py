"""Finds faults that lie in each other's light cones, by patching each and peeling on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial

from ..budget import MILLISECOND, Budget, LimitReached
from ..native.patch import Patcher
from ..native.peel import BACK, PeelProgress
from ..question.comparison import Comparison
from ..question.evidence import Site
from .locate import narrowest_of


def search_work(comparison: Comparison) -> int:
    size = len(comparison.a) + len(comparison.b)
    return min(20 * MILLISECOND + 20_000 * size, 110 * MILLISECOND + 1000 * size)


def patched_sites(
    comparison: Comparison, threshold: float, peeled: PeelProgress, budget: Budget
) -> tuple[list[Site], bool]:
    """The places that needed a patch, and whether the circuits match everywhere else.

    If they do not, the last site may be where matching stopped even so. `peeled` is how far an ordinary peel got,
    which shows whether the search is worth much work.
    """
    work = search_work(comparison)
    related = 4 * (peeled.blocks - peeled.blocks_left) >= peeled.blocks
    credit = work if related else 2 * MILLISECOND
    sites = []
    try:
        with Patcher(budget, 2 * work) as patcher:
            outcome = patcher.search(comparison.a, comparison.b, comparison.roles_at(BACK), threshold, credit, work)
            for patch in outcome.patches:
                stretches = narrowest_of(partial(patcher.slide, patch))
                originals = [patch.original] * bool(patch.original.wires)
                sites.append(Site((originals, stretches), patch.distance, len(stretches[0].wires)))
    except LimitReached as reached:
        if reached.limit == "time":
            raise
        return [], False
    sites = _without_moved_gates(sites)
    if sites and outcome.stop[1].wires:
        sites.append(Site(([outcome.stop[0]] * bool(outcome.stop[0].wires), [outcome.stop[1]]), None, 0))
    return sites, outcome.complete


def _without_moved_gates(sites: Sequence[Site]) -> list[Site]:
    """A gate that a compiler moved a long way is patched out in one place and in at another. Each slides to both."""
    keys = [(tuple(site.stretches[1]), round(site.distance or 0, 3)) for site in sites]
    counts = Counter(keys)
    return [site for site, key in zip(sites, keys, strict=True) if site.width == 1 or counts[key] != 2]


def joined_with_stops(patched: Sequence[Site], front: Sequence[Site], back: Sequence[Site]) -> list[Site]:
    """What can be said when the patches did not reach the end, given where a peel with ties stopped.

    A patch at a place that the ties got past only undoes a compiler's rewriting, so those after it are not trusted.
    """
    passed = min((span.first for site in front for span in site.stretches[1]), default=-1)
    if not patched or any(site.width > 1 and 0 <= site.stretches[1][-1].last < passed for site in patched):
        return [*front, *back]
    return [*patched, *back]
