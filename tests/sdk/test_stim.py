import pytest

import qcheck
from qcheck.errors import InputError

stim = pytest.importorskip("stim")


def verdict(a, b, **options):
    return qcheck.check(stim.Circuit(a), stim.Circuit(b), **options).verdict


@pytest.mark.parametrize("task", ["repetition_code:memory", "surface_code:rotated_memory_x"])
def test_a_generated_code_equals_its_file_and_its_decomposition(task, tmp_path):
    circuit = stim.Circuit.generated(task, distance=2, rounds=3)
    circuit.to_file(tmp_path / "code.stim")
    assert qcheck.check(circuit.flattened(), tmp_path / "code.stim").verdict == "equivalent"
    assert qcheck.check(circuit, circuit.decomposed(), ignore_unmeasured=True).verdict == "equivalent"


def test_a_measurement_in_another_basis_ends_its_qubit():
    assert verdict("MX 0", "H 0\nM 0") == "equivalent"
    assert verdict("MX 0", "H 0\nM 0\nH 0") == "equivalent"
    assert verdict("MX 0", "H 0\nM 0\nZ 0") == "not_equivalent"
    assert verdict("MX 0\nS 0", "H 0\nM 0\nS 0") == "not_equivalent"
    assert verdict("H 0\nMY !0", "H 0", ignore_measurements=True) == "equivalent"


@pytest.mark.parametrize("name", ["M", "MX", "MY", "MR", "MRX", "MRY"])
def test_an_inverted_result_leaves_the_same_state(name):
    flip = "Z" if name.endswith("X") else "X"
    again = "" if "R" in name else f"{flip} 0\n"
    assert verdict(f"{name} !0\nH 0", f"{flip} 0\n{name} 0\n{again}H 0") == "equivalent"
    assert verdict(f"{name} !0\nH 0", f"{name} 0\nH 0") == "not_equivalent"


@pytest.mark.parametrize(
    "feedback, gate",
    [
        ("CX rec[-2] 2", "x"),
        ("CY rec[-2] 2", "y"),
        ("CZ 2 rec[-2]", "z"),
        ("XCZ 2 rec[-2]", "x"),
        ("YCZ 2 rec[-2]", "y"),
    ],
)
def test_feedback(feedback, gate):
    head = "qubit[3] q; bit[2] rec; rec = measure q[0:1];"
    assert qcheck.check(f"M 0 1\n{feedback}", head + f"if (rec[0]) {gate} q[2];").verdict == "equivalent"
    assert qcheck.check(f"M 0 1\n{feedback}", head + f"if (rec[1]) {gate} q[2];").verdict == "not_equivalent"


def test_a_fault_in_a_file_has_its_line():
    text = "# a comment\nH 0\nREPEAT 3 {\n    CX 0 1  # another\n}\n"
    result = qcheck.check(text, text + "SQRT_X 1\n")
    assert result.verdict == "not_equivalent" and (6, "SQRT_X 1") in result.faults[0].statements


@pytest.mark.parametrize(
    "text, line, reason",
    [
        ("H 0\nREPEAT 2 {\nX_ERROR(0.1) 0\n}", 3, "'X_ERROR' is noise"),
        ("H 0\nM(0.01) 0", 2, "chance of error"),
        ("H 0\nFOO 1", 2, "Stim cannot read"),
        ("H 0\nCX sweep[0] 1", 2, "sweep bit"),
        ("H 0\nCX rec[-1] 1", 2, "past the first"),
        ("M 0\nCX 1 rec[-1]", 2, "can only control"),
        ("H 0\nMPP X0*Z0", 2, "not Hermitian"),
        ("H 0\n}", 2, "closes no block"),
        ("H 0\nREPEAT 2 {\nH 0", 2, "never closed"),
        ("H 0\nREPEAT 1000000000000 {\n}", 2, "limit"),
    ],
)
def test_refusals_give_the_line(text, line, reason, read):
    with pytest.raises(InputError, match=reason) as caught:
        read(text)
    assert caught.value.line == line


def test_an_empty_file_is_no_circuit(tmp_path):
    (path := tmp_path / "failed.stim").write_text("\n")
    with pytest.raises(InputError, match="the file is empty"):
        qcheck.check(path, path)
