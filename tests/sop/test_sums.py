"""Each step on its own, against dense matrices."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from oracle import matrix_of
from sop.generate import (
    CLIFFORD,
    CLIFFORD_T,
    EVERY,
    REVERSIBLE,
    ROTATIONS,
    TOFFOLI,
    gate,
    inverse,
    ops_of,
    radians,
    random_gates,
    rational,
    rewritten,
)

from qcheck.budget import UNLIMITED, Budget
from qcheck.circuit.gates import BASES, NAMES
from qcheck.circuit.ops import Ops
from qcheck.native.run import Run
from qcheck.native.sop import FINEST_DENOMINATOR, Draft, Ring
from qcheck.sop.engine import Engine
from qcheck.sop.plan import Factor
from qcheck.sop.settings import Settings


@pytest.fixture
def run():
    with Run(Budget(60, 1000)) as opened:
        yield opened


def sum_of(run, width, gates, inputs=None, outputs=None):
    """With no `outputs`, the trace."""
    draft = Draft(Ring(run, ops_of(width, gates), Ops(width)))
    start = draft.prepare(inputs or "*" * width)
    draft.tie(draft.apply(0, start), draft.prepare(outputs) if outputs else start)
    return draft.contract()[1]


def counted(source, **settings):
    """By CUDD alone."""
    return complex(Engine(source.ring, Settings(reduce=False, **settings), UNLIMITED).value(source))


@pytest.mark.parametrize("name", EVERY)
def test_every_entry_of_every_gate(run, name):
    rng, (kind, controls) = random.Random(name), NAMES[name]
    width = max(controls + BASES[kind].targets, 1)
    gates = random_gates(rng, width, 1, [name])
    dense = matrix_of(ops_of(width, gates))
    for row, column in itertools.product(range(2**width), repeat=2):
        if width <= 3 or abs(dense[row, column]) > 1e-9 or rng.random() < 0.03:
            inputs, outputs = (format(index, f"0{width}b")[::-1] for index in (column, row))
            assert counted(sum_of(run, width, gates, inputs, outputs)) == pytest.approx(dense[row, column], abs=1e-12)


REDUCERS = {
    "gentle": lambda source: source.reduce_polynomial(),
    "affine": lambda source: source.reduce_affine(),
    "polynomial": lambda source: source.reduce_polynomial(3000),
    "affine, then gentle": lambda source: source.reduce_affine().reduce_polynomial(),
    "in turns": lambda source: source.reduce_affine().reduce_polynomial(3000).reduce_affine(),
}


@pytest.mark.parametrize("reducer", REDUCERS)
@pytest.mark.parametrize(
    "names, angle, most",
    [
        (CLIFFORD_T, None, 40),
        (REVERSIBLE, None, 10),
        (TOFFOLI, None, 16),
        (EVERY, rational, 5),
        (ROTATIONS, radians, 9),
    ],
    ids=["clifford+t", "reversible", "toffoli", "every", "radians"],
)
def test_a_reducer_keeps_the_value(run, reducer, names, angle, most):
    rng, removed = random.Random(2), 0
    for _ in range(60):
        width = rng.randint(1, 5)
        gates = random_gates(rng, width, rng.randint(0, most), names, angle)
        source = sum_of(run, width, gates)
        reduced = REDUCERS[reducer](source)
        value = counted(reduced.snap(FINEST_DENOMINATOR), weigh=bool(reduced.irrational))
        assert value == pytest.approx(np.trace(matrix_of(ops_of(width, gates))), abs=1e-9)
        removed += source.variables - reduced.variables
    assert removed > 30


@pytest.mark.parametrize(
    "reducer, width, gates",
    [
        pytest.param("gentle", 1, [], id="an unused variable"),
        pytest.param("gentle", 1, [gate("z", 0)], id="a sum that vanishes"),
        pytest.param("gentle", 1, [gate("s", 0)], id="1 + i"),
        pytest.param("gentle", 1, [gate("sdg", 0)], id="1 - i"),
        pytest.param("gentle", 2, [gate("cz", 0, 1), gate("t", 1), gate("z", 0)], id="a constant"),
        pytest.param("gentle", 3, [gate("cz", 0, 1), gate("cz", 0, 2), gate("t", 1), gate("t", 2)], id="renaming"),
        pytest.param(
            "gentle", 3, [gate("z", 0), gate("ccz", 0, 1, 2), gate("t", 1), gate("t", 2)], id="a product is 1"
        ),
        pytest.param(
            "polynomial",
            4,
            [gate("cz", 0, 1), gate("ccz", 0, 2, 3), gate("t", 1), gate("cp", 2, 3, angles=[Fraction(-1, 4)])],
            id="a nonlinear substitution",
        ),
        pytest.param(
            "polynomial",
            4,
            [gate("ccz", 0, 2, 3), gate("ccz", 1, 2, 3), gate("z", 0), gate("t", 2), gate("t", 3)],
            id="twins",
        ),
        pytest.param(
            "affine",
            3,
            [gate("cx", 0, 1), gate("cx", 2, 1), gate("t", 1), gate("cx", 0, 1), gate("cx", 2, 1)]
            + [gate("cx", 1, 2), gate("cx", 0, 2), gate("tdg", 2), gate("cx", 0, 2), gate("cx", 1, 2)],
            id="gadgets merge",
        ),
    ],
)
def test_one_rule_leaves_nothing_to_count(run, reducer, width, gates):
    reduced = REDUCERS[reducer](sum_of(run, width, gates))
    assert reduced.variables == 0
    assert counted(reduced) == pytest.approx(np.trace(matrix_of(ops_of(width, gates))), abs=1e-12)


def test_clifford_sums_reduce_completely(run):
    rng = random.Random(3)
    for width in (3, 12, 60):
        gates = random_gates(rng, width, 40 * width, CLIFFORD)
        assert sum_of(run, width, gates).reduce_affine().variables == 0
        identity = sum_of(run, width, gates + inverse(rewritten(rng, gates))).reduce_affine()
        assert (identity.variables, identity.zero, identity.scale) == (0, False, 2 * width)


@pytest.mark.parametrize("order", ["auto", "qubit", "gate", "tensor"])
@pytest.mark.parametrize("sift", [False, True])
def test_every_order_gives_the_same_count(run, order, sift):
    if order == "tensor":
        pytest.importorskip("cotengra")
    rng = random.Random(4)
    for _ in range(8):
        gates = random_gates(rng, 4, rng.randrange(22), CLIFFORD_T + TOFFOLI)
        value = counted(sum_of(run, 4, gates), order=order, sift=sift)
        assert value == pytest.approx(np.trace(matrix_of(ops_of(4, gates))), abs=1e-9)


def nodes_of(source, **settings):
    factor = Factor(source, Settings(**settings))
    factor.search(1e9)
    factor.value(0)
    return factor.counted_nodes


def test_the_papers_worked_example(run):
    gates = [gate("h", 0), gate("h", 1), gate("cz", 1, 2), gate("ccz", 0, 1, 2)]
    gates += [gate("z", 0), gate("h", 1), gate("h", 2), gate("ccz", 0, 1, 2)]
    for inputs, expected in (("***", (7, 8, 28)), ("000", (4, 3, 10))):
        draft = Draft(Ring(run, ops_of(3, gates), Ops(3)))
        draft.apply(0, draft.prepare(inputs))
        source = draft.contract()[1]
        assert (source.variables, source.terms, nodes_of(source, order="qubit")) == expected


def test_sifting_and_the_search_improve_a_bad_order(run):
    gates = [gate("cz", wire, wire + 9) for wire in range(9)] + [gate("cz", wire, wire + 1) for wire in range(8)]
    source = sum_of(run, 18, gates)
    assert nodes_of(source, order="qubit") > 1000
    assert nodes_of(source, order="qubit", sift=True) < 150
    assert nodes_of(source) < 150


def test_a_diagram_deeper_than_a_usual_stack(run):
    width = 70_000
    source = sum_of(run, width, [gate("z", *range(width)), gate("z", width - 1)])
    factor = Factor(source, Settings(order="qubit"))
    assert (factor.value(0).closed_form(), factor.counted_nodes) == ("1*2", width + 2)


def test_adding_terms_one_at_a_time_gives_the_same_diagram(run, monkeypatch):
    source = sum_of(run, 4, random_gates(random.Random(5), 4, 25, CLIFFORD_T))
    expected = nodes_of(source, order="gate"), counted(source)
    monkeypatch.setenv("_QCHECK_SOP_OFF", "binary")
    assert (nodes_of(source, order="gate"), counted(source)) == expected
