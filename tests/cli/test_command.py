import os
import pty
import select
import signal
import tomllib

import pytest
from command import (
    BROKEN,
    FAULT_LINE,
    OPTIMIZED,
    ORIGINAL,
    ROOT,
    finish,
    hard_pair,
    instead_of_checking,
    qasm,
    run,
    run_json,
    start,
    write,
)

from qcheck.cli import main
from qcheck.options import Options, flag


def test_verdicts_and_exit_codes(tmp_path):
    good, bad = run(tmp_path, ORIGINAL, OPTIMIZED), run(tmp_path, ORIGINAL, BROKEN)
    assert (good.returncode, good.stderr, bad.returncode, bad.stderr) == (0, "", 1, "")
    assert good.stdout.startswith("EQUIVALENT ") and bad.stdout.startswith("NOT EQUIVALENT ")
    assert f"{FAULT_LINE} | rz(pi/8) q[1];" in bad.stdout
    open_ = run(tmp_path, *hard_pair(tmp_path), "--timeout", "0.05")
    assert open_.returncode == 3 and open_.stdout.startswith("UNDECIDED ") and "--timeout" in open_.stdout


def test_json_has_the_promised_fields(tmp_path):
    code, report = run_json(tmp_path, ORIGINAL, "-", text=BROKEN.read_text())
    promised = "schema verdict exact method distance_bound tolerance trace global_phase initial_layout final_layout"
    assert {*promised.split(), "layout_inferred", "faults", "witness", "notes", "seconds"} <= report.keys()
    assert (code, report["schema"], report["verdict"]) == (1, 1, "not_equivalent")


@pytest.mark.parametrize("content", [None, b"", bytes(range(256)), qasm(1, "h q[0]; hh q[0];")])
def test_a_bad_file_is_an_error_in_every_output(tmp_path, content):
    write(tmp_path, {"out.xml": "an earlier pass"} | ({} if content is None else {"bad.qasm": content}))
    done = run(tmp_path, ORIGINAL, "bad.qasm", "--format", "json", "--junit", "out.xml")
    assert done.returncode == 2 and '"verdict": "error"' in done.stdout
    assert done.stderr.startswith("bad.qasm:5:" if isinstance(content, str) else "bad.qasm:")
    assert len(done.stderr.splitlines()) >= 2
    assert "<error " in (tmp_path / "out.xml").read_text()


@pytest.mark.parametrize("verb", [[], ["mutate"]])
@pytest.mark.parametrize(("name", "words"), [("", "name is empty"), ("qreg q[4];", "no such file")])
def test_a_name_is_never_read_as_a_circuit(verb, name, words, capsys):
    assert main([*verb, name, name]) == 2
    assert words in capsys.readouterr().err


def test_a_pointer_of_git_lfs_is_named(tmp_path):
    write(tmp_path, {"a.qasm": "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n"})
    assert "git lfs pull" in run(tmp_path, "a.qasm", ORIGINAL).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "usage: qcheck ORIGINAL CANDIDATE"),
        ("a b --tolerence 1", "Did you mean --tolerance?"),
        ("a b --tol 1", "Did you mean --tolerance?"),
        ("a b c --ignore", "--ignore-unmeasured or --ignore-measurements?"),
        ("mutat a b", "Did you mean 'qcheck mutate'?"),
        ("check a b", "A check needs no command"),
        ("- -", "only one of the two"),
        ("mutate - -", "only one of the two"),
        ("a b --tolerance nan", "finite number"),
        ("a b --exact --tolerance 0.1", "Drop one"),
        ("a b --initial-layout 0,0", "distinct"),
        ("a b --format xml", "invalid choice"),
        ("mutate a --count 0", "above 0"),
        ("mutate a --count 3 --all", "cannot both"),
        ("mutate a --operators missing,typo", "missing,reversed,angle,wire"),
        ("mutate a --min-killed 90", "from 0 to 1"),
        ("batch a --jobs 0", "above 0"),
    ],
)
def test_bad_usage(arguments, words, capsys):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and words in err


@pytest.mark.parametrize("verb", [[], ["mutate"], ["batch"]])
def test_help_names_every_option(verb, capsys):
    assert main([*verb, "--help"]) == 0
    words = capsys.readouterr().out.split()
    assert [name for name in Options._fields if flag(name) not in words] == []


def test_the_version_is_the_distribution_s(capsys):
    assert main(["--version"]) == 0
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert capsys.readouterr().out.splitlines()[0] == f"qcheck {version}"


@pytest.mark.parametrize("crash", ["1 / 0", "raise MemoryError", "ctypes.string_at(0)", "os.abort()"])
def test_a_crash_never_reads_as_a_verdict(tmp_path, crash):
    done = run(tmp_path, ORIGINAL, OPTIMIZED, before=instead_of_checking("optimized", crash))
    assert (done.returncode, done.stdout) == (2, "")
    assert "out of memory" in done.stderr if "Memory" in crash else "not a verdict" in done.stderr


def test_progress_shows_on_a_terminal_and_ctrl_c_stops(tmp_path):
    ours, theirs = pty.openpty()
    before = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = start(tmp_path, *hard_pair(tmp_path), "--timeout", "1000", stderr=theirs, before=before)
    try:
        assert select.select([ours], [], [], 60)[0]
        assert os.read(ours, 1000).startswith(b"\rqcheck: ")
        process.send_signal(signal.SIGINT)
        done = finish(process)
        assert (done.returncode, done.stdout) == (130, "")
        assert os.read(ours, 10000).endswith(b" \rqcheck: interrupted\r\n")
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)


def test_a_closed_pipe_keeps_the_verdict(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(tmp_path, ORIGINAL, BROKEN, "--junit", "out.xml", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, "")
    assert "<failure " in (tmp_path / "out.xml").read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error(tmp_path):
    with open("/dev/full", "w") as full:
        done = run(tmp_path, ORIGINAL, OPTIMIZED, stdout=full)
    assert done.returncode == 2 and "cannot write the report" in done.stderr


def test_any_name_prints_on_an_ascii_terminal(tmp_path):
    name = os.fsdecode("θ\x1b[2J".encode() + b"\xff.qasm")
    write(tmp_path, {name: BROKEN})
    done = run(tmp_path, ORIGINAL, name, "--junit", "a.xml", "--html", "a.html", env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 1 and r"\u03b8\x1b[2J\udcff.qasm" in done.stdout


def test_a_report_never_overwrites_a_circuit(tmp_path):
    write(tmp_path, {"a": ORIGINAL, "other.qasm": ORIGINAL})
    for target in ("./a", "other.qasm"):
        done = run(tmp_path, "a", OPTIMIZED, "--html", target)
        assert done.returncode == 2 and "would overwrite" in done.stderr
        assert (tmp_path / target).read_text() == ORIGINAL.read_text()
    done = run(tmp_path, "a", OPTIMIZED, "--html", "a/page.html")
    assert (done.returncode, done.stdout) == (2, "") and "cannot write" in done.stderr


def test_the_common_path_imports_nothing_heavy(tmp_path):
    done = run(tmp_path, ORIGINAL, OPTIMIZED, env={"PYTHONPROFILEIMPORTTIME": "1"})
    after_start_up = done.stderr.rpartition("| site\n")[2]
    loaded = {line.split("|")[-1].strip() for line in after_start_up.splitlines()}
    heavy = {"lark", "pyqasm", "numpy", "gmpy2", "dataclasses", "pathlib", "inspect", "logging", "shutil", "json"}
    assert done.returncode == 0 and "qcheck.checking" in loaded
    assert loaded & (heavy | {"qcheck.campaign"}) == set()
