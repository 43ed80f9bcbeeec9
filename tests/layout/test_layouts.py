"""Layouts, extra wires, and the flags that a failure names."""

from random import Random

import pytest
from pairs import accepting, judged, qasm, qasm2, verdict
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.transpiler import CouplingMap

import qcheck
from soundness.case import Case
from soundness.circuits import GATE_SETS, Maker, decimal
from soundness.program import Op
from soundness.rewrites import routed


def routed_pair(seed, width=3, spare=1, gates=15):
    random = Random(seed)
    original = Maker(random, GATE_SETS["rotations"], decimal).unitary(width, gates)
    return original, routed(random, original, spare)


def bare(program):
    return program._replace(initial=None, final=None)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("order", [1, -1], ids=["candidate", "original"])
def test_either_file_takes_its_layout_from_comments_or_flags(seed, order):
    plain, placed = routed_pair(seed)
    assert judged(*(plain, placed)[::order])
    result = judged(*(plain, bare(placed))[::order], initial_layout=placed.initial, final_layout=placed.final)
    assert result and not result.layout_inferred
    assert (result.initial_layout, result.final_layout) == (placed.initial, placed.final)
    wrong = placed._replace(final=placed.final[1:] + placed.final[:1])
    assert judged(*(plain, wrong)[::order]).verdict == "not_equivalent"


@pytest.mark.parametrize("seed", range(8))
def test_both_files_may_carry_a_layout(seed):
    plain, old = routed_pair(seed)
    new = routed(Random(-seed), plain, seed % 3)
    assert judged(old, new)
    assert judged(old, new.with_ops([*new.ops, Op("t", new.final[:1])])).verdict == "not_equivalent"


def test_flags_override_comments():
    a, b = qasm(2, "x q[0];"), qasm(2, "// i 0 1\n// o 0 1\nx q[1];")
    assert not qcheck.check(a, b)
    assert qcheck.check(a, b, initial_layout=(1, 0), final_layout=(1, 0))


def test_an_absent_line_is_the_identity_and_other_comments_are_comments():
    swap = qasm(2, "swap q[0], q[1];")
    assert qcheck.check(swap, qasm(2, "// o 1 0"))
    assert qcheck.check(swap, qasm(2, "// i 1 0"))
    assert not qcheck.check(swap, qasm(2, "// o 1 0 is what I would like"))


def test_registers_pair_by_name_only_when_both_files_have_the_same():
    a = qasm2("qreg z[1]; qreg a[1]; cx z[0], a[0];")
    assert qcheck.check(a, qasm2("qreg a[1]; qreg z[1]; cx z[0], a[0];"))
    assert not qcheck.check(a, qasm2("qreg a[1]; qreg z[1]; cx a[0], z[0];"))
    assert qcheck.check(a, qasm2("qreg a[1]; qreg y[1]; cx a[0], y[0];"))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("order", [1, -1], ids=["candidate", "original"])
def test_an_inferred_layout_replays(seed, order):
    plain, placed = routed_pair(seed, width=10, spare=3, gates=120)
    sources = Case((plain, bare(placed))[::order], {}).sources()
    result = qcheck.check(*sources, layout="infer")
    assert result and result.layout_inferred
    assert qcheck.check(*sources, initial_layout=result.initial_layout, final_layout=result.final_layout)


@pytest.mark.parametrize("missing", ["initial", "final"])
def test_inference_finds_only_the_layout_that_is_not_given(missing):
    plain, placed = routed_pair(3)
    result = judged(plain, placed._replace(**{missing: None}), layout="infer")
    assert result and (result.initial_layout, result.final_layout) == (placed.initial, placed.final)


def test_a_relabelling_passes_only_under_inference():
    a, b = qasm(2, "h q[0]; cx q[0], q[1];"), qasm(2, "h q[1]; cx q[1], q[0];")
    assert accepting(a, b) in ({"layout": "infer"}, {"inputs": "zero"})
    assert qcheck.check(a, b, layout="infer").initial_layout == (1, 0)


@pytest.mark.parametrize("seed", range(4))
def test_a_real_fault_fails_under_every_layout(seed):
    plain, placed = routed_pair(seed, spare=0)
    faulty = bare(placed).with_ops([*placed.ops[:5], Op("ry", (0,), ("0.4",)), *placed.ops[5:]])
    assert judged(plain, faulty, layout="infer").verdict == "not_equivalent"


def test_inference_is_the_default_only_when_measurements_fix_every_output():
    original = qasm(2, "ry(0.3) q[0]; cx q[0], q[1]; c = measure q;", 2)
    gates = "ry(0.3) q[3]; cx q[3], q[1]; c[0] = measure q[3];"
    result = qcheck.check(original, qasm(4, gates + " c[1] = measure q[1];", 2))
    assert result and result.layout_inferred and result.initial_layout == (3, 1)
    partly = qcheck.check(qasm(2, "ry(0.3) q[0]; cx q[0], q[1]; c[0] = measure q[0];", 2), qasm(4, gates, 2))
    assert partly.verdict == "not_equivalent" and not partly.layout_inferred


def test_inference_may_start_a_qubit_on_an_idle_wire():
    """The measured wire is then a clean ancilla, which gives 0 as the reset does."""
    a, b = qasm(1, "reset q[0]; c[0] = measure q[0];", 1), qasm(2, "c[0] = measure q[0];", 1)
    assert verdict(a, b, clean_ancillas=True, ignore_unmeasured=True) == "equivalent"


def test_a_wider_original_with_only_a_final_layout():
    a, b = qasm(5, "// o 1 0 3 4\ncz q[4], q[0];"), qasm(4, "cx q[2], q[1];")
    assert verdict(a, b) == "not_equivalent"


@pytest.mark.parametrize("order", [1, -1], ids=["candidate", "original"])
@pytest.mark.parametrize(
    ("extra", "default", "clean"),
    [
        ("h q[1]; h q[1];", True, True),
        ("swap q[1], q[2]; swap q[2], q[3];", True, True),
        ("iswap q[1], q[2]; cz q[1], q[2]; sdg q[1]; sdg q[2];", True, True),
        ("z q[1];", False, True),
        ("cx q[1], q[2];", False, True),
        ("cx q[3], q[0];", False, True),
        ("x q[1];", False, False),
        ("cx q[0], q[1];", False, False),
        ("swap q[0], q[1];", False, False),
    ],
)
def test_extra_wires_must_be_left_as_they_were(extra, default, clean, order):
    pair = (qasm(1, "h q[0];"), qasm(4, "h q[0]; " + extra))[::order]
    assert verdict(*pair) == ("equivalent" if default else "not_equivalent")
    assert verdict(*pair, clean_ancillas=True) == ("equivalent" if clean else "not_equivalent")


def test_a_fixed_input_is_not_cancelled_away():
    assert qcheck.check(qasm(1, ""), qasm(1, "z q;"), inputs="zero")
    assert verdict(qasm(1, "h q;"), qasm(1, "h q; z q;"), inputs="zero") == "not_equivalent"


TANGLE = "ry(0.4) q[0]; ry(1.1) q[1]; cx q[0], q[1]; rx(0.7) q[0];"
THROUGH_ANCILLA = TANGLE.replace("cx q[0], q[1];", "cx q[0], q[2]; cx q[2], q[1]; cx q[0], q[2];")
MEASURE = " c[0] = measure q[0];"


@pytest.mark.parametrize(
    ("a", "b", "names"),
    [
        (qasm(2, TANGLE), qasm(3, THROUGH_ANCILLA), {"clean_ancillas"}),
        (qasm(2, TANGLE), qasm(2, "cz q[0], q[1]; " + TANGLE), {"zero"}),
        (qasm(2, TANGLE + " swap q[0], q[1];"), qasm(2, TANGLE), {"layout"}),
        (qasm(2, TANGLE), qasm(2, TANGLE + MEASURE, 1), {"ignore_measurements"}),
        (qasm(2, TANGLE + MEASURE, 1), qasm(2, TANGLE + " h q[1];" + MEASURE, 1), {"ignore_unmeasured"}),
        (qasm(2, TANGLE), qasm(3, THROUGH_ANCILLA + " rx(0.001) q[0];"), {"clean_ancillas", "tolerance"}),
        (
            qasm(2, TANGLE + " swap q[0], q[1];"),
            qasm(2, "cz q[0], q[1]; " + TANGLE + " rx(0.001) q[0];"),
            {"zero", "layout", "tolerance"},
        ),
        (qasm(2, TANGLE), qasm(2, TANGLE + " x q[0];"), set()),
    ],
    ids=lambda value: "+".join(sorted(value)) if isinstance(value, set) else "",
)
def test_a_failure_names_all_the_flags_that_make_it_pass(a, b, names):
    assert accepting(a, b).keys() == names


@pytest.mark.parametrize("level", range(4))
def test_qiskits_default_output_passes_or_names_its_flags(level):
    circuit = QuantumCircuit(6)
    circuit.h(range(4))
    circuit.mcx([0, 1, 2], 3)
    circuit.cp(1e-5, 0, 3)
    circuit.swap(1, 4)
    circuit.cx(4, 5)
    circuit.measure_all()
    line = CouplingMap.from_line(8)
    output = transpile(circuit, None, ["rz", "sx", "cx"], line, optimization_level=level, seed_transpiler=1)
    a, b = qasm3.dumps(circuit), qasm3.dumps(output)
    assert qcheck.check(a, b) or accepting(a, b)


@pytest.mark.parametrize("options", [{}, {"exact": True}], ids=str)
def test_no_input_puts_a_1_on_an_extra_wire_that_starts_in_0(options):
    """The first CNOT never fires, and the others exchange the two extra wires."""
    network = "cx q[1],q[0]; cx q[0],q[2]; cx q[2],q[1]; cx q[1],q[2]; cx q[2],q[1]; cx q[0],q[1]; "
    measure = "c[0] = measure q[0];"
    assert qcheck.check(qasm(1, measure, 1), qasm(3, network + measure, 1), zero="q[1]", **options)
    nudged = qasm(3, network + "rz(pi/512) q[2]; " + measure, 1)
    assert qcheck.check(qasm(1, measure, 1), nudged, zero="q[1]", **options).distance_bound[0] < 0.0062


def test_a_layout_that_names_give_is_printed_though_measurements_undo_it():
    measured = "qreg q[2]; creg c[2]; measure q -> c;"
    result = qcheck.check(qasm2(measured), qasm2("// Qubits: [q_1, q_0]\n" + measured))
    assert (result.initial_layout, result.final_layout) == ((1, 0), (0, 1))
