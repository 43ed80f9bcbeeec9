import io
import math

import numpy as np
import pytest
from qasm_samples import gates_run
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qpy, transpile
from qiskit.circuit import AnnotatedOperation, Gate, Instruction, InverseModifier, Parameter, ParameterVector, Qubit
from qiskit.circuit import library as lib
from qiskit.circuit.classical import expr
from qiskit.circuit.random import random_circuit
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford, random_unitary
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes.routing import commuting_2q_gate_routing as routing

import qcheck
from qcheck.circuit.gates import MEASURE, RESET
from qcheck.errors import InputError

A, B, C = Parameter("a"), Parameter("b"), Parameter("c")
VALUES = {"a": 0.37, "b": -1.21}


def applied(operation):
    circuit = QuantumCircuit(operation.num_qubits + 1)
    circuit.append(operation, range(operation.num_qubits, 0, -1))
    return circuit


def custom(name="mine", angle=0.3):
    circuit = QuantumCircuit(2, name=name, global_phase=0.7)
    circuit.rx(angle, 0)
    circuit.cu(0.1, 0.2, 0.3, 0.4, 0, 1)
    return circuit.to_gate()


class WithMatrix(Gate):
    def __init__(self):
        super().__init__("x", 1, [])

    def __array__(self, dtype=None, copy=None):
        return np.array([[0, 1j], [1, 0]])


STANDARD = [
    gate.base_class(*[0.3, -1.1, 2.4, 0.7][: len(gate.params)])
    for name, gate in lib.get_standard_gate_name_mapping().items()
    if name not in ("measure", "reset", "delay")
]
OTHERS = [
    lib.UnitaryGate(random_unitary(8, seed=1)),
    lib.UnitaryGate(random_unitary(4, seed=2)).control(1, ctrl_state=0, annotated=False),
    lib.HamiltonianGate(SparsePauliOp(["XY", "ZI"]).to_matrix(), 0.4),
    lib.DiagonalGate(np.exp(1j * np.array([0, 1, 2e-10, 3]))),
    lib.PermutationGate([2, 0, 3, 1]),
    lib.LinearFunction([[1, 1, 0], [0, 1, 0], [1, 0, 1]]),
    lib.QFTGate(3),
    lib.PauliGate("XYZ"),
    lib.RVGate(0.1, 0.2, 0.3),
    lib.UCRYGate([0.1, 0.2, 0.3, 0.5]),
    lib.MCXGate(4, ctrl_state=5),
    lib.MCPhaseGate(0.3, 3),
    lib.MCMTGate(lib.RYGate(0.2), 2, 2, ctrl_state=1),
    lib.CUGate(0.1, 0.2, 0.3, 0.4, ctrl_state=0),
    lib.CCXGate(ctrl_state=1),
    lib.PauliEvolutionGate(SparsePauliOp(["XX", "YY"], [0.3, 0.5]), 0.7),
    random_clifford(3, seed=1),
    custom(),
    custom("h"),
    custom().control(2, ctrl_state=1, annotated=False),
    custom().control(1, annotated=False).inverse(),
    custom().control(2, ctrl_state=2, annotated=True).inverse(annotated=True).power(-3, annotated=True),
    custom().power(0.3, annotated=True).control(1, annotated=True),
    WithMatrix(),
    lib.CXGate().power(0.5, annotated=True),
    lib.RZGate(7).power(0.5, annotated=True),
]


@pytest.mark.parametrize("operation", STANDARD + OTHERS, ids=lambda operation: operation.name)
def test_operation_is_what_qiskit_computes(operation, assert_reads_as):
    assert_reads_as(applied(operation), Operator(applied(operation)).data)


@pytest.mark.parametrize("annotated", [False, True])
@pytest.mark.parametrize("gate", STANDARD, ids=lambda gate: gate.name)
def test_phase_survives_a_control(gate, annotated, assert_reads_as):
    circuit = applied(gate.control(2, ctrl_state=1, annotated=annotated))
    assert_reads_as(circuit, Operator(circuit).data)


@pytest.mark.parametrize(
    "angle",
    [
        A,
        3 - A,
        A - 2 * B,
        0.1 * A + math.pi / 2,
        A * B / 3,
        2 / (A + 2),
        2**A,
        A ** (B + 2),
        A / (B + 3),
        A**3,
        (A + B).sin() - abs(B) * math.pi,
        (A * B).subs({B: 2 * B + 1}),
        (1 - A / (B + C)).assign(C, 3),
    ],
    ids=str,
)
def test_parameters(angle, assert_reads_as):
    circuit = QuantumCircuit(3, global_phase=B)
    circuit.rx(angle, 0)
    circuit.append(custom(angle=A).control(1, annotated=False), [2, 0, 1])
    circuit.append(lib.RYGate(angle).control(2, annotated=True), [0, 1, 2])
    assert_reads_as(circuit, Operator(circuit.assign_parameters(VALUES)).data, VALUES)


@pytest.mark.parametrize("replacement", [0.9, 2 * A])
def test_assigning_parameters_under_a_control(replacement, assert_reads_as):
    circuit = applied(custom(angle=A).control(1, annotated=False)).assign_parameters({A: replacement})
    bound = circuit.assign_parameters({A: VALUES["a"]}, strict=False)
    assert_reads_as(circuit, Operator(bound).data, VALUES)


def test_parameters_are_proved_for_all_values():
    theta = ParameterVector("θ", 2)
    split, joined, wrong = QuantumCircuit(1), QuantumCircuit(1), QuantumCircuit(1)
    split.rz(theta[0] * theta[1], 0)
    split.rz(theta[0] / 2, 0)
    joined.rz(theta[0] * (theta[1] + 0.5), 0)
    wrong.rz(theta[0] * (theta[0] + 0.5), 0)
    assert qcheck.check(split, joined).verdict == "equivalent"
    assert qcheck.check(split, wrong).verdict == "not_equivalent"


def test_floats_add_no_tolerance_and_multiples_of_pi_are_exact():
    a, b = QuantumCircuit(3), QuantumCircuit(3)
    a.rz(0.12345, 0)
    b.rz(0.12346, 0)
    result = qcheck.check(a, b)
    assert (result.verdict, result.tolerance) == ("not_equivalent", 1e-7)
    toffoli = applied(lib.CCXGate())
    assert qcheck.check(toffoli, transpile(toffoli, basis_gates=["rz", "sx", "cx"], optimization_level=0), exact=True)


@pytest.mark.parametrize("measured", [False, True])
@pytest.mark.parametrize("level", [0, 1, 2, 3])
def test_transpiled_circuit_needs_no_layout_from_the_user(level, measured):
    circuit = random_circuit(4, 4, max_operands=2, seed=level)
    circuit.swap(0, 3)
    circuit.append(lib.PermutationGate([1, 2, 0]), [0, 1, 2])
    circuit.cx(0, 2)
    circuit.t(0)
    if measured:
        circuit.measure_all()
    settings = {"basis_gates": ["rz", "sx", "cx"], "optimization_level": level, "seed_transpiler": 1}
    routed = transpile(circuit, coupling_map=CouplingMap.from_line(6), initial_layout=[5, 0, 3, 1], **settings)
    for candidate in (routed, transpile(circuit, coupling_map=CouplingMap.from_ring(6), **settings)):
        qcheck.assert_equivalent(circuit, candidate, strict_phase=not measured)
    qcheck.assert_equivalent(routed, transpile(circuit, **settings))


def test_a_routed_circuit_transpiled_again():
    device = {"coupling_map": CouplingMap.from_line(6), "basis_gates": ["rz", "sx", "cx"], "seed_transpiler": 1}
    circuit = applied(lib.CCXGate())
    routed = transpile(circuit, initial_layout=[5, 0, 2, 3], **device)
    for candidate in (transpile(routed, **device), routed.decompose(), transpile(circuit, **device)):
        qcheck.assert_equivalent(routed, candidate)
        candidate.x(0)
        assert qcheck.check(routed, candidate).verdict == "not_equivalent"


def test_fault_names_the_instruction():
    circuit = lib.real_amplitudes(5, reps=3).assign_parameters(np.linspace(0.2, 2.9, 20))
    broken = circuit.copy()
    index = [i for i, step in enumerate(broken.data) if step.name == "cx"][6]
    broken.data[index] = broken.data[index].replace(qubits=broken.data[index].qubits[::-1])
    fault = qcheck.check(circuit, broken).faults[0]
    assert fault.indexed and fault.line_start <= index <= fault.line_end
    assert dict(fault.statements)[index].startswith("cx q[")


def test_loops_and_boxes_unroll(assert_reads_as):
    circuit, flat = QuantumCircuit(2), QuantumCircuit(2)
    with circuit.for_loop(range(0, 6, 2)) as i, circuit.box():
        circuit.crx(i / 3, 1, 0)
        circuit.h(1)
    for i in (0, 2, 4):
        flat.crx(i / 3, 1, 0)
        flat.h(1)
    assert_reads_as(circuit, Operator(flat).data)


BITS = ClassicalRegister(3, "c")


def names_run(circuit, number):
    return [gate.name for gate in gates_run(circuit, number)[0]]


@pytest.mark.parametrize(
    "condition, holds",
    [
        ((BITS, 5), {5}),
        ((BITS[1], 0), {0, 1, 4, 5}),
        (expr.logic_not(BITS), {0}),
        (expr.less(2, BITS), {3, 4, 5, 6, 7}),
        (expr.logic_or(expr.equal(BITS, 2), expr.logic_and(BITS[0], BITS[2])), {2, 5, 7}),
        (expr.bit_xor(BITS[0], expr.index(BITS, 1)), {1, 2, 5, 6}),
        (expr.equal(BITS[0], False), {0, 2, 4, 6}),
    ],
)
def test_if_and_else(condition, holds, read):
    circuit = QuantumCircuit(QuantumRegister(1), BITS)
    with circuit.if_test(condition) as otherwise:
        circuit.x(0)
    with otherwise:
        circuit.z(0)
    assert [names_run(read(circuit), n) for n in range(8)] == [["x" if n in holds else "z"] for n in range(8)]


def test_switch(read):
    circuit = QuantumCircuit(QuantumRegister(1), BITS)
    with circuit.switch(BITS) as case:
        with case(1, 2):
            circuit.x(0)
        with case(case.DEFAULT):
            circuit.z(0)
    assert [names_run(read(circuit), n) for n in range(4)] == [["z"], ["x"], ["x"], ["z"]]


def test_measurement_and_reset_inside_an_instruction(read):
    inner, circuit = QuantumCircuit(2, 1), QuantumCircuit(3, 2)
    inner.measure(1, 0)
    inner.reset(0)
    circuit.barrier()
    circuit.delay(10, 0)
    circuit.append(inner, [2, 0], [1])
    assert [(gate.kind, gate.wires, gate.line) for gate in read(circuit)] == [(MEASURE, (0, 1), 2), (RESET, (2,), 2)]


def test_loose_qubits_and_a_dag(assert_reads_as):
    circuit = QuantumCircuit([Qubit()], QuantumRegister(1, "pi"))
    circuit.cx(1, 0)
    assert_reads_as(circuit_to_dag(circuit), Operator(circuit).data)


def test_refusals_name_the_instruction(read):
    def refusal(build):
        circuit = QuantumCircuit(1, 1)
        circuit.h(0)
        build(circuit)
        with pytest.raises(InputError) as caught:
            read(circuit)
        assert caught.value.line == 1
        return caught.value.cause

    assert "finite" in refusal(lambda c: c.rz(math.nan, 0))
    assert "sign" in refusal(lambda c: c.rz(A.sign(), 0))
    assert "not unitary" in refusal(lambda c: c.append(lib.UnitaryGate([[1, 1], [0, 1]], check_input=False), [0]))
    assert "limit" in refusal(lambda c: c.for_loop(range(10**15), A, lib.RZGate(A).definition, [0], []))


def test_opaque_gate_from_a_gate_set(assert_reads_as):
    assert_reads_as(applied(Gate("sqrt_y", 1, [])), Operator(applied(lib.RYGate(math.pi / 2))).data, gate_set="G")


def test_qpy_keeps_the_layout(tmp_path, read):
    circuit = random_circuit(3, 3, seed=4)
    routed = transpile(
        circuit, basis_gates=["u", "cx"], coupling_map=CouplingMap.from_line(4), initial_layout=[3, 0, 2]
    )
    with open(tmp_path / "routed.qpy", "wb") as file:
        qpy.dump(routed, file)
    qcheck.assert_equivalent(circuit, tmp_path / "routed.qpy")

    with pytest.raises(InputError, match="cannot load"):
        read((tmp_path / "routed.qpy").read_bytes()[:150])
    qpy.dump([circuit, circuit], several := io.BytesIO())
    with pytest.raises(InputError, match="holds 2 circuits"):
        read(several.getvalue())


def test_ibms_instructions_as_objects_and_by_name(read):
    ibm = pytest.importorskip("qiskit_ibm_runtime.circuit")
    circuit = QuantumCircuit(1, 2)
    circuit.append(ibm.MidCircuitMeasure(), [0], [1])
    circuit.append(ibm.MidCircuitReset(), [0])
    circuit.append(ibm.MeasureReset(), [0], [0])
    qpy.dump(circuit, saved := io.BytesIO())
    for source in circuit, saved.getvalue():
        expected = [(MEASURE, (0, 1)), (RESET, (0,)), (MEASURE, (0, 0)), (RESET, (0,))]
        assert [(gate.kind, gate.wires) for gate in read(source)] == expected


def test_only_ibms_names_are_measurements(read):
    def named(name):
        circuit = QuantumCircuit(1, 1)
        circuit.append(Instruction(name, 1, 1, []), [0], [0])
        return circuit

    assert [gate.kind for gate in read(named("measure_2"))] == [MEASURE]
    with pytest.raises(InputError, match="measure_x"):
        read(named("measure_x"))


def test_aer_may_save_a_state_but_not_set_one(read):
    aer = pytest.importorskip("qiskit_aer.library")
    assert len(read(applied(aer.SaveStatevector(2)))) == len(read(applied(aer.SaveProbabilities(1)))) == 0
    with pytest.raises(InputError, match="set_statevector"):
        read(applied(aer.SetStatevector([0, 1])))


def test_a_block_of_commuting_gates_is_its_members(assert_reads_as):
    circuit = QuantumCircuit(4)
    circuit.append(lib.PauliEvolutionGate(SparsePauliOp(["ZIIX", "IYIX", "ZYII"], [0.3, 0.5, 0.9]), 0.8), range(4))
    grouped = routing.FindCommutingPauliEvolutions()(circuit)
    assert grouped.data[0].name == "commuting_2q_block"
    assert_reads_as(grouped, Operator(circuit).data)


def test_a_labelled_state_equals_its_export():
    circuit, other = QuantumCircuit(4), QuantumCircuit(4)
    circuit.initialize("+1rl")
    other.initialize("-1rl")
    assert qcheck.check(circuit, qasm2.dumps(circuit)).verdict == "equivalent"
    assert qcheck.check(circuit, qasm2.dumps(other)).verdict == "not_equivalent"


def test_a_modifier_that_qiskit_does_not_know_is_refused():
    """DiagonalGate.inverse(annotated=True) of Qiskit 2.6 gives the modifier's class in place of a modifier."""
    circuit = QuantumCircuit(1)
    circuit.append(AnnotatedOperation(lib.SGate(), InverseModifier), [0])
    with pytest.raises(qcheck.InputError, match="unknown modifier"):
        qcheck.check(circuit, QuantumCircuit(1))
