"""The one table of formats."""

import pytest

from qcheck.campaign.folders import circuits_in
from qcheck.cli.targets import prepare_reports
from qcheck.errors import InputError
from qcheck.read.formats import SUFFIXES, Contents, format_of


@pytest.mark.parametrize("suffix", sorted({*SUFFIXES, ".qasm3", ".QASM2"}))
def test_a_file_that_batches_check_is_never_overwritten_by_a_report(suffix, tmp_path):
    (path := tmp_path / f"a{suffix}").write_text("precious")
    assert circuits_in(str(tmp_path)) == [path.name]
    with pytest.raises(InputError, match="would overwrite"):
        prepare_reports({"html": str(path)}, [])
    assert path.read_text() == "precious"


@pytest.mark.parametrize(
    "name, data, expected",
    [
        ("a.qasm", b"QISKIT\0\1", "QPY"),
        ("a.qasm", b"# made by hand\n.v a\n", ".qc"),
        ("a.qc", b".version 1\n.variables a\n", "RevLib"),
        ("a.real", b"OPENQASM 2.0;", "OpenQASM"),
        ("a.REAL", b".begin\n", "RevLib"),
        ("a.qc", b"BEGIN\n", ".qc"),
        ("a.txt", b"#pragma x\nqubit q;", "OpenQASM"),
        ("a.qc", b"qreg q[1];", "OpenQASM"),
    ],
)
def test_contents_decide_before_the_suffix(name, data, expected):
    assert format_of(Contents(name, data)).name == expected
