"""Says when a failure may come from a gate that tools read in two ways, by checking the pair again under the other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..circuit.circuit import Circuit
from ..decide.stage import Effort
from ..layout.search import Search
from ..peel.peels import LARGE
from ..question.ask import ask
from ..question.tolerance import tolerance_of
from ..read.dialects.readings import READINGS, OtherReading, read_otherwise
from ..verdict import Verdict


def notes_on_readings(failed: Search) -> Iterator[str]:
    if failed.question.one_sided:
        return
    circuits = failed.question.circuits
    strict_phase = failed.best.wiring.comparison.strict_phase
    for reading in READINGS:
        others = {
            side: other
            for side, circuit in enumerate(circuits)
            if (other := read_otherwise(circuit, reading, strict_phase, failed.budget))
        }
        if others:
            places = " and ".join(f"{circuits[side].name}:{other.line}" for side, other in others.items())
            yield f"{reading.gate} at {places} is read {reading.usual}, but {reading.other}. {_outcome(failed, others)}"


def _outcome(failed: Search, others: dict[int, OtherReading]) -> str:
    """Each file may come from another tool, so each is read the other way alone, and then both."""
    circuits, verdicts = failed.question.circuits, set()
    for sides in dict.fromkeys([*((side,) for side in others), tuple(others)]):
        verdict = _verdict(failed, [others[side].circuit if side in sides else circuits[side] for side in (0, 1)])
        if verdict == Verdict.EQUIVALENT:
            which = "both files are" if len(sides) > 1 else f"{circuits[sides[0]].name} is"
            return f"They pass if {which} read that way: to do so, define the gate there."
        verdicts.add(verdict)
    if verdicts == {Verdict.NOT_EQUIVALENT}:
        return "They differ under that reading too."
    return "A quick check did not show that they pass under that reading."


def _verdict(failed: Search, circuits: Sequence[Circuit]) -> Verdict:
    options = failed.options
    tolerance = tolerance_of(circuits[0], circuits[1], options).value
    thorough = failed.best.task.size < LARGE or options.exact or options.method == "sop"
    with Search(ask(circuits[0], circuits[1], options), options, tolerance, failed.budget) as search:
        return search.run(Effort.QUICK if thorough else Effort.GLANCE)
