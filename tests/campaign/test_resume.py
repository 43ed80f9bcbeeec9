"""--resume reuses a result only for the bytes that gave it, and no worker outlives its run."""

import json
import os
import signal

import pytest
from command import finish, instead_of_checking, qasm, start, wait_until, write

from qcheck.campaign.files import Pair, files_of
from qcheck.cli import main
from qcheck.options import Options
from qcheck.read import text

X, Y = qasm(1, "x q[0];"), qasm(1, "y q[0];")
BATCH = "batch a b --resume --results r --jobs 1"
MUTATE = "mutate a/1.qasm b/1.qasm --resume --results r --jobs 1 --operators missing --all"


@pytest.fixture
def qcheck(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, {f"{side}/{number}.qasm": X for side in "ab" for number in (1, 2)})

    def call(command):
        code = main([*command.split(), "--format", "json"])
        out, err = capsys.readouterr()
        return code, json.loads(out), err

    return call


def swapped_while_read(monkeypatch, name, content):
    """The check sees `content`, and the file is as before both earlier and later."""
    real = text._drain
    monkeypatch.setattr(text, "_drain", lambda path, *rest: content.encode() if path == name else real(path, *rest))


def test_a_file_that_was_different_while_it_was_checked(qcheck, tmp_path, monkeypatch):
    write(tmp_path, {"b/1.qasm": Y})
    with monkeypatch.context() as patch:
        swapped_while_read(patch, "b/1.qasm", X)
        assert qcheck(BATCH)[0] == 0
    code, report, _ = qcheck(BATCH)
    assert (code, [result["resumed"] for result in report["results"]]) == (1, [False, True])


def test_mutants_of_a_file_that_was_different_while_it_was_read(qcheck, tmp_path, monkeypatch):
    write(tmp_path, {f"{side}/1.qasm": qasm(1, "rz(0) q[0];") for side in "ab"})
    with monkeypatch.context() as patch:
        for name in "a/1.qasm", "b/1.qasm":
            swapped_while_read(patch, name, X)
        assert qcheck(MUTATE)[1]["killed"] == 1
    assert qcheck(MUTATE)[1]["killed"] == 0


@pytest.mark.parametrize("encoding", ["latin-1", "utf-32", "utf-16-le"])
def test_an_include_with_an_accent_is_watched_and_sent(qcheck, tmp_path, encoding):
    write(tmp_path, {"b/1.qasm": qasm(1, 'include "déf.inc"; g q[0];').encode(encoding)})
    write(tmp_path, {"b/déf.inc": "gate g a { x a; }"})
    assert qcheck(BATCH)[0] == 0 and qcheck(BATCH)[1]["results"][0]["resumed"]
    write(tmp_path, {"b/déf.inc": "gate g a { y a; }"})
    assert qcheck(BATCH)[0] == 1
    assert os.path.abspath("b/déf.inc") in files_of(Pair("", "a/1.qasm", "b/1.qasm", Options()))


def test_a_new_include_that_hides_the_old_one(qcheck, tmp_path):
    write(tmp_path, {"b/1.qasm": qasm(1, 'include "g.inc"; g q[0];'), "lib/g.inc": "gate g a { x a; }"})
    assert qcheck(BATCH + " --include-path lib")[0] == 0
    write(tmp_path, {"b/g.inc": "gate g a { y a; }"})
    assert qcheck(BATCH + " --include-path lib")[0] == 1


def test_a_results_file_cut_anywhere_blocks_nothing(qcheck, tmp_path):
    qcheck(BATCH)
    whole = (tmp_path / "r").read_bytes()
    header = whole.index(b"\n")
    for size, reused in (1, 0), (15, 0), (header - 1, 0), (header + 9, 0), (len(whole) - 9, 1):
        write(tmp_path, {"r": whole[:size]})
        code, report, told = qcheck(BATCH)
        assert code == 0 and "cut short" in told and sum(each["resumed"] for each in report["results"]) == reused
        code, report, told = qcheck(BATCH)
        assert not told and all(each["resumed"] for each in report["results"])


STALL = "open('stalled', 'w').close(); "
BY_THREAD = "import qcheck.campaign.orphans as orphans; orphans._kernel_will_kill = lambda: False"


@pytest.mark.parametrize(
    ("how", "before"),
    [
        (signal.SIGTERM, instead_of_checking("1", STALL + "time.sleep(200)")),
        (signal.SIGKILL, instead_of_checking("1", STALL + "time.sleep(200)") + BY_THREAD),
    ],
    ids=["by the kernel", "by a thread"],
)
def test_workers_end_with_their_parent(qcheck, tmp_path, how, before):
    process = start(tmp_path, *BATCH.split(), before=before)
    wait_until((tmp_path / "stalled").exists)
    process.send_signal(how)
    assert finish(process).returncode == -how  # which waits for all who hold its pipes


def test_a_compiler_ends_with_the_run(qcheck, tmp_path):
    os.mkfifo("held")
    process = start(tmp_path, "shrink", "a/1.qasm", "--transpile", "exec sleep 200 >held")
    with open("held") as held:
        process.terminate()
        os.set_blocking(held.fileno(), False)
        wait_until(lambda: held.buffer.read() == b"")
    assert finish(process).returncode == -signal.SIGTERM
