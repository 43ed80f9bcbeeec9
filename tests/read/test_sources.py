"""Where a circuit comes from, and how it was saved."""

import gzip
import io
import os

import pytest

from qcheck.errors import InputError
from qcheck.options import Options
from qcheck.read import read_circuit
from qcheck.read.text import Text

BODIES = {
    2: 'include "qelib1.inc";\n// i 1 0\n// café\nqreg q[2];\nh q[0];\nrz(pi / 4) q[1];\n',
    3: 'include "stdgates.inc";\n// i 1 0\n// café\nqubit[2] q;\nh q[0];\npow(1) @ rz(pi / 4) q[1];\n',
}
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "other scripts": lambda text: text.replace("café", "量子 \u2028 x q; \x85 x q; ворота").encode(),
    "no version": lambda text: text[text.index("\n") :].encode(),
}


def summary(source, **options):
    return [(gate.name, gate.wires, gate.line) for gate in read_circuit(source, Options(**options))]


@pytest.mark.parametrize("version", BODIES)
@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(tmp_path, way, version):
    path = tmp_path / "my circuit; new.qasm"
    path.write_bytes(SAVED[way](f"OPENQASM {version}.0;\n{BODIES[version]}"))
    assert summary(path) == summary(str(path)) == [("h", (0,), 6), ("rz", (1,), 7)]
    circuit = read_circuit(path, Options())
    assert circuit.initial_layout.wires == (1, 0)
    assert circuit.source_line(6).split() == ["h", "q[0];"]


def test_lines_are_found_in_any_order():
    lines = ["x" * (number % 7) * (number % 2) for number in range(5000)]
    text = Text("text", "\n".join(lines).encode())
    for number in [4000, 3999, 2, 5000, 1, 1500, 1501, 300, 4999]:
        assert text.line(number) == lines[number - 1]
    assert text.line(0) == text.line(5001) == text.line(9000) == ""


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("qreg q[1]; x q;".encode("utf-16"))))
    assert summary("-") == [("x", (0,), 1)]


@pytest.mark.parametrize(
    "data, words",
    [
        (b"", "is empty"),
        (b" // nothing\n", "only comments"),
        (b"OPENQASM 2.0;", "no qubits"),
        (gzip.compress(b"qreg q[1];", mtime=0), "binary"),
        (b"Dear reader, hello.", "expected"),
        (None, "no such file"),
    ],
)
def test_files_that_hold_no_circuit(tmp_path, data, words):
    path = tmp_path / "a.qasm"
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(InputError, match=words) as caught:
        summary(path)
    assert caught.value.file == str(path) and caught.value.remedy


def test_a_folder_or_another_object_is_refused(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        summary(tmp_path)
    with pytest.raises(InputError, match="int"):
        summary(7)


@pytest.mark.parametrize("version", BODIES)
def test_pyqasm_modules(version, monkeypatch):
    monkeypatch.setattr("sys.tracebacklimit", 1000, raising=False)
    import pyqasm

    module = pyqasm.loads(f"OPENQASM {version}.0;\n{BODIES[version]}")
    assert [gate[:2] for gate in summary(module)] == [("h", (0,)), ("rz", (1,))]
    module.reverse_qubit_order()
    assert [gate[:2] for gate in summary(module)] == [("h", (1,)), ("rz", (0,))]
    with pytest.raises(InputError, match="exclusive or"):
        summary(pyqasm.loads("OPENQASM 2.0; qreg q[1]; rz((2*pi)^2) q;"))


@pytest.fixture
def including(tmp_path):
    """Writes a circuit that includes a name on its second line, in a folder that has a neighbour."""
    for folder in "own/lib", "own-other":
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "own-other/gates.inc").write_text("gate g a { y a; }")

    def write(name):
        path = tmp_path / "own/main.qasm"
        path.write_text(f'OPENQASM 2.0; qreg q[1];\ninclude "{name}";\ng q;')
        return path

    return write


def test_includes_are_found_beside_their_file_and_give_their_line(tmp_path, including):
    (tmp_path / "own/lib/a.inc").write_text('\n\n\ninclude "b.inc"; h q;')
    (tmp_path / "own/lib/b.inc").write_text("gate g a { x a; }")
    assert summary(including("lib/a.inc")) == [("h", (0,), 2), ("x", (0,), 3)]
    (tmp_path / "own/lib/b.inc").write_text("\n\nwrong q;")
    with pytest.raises(InputError, match=r"b\.inc:3:1: there is no gate"):
        summary(including("lib/a.inc"))


def test_the_environment_limits_the_includes(tmp_path, including, monkeypatch):
    (tmp_path / "own/a.inc").write_text('include "b.inc";')
    (tmp_path / "own/b.inc").write_text("gate g a { y a; }")
    monkeypatch.setenv("QCHECK_MAX_INCLUDES", "2")
    assert summary(including("a.inc")) == [("y", (0,), 3)]
    monkeypatch.setenv("QCHECK_MAX_INCLUDES", "1")
    with pytest.raises(InputError, match="QCHECK_MAX_INCLUDES"):
        summary(including("a.inc"))


def test_includes_stay_within_the_allowed_folders(tmp_path, including):
    outside = tmp_path / "own-other/gates.inc"
    (tmp_path / "own/link.inc").symlink_to(outside)
    for name in "../own-other/gates.inc", outside, "link.inc":
        with pytest.raises(InputError, match="main.qasm:2:.*outside"):
            summary(including(name))
        assert summary(including(name), include_path=(str(outside.parent),)) == [("y", (0,), 3)]
    with pytest.raises(InputError, match="not found"):
        summary(f'qreg q[1]; include "{outside}";')


@pytest.mark.parametrize("name, words", [("pipe", "regular"), ("lib", "regular"), ("no", "not found"), ("a", "itself")])
def test_includes_that_cannot_be_read(tmp_path, including, name, words):
    os.mkfifo(tmp_path / "own/pipe")
    (tmp_path / "own/a").write_text('include "b";')
    (tmp_path / "own/b").write_text('include "./a";')
    with pytest.raises(InputError, match=words):
        summary(including(name))
