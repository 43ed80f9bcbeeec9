import pytest
from sweeping import ANGLES, assert_export, assert_object, assert_refused, descendants, matrix_read, required, unitary

braket = pytest.importorskip("braket.circuits")
CLASSES = descendants(braket.Gate, r"braket\.circuits\.gates")
GATES = [name for name in CLASSES if name != "PulseGate"]  # which has no matrix
MODIFIERS = {"plain": {}, "control": {"control": [3, 4], "control_state": "00", "power": -2}, "root": {"power": 0.3}}


def example(name, angles=ANGLES, **modifiers):
    kind = CLASSES[name]
    gate = kind(unitary(2)) if name == "Unitary" else kind(*angles[: 3 if name == "MS" else len(required(kind))])
    step = braket.Instruction(gate, [2, 0, 1][: gate.qubit_count], **modifiers)
    return braket.Circuit().i(range(5 if "control" in modifiers else 3)).add(step)


@pytest.mark.parametrize("modifier", MODIFIERS)
@pytest.mark.parametrize("name", GATES)
def test_object(name, modifier):
    circuit = example(name, **MODIFIERS[modifier])
    assert_object(circuit, circuit.to_unitary())


@pytest.mark.parametrize("name", GATES)
def test_object_with_a_free_parameter(name):
    circuit = example(name, [2 * braket.FreeParameter("t") + 1, 0.5, -0.2])
    assert_object(circuit, circuit.make_bound_circuit({"t": 0.3}).to_unitary(), values={"t": 0.3})


@pytest.mark.parametrize("modifier", ["plain", "control"])
@pytest.mark.parametrize("name", GATES)
def test_export(name, modifier):
    circuit = example(name, **MODIFIERS[modifier])
    meant = circuit.to_unitary()
    if (name, modifier) == ("Unitary", "control"):  # Braket writes the pragma without the controls
        meant = example(name).i([3, 4]).to_unitary()
    assert_export(lambda: circuit.to_ir("OPENQASM").source, meant)


def test_control_states_go_as_the_simulator_runs_them():
    """`to_unitary` takes them in reverse."""
    circuit = braket.Circuit().i(0).x(1).x(2, control=[0, 1], control_state="01")
    simulator = pytest.importorskip("braket.devices").LocalSimulator()
    state = simulator.run(circuit.copy().state_vector(), shots=0).result().values[0]
    assert matrix_read(circuit)[:, 0] == pytest.approx(state)


def test_pulses_and_noise_are_refused():
    pulses = pytest.importorskip("braket.pulse").PulseSequence()
    assert_refused(braket.Circuit().pulse_gate([0], pulses), "has no matrix")
    assert_refused(braket.Circuit().h(0).bit_flip(0, 0.1), "BitFlip")
