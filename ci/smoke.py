"""Runs the installed command once for each thing that a broken wheel could lack."""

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
    ("CUDD and gmpy2", 0, "cx.qasm defined.qasm --method sop --exact --no-reduce"),
    ("the gate sets", 0, "cx.qasm defined.qasm --gate-set T"),
]

for name, text in FILES.items():
    Path(name).write_text(text)
for part, wanted, arguments in CASES:
    command = [Path(sys.executable).with_name("qcheck"), *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    if done.returncode != wanted:
        sys.exit(f"{part}: qcheck {arguments} exited with {done.returncode}, not {wanted}\n{done.stdout}{done.stderr}")
print(f"The installed command answered all {len(CASES)} cases")
