"""No output takes the place of an input or of any other circuit, and none is left half written."""

import json
import os
import resource
import signal

import pytest
from command import BROKEN, OPTIMIZED, ORIGINAL, qasm, run, write

from qcheck.cli import action, guarded, main
from qcheck.writing import write_whole

GATE_SET = 'version = 1\n[gates.flip]\nqubits = ["a"]\nsequence = ["x a"]\n'
PAIR = '[[pair]]\noriginal = "a"\ncandidate = "b"\n'
FILES = {
    "a": qasm(1, 'include "déf"; include "empty"; include "lib.xml"; g q[0];').encode("latin-1"),
    "b": qasm(1, "x q[0];"),
    "déf": "gate g a { x a; }",
    "empty": "",
    "lib.xml": "\n",
    "o.qasm3": ORIGINAL,
    "set": GATE_SET,
    "pairs": PAIR,
    "bad-pairs": PAIR + "typo = 1",
    "compile.sh": 'cp "$INPUT" "$OUTPUT"\n',
    "left/x.qasm": ORIGINAL,
    "right/x.qasm": OPTIMIZED,
}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name in "GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY":
        monkeypatch.delenv(name, raising=False)
    write(folder, FILES)
    os.link("empty", "hard.xml")
    os.symlink("b", "soft.html")
    return folder


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "mutate --junit o.qasm3 b",
        "a b --junit hard.xml",
        "a b --html soft.html",
        "a b --junit déf",
        "a b --junit lib.xml",
        "missing a --junit empty",
        "a b --gate-set set --html set",
        "a b --junit same --html ./same",
        "mutate a --results empty",
        "mutate a --results r --junit r",
        "batch pairs --junit pairs",
        "batch pairs --results hard.xml",
        "batch bad-pairs --junit a",
        "batch bad-pairs --junit compile.sh",
        "batch left right --timeout never --junit left/x.qasm",
        "shrink a --transpile true --html empty",
        "fuzz --seconds 1 --transpile ./compile.sh --junit compile.sh",
    ],
)
def test_an_input_is_never_written_over(here, command):
    before = snapshot(here)
    assert main(command.split()) == 2
    assert snapshot(here) == before


@pytest.mark.parametrize(
    "inputs",
    [
        {"ORIGINAL": "a", "CANDIDATE": "b", "JUNIT": "empty"},
        {"ORIGINAL": "a", "CANDIDATE": "b", "OPTIONS": "--typo", "JUNIT": "b"},
        {"MANIFEST": "pairs", "HTML": "pairs"},
        {"CIRCUITS": "left", "TRANSPILE": "bash compile.sh", "HTML": "compile.sh"},
    ],
)
def test_the_action_spares_its_inputs(here, monkeypatch, inputs):
    monkeypatch.setenv("RUNNER_TEMP", str(here.parent))
    for name, value in inputs.items():
        monkeypatch.setenv(f"INPUT_{name}", value)
    before = snapshot(here)
    assert guarded(action.run) == 2
    assert snapshot(here) == before


@pytest.mark.parametrize(
    "content",
    [
        ORIGINAL.read_text().encode("utf-16"),
        "// no header\nh $0;",
        "def f(qubit a)\n{ x a; }",
        "QISKIT\x0e\0",
        ".v a b\nBEGIN\nH a\nEND\n",
        "H 0\nCX 0 1\n",
        json.dumps({"bits": [], "commands": []}),
        GATE_SET,
        PAIR,
    ],
)
def test_a_circuit_that_the_run_does_not_read_is_known_by_its_contents(here, capsys, content):
    write(here, {"other.xml": content})
    before = snapshot(here)
    assert main(["b", "b", "--junit", "other.xml"]) == 2
    assert snapshot(here) == before and "--junit would overwrite a circuit" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_include_far_into_a_file_is_spared(here, encoding):
    write(here, {"long": ("\n" * (2**20 - 5) + 'include "empty";').encode(encoding)})
    assert main(["long", "b", "--junit", "empty"]) == 2 and not (here / "empty").read_bytes()


def test_what_a_circuit_on_standard_input_may_read_is_spared(here):
    write(here, {"note": "\n"})
    done = run(here, "-", "b", "--include-path", ".", "--junit", "note", text=qasm(1, 'include "note";'))
    assert done.returncode == 2 and (here / "note").read_text() == "\n"


@pytest.mark.parametrize("command", ["b b", "batch bad-pairs", "batch left right --timeout never"])
@pytest.mark.parametrize("name", ["out", "out.xml"])
def test_an_earlier_report_is_replaced_even_by_an_error(here, command, name):
    write(here, {name: "stale"})
    assert main([str(ORIGINAL), str(BROKEN), "--junit", name]) == 1
    assert "<failure" in (here / name).read_text()
    main([*command.split(), "--junit", name])
    assert "<testcase" in (here / name).read_text() and "<failure" not in (here / name).read_text()


def test_a_write_that_fails_leaves_the_old_file_and_no_other(here):
    before, limits = snapshot(here), resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        for name in "b", "new":
            with pytest.raises(OSError, match="too large"):
                write_whole(name, b"x" * 1000, replace=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    with pytest.raises(FileExistsError):
        write_whole("b", b"x", replace=False)
    assert snapshot(here) == before


def test_a_replaced_file_keeps_its_permissions_and_its_symbolic_links(here):
    os.chmod("b", 0o640)
    write_whole("soft.html", b"new", replace=True)
    assert (here / "b").read_text() == "new" and os.stat("b").st_mode & 0o777 == 0o640 and os.path.islink("soft.html")


def keep(capsys, circuit, *more):
    code = main(["mutate", str(circuit), "--keep", "kept", "--jobs", "1", "--format", "json", *more])
    return code, json.loads(capsys.readouterr().out)


def test_a_second_keep_leaves_its_own_mutants_and_the_user_s_files(here, capsys):
    first = keep(capsys, ORIGINAL, "--count", "5")[1]["mutants"]
    os.rename(first[0]["kept"], "kept/favourite.qasm")
    code, second = keep(capsys, OPTIMIZED, "--count", "2")
    found = {f"kept/{name}" for name in os.listdir("kept")}
    assert code == 0 and found == {"kept/favourite.qasm", *(mutant["kept"] for mutant in second["mutants"])}


@pytest.mark.parametrize("why", ["this run reads", "has been edited"])
def test_a_second_keep_spares_a_mutant_that_is_in_use(here, capsys, why):
    kept = keep(capsys, ORIGINAL, "--count", "2")[1]["mutants"][1]["kept"]
    if "edited" in why:
        write(here, {kept: (here / kept).read_text() + "x q[0];\n"})
    before = snapshot(here)
    code, report = keep(capsys, ORIGINAL if "edited" in why else kept, "--count", "1")
    assert code == 2 and why in report["error"]["cause"] and snapshot(here) == before
