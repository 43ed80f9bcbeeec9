import pytest

from qcheck.budget import Budget, LimitReached
from qcheck.errors import InputError
from qcheck.options import Options
from qcheck.read import read_circuit

V2, V3 = "OPENQASM 2.0; qreg q[2];", "OPENQASM 3.0; qubit[2] q;"


def chain(first, step, depth):
    return first + "".join(step.replace("NEW", f"g{k + 1}").replace("OLD", f"g{k}") for k in range(depth))


PAST_A_LIMIT = {
    "doubling gates": ("GATES", V2 + chain("gate g0 a { x a; }", "gate NEW a { OLD a; OLD a; }", 60) + "g60 q;"),
    "doubling nothing": ("GATES", V2 + chain("gate g0 a { }", "gate NEW a { OLD a; OLD a; }", 70) + "g70 q;"),
    "doubling powers": (
        "GATES",
        V3 + chain("gate g0 a { x a; t a; }", "gate NEW a { pow(2) @ OLD a; }", 60) + "g60 q;",
    ),
    "many broadcasts": ("GATES", "qreg q[1000000];" + "".join(f"u3(1,2,3) q; creg c{k}[1];" for k in range(11))),
    "huge power": ("GATES", V3 + "pow(10**18) @ u3(1,2,3) q;"),
    "loop of broadcasts": ("GATES", "OPENQASM 3; qubit[1000] q; for int i in [1:100000] rz(i) q;"),
    "huge register": ("QUBITS", "qreg q[2000000000];"),
    "huge bit register": ("QUBITS", V3 + "bit[2**70] c;"),
    "huge physical qubit": ("QUBITS", "x $2000000000;"),
    "tower": ("DIGITS", V2 + "rz(9^9^9^9) q;"),
    "tower in version 3": ("DIGITS", V3 + "x q[9**9**9**9];"),
    "shift": ("DIGITS", V3 + "x q[1 << 10**12];"),
    "squaring": ("DIGITS", V3 + "int a = 3; while (true) a *= a;"),
    "exponent": ("DIGITS", V2 + "rz(1e999999999) q;"),
    "long number": ("DIGITS", V2 + f"x q[{'9' * 10000}];"),
    "long number in version 3": ("DIGITS", V3 + f"x q[{'9' * 10000}];"),
    "brackets": ("NESTING", V2 + f"rz({'(' * 100000}1{')' * 100000}) q;"),
    "blocks": ("NESTING", V3 + "{" * 100000 + "}" * 100000),
    "signs": ("NESTING", V3 + f"rz({'-' * 100000}1) q;"),
    "powers": ("NESTING", V3 + f"rz({'1**' * 100000}1) q;"),
    "conditions": ("NESTING", V3 + "if (true) " * 100000 + "x q;"),
    "modifiers": ("NESTING", V3 + "inv @ " * 100000 + "x q;"),
    "long sum": ("NESTING", V3 + f"const int a = 1; rz({'a + ' * 100000}1) q;"),
    "endless broadcast": ("STEPS", "OPENQASM 3; qubit[1000] q; while (true) { id q; }"),
    "deep definitions": ("NESTING", V2 + chain("gate g0 a { x a; }", "gate NEW a { OLD a; }", 200)),
    "recursion": ("NESTING", V3 + "def f() { f(); } f();"),
    "long loop": ("LOOP", V3 + "for int i in [0:10**30] { rz(i) q; }"),
    "nested loops": ("LOOP", V3 + "for int i in [0:999] for int j in [0:999] for int k in [0:999] rz(i + j + k) q;"),
    "endless loop": ("STEPS", V3 + "while (true) { }"),
    "doubling calls": ("STEPS", V3 + chain("def g0() { }", "def NEW() { OLD(); OLD(); }", 60) + "g60();"),
    "doubling terms": (
        "TERMS",
        V3
        + chain("input float t; gate g0(x) a { rz(x) a; }", "gate NEW(x) a { OLD(sin(x)+cos(x)) a; }", 60)
        + "g60(t) q;",
    ),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_a_refusal_names_the_limit_and_how_to_raise_it(case):
    name, text = PAST_A_LIMIT[case]
    with pytest.raises(InputError, match=f"(?s)the limit of .*QCHECK_MAX_{name}") as caught:
        read_circuit(text, Options())
    assert caught.value.line == 1


@pytest.mark.parametrize(
    "name, needed, text",
    [
        ("BYTES", 10, "qreg q[1];"),
        ("QUBITS", 5, "qreg a[2]; qreg b[3];"),
        ("GATES", 6, V2 + "gate g a { x a; y a; } g q; h q;"),
        ("GATES", 6, V3 + "for int i in [0:2] h q;"),
        ("NESTING", 300, V2 + f"rz({'(' * 299}1{')' * 299}) q;"),
        ("NESTING", 120, V3 + "{" * 120 + "}" * 120),
        ("NESTING", 300, V3 + chain("gate g0 a { x a; }", "gate NEW a { OLD a; }", 299) + "pow(2) @ g299 q;"),
        ("LOOP", 6, V3 + "for int i in [0:1] for int j in [0:2] rz(i + j) q;"),
        ("DIGITS", 6, V2 + "rz(1.2345) q;"),
    ],
    ids=lambda value: str(value)[:10],
)
def test_the_environment_sets_each_limit(monkeypatch, name, needed, text):
    monkeypatch.setenv(f"QCHECK_MAX_{name}", str(needed))
    assert read_circuit(text, Options()).width
    monkeypatch.setenv(f"QCHECK_MAX_{name}", str(needed - 1))
    with pytest.raises(InputError, match=f"QCHECK_MAX_{name}"):
        read_circuit(text, Options())


def test_a_limit_must_be_a_number(monkeypatch):
    monkeypatch.setenv("QCHECK_MAX_GATES", "many")
    with pytest.raises(InputError, match="cannot be 'many'"):
        read_circuit(V2, Options())


@pytest.mark.parametrize("text", ["qreg q[100000]; h q;", V3 + "for int i in [1:100000] rz(i) q;"])
def test_reading_keeps_to_the_timeout(text):
    with pytest.raises(LimitReached, match="time"):
        read_circuit(text, Options(), budget=Budget(timeout=-1))


def test_reading_keeps_to_the_memory_limit():
    with pytest.raises(LimitReached, match="memory"):
        read_circuit("qreg q[1000];" + "rz(0.1) q;" * 400, Options(), budget=Budget(memory_limit=10))


def test_counting_ahead_changes_nothing():
    circuit = read_circuit("qreg q[300000]; h q; x q; gate x a { } creg c[1]; if(c==1) y q[0]; x q;", Options())
    assert (len(circuit), circuit[600000].name, list(circuit.conditions)) == (600001, "y", [600000])
