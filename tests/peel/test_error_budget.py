"""A tolerance that is an error budget is spent on the splits."""

from random import Random

import pytest
from qiskit import QuantumCircuit

import qcheck

WIDTH, LAYERS = 24, 3


def chain(error):
    """Each rotation is followed by one of `error` about another axis, as an approximate synthesis leaves it."""
    random, circuit = Random(0), QuantumCircuit(WIDTH)
    for wire in LAYERS * [*range(0, WIDTH - 1, 2), *range(1, WIDTH - 1, 2)]:
        circuit.ry(random.uniform(0.3, 1.2), [wire, wire + 1])
        circuit.cx(wire, wire + 1)
        circuit.rz(random.uniform(0.3, 1.2), wire + 1)
        circuit.ry(error, wire + 1)
        circuit.cx(wire, wire + 1)
    return circuit


@pytest.mark.parametrize("error", [1e-3, 4e-3, 1.5e-2])
def test_losses_within_the_budget_are_taken(error):
    most = LAYERS * (WIDTH - 1) * error / 2
    result = qcheck.check(chain(0), chain(error), tolerance=2 * most, method="peel")
    assert result.verdict == "equivalent"
    assert result.distance_bound[1] > error / 2
