"""Checks a pair of which one has a loop or an opaque gate: the order in which the arguments are tried."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..budget import Budget, LimitReached
from ..circuit.circuit import Circuit
from ..circuit.loops import all_loops, unrolled, unrolled_size
from ..decide.stage import Effort
from ..options import Options
from ..question.ask import ask
from ..read.limits import limit
from ..unfinished import limit_note
from ..verdict import Verdict
from .binding import with_names, with_values
from .constants import without_bounded_loops, written_out
from .inquiry import Inquiry
from .opaque import Identities, chosen_meanings, general_meanings, in_words, with_meanings
from .variants import with_last_rounds

Fields = dict[str, Any]  # of a Result
EXPLAINED_UNROLLED = 100_000  # up to this many gates, a failure is worth the fuller report that circuits get
BYTES_PER_GATE = 200


class ProgramCheck:
    """`check_plain` takes two circuits with no loop and no opaque gate."""

    def __init__(
        self, options: Options, tolerance: float, budget: Budget, check_plain: Callable[[Circuit, Circuit], Fields]
    ) -> None:
        self.options, self.tolerance, self.budget, self.check_plain = options, tolerance, budget, check_plain

    def check(self, circuits: Sequence[Circuit]) -> Fields:
        a, b = (written_out(circuit, self.budget) for circuit in circuits)
        if not (a.structured or b.structured):
            return self.check_plain(a, b)
        if self.options.ignore_measurements:
            a, b = with_last_rounds(a), with_last_rounds(b)
        inquiry = Inquiry(a, b, self.options, self.tolerance, self.budget)
        notes = []
        try:
            if (fields := self._pursue(inquiry, (a, b))) is not None:
                return fields
            inquiry.advise()
        except (LimitReached, MemoryError) as stop:
            notes += [limit_note(stop, self.options, self.budget)] * (inquiry.verdict == Verdict.UNDECIDED)
        fields = inquiry.fields()
        return fields | {"notes": (*fields["notes"], *notes)}

    def _pursue(self, inquiry: Inquiry, circuits: Sequence[Circuit]) -> Fields | None:
        """The result of another route, or None for the inquiry's own."""
        inquiry.prove(Effort.QUICK)
        if inquiry.verdict == Verdict.EQUIVALENT or inquiry.question.one_sided:
            return None
        inquiry.locate()
        if Identities(circuits).gates:
            return self._by_meanings(circuits, inquiry)
        stripping = self.options.ignore_measurements  # that would reach into a `while` loop once it was written out
        flat = [circuit if stripping else without_bounded_loops(circuit, self.budget) for circuit in circuits]
        finite = all(loop.rounds for circuit in flat for loop in all_loops(circuit))
        size = max(map(unrolled_size, flat)) if finite else float("inf")
        small = size <= EXPLAINED_UNROLLED and all(loop.rounds for each in circuits for loop in all_loops(each))
        if not small:
            inquiry.simulate(Effort.QUICK)
            inquiry.prove_variants()
        if small or (
            inquiry.verdict == Verdict.UNDECIDED and size <= min(limit("GATES"), self.budget.bytes / BYTES_PER_GATE)
        ):
            self.budget.stage = "unrolling"
            fields = self.check_plain(*(unrolled(circuit, self.budget) for circuit in flat))
            return None if fields["verdict"] == Verdict.UNDECIDED != inquiry.verdict else fields
        inquiry.simulate(Effort.FULL)
        if any(fit.bounds.verdict == Verdict.UNDECIDED for fit in inquiry.found.misfits):
            inquiry.prove(Effort.FULL)
        return None

    def _by_meanings(self, circuits: Sequence[Circuit], inquiry: Inquiry) -> Fields | None:
        """One meaning can refute. Narrow gates also have a general one, which proves where the holes did not pair."""
        circuits = circuits[0], with_names(circuits[1], ask(circuits[0], circuits[1], self.options).parameters)
        symbolic = any(angle.form for gate in Identities(circuits).gates for angle in gate.angles)
        bound, values = (with_values(circuits) if symbolic else None) or (circuits, {})
        identities = Identities(bound)
        if (values or not symbolic) and not identities.in_doubt():
            meanings = chosen_meanings(identities)
            fields = self.check([with_meanings(circuit, identities, meanings) for circuit in bound])
            if fields["verdict"] == Verdict.NOT_EQUIVALENT:
                at = ["The parameters are " + ", ".join(f"{k} = {v}" for k, v in values.items()) + "."] * bool(values)
                notes = (in_words(identities, meanings), *at, *fields["notes"])
                inquiry.advise()
                general = {"distance_bound": (fields["distance_bound"][0], 2.0), "accepting_flags": inquiry.flags}
                return fields | general | {"notes": notes, "trace": None, "exact_trace": None}
        inquiry.prove_variants()
        if inquiry.verdict == Verdict.EQUIVALENT:
            return None
        identities = Identities(circuits, exact=self.options.exact)
        if every := general_meanings(identities):
            fields = self.check([with_meanings(circuit, identities, every) for circuit in circuits])
            if fields["verdict"] == Verdict.EQUIVALENT:
                own = {"question": inquiry.fields()["question"], "distance_bound": (0.0, fields["distance_bound"][1])}
                return fields | own
        return None
