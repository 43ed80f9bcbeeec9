from fractions import Fraction

import pytest
from sweeping import assert_export, assert_object, assert_refused, built, descendants, words

pyzx = pytest.importorskip("pyzx")
gates = pyzx.circuit.gates
PHASES = dict(zip(["phase", "theta", "phi", "rho", "gamma"], [Fraction(k, 7) for k in (2, -3, 12, 5, 1)], strict=True))
ARGUMENTS = PHASES | {"target": 1, "control": 2, "ctrl1": 2, "ctrl2": 0, "label": 3}
EXAMPLES = {
    "FSim": lambda kind: kind(2, 1, Fraction(1, 2), Fraction(1, 6)),
    "ParityPhase": lambda kind: kind(Fraction(2, 7), 2, 0, 1),
    "PhaseGadget": lambda kind: kind(Fraction(2, 7), 2, 0, 1),
    "PauliExponential": lambda kind: kind("XYZ", Fraction(2, 7), 2, 0, 1),
}
ELSEWHERE = words(tested_with_the_conditions="Measurement Reset ConditionalGate")
NOT_UNITARY = ("InitAncilla", "PostSelect", "DiscardBit")
CLASSES = {name: kind for name, kind in descendants(gates.Gate, r"pyzx\.circuit").items() if name not in ELSEWHERE}
GATES = [name for name in CLASSES if name not in NOT_UNITARY]


def example(name):
    circuit = pyzx.Circuit(3)
    circuit.add_gate(EXAMPLES[name](CLASSES[name]) if name in EXAMPLES else built(CLASSES[name], ARGUMENTS))
    return circuit


@pytest.mark.parametrize("name", GATES)
def test_object(name):
    assert_object(example(name), example(name).to_matrix())


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("name", GATES)
def test_export(name, version):
    circuit = example(name)
    assert_export(lambda: circuit.to_qasm(version), circuit.to_matrix())


@pytest.mark.parametrize("name", NOT_UNITARY)
def test_ancillas_and_post_selection_are_refused(name):
    assert_refused(example(name), name)
