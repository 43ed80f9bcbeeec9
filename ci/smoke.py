"""Runs the installed command once for each thing that a broken wheel could lack."""

import platform
import shlex
import subprocess
import sys
from pathlib import Path

TWO = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2];\n'
FILES = {
    "cx.qasm": TWO + "cx q[0],q[1];",
    "defined.qasm": TWO + "gate g(t) a,b { h b; cp(2*t) a,b; h b; }\ng(pi/2) q[0],q[1];",
    "braket.qasm": "OPENQASM 3.0; qubit[2] q; cnot q[0], q[1];",
    "loop.qasm": 'OPENQASM 3; include "stdgates.inc"; qubit[2] q;\nfor int i in [1:3] { ctrl @ x q[0], q[1]; }',
}
CASES = [
    ("the C module", 0, "examples/original.qasm examples/optimized.qasm"),
    ("the HTML report's assets", 1, "examples/original.qasm examples/broken.qasm --html report.html"),
    ("junit-xml", 0, "cx.qasm cx.qasm --junit report.xml"),
    ("the grammar", 0, "cx.qasm defined.qasm"),
    ("openqasm3", 0, "cx.qasm loop.qasm"),
    ("the dialects", 0, "cx.qasm braket.qasm"),
    ("simulation", 0, "amplitude examples/original.qasm 0000"),
    ("worker processes", 0, "mutate cx.qasm --jobs 2 --results results.jsonl --resume"),
    ("the shrinker", 1, """shrink cx.qasm --transpile 'sed s/cx/cz/ "$INPUT" >"$OUTPUT"'"""),
    ("the gate sets", 0, "cx.qasm defined.qasm --gate-set T"),
]
# Only here does the dd wheel bring CUDD. Elsewhere, what needs it must be undecided.
HAS_DD = (sys.platform, platform.machine()) == ("linux", "x86_64") and sys.version_info < (3, 14)


def qcheck(arguments: str) -> subprocess.CompletedProcess[str]:
    command = [Path(sys.executable).with_name("qcheck"), *shlex.split(arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


for name, text in FILES.items():
    Path(name).write_text(text)
cudd = HAS_DD or "CUDD: found" in qcheck("--version").stdout
CASES.append(("CUDD", 0 if cudd else 3, "cx.qasm defined.qasm --method sop --exact --no-reduce"))
for part, wanted, arguments in CASES:
    if (done := qcheck(arguments)).returncode != wanted:
        sys.exit(f"{part}: qcheck {arguments} exited with {done.returncode}, not {wanted}\n{done.stdout}{done.stderr}")
print(f"Python {platform.python_version()}, with{'' if cudd else 'out'} CUDD: all {len(CASES)} cases were answered")
