"""Unbound parameters: proved for all values, or refuted with values that show the difference."""

from random import Random

import pytest
from pairs import judged, qasm, verdict

import qcheck
from soundness.circuits import GATE_SETS, Maker, damaged, symbolic
from soundness.compilers import by_qiskit


def circuit(body):
    return qasm(2, "input float a; input float b; " + body)


@pytest.mark.parametrize("seed", range(15))
def test_transpiled_circuits_and_their_mutants_agree_with_dense_matrices(seed):
    random = Random(seed)
    maker = Maker(random, GATE_SETS["rotations"], symbolic)
    original = maker.unitary(3, 10)
    candidate, _ = by_qiskit(random, original, 1)
    assert judged(original, candidate, tolerance=1e-4).verdict == "equivalent"
    assert judged(original, damaged(random, candidate, maker)[0]).verdict != "undecided"


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("rz(a) q[0]; rz(b) q[0];", "rz(a + b) q[0];"),
        ("x q[0]; rz(a) q[0];", "rz(-a) q[0]; x q[0];"),
        ("rzz(a) q[0], q[1];", "cx q[1], q[0]; rz(a) q[0]; cx q[1], q[0];"),
        ("rx(a * b) q[0];", "h q[0]; rz(b * a) q[0]; h q[0];"),
        ("rz(sin(a)) q[0]; cz q[0], q[1]; rz(-sin(a)) q[0];", "cz q[0], q[1];"),
    ],
)
def test_identities_hold_for_all_values(a, b):
    assert qcheck.check(circuit(a), circuit(b))


@pytest.mark.parametrize(
    ("a", "b"),
    [("a", "b"), ("a", "-a"), ("a", "a + 0.001"), ("a * a", "a"), ("sqrt(a * a)", "a"), ("2 * pi * a", "0")],
)
def test_a_refutation_gives_values_that_replay(a, b):
    result = qcheck.check(circuit(f"rz({a}) q[0];"), circuit(f"rz({b}) q[0];"))
    assert result.verdict == "not_equivalent"
    values = " ".join(f"const float {name} = {value!r};" for name, value in result.witness.parameters.items())
    assert verdict(*(qasm(2, f"{values} rz({angle}) q[0];") for angle in (a, b))) == "not_equivalent"


@pytest.mark.parametrize("angle", ["1e-12 * a", "1e-30 * a", "2000 * pi * a", "exp(-1000 * (a - 77) * (a - 77))"])
def test_values_that_agree_prove_nothing(angle):
    assert verdict(circuit(f"rz({angle}) q[0];"), circuit("")) != "equivalent"


def test_an_identity_that_cannot_be_proved_is_not_refuted():
    assert verdict(circuit("rz(sin(2 * a)) q[0];"), circuit("rz(2 * sin(a) * cos(a)) q[0];")) != "not_equivalent"


def test_a_phase_that_depends_on_a_parameter():
    a, b = circuit("rz(a) q[0];"), circuit("p(a) q[0];")
    assert qcheck.check(a, b)
    assert verdict(a, b, strict_phase=True) == "not_equivalent"
    assert verdict(circuit("crz(a) q[0], q[1];"), circuit("cp(a) q[0], q[1];")) == "not_equivalent"


def test_a_parameter_before_a_measurement_does_not_count():
    a, b = (qasm(1, f"input float a; h q; {gate} c = measure q;", 1) for gate in ("rz(a) q;", ""))
    assert qcheck.check(a, b)
