"""Holds everything that a result says against the oracle."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .case import Case
from .dense import NOISE, Bracket, Values
from .oracle import Oracle, Wiring
from .program import members
from .question import Layout
from .tolerance import default_tolerance
from .witness import FIGURES, gap_on_one_input, objection

SAMPLES = ((0.83, -2.11), (4.4, 9.7), (-31.3, 0.37))  # values of the parameters
FLOATING_POINT = ("peel", "dense", "simulation", "patch")  # methods


class Complaint(NamedTuple):
    kind: str
    detail: str


def judge(case: Case, result: Any) -> list[Complaint]:
    """What is untrue in the result."""
    return list(Judge(case, result).complaints())


def keywords_of(flags: tuple[str, ...]) -> dict[str, Any]:
    def listed(text: str) -> tuple[str, ...]:
        return tuple(text.split(","))

    def wires(text: str) -> tuple[int, ...]:
        return tuple(map(int, listed(text)))

    readers: dict[str, Any] = {"inputs": str, "layout": str, "tolerance": float, "zero": listed, "discard": listed}
    readers |= {"initial_layout": wires, "final_layout": wires}
    words = iter(flags)
    names = (word[2:].replace("-", "_") for word in words)
    return {name: readers[name](next(words)) if name in readers else True for name in names}


def printed_layout(oracle: Oracle, result: Any) -> Layout:
    case, qubits = oracle.case, oracle.qubits
    if case.fan > 1 or case.framed:
        return oracle.declared[oracle.owner]
    style, width = case.styles[oracle.owner], case.programs[oracle.owner].width
    ends = (end or range(qubits) for end in (result.initial_layout, result.final_layout))
    return Layout(*(tuple(style.wire_at(place, width) for place in end[:qubits]) for end in ends))


class Judge:
    def __init__(self, case: Case, result: Any) -> None:
        self.case, self.result, self.oracle = case, result, Oracle(case)
        self.tolerance = result.tolerance
        self.layout = printed_layout(self.oracle, result)
        self.names = sorted({name for program in case.programs for name in program.parameters})
        samples: list[Values] = [tuple(zip(self.names, each, strict=False)) for each in SAMPLES]
        # A parameter that the witness leaves out must not matter.
        self.shown: Values = tuple((dict(samples[0]) | (result.witness and result.witness.parameters or {})).items())
        self.samples = [self.shown, *samples[1:]] if self.names else [()]

    def complaints(self) -> Iterator[Complaint]:
        result, oracle = self.result, self.oracle
        if result.verdict == "undecided" and result.distance_bound == (0, 2):
            return
        if not oracle.allows(self.layout):
            yield Complaint("layout", f"{self.layout} is not allowed")
            return
        if result.layout_inferred != oracle.inferred:
            yield Complaint("layout", f"layout_inferred is {result.layout_inferred}")
        yield from self._settings()
        if result.question and not self.case.framed and self.case.fan == 1:
            yield from self._question(result.question)
        yield from self.from_below(oracle.layouts(self.layout))
        if self.case.framed and result.layout_inferred:  # the small pair says nothing about the printed layout
            if (gap := gap_on_one_input(self.case.framed, result)) > result.distance_bound[1] + NOISE:
                yield Complaint("bounds", f"the printed layout leaves at least {gap}, beyond {result.distance_bound}")
            return
        yield from self.from_above()
        if result.witness:
            if result.verdict != "not_equivalent" or (self.names and result.witness.parameters is None):
                yield Complaint("witness", f"{result.witness} has no place here")
            elif text := objection(oracle, self.layout, result.witness, self.shown, self.tolerance):
                yield Complaint("witness", f"{result.witness} {text}")
        yield from self._flags()

    def _settings(self) -> Iterator[Complaint]:
        result, options = self.result, self.case.options
        given = 0 if options.get("exact") else options.get("tolerance")
        least, most = default_tolerance(self.case) if given is None else (given, given)
        if not least <= self.tolerance <= most:
            yield Complaint("tolerance", f"{self.tolerance} is not in [{least}, {most}]")
        if options.get("exact") and result.verdict != "undecided" and not result.exact:
            yield Complaint("exact", "a verdict under --exact is not exact")
        if result.exact and (result.verdict == "undecided" or result.method in FLOATING_POINT):
            yield Complaint("exact", f"{result.verdict} by {result.method} is called exact")
        if result.exact_trace and result.trace is None and not self.names:
            yield Complaint("trace", f"{result.exact_trace} is given with no value")
        low, high = result.distance_bound
        if not 0 <= low <= high <= 2 or (result.verdict == "equivalent" and high > self.tolerance):
            yield Complaint("bounds", f"[{low}, {high}] cannot go with {result.verdict} at {self.tolerance}")

    def _question(self, stated: dict[str, Any]) -> Iterator[Complaint]:
        """A misreading shows here even when it leaves the distance alone."""
        oracle, sides = self.oracle, ("original", "candidate")
        names = [
            dict(zip(bits, members(p.bit_registers), strict=True))
            for bits, p in zip(oracle.bits, oracle.programs, strict=True)
        ]
        written = {oracle.bits[side][op.bit] for side in (0, 1) for op in oracle.programs[side].ops if op.bit >= 0}
        gone = {k for k in oracle.discarded(next(oracle.wirings(self.layout))) if k < oracle.qubits}
        measured = {k for k, wire in enumerate(self.layout.final) if wire in oracle.spent[oracle.owner]}
        parts = {
            "zero": (set(stated["inputs"]["zero"]), set(range(oracle.qubits)) - set(oracle.free)),
            # A qubit that is read into a bit may stand for that bit, and is then not listed.
            "discarded": (gone & measured | set(stated["outputs"]["discarded"]), gone),
            "bits": (
                {(*(row[side] for side in sides), row["discarded"]) for row in stated["bits"]},
                {(names[0].get(bit), names[1].get(bit), bit in oracle.lost_bits) for bit in written},
            ),
            "open ends": (
                ["initial_layout" in stated["freedom"], "final_layout" in stated["freedom"]],
                [oracle.open_input, oracle.open_output],
            ),
        }
        for part, (said, meant) in parts.items():
            if said != meant:
                yield Complaint("question", f"{part}: {said} should be {meant}")

    def _distance(self, wiring: Wiring, beyond: float = math.inf) -> Bracket:
        """The largest over the sampled values of the parameters."""
        low = high = 0.0
        for values in self.samples:
            found = self.oracle.distance(wiring, values, beyond)
            low, high = max(low, found.low), max(high, found.high)
            if low > beyond:
                return Bracket(low, 2)
        return Bracket(low, high)

    def from_below(self, layouts: Iterable[Layout]) -> Iterator[Complaint]:
        """A refutation and a lower bound hold for every choice."""
        result, oracle = self.result, self.oracle
        # Samples cannot tell how far apart the worst values of the parameters are, unless the witness has them.
        low = 0.0 if self.names and not result.witness else result.distance_bound[0]
        refuted = -1.0
        if result.verdict == "not_equivalent" and not oracle.one_sided:
            rational = all(program.rational for program in self.case.programs)
            refuted = max(self.tolerance, 10 * NOISE * rational)
        if low <= 0 and refuted < 0:
            return
        wirings = (wiring for layout in layouts for wiring in oracle.wirings(layout))
        high, wiring = min((self._distance(w, max(low - 3 * NOISE, refuted)).high, w) for w in wirings)
        if high <= refuted:
            yield Complaint("false not_equivalent", f"the distance is at most {high} under {wiring}")
        if high < low:
            yield Complaint("bounds", f"the lower bound is {low}, but the distance is at most {high} under {wiring}")

    def from_above(self) -> Iterator[Complaint]:
        """A pass, an upper bound and the figures all hold for one choice: the printed layout, in some order."""
        if self.result.verdict == "equivalent" and self.oracle.one_sided:
            yield Complaint("false equivalent", "only one side measures")
        objections = []
        for wiring in self.oracle.wirings(self.layout):
            if not (found := list(self._figures(wiring))):
                return
            objections.append(found)
        yield from min(objections, key=lambda found: (found[0].kind == "false equivalent", len(found)))

    def _figures(self, wiring: Wiring) -> Iterator[Complaint]:
        result, oracle = self.result, self.oracle
        (low, high), passed = result.distance_bound, result.verdict == "equivalent"
        if high < 2 or passed:
            true = self._distance(wiring, max(high, self.tolerance * passed)).low
            if passed and true > self.tolerance:
                yield Complaint("false equivalent", f"the distance is at least {true}, beyond {self.tolerance}")
            if true > high:
                yield Complaint("bounds", f"the upper bound is {high}, but the distance is at least {true}")
        if oracle.unitary and (result.trace is not None or result.global_phase is not None):
            a, b = (side.operators[0] for side in oracle.channels(wiring, self.shown))
            if result.trace is not None:
                share = 2.0**-self.case.fan
                off, on = (np.mean(half) for half in np.array_split(np.sum(a.conj() * b, axis=0).repeat(2), 2))
                trace = (1 - share) * off + share * on
                if abs(trace - result.trace) > (1e-10 if result.exact else FIGURES + high - low):
                    yield Complaint("trace", f"{result.trace} should be {trace}")
            if result.global_phase is not None:
                left = np.linalg.norm(a * np.exp(1j * result.global_phase) - b, 2)
                if left > 2 * self.tolerance + 1e-9:
                    yield Complaint("global phase", f"{result.global_phase} leaves a distance of {left}")

    def _flags(self) -> Iterator[Complaint]:
        if flags := self.result.accepting_flags:
            keywords = keywords_of(flags)
            for name in keywords.keys() & self.case.options.keys():
                if name in ("zero", "discard"):
                    keywords[name] = (*self.case.options[name], *keywords[name])
                elif keywords[name] == self.case.options[name]:
                    yield Complaint("flags", f"{' '.join(flags)} repeats a flag that was given")
            case = self.case.undisturbed().with_options(**keywords, timeout=60)
            result = case.run()
            if result.verdict != "equivalent":
                yield Complaint("flags", f"{' '.join(flags)} gives {result.verdict}")
            elif not case.framed and case.fan == 1 or keywords.keys() == {"tolerance"}:  # others change the core's role
                yield from (Complaint(kind, f"with {' '.join(flags)}: {text}") for kind, text in judge(case, result))
