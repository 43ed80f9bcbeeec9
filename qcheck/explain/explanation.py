"""Gathers what a report says of a failure. A limit may strike at any point, and what was found before it stands."""

from __future__ import annotations

from ..hints import Any
from ..layout.search import Search
from ..result import Fault, Witness
from ..verdict import Verdict
from .crossed import crossed_measurements
from .flags import Remedy, find_remedy
from .sites import find_faults
from .witness import find_witness


class Explanation:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.faults: tuple[Fault, ...] = ()
        self.fault_notes: list[str] = []
        self.witness: Witness | None = None
        self.remedy: Remedy | None = None
        self._located: object = None  # the choice and the evidence that the faults were found under
        self._can_locate = search.options.method != "sop" and not search.question.one_sided

    def begin(self) -> None:
        """After the quick stages."""
        self.finish()
        self.remedy = find_remedy(self.search)

    def finish(self) -> None:
        """After the others, which may have refuted, located or found a better layout."""
        search, fit = self.search, self.search.best
        if search.verdict == Verdict.EQUIVALENT or not self._can_locate:
            return
        search.budget.stage = "explaining"
        if self._located != (fit, fit.bounds.sites):
            crossed = crossed_measurements(search)
            self.faults, self.fault_notes = (crossed, []) if crossed else find_faults(fit)
            self._located = fit, fit.bounds.sites
        if search.verdict == Verdict.NOT_EQUIVALENT:
            self.witness = find_witness(fit)

    def fields(self) -> dict[str, Any]:
        if self.search.verdict == Verdict.EQUIVALENT:
            return {}
        fields: dict[str, Any] = {"faults": self.faults, "witness": self.witness, "notes": tuple(self.fault_notes)}
        if self.remedy:
            if self._only_the_layout_is_lost(self.remedy):
                fields |= {"faults": (), "notes": ()}
            fields["accepting_flags"] = self.remedy.flags
            fields["notes"] += self.remedy.notes
        return fields

    def _only_the_layout_is_lost(self, remedy: Remedy) -> bool:
        """Then no gate is to blame, unless it is one reversed gate, which a relabelling also explains."""
        if remedy.layout is None:
            return False
        one_gate = len(self.faults) == 1 and self.faults[0].isolated and len(self.faults[0].statements) == 1
        return not (one_gate and remedy.layout.initial == remedy.layout.final)
