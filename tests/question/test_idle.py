"""Leaving idle wires out changes no verdict, and no number in a report."""

import random

import pytest
from command import qasm

import qcheck
from qcheck import checking
from qcheck.question import idle

MILLION = 10**6


def test_a_million_idle_qubits_fit_in_little_memory():
    body = "h q[0]; cx q[0],q[999999]; t q[500000];"
    assert qcheck.check(qasm(MILLION, body), qasm(MILLION, body), memory_limit=20)
    result = qcheck.check(qasm(MILLION, body), qasm(MILLION, body + " x q[777777];"), memory_limit=40)
    assert result.verdict == "not_equivalent" and result.faults[0].qubits == (777777,)
    assert len(result.witness.input) == MILLION and result.witness.input[777777] in "01rl"
    assert {0, 500000, 777777, 999999} <= set(result.question["listed"])


@pytest.mark.parametrize("wire", ["q[{}]", "${}"])
def test_a_layout_is_inferred_on_a_huge_device(wire):
    body = "creg c[2]; h {0}; t {0}; cx {0},{1}; measure {0} -> c[0]; measure {1} -> c[1];"
    device = qasm(MILLION, body.format(wire.format(900000), wire.format(31)))
    if wire == "${}":
        device = device.replace("2.0", "3.0").replace(f"qreg q[{MILLION}];", "")
    result = qcheck.check(qasm(2, body.format("q[0]", "q[1]")), device, memory_limit=20)
    assert result and result.initial_layout == result.final_layout == (900000, 31)
    assert result.question["extra_wires"]["candidate"]["count"] == (MILLION if wire == "q[{}]" else 900001) - 2


def test_a_qubit_that_is_named_after_a_wire_pairs_with_it():
    named = qasm(1, "h q[0];").replace("q[", "q_3[")
    assert qcheck.check(named, qasm(20_000, "h q[3];"))
    assert qcheck.check(named, qasm(20_000, "h q[0];")).verdict == "not_equivalent"


@pytest.mark.parametrize("step", ["reset q[500];", "measure q[500] -> c[0];"])
def test_a_fault_beside_a_reset_or_an_early_measurement(step):
    body = f"creg c[1]; {step} h q[500]; t q[500];"
    result = qcheck.check(qasm(20_000, body + "h q[500];"), qasm(20_000, body))
    assert result.verdict == "not_equivalent" and result.faults[0].qubits == (500,)


def random_pair(generator):
    widths = generator.choice([(90, 90), (3, 90), (90, 3), (40, 90), (90, 40)])
    shared = generator.sample(range(min(widths)), 3)
    gates = ["h q[{0}];", "t q[{0}];", "cx q[{0}],q[{1}];", "swap q[{0}],q[{1}];"]
    body = [generator.choice(gates).format(*generator.sample(shared, 2)) for _ in range(6)]
    measured = generator.choice([0, 0, 2, 3])
    texts = []
    for width in widths:
        wires = list({*shared, *generator.sample(range(width), 2)})
        extra = [
            generator.choice(gates).format(*generator.sample(wires, 2)) for _ in range(generator.choice([0, 0, 1]))
        ]
        ends = generator.sample(shared, 3) if generator.random() < 0.2 else shared
        reads = [f"measure q[{wire}] -> c[{bit}];" for bit, wire in enumerate(ends[:measured])]
        texts.append(qasm(width, " ".join(["creg c[3];", *body, *extra, *reads])))
    return texts, generator.choice([{}, {}, {"clean_ancillas": True}, {"inputs": "zero"}])


def prepared(text, states):
    """The circuit after gates that make the product state from zeros."""
    making = {"0": "", "1": "x", "+": "h", "-": "x h", "r": "h s", "l": "h sdg"}
    width = int(text.partition("q[")[2].partition("]")[0])
    gates = "".join(f"{gate} q[{k}];" for k, state in enumerate(states[:width]) for gate in making[state].split())
    return text.replace("creg", gates + "creg")


@pytest.mark.parametrize("seed", range(25))
def test_it_agrees_with_the_check_of_all_the_wires(monkeypatch, seed):
    texts, options = random_pair(random.Random(seed))
    whole = qcheck.check(*texts, **options)
    with monkeypatch.context() as patch:
        patch.setattr(checking, "VERY_WIDE", 10)
        patch.setattr(idle, "MOST_KEPT_WHOLE", 5)
        narrow = qcheck.check(*texts, **options)
    assert narrow.verdict == whole.verdict
    assert narrow.distance_bound[0] <= whole.distance_bound[1] + 1e-9
    assert whole.distance_bound[0] <= narrow.distance_bound[1] + 1e-9
    assert narrow.question["extra_wires"]["candidate"]["count"] == whole.question["extra_wires"]["candidate"]["count"]
    if narrow:
        assert (narrow.final_layout, narrow.notes) == (whole.final_layout, whole.notes)
    for fault in narrow.faults:
        assert all(f"q[{wire}]" in "".join(texts) for wire in fault.qubits)
    if narrow.witness and narrow.witness.overlap is not None and len(narrow.witness.input) == 90:
        assert not qcheck.check(*(prepared(text, narrow.witness.input) for text in texts), inputs="zero")
