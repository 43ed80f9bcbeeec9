import itertools
import math
import os
import random
import re

import numpy as np
import pytest
from oracle import matrix_of
from qasm_samples import gates_run, read
from scipy.linalg import block_diag, schur

from qcheck.errors import InputError
from qcheck.native.ops import is_rational, lower

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[3] c;\n'


def gates(text):
    return [gate._replace(line=0) for gate in read(HEAD + text) if gate.name != "store"]


def unitary(text, width, values=None):
    return matrix_of(lower(read(f"OPENQASM 3; qubit[{width}] q; {text}")), values)


STRUCTURES = [
    ("for int i in [0:2:2] h q[i];", "h q[0]; h q[2];"),
    ("for int i in [2:-1:1] { cx q[i], q[i-1]; }", "cx q[2],q[1]; cx q[1],q[0];"),
    ("for float a in {0.5, pi} rz(a) q[-1]; for int i in [1:0] x q;", "rz(0.5) q[3]; rz(pi) q[3];"),
    ("for int i in [0:9] { if (i == 1) continue; if (i > 2) break; x q[i]; }", "x q[0]; x q[2];"),
    ("int i = 0; while (i < 2) { p(pi/2**i) q[i]; i += 1; }", "p(pi) q[0]; p(pi/2) q[1];"),
    ("const int n = 7; x q[n/2]; x q[n % 3]; x q[(n >> 1) ^ 1];", "x q[3]; x q[1]; x q[2];"),
    ("let a = q[2:] ++ q[{1, 0}]; x a[1:2]; y q[3:-2:0]; z q[:-3];", "x q[3]; x q[1]; y q[3]; y q[1]; z q[0:1];"),
    ("uint[3] a = 13; for int i in [0:2] if (bool(a[i])) x q[i];", "x q[0]; x q[2];"),
    ('bit[3] s = "110"; s[2] = 0; for int i in [0:2] if (s[i]) x q[i];', "x q[1];"),
    ("int[2] a = 3; x q[a]; uint[2] b = 1; x q[~b];", "x q[3]; x q[2];"),
    ("angle[3] a = 0.8; angle b = -pi/2; rz(a) q[0]; rz(b) q[0];", "rz(pi/4) q[0]; rz(3*pi/2) q[0];"),
    ("array[int, 2, 2] a = {{0, 1}, {2, 3}}; a[0, 1] = 3; cx q[a[0][1]], q[sizeof(a, 1)];", "cx q[3], q[2];"),
    ("def f(int n, qubit[2] r) { if (n > 0) { h r[n-1]; f(n-1, r); } } f(2, q[2:3]);", "h q[3]; h q[2];"),
    ("def f(int n) -> float { return pi/n; } rz(f(4) + tau) q[0];", "rz(9*pi/4) q[0];"),
    ("def m(qubit a) -> bit { h a; return measure a; } c[1] = m(q[2]);", "h q[2]; c[1] = measure q[2];"),
    (
        "def m(qubit a) -> bit { bit b = measure a; if (b) x a; return b; } c[2] = m(q[0]);",
        "c[2] = measure q[0]; if (c[2]) x q[0];",
    ),
    ("def f(bit b, qubit a) { if (b) x a; } f(1, q[0]);", "x q[0];"),
    (
        "c[0:1] = measure q[{3, 1}]; bit b = measure q[0];",
        "c[0] = measure q[3]; c[1] = measure q[1]; bit b; b = measure q[0];",
    ),
    ("int i = 1; switch (i) { case 0, 2 { x q; } case 1 { y q[0]; } default { z q; } }", "y q[0];"),
    ("int i = 0; { int i = 1; x q[i]; } x q[i];", "x q[1]; x q[0];"),
    ("const int n = 2; gate g a { for int i in [1:n] t a; } g q[0];", "t q[0]; t q[0];"),
    ("stretch g; box [1us] { delay[2*g] q; x q[0]; }\n#pragma any thing;{\n@note 1;\ny q[0];", "x q[0]; y q[0];"),
    (f"const int a = 1; rz({'a + ' * 400}0) q[0];", "rz(400) q[0];"),
    ("let a = q[1:2]; let b = q[3]; cx b, a; x a[1];", "cx q[3], q[1]; cx q[3], q[2]; x q[2];"),
    ("for float a in {1/2} rz(a) q[0];", "rz(0.5) q[0];"),
    ("x q[0]; end; y q[0];", "x q[0];"),
    ("pow(10**18 + 1) @ x q[0]; pow(0) @ h q; pow(0.5) @ s q[0];", "x q[0]; p(pi/4) q[0];"),
]


@pytest.mark.parametrize("structured, flat", STRUCTURES)
def test_structure_unrolls(structured, flat):
    assert gates(structured) == gates(flat)


def test_gates_carry_their_own_line_in_a_block_and_the_line_of_the_call_in_a_subroutine():
    text = "def f(qubit a) {\n x a;\n}\nfor int i in [0:0] {\n h q[i];\n if (c[0]) {\n f(q[1]);\n }\n}"
    assert [gate.line for gate in read(HEAD + text)] == [6, 8]


def test_u_has_the_phase_of_the_specification():
    a, b, c = np.exp(1j * np.array([0.3, 0.5, 0.9]))
    expected = np.array([[1 + a, -1j * c * (1 - a)], [1j * b * (1 - a), b * c * (1 + a)]]) / 2
    assert np.allclose(unitary("U(0.3, 0.5, 0.9) q;", 1), expected)


DEFINED = "gate g(a) u, v { gphase(a); ry(a) u; negctrl @ s u, v; iswap u, v; }"


@pytest.mark.parametrize("count", ["1", "2 - 1"])
def test_controls_and_inverses(count):
    gate, identity = unitary(f"{DEFINED} g(0.7) q[0], q[1];", 2), np.eye(4)
    modified = unitary(f"{DEFINED} negctrl({count}) @ inv @ ctrl @ g(0.7) q[3], q[2], q[0], q[1];", 4)
    assert np.allclose(modified, block_diag(identity, gate.conj().T, identity, identity))


@pytest.mark.parametrize("exponent", [0.5, -0.3, 2, -3, 2.5])
@pytest.mark.parametrize(
    "gate, width",
    [(name, 1) for name in ["x", "y", "inv @ z", "h", "sdg", "inv @ sx", "p(4)", "rx(7)", "rz(2*pi)", "ry(-2*pi)"]]
    + [("r(9,1)", 1), ("u3(1,2,3)", 1), ("pow(1.5) @ x", 1), ("inv @ pow(0.5) @ h", 1), ("u2(0,pi)", 1)]
    + [
        (name, 2)
        for name in ["swap", "negctrl @ y", "crz(9)", "rzx(5)", "iswap", "ecr", "g(0.7)", "inv @ pow(2) @ g(1)"]
    ],
)
def test_powers_take_the_principal_branch(gate, width, exponent):
    call = f"{gate} {', '.join(f'q[{k}]' for k in range(width))};"
    triangle, basis = schur(unitary(DEFINED + call, width), output="complex")
    phases = np.angle(np.diag(triangle))
    phases[phases < 1e-9 - np.pi] = np.pi
    expected = basis * np.exp(1j * exponent * phases) @ basis.conj().T
    assert np.allclose(unitary(f"{DEFINED} pow({exponent}) @ {call}", width), expected)


def test_roots_of_simple_gates_are_exact():
    text = "gate n a { x a; } pow(1/3) @ pow(0.5) @ n q[0]; pow(0.25) @ swap q[0], q[1]; pow(0.1) @ h q[2];"
    assert is_rational(lower(read(HEAD + text)))


@pytest.mark.parametrize(
    "test, holds",
    [
        ("c != 5", lambda c: c != 5),
        ("c < 3", lambda c: c < 3),
        ("6 <= c", lambda c: c >= 6),
        ("c > 2 && c <= 9", lambda c: c > 2),
        ("c", lambda c: c != 0),
        ("c[0] || !c[2]", lambda c: c & 1 or c < 4),
        ("c[0] && c[1]", lambda c: c & 3 == 3),
        ("c[0] ^ c[1] ^ c[2]", lambda c: c.bit_count() % 2),
        ("c[0] == c[2]", lambda c: c & 1 == c >> 2),
        ('c[1:2] == "01"', lambda c: c >> 1 == 1),
        ("int[3](c) == 6", lambda c: c == 6),
        ("c == 6", lambda c: c == 6),
    ],
)
def test_exactly_one_arm_runs_once(test, holds):
    circuit = read(f"{HEAD}if ({test}) x q[0]; else y q[0];")
    for c in range(8):
        ran = [gate.name for gate in gates_run(circuit, c)[0]]
        assert ran == ["x" if holds(c) else "y"]


def test_a_switch_on_measured_bits():
    circuit = read(HEAD + "int k; k = c; switch (k) { case 1, 6 { x q[0]; } case 2 { } default { z q[0]; } }")
    ran = [[gate.name for gate in gates_run(circuit, c)[0]] for c in range(8)]
    assert ran == [["z"], ["x"], [], ["z"], ["z"], ["z"], ["x"], ["z"]]


@pytest.mark.parametrize(
    "spellings, formula",
    [
        (["(a + b)/2 - pi", "0.5*b - (pi - a/2)"], lambda a, b: (a + b) / 2 - math.pi),
        (["(a + 1)*(a + b)", "b + a**2 + b*a + a"], lambda a, b: (a + 1) * (a + b)),
        (["pi*a*b/2", "(b/2)*(a*pi)"], lambda a, b: math.pi * a * b / 2),
        (["a", "(a/pi)*pi"], lambda a, b: a),
        (["sin(2*a)/b", "(1/b)*sin(a + a)"], lambda a, b: math.sin(2 * a) / b),
        (["-sqrt(2)*a", "a*-sqrt(2)"], lambda a, b: -math.sqrt(2) * a),
        (["a*sqrt(2)", "2**0.5*a"], lambda a, b: math.sqrt(2) * a),
        (
            ["a*(sin(1)*exp(1) + pi*pi)", "(pi*pi + euler*sin(1))*a"],
            lambda a, b: a * (math.sin(1) * math.e + math.pi**2),
        ),
    ],
)
def test_equal_expressions_in_parameters_have_one_form(spellings, formula):
    first, second = (gates(f"input float a; input angle b; rz({text}) q[0];")[0].angles[0] for text in spellings)
    assert first == second
    for a, b in itertools.product([0.3, -2.0], repeat=2):
        assert first.value({"a": a, "b": b}) == pytest.approx(formula(a, b))


@pytest.mark.parametrize("text", ["rz(1/2) q[0];", "int n = 1; rz(n/2) q[0];", "const float a = 1/2; rz(a) q[0];"])
def test_integers_in_an_angle_divide_as_reals_with_a_note(text):
    circuit = read(HEAD + text)
    assert circuit[0].angles[0].radians == 0.5
    assert len(circuit.notes) == 1 and ":2:" in circuit.notes[0]
    assert not read(HEAD + text.replace("/2", "/1")).notes


def test_physical_qubits_count_by_number():
    circuit = read("x $4; for int i in [0:0] cx $4, $1; barrier $6;")
    assert (circuit.physical, circuit.width, [gate.wires for gate in circuit]) == (True, 7, [(4,), (4, 1)])


@pytest.mark.parametrize(
    "line, words",
    [
        ("extern f(int) -> int;", "'extern'"),
        ("defcal x $0 { play(a, b); }", "'defcal' describes pulses"),
        ("cal { }", "'cal' describes pulses"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "'pragma' adds noise"),
        ("rz(2^2) q;", r"with \*\*"),
        ("x $0;", "both declared qubits and physical"),
        ("x q[1:4];", "out of range"),
        ("x q[-5:1];", "out of range"),
        ("x q[0.5];", "whole number"),
        ("x q[c];", "depends on a measurement"),
        ("input int n; x q[n];", "depends on an input"),
        ("input float a; pow(0.5) @ rz(a) q;", "unbound parameter"),
        ("int n; x q[n];", "has not been set"),
        ("const int n = 1; n = 2;", "cannot be assigned"),
        ("for int i in [0:0:1] x q;", "never ends"),
        ("ctrl @ x q[0];", "takes 2 qubits"),
        ("let a = q ++ q[0:1];", "overlap"),
        ("gate g a { x q[0]; } g q[1];", "cannot be used in the gate"),
        ("c[0] = mesure q[0];", "not a measurement"),
        ("array[int, 1] a = {c[0]};", "cannot hold measured bits"),
        ("x q[1 – 1];", "plain ASCII"),
        ("int k = 0; if (c[0]) k = 1; x q[k];", "depends on a measurement"),
        ("float a = 0; if (c[0]) a = 1; rz(a) q;", "set under a condition"),
        ("if (c[0]) end;", "ends the program"),
        ("def f(qubit a) { while (c[0]) { if (c[1]) return; } } f(q[0]);", "from inside a `while`"),
        ("rz(angle[2](c)) q;", "cannot be cast"),
        ("angle[4] a = pi; x q[int(a)];", "not an angle"),
        ("x q[0]\n// a comment\nx q[1];", "';' is missing"),
        ("for int i in [0:1] { x q;", "ends in the middle"),
        ("x q[0] ? 1;", "unexpected"),
        ("break;", "outside loop"),
    ],
)
def test_refusals_name_their_line_and_cause(line, words):
    with pytest.raises(InputError, match=words) as caught:
        read(HEAD + line)
    assert caught.value.line == 2


def test_shuffled_structures_are_read_or_refused(monkeypatch):
    """Tokens are swapped for others of their kind, so that most cases parse and reach the evaluator."""
    monkeypatch.setenv("QCHECK_MAX_STEPS", "300")
    kinds = [
        'q c a b i n f pi 0 1 2 3 9 0.5 (-1) true q[0] c[1] a[0] q[1:0] c[0:1] 1ns 1im "01" f(a) (!a) (~c) $0 t',
        "int uint float angle bit bool uint[2] bit[2] angle[2] duration complex",
        "+ - * / % ** ^ & | < > == && || >> <<",
    ]
    swaps = {token: kind.split() for kind in kinds for token in kind.split()}
    generator, refused, count = random.Random(0), 0, 200 * int(os.environ.get("QCHECK_FUZZ_ROUNDS", "1"))
    for _ in range(count):
        text = generator.choice([structured for structured, _ in STRUCTURES if len(structured) < 300])
        tokens = re.findall(r"[\w.]+|\*\*|==|&&|>>|\+\+|\+=|\W", text)
        places = [place for place, token in enumerate(tokens) if token in swaps]
        for place in generator.choices(places, k=generator.choice([1, 1, 2, 3])):
            tokens[place] = generator.choice(swaps[tokens[place]])
        try:
            circuit = read(f"{HEAD}input float t; {''.join(tokens)}")
        except InputError as error:
            assert error.line and error.remedy, tokens
            refused += 1
        else:
            assert all(
                0 <= wire < circuit.width for g in circuit for wire in g.wires[: 1 if g.name == "measure" else None]
            ), tokens
    assert count / 10 < refused < count * 0.95
