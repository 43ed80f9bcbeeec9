import numpy as np
import pytest
from command import qasm
from oracle import matrix_of
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator

from qcheck.campaign.qasm import Listing, identifier
from qcheck.circuit.angle import Angle
from qcheck.circuit.circuit import Circuit, Gate, Register
from qcheck.circuit.gates import BASES, INVERSE, MEASURE, NAMES, RESET, STORE
from qcheck.native.ops import lower
from qcheck.options import Options
from qcheck.read import read_circuit

THREE = 'OPENQASM 3.0; include "stdgates.inc";\n'
KINDS = [kind for kind in range(STORE) if kind not in (MEASURE, RESET)]
SHAPES = sorted({*NAMES.values(), *((kind, 0) for kind in KINDS), *((kind | INVERSE, 1) for kind in KINDS)})


def read(text):
    return read_circuit(text, Options())


def load(text):
    return qasm3.loads(text) if "OPENQASM 3" in text else QuantumCircuit.from_qasm_str(text)


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(("kind", "controls"), SHAPES)
def test_every_gate_means_the_same_to_qcheck_and_to_qiskit(kind, controls):
    base, circuit = BASES[kind & ~INVERSE], Circuit("one gate")
    width = controls + base.targets
    circuit.qubit_registers = [Register("a", 1), Register("b", max(1, width - 1))]
    angles = tuple(Angle(radians=value) for value in (0.3, -1.1, 2e-05, 2.5)[: base.parameters])
    circuit.append(Gate(kind, tuple(reversed(range(width))), angles))
    text, wanted = Listing(circuit).text([]), matrix_of(lower(circuit))
    assert np.allclose(matrix_of(lower(read(text))), wanted, rtol=0, atol=1e-12)
    assert np.allclose(Operator(load(text)).data, wanted, rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("source", "version"),
    [
        (qasm(2, "creg c[2]; u3(-3*pi/7,1e-9,0.1+pi) q[0]; measure q -> c; reset q[0]; if(c==2) x q[1];"), 2),
        (THREE + "qubit[2] q; bit[2] c; c[0] = measure q[0]; if (c[0]) x q[1]; if (!c[1]) { h q[0]; }", 3),
        (THREE + "bit[1] c; h $3; cx $3, $9; c[0] = measure $9;", 3),
        (THREE + "input float θ; input float b; qubit[1] Q; rz(2*θ - b/3 + pi) Q[0]; rx(θ*b) Q[0];", 3),
    ],
)
def test_a_circuit_reads_back_gate_for_gate(source, version):
    circuit = read(source)
    text = Listing(circuit).text([])
    again = read(text)
    assert text.startswith(f"OPENQASM {version}")
    assert [g._replace(line=0) for g in again if g.name != "id"] == [g._replace(line=0) for g in circuit]
    assert (again.qubit_registers, again.bit_registers) == (circuit.qubit_registers, circuit.bit_registers)
    assert load(text).size() >= len(circuit)


def test_names_that_openqasm_forbids_stay_distinct():
    names = ["θ[0]", "θ[1]", "φ[0]", "in", "x", "1a", "q"]
    written = [identifier(name) for name in names]
    assert len(set(written)) == len(names) and written[-1] == "q"
    assert len(qasm3.loads(THREE + "".join(f"qubit[1] {name};" for name in written)).qregs) == len(names)
