"""Runs the qcheck command as a user would, in a process of its own."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import qcheck

ROOT = Path(__file__).parents[1]
ORIGINAL, OPTIMIZED, BROKEN = (ROOT / "examples" / f"{name}.qasm" for name in ("original", "optimized", "broken"))
FAULT_LINE = 36  # of BROKEN
AWKWARD = "a \"b\" 'c' $(touch pwned) <i>&,%0A|`*.qasm"
SEARCH_PATH = os.pathsep.join([str(Path(qcheck.__file__).parents[1]), str(ROOT / "tests")])


def qasm(width, body):
    return f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{width}];\n' + body.replace("; ", ";\n") + "\n"


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        data = content.read_bytes() if isinstance(content, Path) else content
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)


def environment(folder, **extra):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("GITHUB_", "QCHECK_TRACE"))}
    return inherited | {"PYTHONPATH": SEARCH_PATH, "XDG_CACHE_HOME": str(folder / "cache"), **extra}


def start(folder, *arguments, before="", env=None, **streams):
    """`before` is Python that runs first in that process, to put a fault in."""
    script = f"{before}\nimport sys, qcheck.cli\nsys.exit(qcheck.cli.main())"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, "-P", "-c", script, *map(str, arguments)]
    return subprocess.Popen(command, cwd=folder, env=environment(folder, **env or {}), text=True, **pipes)


def finish(process, text=None):
    try:
        out, err = process.communicate(text, timeout=120)
    finally:
        process.kill()
    assert "Traceback" not in (err or "")
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def run(folder, *arguments, text=None, **settings):
    return finish(start(folder, *arguments, **settings), text)


def run_json(folder, *arguments, **settings):
    done = run(folder, *arguments, "--format", "json", **settings)
    return done.returncode, json.loads(done.stdout)


def instead_of_checking(name, statement):
    """For `before`: runs a statement when the candidate's path holds `name`, and then the real check."""
    return f"""
import ctypes, os, signal, time, qcheck.checking as pair
real = pair.read_and_check
def read_and_check(original, candidate, options, *more):
    if {name!r} in os.fspath(candidate):
        {statement}
    return real(original, candidate, options, *more)
pair.read_and_check = read_and_check
"""


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def hard_pair(folder):
    """Two unrelated deep circuits, which the exact method alone cannot count. Returns the command's arguments."""
    import random

    pick = random.Random(1).sample
    for name in ("hard-a.qasm", "hard-b.qasm"):
        gates = ("h q[{0}]; t q[{1}]; cx q[{0}],q[{1}];".format(*pick(range(40), 2)) for _ in range(1500))
        write(folder, {name: qasm(40, " ".join(gates))})
    return ["hard-a.qasm", "hard-b.qasm", "--method", "sop", "--no-reduce"]
