"""The places where the circuits differ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..budget import MILLISECOND, SECOND
from ..decide.methods import diagrams
from ..decide.schedule import (
    BRIEF_ARITHMETIC,
    FOUR_PASSES,
    SEARCHING,
    nearly_classical,
    one_side_classical,
    untried_by_diagrams,
)
from ..decide.stage import Work
from ..layout.fits import Fit
from ..peel import locate
from ..peel.attempt import (
    APPROXIMATION,
    BOTH_ENDS,
    FEW_TIES,
    SMALL_CLUSTERS,
    WIDE_CLUSTERS,
    Attempt,
    ends_for,
    fine_threshold,
)
from ..question.evidence import Evidence, Site
from ..result import Fault
from ..unfold.fold import fold
from ..verdict import Verdict
from .faults import Places, places_of

LOCATING = Work(60 * MILLISECOND, 3000)  # as much again as a peel


def find_faults(fit: Fit) -> tuple[tuple[Fault, ...], list[str]]:
    """The faults, and notes on them."""
    faults: list[Fault] = []
    notes = []
    found = _unfolded_places(fit) or [places_of(fit.wiring, site) for site in _best_sites(fit)]
    # A fault that could lie in many places goes after the others, so that it does not crowd them out.
    for alternatives, reach in sorted(found, key=lambda each: (not each.faults[0].isolated, len(each.faults) > 1)):
        if reach and alternatives[0].isolated:
            first, unit = alternatives[0], "instruction" if alternatives[0].indexed else "line"
            notes.append(
                f"The fault shown from {unit} {first.line_start} commutes with many gates, so it could also lie "
                f"elsewhere on those qubits in {unit}s {reach[0]} to {reach[1]}."
            )
        faults += [fault for fault in alternatives if not any(_overlap(fault, other) for other in faults)]
    return tuple(faults), notes


def _unfolded_places(fit: Fit) -> list[Places]:
    """A fault inside a gate with many controls shows once the other side builds that gate in the same way."""
    task = fit.task
    comparison = fold(task.comparison) or task.comparison
    if comparison.wide_side is None or any(site.width for site in fit.bounds.sites):
        return []
    from copy import copy

    from ..unfold.restate import restate

    if not (found := restate(comparison, task.budget, SEARCHING.for_size(task.size), task.tolerance)):
        return []
    wiring = copy(fit.wiring)
    wiring.comparison = found.within(comparison)
    with Fit(wiring, task.options, task.tolerance, task.budget) as twin:
        twin.peel_narrowly()
        return [places_of(wiring, site) for site in _sites(twin)]


def _overlap(stop: Fault, other: Fault) -> bool:
    """Whether a place where matching stopped says nothing new."""
    same_lines = stop.line_start <= other.line_end and other.line_start <= stop.line_end
    return not stop.isolated and same_lines and (not stop.qubits or not set(stop.qubits).isdisjoint(other.qubits))


def consult_diagrams(fit: Fit) -> Iterator[Evidence]:
    """The classical method's witness and sites, if an earlier stage decided before it had its turn, or enough work."""
    if one_side_classical(fit.task) or (untried_by_diagrams(fit.task) and fit.task.rational):
        yield from diagrams(fit.task, BRIEF_ARITHMETIC.for_size(fit.task.size))
    elif nearly_classical(fit.task) and fit.bounds.verdict == Verdict.NOT_EQUIVALENT:
        yield from diagrams(fit.task, SECOND // 2)


def _best_sites(fit: Fit) -> Sequence[Site]:
    """A method's own, unless they are only where it stopped and peeling can confine the difference."""
    if any(site.width for site in fit.bounds.sites):
        return fit.bounds.sites
    peeled = _sites(fit)
    if fit.task.rational and not _one_gate(peeled):
        from ..clifford.locate import stray_paulis

        strays = stray_paulis(fit.task.comparison, fit.task.budget, FOUR_PASSES.for_size(fit.task.size))
        if strays and not (0 < len(peeled) <= len(strays) and all(site.width == 1 for site in peeled)):
            peeled = strays
    if peeled and all(site.width for site in peeled):
        fit.take([Evidence("peel", sites=tuple(peeled))])  # so that no flag is tried at length
        return peeled
    fit.take(consult_diagrams(fit))
    own = fit.bounds.sites
    return max(own or peeled, peeled, key=lambda sites: any(site.width for site in sites))


def _one_gate(sites: Sequence[Site]) -> bool:
    return len(sites) == 1 and 0 < sites[0].width <= 2


def _sites(fit: Fit) -> list[Site]:
    """From where the ends meet if that tells the faults apart, else by patching each, else where the ends stop."""
    tolerance, peels = fit.task.tolerance, fit.task.peels
    gross = fit.bounds.low > 10 * APPROXIMATION or tolerance > 16 * APPROXIMATION
    threshold = APPROXIMATION if gross else fine_threshold(tolerance)
    threshold = fit.meeting.attempt.threshold if fit.meeting else threshold
    isolated = _where_ends_meet(fit, threshold)
    if isolated is not None and not locate.may_be_tangled(isolated):
        return isolated

    from ..peel.patch import joined_with_stops, patched_sites

    peel, ends = fit.task.peels.get(untangle=False), ends_for(fit.task.comparison)[0]
    if isolated is None:
        peels.move(Attempt(ends, threshold, FEW_TIES), untangle=False)
    patched, complete = patched_sites(fit.task.comparison, threshold, peel.progress(), fit.task.budget)
    if complete and patched and (isolated is None or locate.bulk(patched) < locate.bulk(isolated)):
        return patched
    if isolated is not None:
        return isolated
    front, back = (locate.stops_of(peel, end) if end in ends else [] for end in BOTH_ENDS)
    return joined_with_stops(patched, front, [site for site in back if site not in front])


def _where_ends_meet(fit: Fit, threshold: float) -> list[Site] | None:
    """Peels once more with the swaps left in place, so that every block is a run of the source's gates."""
    peel, work = fit.task.peels.get(untangle=False), LOCATING.for_size(fit.task.size)
    for ends in sorted(ends_for(fit.task.comparison), key=len, reverse=True):
        attempt = Attempt(ends, threshold, WIDE_CLUSTERS if fit.meeting else SMALL_CLUSTERS)
        evidence, closure = fit.task.peels.attempt(attempt, work, untangle=False)
        fit.take([evidence])
        if closure:
            groups = sorted(closure.groups, key=lambda group: -group.low)
            sites = []
            with peel.within(2 * work):
                for group in groups:
                    sites.append(locate.site_of(peel, group))
            if len(sites) == len(groups) and all(site and site.width <= 3 for site in sites):
                return [site for site in sites if site]
    return None
