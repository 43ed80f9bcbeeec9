"""The stages that try single inputs, by simulating or by counting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import log10

from ..budget import MILLISECOND
from ..circuit.ops import PHASE, H, Op, X
from ..native.peel import Peel, Reach
from ..peel import probe, rail
from ..peel.rail import Attempt
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Observation
from .findings import SIMULATION
from .workbench import Workbench

BRIEF, WIDER, WIDEST = ((Reach(widest=widest), Reach(bond=bond)) for widest, bond in ((14, 16), (19, 48), (24, 192)))
NARROW = (Reach(widest=10),)
WIDE = 2000  # wires
PREPARATIONS = {"0": [], "1": [(X, 0)]} | {c: [(H, 0), (PHASE, q)] for c, q in zip("+r-l", (0, 2, 4, 6), strict=True)}


def look(
    bench: Workbench, count: int, reaches: Sequence[Reach], work: int, uniform: bool = False
) -> Observation | None:
    """Adds what some inputs prove to the findings, up to the first that anyone can replay to see the difference."""
    if bench.symbolic:
        return None
    peel, found = _prepared_peel(bench), bench.found
    followed = set()
    for reach in reaches:
        with rail.within(peel, work // len(reaches)):
            for product in islice(probe.inputs(peel, bench.question, *bench.wires, uniform), count):
                for place, sighting in enumerate(
                    () if product in followed else _sightings(bench, peel, product, reach)
                ):
                    found.add(Evidence(SIMULATION, sighting.low, sighting.high))
                    if sighting.replayable > bench.tolerance:
                        found.sighting = sighting
                        return sighting
                    if sighting.whole and not place:
                        followed.add(product)
        if found.verdict == "equivalent":
            break
    return None


def _sightings(bench: Workbench, peel: Peel, product: str, reach: Reach) -> Iterator[Observation]:
    question, found = bench.question, bench.found
    if question.free_output:
        yield probe.compare_outcomes(peel, question, product, reach)
        if len(question.zero) == question.width and not found.settled:  # agreeing in full is enough
            yield Observation(0.0, product, probe.compare_outputs(peel, question, product, False, reach).high)
        return
    yield (sighting := probe.compare_outputs(peel, question, product, False, reach))
    if not sighting.whole and question.plain and not found.shown:
        # The state where the front stands is as good as any, and spares the light cone that leads there.
        yield probe.compare_outputs(peel, question, product, True, reach)
        if not found.shown:
            yield probe.compare_outcomes(peel, question, product, reach)._replace(replayable=0.0)


def _prepared_peel(bench: Workbench) -> Peel:
    """What peeling has matched need not be simulated. Outcomes, though, are only seen at the circuits' own ends."""
    untangle = False not in bench.peels or True in bench.standing
    attempt = Attempt(rail.BOTH_ENDS, rail.fine_threshold(bench.tolerance), rail.NARROW[:3])
    if bench.question.free_output:
        bench.move(attempt._replace(rounds=()))
        return bench.peel()
    if bench.met and bench.met.attempt.ends == rail.BOTH_ENDS and bench.found.low > 0.01:
        attempt = bench.met.attempt._replace(rounds=rail.NARROW)
    if untangle not in bench.standing or bench.standing[untangle][:2] != attempt[:2]:
        bench.move(attempt, 0, untangle)
    return bench.peel(untangle)


def sharpened(bench: Workbench, sighting: Observation) -> Observation:
    """The same with an overlap that owes nothing to a peel's losses, or else with only the digits that hold."""
    if sighting.overlap is None or sighting.error < 1e-7 or bench.symbolic:
        return sighting
    bench.move(Attempt(rail.BOTH_ENDS, rail.ROUNDING, rail.CLEAN))
    with rail.within(bench.peel(), 50 * MILLISECOND):
        again = probe.compare_outputs(bench.peel(), bench.question, sighting.input, False, WIDER[0])
        if again.whole:
            return again
    return sighting._replace(overlap=round(sighting.overlap, int(-log10(sighting.error))))


def on_zero(bench: Workbench) -> Observation:
    """What a brief look at the all-zero input shows."""
    question, zeros = bench.question, "0" * bench.question.width
    if _counts_better(bench) and (counted := _count_on(bench, zeros)).whole:
        return counted
    sighting = Observation(0.0, zeros)
    if not bench.symbolic:
        with rail.within(peel := _prepared_peel(bench), 10 * MILLISECOND + 100 * bench.size):
            for reach in BRIEF:
                if question.free_output:
                    sighting = probe.compare_outcomes(peel, question, zeros, reach)
                else:
                    sighting = probe.compare_outputs(peel, question, zeros, False, reach)
                if sighting.whole or sighting.low > 0.1:
                    break
    return sighting


def count_a_witness(bench: Workbench, uniform: bool = False) -> Observation | None:
    if _counts_better(bench):
        for product in list(islice(probe.inputs(bench.peel(False), bench.question, *bench.wires, uniform), 6)):
            if (sighting := _count_on(bench, product)).replayable > bench.tolerance:
                bench.found.sighting = sighting
                return sighting
    return None


def _counts_better(bench: Workbench) -> bool:
    """Whether the exact rail has decided, and the simulator would have too much to do or is not exact enough."""
    peeled = bench.met and not bench.options.exact and bench.question.width < WIDE
    return bench.found.method == "sop" and not (peeled or bench.symbolic or bench.question.free_output)


def _count_on(bench: Workbench, product: str) -> Observation:
    found = bench.count(_on_one_input(bench.question, product), 5 * MILLISECOND + 1000 * bench.size)
    if found.high > found.low + 1e-6:
        return Observation(found.low, product)
    overlap = max(0.0, 1 - found.low**2 / 2)
    return Observation(found.low, product, overlap=overlap, whole=True, replayable=found.low, exact=found.exact)


def _on_one_input(question: Comparison, product: str) -> Comparison:
    """The question for that input alone, up to a phase: both circuits prepare it from zeros."""
    sides = []
    for ops in (question.a, question.b):
        sides.append(prepared := ops.copy())
        del prepared.records[:]
        for wire, character in enumerate(product):
            for kind, quarters in PREPARATIONS[character]:
                prepared.append(Op(kind, (wire,), 0, quarters))
        prepared.records += ops.records
    return Comparison(sides[0], sides[1], frozenset(range(question.width)))
