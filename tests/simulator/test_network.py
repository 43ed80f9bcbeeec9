"""Overlaps contracted wire by wire, against Qiskit's state vectors."""

from random import Random

import pytest
from qiskit.quantum_info import Statevector

from qcheck.budget import SECOND, UNLIMITED, Budget
from qcheck.layout.search import Search
from qcheck.native.peel import Peel
from qcheck.options import Options
from qcheck.peel.attempt import BOTH_ENDS, FEW_TIES, ROUNDING_LOSS, Attempt, run
from qcheck.question.ask import ask
from qcheck.read import read_pair
from qcheck.simulator.network import Network, NetworkTooLarge
from soundness.circuits import GATE_SETS, Maker, decimal
from soundness.write import to_qiskit

WIDTH = 6


def network_of(circuits, rounds, work=SECOND):
    options, budget = Options(), Budget(60, 1000)
    with Search(ask(*read_pair(*circuits, options, budget), options), options, 1e-7, budget) as search:
        comparison = search.best.wiring.comparison
    with Peel(budget, comparison.a, comparison.b, True) as peel:
        run(peel, Attempt(BOTH_ENDS, ROUNDING_LOSS, rounds), UNLIMITED)
        return Network(peel.tape(), budget, work)


def pair(seed):
    maker = Maker(Random(seed), GATE_SETS["rotations"], decimal)
    original = maker.unitary(WIDTH, 16)
    edited = original.with_ops([*original.ops[:8], *maker.gates(WIDTH, 2), *original.ops[8:]])
    return to_qiskit(original), to_qiskit(edited)


@pytest.mark.parametrize("rounds", [(), FEW_TIES], ids=["whole", "peeled"])
@pytest.mark.parametrize("seed", range(8))
def test_the_distance_is_that_of_the_state_vectors(seed, rounds):
    circuits, product = pair(seed), "".join(Random(seed).choices("01+-rl", k=WIDTH))
    first, second = (Statevector.from_label(product[::-1]).evolve(circuit) for circuit in circuits)
    true = max(0.0, 2 - 2 * abs(first.inner(second))) ** 0.5
    assert true - 1e-4 <= network_of(circuits, rounds).distance(product) <= true


def test_it_stops_when_its_work_is_spent():
    with pytest.raises(NetworkTooLarge):
        network_of(pair(0), (), work=1000)
