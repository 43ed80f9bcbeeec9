"""Where two circuits stop matching, in ops."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ..circuit.ops import Span
from ..native.peel import FRONT, ClusterGroup, Peel
from ..question.evidence import Site

MOST_STOPS = 2  # for each end


def site_of(peel: Peel, group: ClusterGroup) -> Site | None:
    """Where a group of the closure is narrowest, when slid through the gates of each side."""
    narrowest = [narrowest_of(partial(peel.slide, group, side)) for side in (0, 1)]
    if not all(narrowest):
        return None
    distance = (group.low + group.high) / 2 if group.high < 1.1 * group.low else None
    return Site((narrowest[0], narrowest[1]), distance, len(narrowest[1][0].wires))


def narrowest_of(slide: Callable[[int], list[Span]]) -> list[Span]:
    """`slide` takes how much wider than its narrowest the difference may get on the way."""
    for growth in (2, 6):  # inside a swap, the difference is on both wires for a while
        stretches = slide(growth)
        width = min((len(stretch.wires) for stretch in stretches), default=0)
        if width <= 2:
            break
    return [stretch for stretch in stretches if len(stretch.wires) == width]


def may_be_tangled(sites: Sequence[Site]) -> bool:
    """Whether one site may hold several faults, or several be one Pauli gate that has spread."""
    paulis = sum(site.width == 1 and (site.distance or 0) > 1.414 for site in sites)
    return paulis > 1 or any(site.width > 2 or (site.width == 2 and len(site.stretches[1]) > 2) for site in sites)


def bulk(sites: Sequence[Site]) -> int:
    """Of two accounts of one difference, that with less is the simpler. Two sites of one wire beat one of two."""
    return sum(3 * site.width - 1 for site in sites)


def stops_of(peel: Peel, end: int) -> list[Site]:
    """Where one end first failed to match. Later failures mostly follow from those."""

    def order(stop: tuple[Span, Span]) -> tuple[bool, int]:
        return (stop[1].last < 0, stop[1].last) if end == FRONT else (stop[1].first < 0, -stop[1].first)

    sites: list[Site] = []
    reached: set[int] = set()
    for spans in sorted(peel.stops(end), key=order):
        if len(sites) < MOST_STOPS and (spans[1].wires or not sites) and reached.isdisjoint(spans[1].wires):
            sites.append(Site(([spans[0]] * bool(spans[0].wires), [spans[1]] * bool(spans[1].wires)), None, 0))
        reached.update(spans[1].wires)
    return sites
