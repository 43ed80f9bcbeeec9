"""Gates in blocks are read by the scanner, and long loops are kept as loops."""

import pytest
from qasm_samples import read

from qcheck.circuit.details import Loop
from qcheck.errors import InputError
from qcheck.native.ops import lower
from qcheck.read.qasm3 import statements

HEAD = "OPENQASM 3.0; qubit[3] q; bit[2] c; const float k = 0.5;\n"
BODY = "h q[0];\ncx q[0], q[1];\nrz(0.25) q[2];\n" * 50


@pytest.fixture
def parsed(monkeypatch):
    """The lines of the gates that the general reader applied."""
    lines, apply = [], statements.apply_gate
    monkeypatch.setattr(
        statements, "apply_gate", lambda builder, *rest: (lines.append(builder.line), apply(builder, *rest))
    )
    return lines


@pytest.mark.parametrize(
    "head, copies",
    [
        ("box", 1),
        ("@twirl\nbox [1us]", 1),
        ("for int _ in [0:3]", 4),
        ("for int i in [1:2] for uint j in {4, 7}", 4),
        ("for int i in [1:10**9]", 1),
        ("while (c[0])", 1),
        ("if (c[0] ^ c[1])", 1),
    ],
)
def test_gates_in_a_block_need_no_parser(parsed, head, copies):
    circuit, first = read(f"{HEAD}{head} {{\n{BODY}}}\nx q[0];"), 3 + head.count("\n")
    lines = [gate.line for gate in circuit if gate.detail is None]
    assert (lines, parsed) == ([*range(first, first + 150)] * copies + [first + 151], [])


def test_a_run_of_gates_takes_the_condition_and_leaves_the_unusual_to_the_parser(parsed):
    circuit = read(f"{HEAD}if (c[0] && k > 0) {{\n{BODY}rz(k) q[0];\n{BODY}}}")
    assert ({gate.condition for gate in circuit}, len(circuit), parsed) == ({((0, 1),)}, 301, [153])


def test_a_local_name_hides_a_global_one_in_a_run_of_gates():
    circuit = read(f"{HEAD}let a = q[0]; {{ let a = q[2]; x a; y a; z a; }}")
    assert [gate.wires for gate in circuit] == [(2,)] * 3


@pytest.mark.parametrize("fault, line, column", [("x q[7];", 153, 3), ("x q[0]; y q[0] }", 153, 16)])
def test_errors_after_a_run_of_gates_keep_their_place(fault, line, column):
    with pytest.raises(InputError) as caught:
        read(f"{HEAD}while (c[0]) {{\n{BODY}{fault}\n}}")
    assert (caught.value.line, caught.value.column) == (line, column)


def test_a_kept_loop_cannot_be_lowered():
    circuit = read(f"{HEAD}for int i in [1:10**12] h q[0];")
    assert [(gate.name, gate.detail) for gate in circuit] == [
        ("loop", Loop(10**12)),
        ("h", None),
        ("end_loop", Loop(10**12)),
    ]
    with pytest.raises(TypeError, match="not one unitary"):
        lower(circuit)
