"""What the command loads for an everyday pair. Loading is most of its time: benchmarks/startup.py measures that."""

import subprocess
import sys
from pathlib import Path

import _cffi_backend
import pytest
from command import BROKEN, OPTIMIZED, ORIGINAL, environment, qasm, write

# Without `site`, since the .pth files of other packages import all sorts of things.
SCRIPT = """
import os, sys
sys.path.append({cffi!r})
bare = set(sys.modules)
from qcheck.cli import main
status = main()
print(status, *set(sys.modules) - bare)
"""
STANDARD = {"array", "collections", "gc", "itertools", "keyword", "math", "operator", "reprlib", "struct"}
STANDARD |= {"enum", "functools", "types"}
FOR_FAILURES = {"bisect", "copyreg", "errno", "heapq", "re", "shlex"}
OWN = {"budget", "checking", "circuit", "cli", "decide", "errors", "hints", "layout", "native", "options"}
OWN |= {"peel", "question", "read", "report", "result", "sop", "unfinished", "verdict"}
MOST_OWN_MODULES = 80


def loaded(folder, *arguments):
    """The exit code, the packages from outside qcheck, and qcheck's own modules."""
    script = SCRIPT.format(cffi=str(Path(_cffi_backend.__file__).parent))
    command = [sys.executable, "-SPc", script, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=environment(folder), capture_output=True, text=True)
    status, *names = done.stdout.splitlines()[-1].split()
    outside = {name.partition(".")[0] for name in names if not name.startswith(("qcheck", "_"))}
    return int(status), outside, {name.removeprefix("qcheck.") for name in names if name.startswith("qcheck.")}


@pytest.mark.parametrize("flags", [[], ["--timeout", "5", "--tolerance=1e-6"], ["--method", "peel"]])
def test_a_pass_loads_little(tmp_path, flags):
    status, outside, own = loaded(tmp_path, ORIGINAL, OPTIMIZED, *flags)
    assert status == 0
    assert outside <= STANDARD
    assert {name.partition(".")[0] for name in own} <= OWN
    assert len(own) <= MOST_OWN_MODULES


def test_a_failure_loads_little_more(tmp_path):
    status, outside, _ = loaded(tmp_path, ORIGINAL, BROKEN)
    assert status == 1
    assert outside <= STANDARD | FOR_FAILURES


@pytest.mark.parametrize("version", ["2.0", "3.0"])
@pytest.mark.parametrize("mistake", ["link q[0],q[1];", "h q[4];", "h q[0]\nx q[1];", "cx q[0],q["])
def test_a_refusal_loads_no_parser(tmp_path, version, mistake):
    write(tmp_path, {"bad.qasm": qasm(4, mistake).replace("2.0", version)})
    status, outside, _ = loaded(tmp_path, ORIGINAL, "bad.qasm")
    assert status == 2
    assert outside <= STANDARD | FOR_FAILURES
