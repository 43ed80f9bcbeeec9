"""TKET's assignments in OpenQASM 2, against Python's integers and against TKET's own export."""

import random

import pytest
from qasm_samples import gates_run, read

import qcheck
from qcheck.errors import InputError

HEAD = 'OPENQASM 2.0; include "hqslib1.inc"; qreg q[3]; creg a[3]; creg b[2]; creg d[4];\n'
NEVER_NEGATIVE = ["+", "*", "&", "|", "^", ">>", "==", "!=", "<", "<=", ">", ">="]


def expression(rng, depth, stored=True):
    if not depth:
        return rng.choice(["a", "b", "d", "a[2]", "b[0]", "1", "3", "21"])
    operator = rng.choice(NEVER_NEGATIVE + ["/"] + ["-", "<<", "**", "~", "neg"] * stored)
    left = expression(rng, depth - 1, stored and operator in ("+", "*", "&", "|", "^", "-", "<<", "**", "~", "neg"))
    if operator in ("~", "neg"):
        return f"({operator.replace('neg', '-')}{left})"
    if operator in ("<<", "**"):
        return f"({left} {operator} {rng.choice(['b', '2', '0'])})"
    right = expression(rng, rng.randrange(depth), stored and operator in ("+", "*", "&", "|", "^", "-"))
    return f"({left} {operator} {f'({right} | 1)' if operator == '/' else right})"


def assert_computes(written):
    circuit = read(f"{HEAD}d = {written};")
    python = written.replace("/", "//").replace("a[2]", "(a >> 2)").replace("b[0]", "(b & 1)")
    for given in range(0, 512, 7):
        _, bits = gates_run(circuit, given)
        expected = eval(python, {"a": given & 7, "b": given >> 3 & 3, "d": given >> 5}) % 16
        assert sum(bits[5 + k] << k for k in range(4)) == expected, (written, given)


def test_random_expressions_are_those_of_whole_numbers():
    rng = random.Random(1)
    for _ in range(120):
        assert_computes(expression(rng, rng.randint(1, 3)))


@pytest.mark.parametrize(
    "written", ["a | b ^ d & 5", "a + b * d - 1", "a + b >> 1", "-b ** 2 & ~d", "a - b - d", "a<<1<<b"]
)
def test_operators_bind_as_in_tkets_grammar(written):
    assert_computes(written)


@pytest.mark.parametrize(
    "statement, cause",
    [
        ("d = (a - b) >> 1;", "'-' depends here on the width"),
        ("d[0] = (~a) == 1;", "'~' depends here on the width"),
        ("d = a / b;", "may be 0"),
        ("d = 1.5;", "whole number"),
        ("q[0] = 1;", "no classical register 'q'"),
        ("d = e;", "no classical register 'e'"),
        ("d = RNGnum();", "found '\\('"),
    ],
)
def test_errors_name_the_line(statement, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(HEAD + statement)
    assert caught.value.line == 2


def test_what_tket_writes_for_its_conditions():
    from pytket.circuit import Circuit, reg_geq, reg_neq
    from pytket.qasm import circuit_to_qasm_str

    source = Circuit(3)
    a, b = source.add_c_register("a", 1), source.add_c_register("b", 1)
    source.H(0).H(1).Measure(source.qubits[0], a[0]).Measure(source.qubits[1], b[0])
    source.X(2, condition=a[0] | b[0]).Z(2, condition=reg_neq(a ^ b, 0)).S(2, condition=reg_geq(a & b, 1))
    written = circuit_to_qasm_str(source, header="hqslib1")
    head = "OPENQASM 3.0; qubit[3] q; bit[1] a; bit[1] b; h q[0]; h q[1]; a[0] = measure q[0]; b[0] = measure q[1];"
    meant = head + "if (a[0]) { x q[2]; if (b[0]) s q[2]; else z q[2]; } else { if (b[0]) { x q[2]; z q[2]; } }"
    assert qcheck.check(meant, written)
    assert qcheck.check(meant, written.replace(" | ", " ^ ")).verdict == "not_equivalent"
