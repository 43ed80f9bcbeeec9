"""Finds the flags that would turn a failure into a pass, by checking the pair again under them."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..decide.simulating import on_zero
from ..decide.stage import Effort
from ..errors import InputError
from ..hints import Any, NamedTuple
from ..layout.search import Search
from ..options import flag, make_options
from ..peel.peels import LARGE
from ..question.ask import ask
from ..question.names import names_of
from ..question.placement import Placement
from ..verdict import Verdict

LARGEST_SUGGESTION = 0.05  # a larger distance is a fault, not an approximation
ROUNDING_ONLY = 1e-4
FEW_QUBITS, MANY_QUBITS = 4, 200
MOST_THOROUGH, FEW_FAULTS = 4, 3
# How much each flag gives up.
BOLDNESS = {
    "layout": 1,
    "clean_ancillas": 2,
    "discard": 2,
    "ignore_measurements": 3,
    "inputs": 4,
    "ignore_unmeasured": 6,
}
NARROWING = {"inputs", "clean_ancillas"}
UNPROVED = {
    "inputs": "--inputs zero proves nothing about any other input.",
    "zero": "--zero proves nothing about inputs on which those qubits are not 0.",
    "clean_ancillas": "--clean-ancillas proves nothing about runs in which an extra wire does not start in 0.",
    "discard": "--discard proves nothing about what is thrown away.",
    "ignore_unmeasured": "--ignore-unmeasured proves nothing about the qubits that are left.",
    "ignore_measurements": "--ignore-measurements does not prove that the same qubits are measured into the same bits.",
}
BORROWING = (
    "If Qiskit compiled this, it may have borrowed qubits that were still idle as clean ancillas. "
    "transpile(..., qubits_initially_zero=False) compiles for every input."
)

Flags = dict[str, Any]


class Remedy(NamedTuple):
    flags: tuple[str, ...]  # as words of the command line
    notes: tuple[str, ...]
    layout: Placement | None  # the one that was lost, if nothing else is wrong


def find_remedy(failed: Search) -> Remedy | None:
    finder = _Finder(failed)
    passing = []
    for flags in finder.starting_points():
        if (search := finder.nearly_passing(flags)) is not None:
            passing.append((flags, search))
            if search.best.bounds.high < max(ROUNDING_ONLY, failed.tolerance):
                break
    # A flag is worth naming if it removes most of the difference.
    nearest = min((search.best.bounds.high for _, search in passing), default=0.0)
    for flags, search in passing:
        distance = search.best.bounds.high
        if distance > max(failed.tolerance, 10 * nearest):
            continue
        if "inputs" in flags:
            from .borrowed import narrowest

            # More inputs may show more of an approximation.
            room = {"tolerance": min(4 * distance, LARGEST_SUGGESTION)} if distance > failed.tolerance else {}
            if (narrowed := narrowest(flags | room, search, finder.search)) is None:
                continue
            flags = {name: value for name, value in narrowed[0].items() if name != "tolerance"}
            distance = narrowed[1].best.bounds.high
        if distance > failed.tolerance:
            if (tolerance := finder.accepting_tolerance(flags, distance)) is None:
                continue
            flags = flags | {"tolerance": f"{tolerance:g}"}
        words = tuple(word for name, value in flags.items() for word in (flag(name), value) if word is not True)
        only_layout = flags.keys() - {"tolerance"} == {"layout"}
        layout = search.best.wiring.placements[search.question.owner] if only_layout else None
        return Remedy(words, tuple(_notes(flags, layout)), layout)
    return None


def _notes(flags: Flags, layout: Placement | None) -> Iterator[str]:
    if layout:
        initial, final = (",".join(map(str, wires)) for wires in (layout.initial, layout.final))
        yield f"The layout that fits is --initial-layout {initial} --final-layout {final}."
    yield from (UNPROVED[name] for name in flags if name in UNPROVED)
    if flags.keys() & {"inputs", "zero"}:
        yield BORROWING


class _Finder:
    def __init__(self, failed: Search) -> None:
        self.failed, self.tolerance, self.options = failed, failed.tolerance, failed.options
        self.thorough_checks = MOST_THOROUGH if failed.best.task.size < LARGE else 0
        self.hopeful = failed.question.one_sided  # fewer inputs are likely enough to help that every cheap stage is run

    def starting_points(self) -> list[Flags]:
        """Sets of flags that could help, the modest ones first. What the failure already rules out is left out."""
        question, options, fit = self.failed.question, self.options, self.failed.best
        if fit.bounds.high < LARGEST_SUGGESTION:
            return [] if options.exact else [{}]
        narrowings: list[Flags] = [{}]
        if options.inputs != "zero":
            has_ancillas = fit.wiring.extra or any(circuit.ancillas for circuit in question.circuits)
            narrowings += [{"clean_ancillas": True}] * bool(has_ancillas and not options.clean_ancillas)
            if not (options.zero or options.discard):  # otherwise the user has said which the ancillas are
                narrowings.append({"inputs": "zero"})
        reframings, zero_fails = self._reframings(), False
        if len(narrowings) > 1 and not question.one_sided and options.method != "sop":
            seen = on_zero(fit.task)
            zero_fails = seen.low > max(LARGEST_SUGGESTION, self.tolerance)
            confined = fit.meeting or any(site.width for site in fit.bounds.sites)
            self.hopeful = not zero_fails and (seen.whole or not (confined or fit.bounds.method == "sop"))
        fit.task.peels.release()
        starts = [reframing | narrowing for narrowing in narrowings for reframing in reframings]
        starts.sort(key=lambda flags: sum(BOLDNESS[name] for name in flags))
        return [flags for flags in starts if flags and (not zero_fails or self._frees_outputs(flags))]

    def _frees_outputs(self, flags: Flags) -> bool:
        """Whether the flags could help although the all-zero input fails. Clean wires that are measured are let go."""
        question = self.failed.question
        spent = (
            question.readouts[side].spent.intersection(routes.values())
            for side, routes in enumerate(self.failed.best.wiring.routes)
        )
        return bool(flags.keys() - NARROWING or ("clean_ancillas" in flags and any(spent)))

    def _reframings(self) -> list[Flags]:
        """Other ways to pair or to watch the outputs. None is a flag that was given."""
        question, options, comparison = self.failed.question, self.options, self.failed.best.wiring.comparison
        kept = question.kept_bits(0), question.kept_bits(1)
        reframings: list[Flags] = [] if question.one_sided else [{}]
        if scratch := self._scratch_bits():
            reframings.append({"discard": scratch})
        if all(kept) and comparison.width > len(comparison.measured) + len(comparison.discarded):
            reframings += [{"ignore_unmeasured": True}] * (not options.ignore_unmeasured)
        given = options.ignore_unmeasured or options.ignore_measurements
        if any(kept) and not given and (question.one_sided or not question.inferring):
            reframings.append({"ignore_measurements": True})
        placed = question.inferring or options.layout == "infer" or all(question.declared)
        if not placed and (question.one_sided or self._may_be_layout()):
            reframings += [flags | {"layout": "infer"} for flags in reframings]
        return reframings

    def _scratch_bits(self) -> str:
        """The bits that one side alone writes, unless they only hold final measurements of its qubits."""
        question, names = self.failed.question, []
        lone = question.kept_bits(0) ^ question.kept_bits(1)
        for side, readout in enumerate(question.readouts):
            bits = [bit for bit in sorted(readout.written) if question.bit_numbers[side][bit] in lone]
            outputs = set(self.failed.best.wiring.placements[side].final)
            if any(readout.final.get(bit) in outputs for bit in bits):
                return ""
            names += names_of(question.circuits[side].bit_registers, bits)
        return ",".join(names)

    def _may_be_layout(self) -> bool:
        """A wrong layout stops peeling, or leaves wires crossed where the ends meet. A wrong gate ties them instead."""
        meeting, qubits = self.failed.best.meeting, self.failed.question.qubits
        if meeting is None or qubits <= FEW_QUBITS:
            return qubits <= (FEW_QUBITS if self._only_gates_differ() else MANY_QUBITS)
        return sum(group.width - 1 for group in meeting.groups) > meeting.ties or 2 * sum(meeting.involved) > qubits

    def _only_gates_differ(self) -> bool:
        """Whether the circuits match but for a few gates that were found."""
        sites = self.failed.best.bounds.sites
        return 0 < len(sites) <= FEW_FAULTS and all(0 < site.width <= 2 for site in sites)

    def search(self, flags: Flags, effort: Effort) -> Search | None:
        """The pair again, with these flags after those that were given."""
        try:
            added = make_options(flags)
            changes = {name: getattr(added, name) for name in flags}
            changes |= {
                name: getattr(self.options, name) + changes[name] for name in flags.keys() & {"zero", "discard"}
            }
            options = self.options._replace(**changes)
            question = ask(*self.failed.question.circuits, options)
        except InputError:
            return None
        with Search(question, options, changes.get("tolerance", self.tolerance), self.failed.budget) as search:
            search.run(effort, refute=False)
        return search

    def _needs_more_than_peeling(self, flags: Flags) -> bool:
        moved = "layout" in flags and self.failed.best.bounds.method != "sop"
        narrowed = (self.hopeful or moved or "discard" in flags) and flags.keys() & NARROWING
        # With every qubit measured, that flag only frees the extra wires, and peeling sees a fault that stays on them.
        all_measured = self.failed.best.task.comparison.measured.issuperset(range(self.failed.question.qubits))
        return bool(narrowed) or ("ignore_unmeasured" in flags and not (all_measured and self._only_gates_differ()))

    def nearly_passing(self, flags: Flags) -> Search | None:
        """The check under these flags, if its upper bound is small enough to suggest."""
        effort = Effort.QUICK if self.options.exact or self.options.method == "sop" else Effort.GLANCE
        if self.thorough_checks and self._needs_more_than_peeling(flags):
            effort, self.thorough_checks = Effort.QUICK, self.thorough_checks - 1
        search = self.search(flags, effort) if flags else self.failed
        if search is None or (self.options.exact and search.verdict != Verdict.EQUIVALENT):
            return None
        return search if search.best.bounds.high <= max(LARGEST_SUGGESTION, self.tolerance) else None

    def accepting_tolerance(self, flags: Flags, distance: float) -> float | None:
        """The distance rounded up to two digits, or more if the check needs some room."""
        for margin in (1.001, 2):
            step = 10.0 ** (math.floor(math.log10(distance * margin)) - 1)
            tolerance = float(f"{math.ceil(distance * margin / step) * step:.2g}")
            search = self.search(flags | {"tolerance": tolerance}, Effort.QUICK)
            if search and search.verdict == Verdict.EQUIVALENT:
                return tolerance
        return None
