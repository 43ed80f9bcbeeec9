import random
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from oracle import matrix_of
from qiskit.circuit import library as lib
from qiskit.quantum_info import Operator

import qcheck
from qcheck.circuit.circuit import Circuit, Register
from qcheck.errors import InputError
from qcheck.native.ops import is_rational, lower
from qcheck.read.gatesets.powers import SumOfPowers, exact_gates, multiplies_to

ROOT_I, HALF_ROOT = np.sqrt(1j), np.sqrt(0.5)
SHIPPED = {
    "Z": {"h": lib.HGate, "z": lib.ZGate, "cz": lib.CZGate, "ccz": lib.CCZGate, "cx": lib.CXGate, "ccx": lib.CCXGate},
    "T": {"h": lib.HGate, "t": lib.TGate, "cx": lib.CXGate},
    "G": {
        "sqrt_x": lambda: HALF_ROOT * np.array([[1, -1j], [-1j, 1]]),
        "sqrt_y": lambda: HALF_ROOT * np.array([[1, -1], [1, 1]]),
        "sqrt_w": lambda: HALF_ROOT * np.array([[1, -ROOT_I], [ROOT_I.conjugate(), 1]]),
        "fsim": lambda: np.diag([1, -1j, -1j, np.exp(-1j * np.pi / 6)])[[0, 2, 1, 3]],
        "iswap": lambda: np.diag([1, -1j, -1j, 1])[[0, 2, 1, 3]],
    },
}


def program(gate, width):
    return f"OPENQASM 2.0; qreg q[{width}]; {gate} {','.join(f'q[{wire}]' for wire in range(width))};"


@pytest.fixture
def gate_set(tmp_path):
    def write(body, head="version = 1\nmodulus = 8\n[gates.g]\n"):
        (tmp_path / "set.toml").write_text(head + body)
        return tmp_path / "set.toml"

    return write


@pytest.mark.parametrize("name, gate", [(name, gate) for name, gates in SHIPPED.items() for gate in gates])
def test_shipped_gates_are_the_papers(name, gate, assert_reads_as):
    expected = Operator(SHIPPED[name][gate]())
    circuit = assert_reads_as(program(gate, expected.num_qubits), expected.data, gate_set=name)
    assert is_rational(lower(circuit))


def test_toffoli_from_its_sum_of_powers_is_one_gate(gate_set, read):
    path = gate_set(
        'inputs = ["a", "b", "c"]\noutputs = ["a", "b", "d"]\ninternal = ["y"]\n'
        'modulus = 2\nterms = "a b y + c*y - d*y"\nscale = "1/2"'
    )
    assert [(gate.name, gate.wires) for gate in read(program("g", 3), gate_set=path)] == [("ccx", (0, 1, 2))]


def path_sum(rng, width):
    """A random circuit's sum of powers. A CNOT leaves a parity on its target, so terms grow tangled."""
    wires, terms, fresh = [{f"x{wire}"} for wire in range(width)], {}, []

    def add(turns, *parities):
        products = [frozenset()]
        for parity in parities:
            products = [product | {name} for product in products for name in sorted(parity)]
        for product in products:
            terms[product] = terms.get(product, 0) + turns

    def hadamard(wire):
        fresh.append(f"y{len(fresh)}")
        add(Fraction(1, 2), wires[wire], {fresh[-1]})
        wires[wire] = {fresh[-1]}

    for _ in range(10):
        a, b = rng.sample(range(width), 2)
        if (kind := rng.randrange(4)) == 0 and len(fresh) < 6:
            hadamard(a)
        elif kind == 1:
            wires[a] = wires[a] ^ wires[b]
        elif kind == 2:
            add(Fraction(1, 2), wires[a], wires[b])
        elif len(wires[a]) == 1:
            add(Fraction(rng.randrange(24), 24), wires[a])
    for wire in range(width):
        hadamard(wire)
    inputs = tuple(f"x{wire}" for wire in range(width))
    return SumOfPowers(inputs, tuple(fresh[-width:][::-1]), tuple(fresh[:-width]), terms, HALF_ROOT ** len(fresh))


def test_compiled_gates_equal_the_sum():
    rng, compiled = random.Random(1), 0
    for _ in range(200):
        power = path_sum(rng, 3)
        if (gates := exact_gates(power)) is not None:
            circuit = Circuit("sum")
            circuit.qubit_registers = [Register("q", 3)]
            for gate in gates:
                circuit.append(gate)
            np.testing.assert_allclose(matrix_of(lower(circuit)), power.matrix(), atol=1e-12)
            assert multiplies_to(gates, power.matrix()) and not multiplies_to(gates[1:], power.matrix())
            compiled += 1
    assert compiled > 180


def test_a_gate_with_no_exact_form_says_so(gate_set, assert_reads_as):
    path = gate_set('inputs = ["x"]\ninternal = ["y"]\nterms = "2*y + x"\nscale = "1/sqrt(2)"')
    circuit = assert_reads_as(program("g", 1), ROOT_I * np.diag([1, ROOT_I]), gate_set=path)
    assert "floating point" in circuit.notes[0] and not is_rational(lower(circuit))


def test_sequence_with_angles_and_an_earlier_set(gate_set):
    path = gate_set('qubits = ["a", "b"]\nsequence = ["rz(-pi/4) b", "iswap a, b;"]')
    same = "OPENQASM 2.0; qreg q[2]; rz(-pi/4) q[1]; sdg q; cz q[0],q[1]; swap q[0],q[1];"
    assert qcheck.check(program("g", 2), same, gate_set=["G", path], exact=True, strict_phase=True)
    assert not qcheck.check(program("g", 2), same, gate_set=path)


PARAMETRIC = """
parameters = ["theta", "phi"]
qubits = ["a", "b"]
sequence = ["rxx(theta) a, b", "cp(-phi/2 + pi) a, b"]
[gates.twice]
parameters = ["t"]
qubits = ["a", "b"]
sequence = ["g(2*t, sin(t)) b, a"]
"""


def test_parameters_take_numbers_and_unknowns(gate_set, assert_reads_as):
    path, expected = (
        gate_set(PARAMETRIC),
        Operator(lib.CPhaseGate(np.pi - np.sin(0.3) / 2)) @ Operator(lib.RXXGate(0.6)),
    )
    assert_reads_as(program("twice(0.3)", 2), expected.data, gate_set=path)
    head = "OPENQASM 3.0; input float t; qubit[2] q;"
    same = f"{head} rxx(t) q[0], q[1]; cp(3*pi/4) q[0], q[1];"
    assert qcheck.check(f"{head} g(t, pi/2) q[0], q[1];", same, gate_set=path, exact=True)
    with pytest.raises(InputError, match="'g' takes 2 angles"):
        qcheck.check(program("g(1)", 2), same, gate_set=path)
    with pytest.raises(InputError, match="'g' takes 2 angles"):
        qcheck.check(".v a b\nBEGIN\ng a b\nEND", same, gate_set=path)


def test_a_files_own_definition_wins(assert_reads_as):
    assert_reads_as("OPENQASM 2.0; gate sqrt_x a { z a; } qreg q[1]; sqrt_x q[0];", np.diag([1, -1]), gate_set="G")


@pytest.mark.parametrize(
    "body, cause",
    [
        ('inputs = ["x"]\noutputs = ["y"]\nterms = "2*x*y"\nscale = "1/sqrt(2)"', "not unitary"),
        ('inputs = ["x"]\noutputs = ["y"]\nterms = "4*x*y"', "not unitary"),
        ('inputs = ["x"]\nterms = "z"', "unknown variable 'z'"),
        ('inputs = ["x"]\nterms = "x/2"', "polynomial"),
        ('inputs = ["x"]\nterm = "x"', "no field 'term'"),
        ('inputs = ["x"]\nmodulus = 0', "modulus"),
        ('inputs = ["x"]\nscale = 0.7', "scale"),
        ('inputs = ["x", "x"]', "distinct"),
        ('inputs = ["x"]\noutputs = ["x", "y"]', "2 outputs"),
        ('inputs = ["x"]\ninternal = ["x"]', "both internal"),
        (f"inputs = {[f'x{k}' for k in range(30)]}", "limit"),
        ("inputs = 3", "list of strings"),
        ('qubits = ["a"]\nsequence = ["g a"]', "before that is defined"),
        ('qubits = ["a"]\nsequence = ["hh a"]', "no gate 'hh'"),
        ('qubits = ["a"]\nsequence = ["cx a"]', "2 qubits"),
        ('qubits = ["a"]\nsequence = ["rz a"]', "1 angle"),
        ('qubits = ["a"]\nsequence = ["h(1) a"]', "0 angles"),
        ('qubits = ["a"]\nsequence = ["rz(t) a"]', "no parameter 't'"),
        ('qubits = ["a"]\nsequence = ["rz(1/0) a"]', "divides by zero"),
        ('qubits = ["a"]\nparameters = ["pi"]\nsequence = []', "'pi' is already taken"),
        ('inputs = ["x"]\nparameters = ["t"]', "cannot have parameters"),
        ('qubits = ["a"]\nsequence = ["h b"]', "'b' is not"),
    ],
)
def test_a_bad_gate_is_refused_by_name_even_if_unused(body, cause, gate_set, read):
    with pytest.raises(InputError, match=f"set.toml:3:.*the gate 'g': .*{cause}"):
        read(program("x", 1), gate_set=gate_set(body))


@pytest.mark.parametrize(
    "text, cause",
    [("version = 2", "version 2"), ("[gates.g]", "no version"), ("version = 1", "no gate"), ("\n= 1", ":2:1: .*TOML")],
)
def test_a_bad_file_is_refused(text, cause, gate_set, read):
    with pytest.raises(InputError, match=cause):
        read(program("x", 1), gate_set=gate_set(text, head=""))


@pytest.mark.parametrize("name", SHIPPED)
def test_damage_gives_gates_or_a_clear_error(name, gate_set, read):
    words = re.split(r"(\w+)", (Path(qcheck.__file__).parent / "read" / "gatesets" / f"{name}.toml").read_text())
    rng, survivors = random.Random(1), 0
    for _ in range(200):
        damaged = words[:]
        damaged[rng.randrange(len(words))] = rng.choice([*words, "", "0", "true", "[]", "{}", "9" * 30, "²"])
        with suppress(InputError):
            read(program("x", 1), gate_set=gate_set("".join(damaged), head=""))
            survivors += 1
    assert 5 < survivors < 150
