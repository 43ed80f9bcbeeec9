"""The places where the circuits differ."""

from __future__ import annotations

from ..budget import MILLISECOND
from ..miter.miter import Miter
from ..peel import locate, rail
from ..peel.rail import Attempt
from ..question.evidence import Site
from .faults import places_of
from .result import Fault
from .trial import Trial


def find_faults(miter: Miter, trial: Trial, notes: list[str]) -> tuple[Fault, ...]:
    faults: list[Fault] = []
    found = [places_of(miter, site) for site in _sites(trial)]
    # A fault that could lie in many places goes after the others, so that it does not crowd them out.
    for alternatives, reach in sorted(found, key=lambda each: (not each.faults[0].isolated, len(each.faults) > 1)):
        if len(alternatives) > 1:
            unit = "instructions" if alternatives[0].indexed else "lines"
            more = f", or elsewhere on those qubits in {unit} {reach[0]} to {reach[1]}" if reach else ""
            notes.append(
                f"Places {len(faults) + 1} to {len(faults) + len(alternatives)} are one fault. It commutes with the "
                f"gates between them, so it could lie at any{more}."
            )
        faults += [fault for fault in alternatives if not any(_overlap(fault, other) for other in faults)]
    return tuple(faults)


def _overlap(stop: Fault, other: Fault) -> bool:
    """Whether a place where matching stopped says nothing new."""
    same_lines = stop.line_start <= other.line_end and other.line_start <= stop.line_end
    return not stop.isolated and same_lines and (not stop.qubits or not set(stop.qubits).isdisjoint(other.qubits))


def _sites(trial: Trial) -> list[Site]:
    """From where the ends meet if that tells the faults apart, else by patching each, else where the ends stop."""
    found, tolerance = trial.found, trial.tolerance
    gross = found.low > 10 * rail.APPROXIMATION or tolerance > 16 * rail.APPROXIMATION
    threshold = rail.APPROXIMATION if gross else rail.fine_threshold(tolerance)
    threshold = trial.met.attempt.threshold if trial.met else threshold
    met = _where_ends_meet(trial, threshold)
    if met is not None and not locate.may_be_tangled(met):
        return met

    from ..peel.repair import joined_with_stops, patched_sites

    peel, ends = trial.peel(untangle=False), rail.ends_for(trial.question)[0]
    if met is None:
        trial.move(Attempt(ends, threshold, rail.NARROW[:3]), untangle=False)
    patched, complete = patched_sites(trial.question, threshold, peel.progress(), trial.budget)
    if complete and patched and (met is None or locate.bulk(patched) < locate.bulk(met)):
        return patched
    if met is not None:
        return met
    front, back = (locate.stops_of(peel, end) if end in ends else [] for end in rail.BOTH_ENDS)
    return joined_with_stops(patched, front, [site for site in back if site not in front])


def _where_ends_meet(trial: Trial, threshold: float) -> list[Site] | None:
    """Peels once more with the swaps left in place, so that every block is a run of the source's gates."""
    peel, work = trial.peel(untangle=False), 60 * MILLISECOND + 3000 * trial.size
    for ends in sorted(rail.ends_for(trial.question), key=len, reverse=True):
        attempt = Attempt(ends, threshold, rail.WIDE if trial.met else rail.NARROW)
        if closure := trial.attempt(attempt, work, untangle=False):
            groups = sorted(closure.groups, key=lambda group: -group.low)
            sites = []
            with rail.within(peel, 2 * work):
                for group in groups:
                    sites.append(locate.site_of(peel, group))
            if len(sites) == len(groups) and all(site and site.width <= 3 for site in sites):
                return [site for site in sites if site]
    return None
