import os
import random
import re
import time

import pytest
from command import qasm

import qcheck
from qcheck.hunt import pool
from qcheck.hunt.runs import run_shrink


def body(text):
    return [line for line in text.splitlines() if not line.startswith(("OPENQASM", "include", "qreg", "creg"))]


def filler(count, width, seed=0):
    pick = random.Random(seed)
    forms = "h q[{0}];", "s q[{0}];", "cx q[{0}],q[{1}];", "rz(0.{2}) q[{0}];"
    return [pick.choice(forms).format(*pick.sample(range(width), 2), pick.randint(1, 9)) for _ in range(count)]


def hiding(trigger, count=40, width=5):
    gates = filler(count, width)
    return qasm(width, " ".join([*gates[: count * 2 // 3], trigger, *gates[count * 2 // 3 :]]))


def forgets_the_dagger(text):
    return text.replace("tdg ", "t ")


def rewrites_everything(text):
    return re.sub(r"(?m)^h (\S+);", r"u3(pi/2,0,pi) \1;", forgets_the_dagger(text))


@pytest.mark.parametrize("compile", [forgets_the_dagger, rewrites_everything])
def test_ten_thousand_gates_on_fifty_qubits_take_at_most_200_compilations(compile, tmp_path):
    def counting(text):
        with open(tmp_path / "calls", "a") as file:
            file.write(".")
        return compile(text)

    found = qcheck.shrink(hiding("tdg q[37];", 10_000, 50), counting)
    assert body(found.original) == ["tdg q[0];"] and "qreg q[1];" in found.original
    assert body(found.candidate) == ["t q[0];"] and found.result.verdict == "not_equivalent"
    assert (tmp_path / "calls").stat().st_size <= 200


def test_angles_become_plain_and_registers_become_one():
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg a[2];\nqreg b[2];\nh a[0];\ncrz(0.837261) b[1],a[1];\n'
    found = qcheck.shrink(text, lambda text: text.replace("crz", "cu1"))
    assert body(found.original) == ["crz(pi) a[1],a[0];"] and found.original.count("qreg") == 1


def test_a_definition_is_opened_and_dropped():
    text = qasm(3, "gate pair a,b { h a; tdg b; cx a,b; } h q[1]; pair q[2],q[0];")
    assert body(qcheck.shrink(text, forgets_the_dagger).original) == ["tdg q[0];"]


def test_a_gross_fault_does_not_slip_into_an_approximation():
    def compile(text):
        return text.replace("rx(0.001)", "rx(0)").replace("y q[0];\nz q[0];", "y q[0];")

    found = qcheck.shrink(qasm(2, "rx(0.001) q[1]; h q[1]; y q[0]; z q[0];"), compile)
    assert body(found.original) == ["y q[0];", "z q[0];"]


def test_an_approximation_does_not_grow_into_a_gross_fault():
    found = qcheck.shrink(hiding("rx(0.001) q[1];"), lambda text: re.sub(r"rx\(.*\)", "rx(0)", text))
    assert len(body(found.original)) == 1 and found.result.distance_bound[1] < 0.05


@pytest.mark.parametrize("mishap", [lambda: 1 / 0, lambda: os._exit(7), lambda: time.sleep(600)])
def test_it_survives_a_compiler_that_raises_dies_or_hangs(mishap, monkeypatch):
    monkeypatch.setattr(pool, "LEAST_PATIENCE", 0.3)

    def compile(text):
        if "tdg" in text and "y q" not in text:
            mishap()
        return forgets_the_dagger(text)

    found = qcheck.shrink(qasm(1, "y q[0]; h q[0]; tdg q[0];"), compile)
    assert body(found.original) == ["y q[0];", "tdg q[0];"]


def test_a_compiler_that_is_wrong_one_time_in_three(tmp_path):
    def compile(text):
        with open(tmp_path / "calls", "a") as file:
            file.write(".")
            return forgets_the_dagger(text) if file.tell() % 3 == 0 else text

    run = run_shrink(hiding("tdg q[2];"), compile, None, {}, lambda _: None)
    assert body(run.found.original) == ["tdg q[0];"] and body(run.found.candidate) == ["t q[0];"]
    assert "not break it every time" in run.summary


def test_a_qubit_that_an_option_numbers_keeps_its_number():
    found = qcheck.shrink(qasm(3, "h q[0]; tdg q[1]; tdg q[2];"), forgets_the_dagger, zero=["1"])
    assert qcheck.check(found.original, found.candidate, zero=["1"]).verdict == "not_equivalent"
    assert body(found.original) == ["tdg q[2];"]


def test_a_circuit_that_is_compiled_rightly_gives_none():
    assert qcheck.shrink(hiding("t q[0];"), forgets_the_dagger) is None


@pytest.mark.parametrize(
    "circuit, compile, words",
    [
        (qasm(1, "h q[0];"), lambda text: 1 / 0, "ZeroDivisionError"),
        (qasm(1, "h q[0];"), lambda text: None, "must return the circuit"),
        (qasm(1, "h q[0];"), 5, "cannot be called"),
        (qasm(1, "hh q[0];"), str, "hh"),
        (5, str, "cannot be shrunk"),
    ],
)
def test_bad_input(circuit, compile, words):
    with pytest.raises(qcheck.InputError, match=words):
        qcheck.shrink(circuit, compile)
