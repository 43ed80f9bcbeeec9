"""What a check asks: chosen qubits and bits, names, and how the report states them."""

import json

import pytest
from command import run, run_json, write
from pairs import qasm, qasm2, verdict

import qcheck
from qcheck.keywords import Keywords
from qcheck.options import Options

REGISTERS = "qreg d[2]; qreg anc[3]; creg m[1]; "
PLAIN = qasm2(REGISTERS + "h d[0]; cx d[0],d[1];")
BORROWS = qasm2(REGISTERS + "h d[0]; cx d[0],anc[1]; cx anc[1],d[1]; cx d[0],anc[1];")


@pytest.mark.parametrize("names", ["anc", "anc[1]", "anc[0:1]", "3", [3], ["anc[0]", "anc[1:2]"], "anc[2], 3"])
def test_zero_takes_registers_members_ranges_and_numbers(names):
    assert qcheck.check(PLAIN, BORROWS, zero=names)


@pytest.mark.parametrize("names", [(), "anc[0]", "anc[2:2]", "d"])
def test_only_the_named_qubits_start_in_zero(names):
    assert verdict(PLAIN, BORROWS, zero=names) == "not_equivalent"


def test_a_zero_qubit_is_compared_at_the_end():
    dirty = qasm2(REGISTERS + "h d[0]; cx d[0],d[1]; x anc[1];")
    assert verdict(PLAIN, dirty, zero="anc") == "not_equivalent"
    assert verdict(PLAIN, dirty, zero="anc", discard="anc[1]") == "equivalent"


def test_discarding_a_copy_of_the_data_is_not_harmless():
    leaky = qasm2(REGISTERS + "h d[0]; cx d[0],d[1]; cx d[0],anc[1];")
    result = qcheck.check(PLAIN, leaky, zero="anc", discard="anc")
    assert result.verdict == "not_equivalent"
    assert result.distance_bound[0] - 1e-9 <= (2 - 2**0.5) ** 0.5 <= result.distance_bound[1]


def test_a_name_that_only_the_candidate_has_is_its_extra_wire_wherever_it_is_declared():
    original = qasm2("qreg d[2]; cx d[0],d[1];")
    body = "cx d[0],w[0]; cx w[0],d[1]; cx d[0],w[0];"
    for registers in ("qreg d[2]; qreg w[1];", "qreg w[1]; qreg d[2];"):
        result = qcheck.check(original, qasm2(registers + body), zero="w")
        assert result and result.question["extra_wires"]["candidate"]["count"] == 1


@pytest.mark.parametrize("name", ["ancilla", "anc[3]", "anc[2:1]", "5", "m", "anc[-1]"])
def test_a_bad_name_lists_the_good_ones(name):
    with pytest.raises(qcheck.InputError) as raised:
        qcheck.check(PLAIN, BORROWS, zero=[name])
    assert name in raised.value.cause and "d[0:1], anc[0:2]" in raised.value.remedy


@pytest.mark.parametrize("names", ["", "a,,b", True, {"anc": 1}, 1.5])
def test_malformed_names_are_refused(names):
    with pytest.raises(qcheck.InputError, match="--discard cannot be"):
        qcheck.check(PLAIN, BORROWS, discard=names)


def test_something_must_be_left_to_compare():
    with pytest.raises(qcheck.InputError, match="leaves no qubit or bit"):
        qcheck.check(PLAIN, BORROWS, discard="d,anc")


def test_a_wire_cannot_be_named_while_its_role_is_inferred():
    with pytest.raises(qcheck.InputError, match="--initial-layout"):
        qcheck.check(qasm2("qreg a[1];"), qasm2("qreg q[2];"), zero="q[1]", layout="infer")


def test_a_measured_gadget_is_checked_against_its_unitary():
    original = qasm2("qreg q[1]; t q[0];")
    gadget = "qreg q[2]; creg m[1]; h q[1]; t q[1]; cx q[0],q[1]; measure q[1] -> m[0]; if(m==1) {} q[0];"
    options = {"clean_ancillas": True, "discard": ["m"]}
    assert verdict(original, qasm2(gadget.format("s")), **options) == "equivalent"
    assert verdict(original, qasm2(gadget.format("sdg")), **options) == "not_equivalent"
    failed = qcheck.check(original, qasm2(gadget.format("s")))
    assert set(failed.accepting_flags) == {"--clean-ancillas", "--discard", "m"}


READINGS = "qreg q[2]; creg c[2]; ry(0.4) q[0]; ry(1.3) q[1]; measure q[0] -> c[0]; measure q[1] -> c[1];"


@pytest.mark.parametrize("spelling", ["m_c_{}", "c_{}"])
@pytest.mark.parametrize("crossed", [False, True])
def test_bits_pair_with_what_an_exporter_made_of_them(spelling, crossed):
    first, second = map(spelling.format, (1, 0) if crossed else (0, 1))
    exported = qasm2(
        f"qreg q[2]; creg {spelling.format(1)}[1]; creg {spelling.format(0)}[1]; ry(0.4) q[0]; ry(1.3) q[1];"
        f"measure q[0] -> {first}[0]; measure q[1] -> {second}[0];"
    )
    result = qcheck.check(qasm2(READINGS), exported)
    assert bool(result) != crossed and not any("by position" in note for note in result.notes)


@pytest.mark.parametrize("exchanged", [False, True])
def test_a_scratch_bit_takes_no_partner_by_position(exchanged):
    scratch = "qreg q[2]; creg m[1]; creg c[1]; measure q[0] -> m[0]; reset q[0]; measure q[1] -> c[0];"
    plain = "qreg q[2]; creg d[1]; reset q[0]; measure q[1] -> d[0];"
    assert qcheck.check(*map(qasm2, (plain, scratch) if exchanged else (scratch, plain)), discard="m")


def test_namesakes_that_are_both_discarded_still_pair_their_wires():
    original = qasm2("qreg q[2]; creg c[1]; measure q[0] -> c[0];")
    exported = qasm2("qreg q[2]; creg m_c_0[1]; swap q[0],q[1]; measure q[1] -> m_c_0[0];")
    assert qcheck.check(original, exported, discard="c,m_c_0")


def test_different_names_that_pair_by_position_are_noted():
    result = qcheck.check(qasm2(READINGS), qasm2(READINGS.replace("c[", "meas[").replace("q[", "r[")))
    assert result
    assert "q[0] with r[0]" in result.notes[0] and "c[0] with meas[0]" in result.notes[1]


def test_qubits_pair_with_the_names_in_cirqs_comment():
    exported = qasm2("// Qubits: [q_0, q_2]\nqreg q[2]; cx q[0],q[1];")
    assert verdict(qasm2("qreg q[3]; cx q[0],q[2];"), exported) == "equivalent"
    assert verdict(qasm2("qreg q[3]; cx q[0],q[1];"), exported) == "not_equivalent"


def test_a_layout_that_names_gave_can_be_repeated_with_flags():
    wide, exported = qasm2("qreg q[3]; cx q[0],q[2];"), qasm2("// Qubits: [q_2, q_0]\nqreg q[2]; cx q[1],q[0];")
    found = qcheck.check(wide, exported, layout="infer")
    assert found and qcheck.check(wide, exported, initial_layout=found.initial_layout, final_layout=found.final_layout)


def test_two_exports_on_different_qubits_say_that_they_pair_by_position():
    first, second = (qasm2(f"// Qubits: [{names}]\nqreg q[2]; cx q[0],q[1];") for names in ("q(0), q(1)", "q(1), q(2)"))
    assert "q(0) with q(1)" in qcheck.check(first, second).notes[0]
    assert not qcheck.check(first, first).notes


def test_parameters_pair_with_qiskits_spelling_of_them():
    from qiskit.circuit import ParameterVector, QuantumCircuit

    circuit, angles = QuantumCircuit(1), ParameterVector("θ", 2)
    circuit.rx(angles[0], 0)
    circuit.rz(angles[1], 0)
    declared = "input float _θ_0_; input float _θ_1_; "
    result = qcheck.check(circuit, qasm(1, declared + "rx(_θ_0_) q[0]; rz(_θ_1_) q[0];"))
    assert result and result.question["parameters"][1] == {"original": "θ[1]", "candidate": "_θ_1_"}
    assert not qcheck.check(circuit, qasm(1, declared + "rx(_θ_1_) q[0]; rz(_θ_0_) q[0];"))


def test_stripped_measurements_do_not_excuse_crossed_bits():
    body = "ry(0.4) q[0]; ry(1.3) q[1]; c[{}] = measure q[0]; c[{}] = measure q[1]; if (c[0]) x q[2]; if (c[1]) z q[2];"
    original, crossed = (
        qasm(width, body.format(*bits) + " c[2] = measure q[2];", 3) for width, bits in ((3, "01"), (4, "10"))
    )
    assert verdict(original, crossed, ignore_measurements=True) == "not_equivalent"


def test_the_bound_of_a_one_sided_measurement_is_true():
    result = qcheck.check(
        qasm(1, ""), qasm(1, "h q[0]; c[0] = measure q[0];", 1), inputs="zero", ignore_unmeasured=True
    )
    assert result.verdict == "not_equivalent" and result.distance_bound[0] <= (2 - 2**0.5) ** 0.5


def test_the_report_gives_the_question(tmp_path):
    original = qasm2("qreg q[2]; creg c[1]; cx q[0],q[1]; measure q[1] -> c[0];")
    candidate = qasm2("// i 2 0\n// o 2 0\nqreg q[4]; creg c[1]; cx q[2],q[0]; z q[3]; measure q[0] -> c[0];")
    write(tmp_path, {"a.qasm": original, "b.qasm": candidate})
    flags = ["a.qasm", "b.qasm", "--clean-ancillas", "--zero", "q[1]"]
    code, report = run_json(tmp_path, *flags)
    assert code == 0
    assert report["question"] == {
        "inputs": {"original": [0, 1], "candidate": [2, 0], "zero": [1]},
        "outputs": {"original": [0, 1], "candidate": [2, 0], "discarded": []},
        "extra_wires": {
            "rule": "clean",
            "original": {"count": 0, "zero": [], "discarded": []},
            "candidate": {"count": 2, "zero": [3], "discarded": []},
        },
        "bits": [{"original": "c[0]", "candidate": "c[0]", "discarded": False}],
        "parameters": [],
        "freedom": ["extra_wire_order"],
        "assumptions": ["q[1] starting in |0>", "extra wires starting in |0>", "the given layout"],
    }
    assert json.loads(json.dumps(qcheck.Result.from_dict(report).to_dict())) == report
    assert run(tmp_path, *flags).stdout.splitlines()[1].startswith("Asked with q[1] starting in |0>, extra wires")
    assert "Asked" not in run(tmp_path, "a.qasm", "a.qasm").stdout


def test_every_command_takes_the_names(tmp_path):
    manifest = 'version = 1\n[[pair]]\noriginal = "a.qasm"\ncandidate = "b.qasm"\nzero = ["anc[1]"]\n'
    write(tmp_path, {"a.qasm": PLAIN, "b.qasm": BORROWS, "pairs.toml": manifest})
    assert run(tmp_path, "batch", "pairs.toml").returncode == 0
    code, report = run_json(tmp_path, "mutate", "a.qasm", "b.qasm", "--zero", "anc", "--count", "2", "--keep", "kept")
    assert code == 0 and all("--zero=anc" in mutant["replay"] for mutant in report["mutants"])


def test_the_typed_keywords_are_the_options():
    assert list(Keywords.__annotations__) == list(Options._fields)
