"""Shows each bug of docs/compiler-bugs.md with the SDKs alone, and says whether the installed version still has it.

python benchmarks/known_bugs.py [PART_OF_A_NAME]
"""

import sys

import numpy as np


def differ(a, b):
    """By more than a global phase."""
    return abs(np.vdot(a, b)) < 0.9999 * np.linalg.norm(a) * np.linalg.norm(b)


def as_qiskit_reads(text):
    from qiskit import QuantumCircuit, qasm3
    from qiskit.quantum_info import Operator

    return Operator(QuantumCircuit.from_qasm_str(text) if "OPENQASM 2" in text else qasm3.loads(text)).data


def qiskit_adder():
    from qiskit.quantum_info import Statevector
    from qiskit.synthesis import adder_ripple_v95

    a, b = 1, 1
    state = Statevector.from_int(a + 4 * b, 32).evolve(adder_ripple_v95(2, "fixed"))
    return differ(state.data, np.eye(32)[a + 4 * (a + b)])


def qiskit_many_controls():
    """All controls are 1, so the target must flip."""
    from qiskit import QuantumCircuit
    from qiskit.synthesis import synth_mcx_2_dirty_kg24
    from qiskit_aer import AerSimulator

    circuit = QuantumCircuit(23, 1)
    circuit.x([*range(20), 22])
    circuit.compose(synth_mcx_2_dirty_kg24(20), inplace=True)
    circuit.measure(20, 0)
    return AerSimulator(method="matrix_product_state").run(circuit, shots=10).result().get_counts() != {"1": 10}


def qiskit_rustiq():
    from qiskit.circuit.library import RZXGate
    from qiskit.quantum_info import Operator
    from qiskit.synthesis import synth_pauli_network_rustiq

    built = synth_pauli_network_rustiq(2, [("ZX", [0, 1], 0.5)], upto_phase=True, resynth_clifford_method=2)
    return differ(Operator(built).data, RZXGate(0.5).to_matrix())


def qiskit_nameless_gate():
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import Optimize1qGates

    circuit = QuantumCircuit(1)
    circuit.u(0, 0, 0, 0)
    circuit.u(np.pi, 0, 0, 0)
    return any(not each.name and each.operation.definition is None for each in Optimize1qGates()(circuit).data)


def tket_controlled_box():
    from pytket import Circuit
    from pytket.circuit import CircBox, QControlBox
    from pytket.passes import DecomposeBoxes

    box = CircBox(Circuit(1).TK1(1, 1, 0, 0).TK1(1, 1, 0, 0))
    circuit = Circuit(4).add_gate(QControlBox(box, 3), [0, 1, 2, 3])
    before = circuit.get_unitary()
    DecomposeBoxes().apply(circuit)
    return differ(before, circuit.get_unitary())


def tket_push_through_measures():
    """From |000> the original reads 11. The pass measures the second bit first, and never adds the first to it."""
    from pytket import Circuit
    from pytket.passes import CliffordPushThroughMeasures

    circuit = Circuit(3, 2).Rx(1, 0).CX(0, 2).Measure(0, 0).Measure(2, 1)
    CliffordPushThroughMeasures().apply(circuit)
    values = dict.fromkeys([*circuit.qubits, *circuit.bits], False)
    for command in circuit.get_commands():
        name, units = command.op.get_name(), command.args
        if name == "Rx(1)":
            values[units[0]] ^= True
        elif name in ("CX", "XOR"):
            values[units[1]] ^= values[units[0]]
        elif name in ("Measure", "CopyBits"):
            values.update(zip(units[len(units) // 2 :], [values[unit] for unit in units], strict=False))
        else:
            values.update(zip(units, command.op.values, strict=True))
    return [values[bit] for bit in circuit.get_c_register("c")] != [True, True]


def cirq_decomposition_differs(operation):
    import cirq

    order = sorted(operation.qubits)
    return differ(cirq.Circuit(operation).unitary(order), cirq.Circuit(cirq.decompose(operation)).unitary(order))


def cirq_diagonal():
    import cirq

    a, b, c = cirq.LineQubit.range(3)
    return cirq_decomposition_differs(cirq.ThreeQubitDiagonalGate([0, 0, np.pi, 0, 0, 0, 0, 0]).on(b, a, c))


def cirq_control_on_false():
    import cirq

    a, b = cirq.LineQubit.range(2)
    return cirq_decomposition_differs(cirq.H(b).controlled_by(a, control_values=[False]))


def cirq_stratified():
    import cirq

    a, b, c = cirq.LineQubit.range(3)
    gates = [gate.with_classical_controls("m") for gate in (cirq.CZ(b, c), cirq.X(a), cirq.X(a), cirq.X(a))]
    cirq.Simulator().run(circuit := cirq.Circuit(cirq.measure(c, key="m"), gates))
    try:
        cirq.Simulator().run(cirq.stratified_circuit(circuit))
    except ValueError:
        return True
    return False


def pyzx_sum():
    import pyzx

    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\nrz(1.0+pi) q[0];'
    return differ(pyzx.Circuit.from_qasm(text).to_matrix(), np.diag([1, np.exp(1j * (1 + np.pi))]))


def pyqasm_xx_plus_yy():
    import pyqasm
    from qiskit.circuit.library import XXPlusYYGate

    wrong = []
    for gate, meant in ("xx_plus_yy(0.7, 0)", XXPlusYYGate(0.7)), ("xy(0.7)", XXPlusYYGate(-0.7)):
        module = pyqasm.loads(f'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; {gate} q[0], q[1];')
        module.unroll()
        wrong.append(differ(as_qiskit_reads(pyqasm.dumps(module).replace("sxdg", "inv @ sx")), meant.to_matrix()))
    return all(wrong)


def stim_export():
    import stim

    names = "SQRT_Y_DAG", "H_XY", "H_NXY", "H_NXZ", "C_ZYX", "C_NXYZ", "C_XYNZ", "C_ZNYX"
    exports = {name: stim.Circuit(f"{name} 0").to_qasm(open_qasm_version=2) for name in names}
    return all(differ(as_qiskit_reads(text), stim.gate_data(name).unitary_matrix) for name, text in exports.items())


BUGS = [
    *(qiskit_adder, qiskit_many_controls, qiskit_rustiq, qiskit_nameless_gate),
    *(tket_controlled_box, tket_push_through_measures),
    *(cirq_diagonal, cirq_control_on_false, cirq_stratified, pyzx_sum, pyqasm_xx_plus_yy, stim_export),
]

if __name__ == "__main__":
    for bug in BUGS:
        if "".join(sys.argv[1:2]) in bug.__name__:
            print(f"{'present' if bug() else 'gone':8} {bug.__name__}", flush=True)
