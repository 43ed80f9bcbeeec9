"""The limits hold whatever the command is doing. benchmarks/limits.py measures how closely."""

import json
import mmap
import os
import sys

import pytest
from command import OPTIMIZED, ORIGINAL, finish, instead_of_checking, run, run_json, start, write

import qcheck
from qcheck.budget import MEGABYTE, Budget, LimitReached
from qcheck.native.process import resident
from qcheck.options import Options
from qcheck.read import read_circuit

SIZED = pytest.mark.skipif(not resident(), reason="the size of the process is not known")
HOLD = "ctypes.PyDLL(None).pause()"  # for ever, and with Python's lock
HOARD = f"hoard = b'x' * 10**8; {HOLD}"
STUCK = [(HOLD, "--timeout", "0.01"), pytest.param(HOARD, "--memory-limit", "30", marks=SIZED)]


@pytest.mark.parametrize("statement, flag, value", STUCK)
def test_a_step_that_cannot_be_interrupted_ends_as_undecided(tmp_path, statement, flag, value):
    before = instead_of_checking("optimized", statement)
    code, report = run_json(tmp_path, ORIGINAL, OPTIMIZED, flag, value, "--junit", "out.xml", before=before)
    assert (code, report["verdict"], report["candidate"]) == (3, "undecided", str(OPTIMIZED))
    assert flag in report["notes"][-1] and flag in (tmp_path / "out.xml").read_text()


@pytest.mark.parametrize("step, stage", [("read_pair", "reading"), ("check_circuits", "checking")])
def test_the_report_says_where_the_command_was_stuck(tmp_path, step, stage):
    before = f"import ctypes, qcheck.checking as c; c.{step} = lambda *_: {HOLD}"
    code, report = run_json(tmp_path, ORIGINAL, OPTIMIZED, "--timeout", "1.5", before=before)
    assert code == 3 and f"ran out while {stage}" in report["notes"][-1]


@SIZED
def test_such_a_pair_costs_a_batch_only_itself(tmp_path):
    write(tmp_path, {f"{side}/{name}.qasm": ORIGINAL for side in "ab" for name in ("greedy", "modest")})
    before = instead_of_checking("greedy", HOARD)
    done = run(tmp_path, "batch", "a", "b", "--jobs", "1", "--memory-limit", "30", "--format", "json", before=before)
    assert done.returncode == 3
    assert done.stdout.count('"verdict": "equivalent"') >= 1 and "--memory-limit" in done.stdout


def test_a_simulation_is_stopped_too(tmp_path):
    before = f"import ctypes, qcheck.simulate.simulation as s; s.Simulation.amplitude = lambda *_: {HOLD}"
    done = run(tmp_path, "amplitude", ORIGINAL, "0000", "--timeout", "0.3", before=before)
    assert done.returncode == 3 and "--timeout" in done.stderr


def test_standard_input_that_stays_open(tmp_path):
    reading, writing = os.pipe()
    with open(reading, "rb") as stream, open(writing, "wb", buffering=0) as silent:
        silent.write(b"OPENQASM 2.0;\nqreg q[4];\n")
        done = finish(start(tmp_path, "-", ORIGINAL, "--timeout", "0.2", "--format", "json", stdin=stream))
    assert done.returncode == 3 and "--timeout" in json.loads(done.stdout)["notes"][-1]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere opening the pipe waits, and only the command can stop")
def test_a_named_pipe_that_nobody_writes_to(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    result = qcheck.check(ORIGINAL, tmp_path / "pipe", timeout=0.1)
    assert result.verdict == "undecided" and "ran out while reading" in result.notes[-1]


def test_huge_files_are_turned_down_unread(tmp_path):
    for name, size in ("huge.toml", 2**30), ("large.qasm", 200 * MEGABYTE):
        with open(tmp_path / name, "wb") as file:
            file.truncate(size)
    assert "too large for a manifest" in run(tmp_path, "batch", "huge.toml").stderr
    assert "--memory-limit" in qcheck.check(ORIGINAL, tmp_path / "large.qasm", memory_limit=50).notes[-1]


@SIZED
def test_what_python_holds_counts_in_python_and_in_c():
    budget = Budget(memory_limit=40)
    assert budget.fits(30 * MEGABYTE)
    hoard = mmap.mmap(-1, 80 * MEGABYTE, mmap.MAP_PRIVATE)  # malloc might reuse pages that earlier tests left it
    for _ in range(80):
        hoard.write(b"x" * MEGABYTE)
    with pytest.raises(LimitReached, match="memory"):
        budget.poll()
    budget.poll = budget.reserve = lambda *_: None  # which leaves only the scanner's C to notice
    with pytest.raises(LimitReached, match="memory"):
        read_circuit("qreg q[1]; h q;", Options(), budget=budget)
    hoard.close()
