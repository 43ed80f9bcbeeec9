"""A fault is placed where it was put."""

from random import Random

import pytest
from frame.networks import comparison, evidence, rewritten_pair, spliced
from qiskit.circuit.library import CZGate, RXGate, RZZGate

from qcheck.budget import Budget
from qcheck.native.frame import FramePair, FramePlan
from qcheck.native.run import Run


def holds(compared, spans, index, wires):
    """Whether some span is on one of the wires, with no gate on that wire between it and the index."""
    origins = {wire: [op.origin for op in compared.b if wire in op.wires] for wire in wires}
    return any(
        not any(
            (span.first >= 0 and index < at < compared.b[span.first].origin)
            or (span.last >= 0 and compared.b[span.last].origin < at < index)
            for at in origins[wire]
        )
        for span in spans
        for wire in set(wires) & set(span.wires)
    )


@pytest.mark.parametrize("seed", range(15))
def test_one_fault_is_confined(seed):
    random = Random(seed)
    original, candidate = rewritten_pair(random, 9, 20)
    index, gate = random.randrange(len(candidate)), (None, RXGate(0.3), CZGate())[seed % 3]
    own = [candidate.find_bit(qubit).index for qubit in candidate.data[index].qubits]
    wires = random.sample(range(9), gate.num_qubits) if gate else own
    compared = comparison(original, spliced(candidate, index, int(not gate), gate, wires))
    (site,) = evidence(compared).sites
    assert 1 <= site.width <= 4
    assert len(site.stretches[1]) <= 20
    assert holds(compared, site.stretches[1], index, wires)


def test_a_sound_pair_and_an_unrelated_one_have_no_site():
    original, candidate = rewritten_pair(Random(0), 9, 20)
    assert not evidence(comparison(original, candidate)).sites
    assert not evidence(comparison(original, rewritten_pair(Random(1), 9, 20)[1])).sites


def test_a_small_error_is_placed_when_it_is_the_largest_loss():
    original, candidate = rewritten_pair(Random(0), 9, 20)
    index = next(at for at in range(200, len(candidate)) if candidate.data[at].name == "cz")
    wires = [candidate.find_bit(qubit).index for qubit in candidate.data[index].qubits]
    compared = comparison(original, spliced(candidate, index + 1, 0, RZZGate(1e-4), wires))
    with Run(Budget()) as run:
        place = FramePair(compared.a, compared.b).locate(run, FramePlan(0, 1e-3, 1e-12))
    assert place.width == 2 and holds(compared, place.passed, index + 1, wires)
