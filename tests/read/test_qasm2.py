import math
import struct
from fractions import Fraction

import numpy as np
import pytest
from oracle import distance, matrix_of
from qasm_samples import read
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from qcheck.circuit.circuit import Layout
from qcheck.circuit.record import LITERAL_FORMAT
from qcheck.errors import InputError
from qcheck.native.ops import lower

both_readers = pytest.mark.parametrize("scanning", [True, False])


def angle_of(expression, scanning):
    circuit = read(f"OPENQASM 2.0; qreg q[1]; rz({expression}) q[0];", scanning)
    return circuit[0].angles[0], dict(row[:2] for row in struct.iter_unpack(LITERAL_FORMAT, circuit.literals))


@both_readers
@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_what_qiskit_writes_means_what_qiskit_means(dumps, scanning):
    for seed in range(6):
        source = random_circuit(4, 5, max_operands=4, seed=seed)
        assert distance(matrix_of(lower(read(dumps(source), scanning))), Operator(source).data) < 1e-9


@pytest.mark.parametrize("header", ["qelib1", "hqslib1"])
def test_what_tket_writes_means_what_tket_means(header):
    from pytket import Circuit
    from pytket.qasm import circuit_to_qasm_str

    source = Circuit(3).H(0).Rz(0.3, 0).Rx(0.2, 1).ZZPhase(0.4, 0, 1).CX(1, 2).Ry(1.1, 2).ZZMax(0, 2)
    source.TK2(0.1, 0.2, 0.3, 2, 1).CRz(0.3, 0, 1).TK1(0.1, 0.2, 0.3, 0).ISWAP(0.3, 0, 2)
    if header == "hqslib1":
        source.PhasedX(0.2, 0.7, 1)
    ours = matrix_of(lower(read(circuit_to_qasm_str(source, header=header)), [2, 1, 0]))
    assert distance(ours, source.get_unitary()) < 1e-9


def test_the_qubits_that_cirq_lists_are_kept():
    import cirq

    qubits = [cirq.GridQubit(0, 1), cirq.LineQubit(7), cirq.NamedQubit("a[2, 3]")]
    text = cirq.Circuit(map(cirq.H, qubits)).to_qasm(qubit_order=qubits)
    assert read(text).qubit_names == tuple(map(str, qubits))
    assert read(text.replace("qreg q[3]", "qreg q[4]")).qubit_names == ()


def test_the_native_gates_of_quantinuum():
    from pytket import Circuit

    text = 'include "hqslib1.inc"; qreg q[2]; ZZ q[0],q[1]; Rxxyyzz(.1*pi,.2*pi,.3*pi) q[0],q[1]; Rz(pi/3) q[0];'
    expected = Circuit(2).ZZMax(0, 1).TK2(0.1, 0.2, 0.3, 0, 1).Rz(1 / 3, 0).get_unitary()
    assert np.allclose(matrix_of(lower(read(text), [1, 0])), expected)


@both_readers
@pytest.mark.parametrize(
    "expression, pi, radians, approximate",
    [
        ("0.25*pi", Fraction(1, 4), 0, False),
        ("pi*-0.1", Fraction(-1, 10), 0, False),
        ("pi/2/4 - pi", Fraction(-7, 8), 0, False),
        ("pi/2^3^2", Fraction(1, 512), 0, False),
        ("pi*2^-1", Fraction(1, 2), 0, False),
        ("(pi/2)/pi*pi", Fraction(1, 2), 0, False),
        ("-0.1/2 + pi", 1, -0.05, False),
        ("1/2", 0, 0.5, False),
        ("-2^2", 0, -4, False),
        ("(1e20+1)-1e20", 0, 1, False),
        ("9007199254740993", 0, 2**53, True),
        ("100000000000000001.0", 0, 1e17, True),
        ("1e17", 0, 1e17, False),
        ("10000000.50", 0, 10000000.5, False),
        ("sin(1e17*pi + pi/2)", 0, 1, True),
        ("0.1+0.2", 0, 0.3, True),
        ("1/3", 0, 1 / 3, True),
        ("-pi^2", 0, -(math.pi**2), True),
        ("sqrt(2)*ln(3)", 0, math.sqrt(2) * math.log(3), True),
    ],
)
def test_angles_stay_exact_where_they_are(expression, pi, radians, approximate, scanning):
    angle, _ = angle_of(expression, scanning)
    assert (angle.pi, angle.radians, angle.error > 0) == (pi, radians, approximate)


@both_readers
@pytest.mark.parametrize(
    "expression, slacks",
    [
        ("3.1416", {3.1416: 5e-5}),
        ("-3.142", {3.142: 0}),
        ("0.0012345", {0.0012345: 5e-8}),
        ("0.001234", {0.001234: 5e-7}),
        ("1.23456e2", {123.456: 0}),
        ("1.2345e-3/2", {0.0012345: 2.5e-8}),
        ("pi*0.1487377097", {0.1487377097: math.pi * 5e-11}),
        ("1.0001 - 0.5", {1.0001: 5e-5, 0.5: 0}),
        ("sin(1.0001)", {1.0001: math.cos(1.0001) * 5e-5}),
        ("2", {}),
        ("pi/2", {}),
    ],
)
def test_rounded_decimals_carry_their_slack(expression, slacks, scanning):
    assert angle_of(expression, scanning)[1] == pytest.approx(slacks, rel=1e-3, abs=0)


@both_readers
def test_definitions_broadcast_and_keep_the_line_of_their_use(scanning):
    text = "gate g(a,b) u,v {\n rz(a-b) v; cx u,v;\n}\nqreg p[1]; qreg q[2];\n\ng(3,1) p[0],q;\nbarrier q; id q;"
    gates = [(gate.name, gate.wires, gate.line) for gate in read(text, scanning)]
    assert gates == [("rz", (1,), 6), ("cx", (0, 1), 6), ("rz", (2,), 6), ("cx", (0, 2), 6)]


@both_readers
def test_a_definition_hides_the_library_from_there_on(scanning):
    text = "qreg q[1]; gate old a { s a; } gate s a { t a; } old q; s q;"
    assert [gate.name for gate in read(text, scanning)] == ["s", "t"]
    assert [gate.name for gate in read(f"OPENQASM 3; {text} pow(1) @ old q;", scanning)] == ["s", "t", "s"]


@both_readers
def test_a_definition_may_reset_as_qiskit_writes_initialize(scanning):
    circuit = read("gate init a { h a; reset a; x a; } qreg q[2]; init q[1];", scanning)
    assert [(gate.name, gate.wires) for gate in circuit] == [("h", (1,)), ("reset", (1,)), ("x", (1,))]


@both_readers
def test_the_opaque_delays_of_qiskit_do_nothing(scanning):
    source = QuantumCircuit(1)
    for duration in 10, 20, 30:
        source.delay(duration, 0)
    source.x(0)
    assert [gate.name for gate in read(qasm2.dumps(source), scanning)] == ["x"]


@both_readers
def test_a_register_is_compared_low_bit_first(scanning):
    circuit = read("qreg q[1]; creg a[1]; creg c[2]; if(c==1) x q; if(c==4) y q;", scanning)
    assert [(gate.name, gate.condition) for gate in circuit] == [("x", ((1, 1), (2, 0)))]


def test_layout_comments():
    circuit = read("// i 2 0 1\n/*\n// o 1 1\n*/ qreg q[3];\n// i is the index\n x q[0]; // o 5\n  //o 0, 2, 1 \n")
    assert (circuit.initial_layout, circuit.final_layout) == (Layout((2, 0, 1), 1), Layout((0, 2, 1), 7))
    assert read("// i 7 1\nOPENQASM 3; x $1;").width == 8


@pytest.mark.parametrize(
    "line, words",
    [
        ("CNOT q[0],q[1];", "Did you mean 'cx'"),
        ("swpa q[0],q[1];", "Did you mean 'swap'"),
        ("H q[0];", "Did you mean 'h'"),
        ("h qq[0];", "Did you mean 'q'"),
        ("h c[0];", "no quantum register"),
        ("h q[2];", "out of range"),
        ("h q[0.5];", "whole number"),
        ("cx q[0],q;", "'q\\[0\\]' twice"),
        ("cx q[0];", "takes 2 qubits"),
        ("rz q[0];", "takes 1 angle"),
        ("rz(theta) q[0];", "no parameter 'theta'"),
        ("rz(1/(2-2)) q[0];", "divides by zero"),
        ("rz(sqrt(-1)) q[0];", "no real value"),
        ("rz(sin(1e17 + 1)) q[0];", "cannot be computed accurately"),
        ("rz(1e400) q[0];", "too large"),
        ("qreg r[3]; cx q,r;", "different sizes"),
        ("measure q -> c;", "2 qubits into 1 bit"),
        ("qreg c[1];", "already taken"),
        ("gate g a { g a; }", "calls itself"),
        ("gate g a { h q; }", "not a qubit of the gate"),
        ("gate g a { } gate g a { }", "already defined"),
        ("h q[0]\nh q[1];", "';' is missing"),
        ("h q[", "ends in the middle"),
        ("/* h q;", "never closed"),
        ("qubit[2] r;", "looks like OpenQASM 3"),
        ("OPENQASM 4.0;", "not a known version"),
        ("// o 1 1", "two qubits on wire"),
        ("// i 0 2", "wires are 0 to 1"),
        ("// i 0 -1", "wires are 0 to 1"),
    ],
)
def test_errors_name_their_line_and_cause(line, words):
    with pytest.raises(InputError, match=words) as caught:
        read(f"OPENQASM 2.0;\nqreg q[2]; creg c[1];\n{line}")
    assert (caught.value.line, caught.value.text) == (3, line.split("\n")[0])
