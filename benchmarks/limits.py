"""How far the command goes past --timeout and --memory-limit, on inputs that are made to strain them.

A row holds if it ends within 1 s of the timeout, and within 10% of the memory limit above a small check's size.
"""

import io
import os
import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import HERE, finish, parser_for, print_table, progress, run_qcheck

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
HEAD_3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
Case = tuple[list[object], float, float]  # the arguments, the timeout and the memory limit


def random_gates(width: int, count: int, seed: int, kinds: str) -> str:
    """`kinds` are statements, separated by |, on the qubits {0}, {1} and {2} and with the angle {3}."""
    generator, statements = random.Random(seed), kinds.split("|")
    lines = (
        generator.choice(statements).format(*generator.sample(range(width), 3), generator.random()) + ";\n"
        for _ in range(count)
    )
    return "".join(lines)


def garbled_qpy() -> bytes:
    """Its header says that it has millions of qubits."""
    from qiskit import QuantumCircuit, qpy

    stream = io.BytesIO()
    qpy.dump(QuantumCircuit(0x123, name="c"), stream)
    return stream.getvalue().replace(b"\0\0\x01\x23", b"\x02\0\x01\x23", 1)


def cases(folder: Path, scale: float) -> Iterator[tuple[str, Callable[[], Case]]]:
    def pair(first: str, second: str) -> list[object]:
        paths = folder / "a.qasm", folder / "b.qasm"
        for path, text in zip(paths, (first, second), strict=True):
            path.write_text(text)
        return [*paths]

    def unrelated(width: int, count: int, kinds: str) -> list[object]:
        return pair(*(f"{HEAD}qreg q[{width}];\n{random_gates(width, count, seed, kinds)}" for seed in (1, 2)))

    def long(extra: str) -> list[object]:
        text = f"{HEAD}qreg q[100];\n" + random_gates(100, 10_000, 0, ROTATIONS) * int(300 * scale)
        return pair(text, text + extra)

    def huge_file() -> Path:
        with open(folder / "huge.toml", "wb") as file:
            file.truncate(2**30)
        return folder / "huge.toml"

    def silent_pipe() -> Case:
        os.mkfifo(folder / "pipe")
        return [folder / "pipe", folder / "pipe"], 1, 100

    def damaged() -> Case:
        (folder / "garbled.qpy").write_bytes(garbled_qpy())
        return [folder / "garbled.qpy"] * 2, 5, 300

    million = int(10**6 * scale)
    idle = f"{HEAD}qreg q[{million}];\nh q[0];\ncx q[0],q[{million - 1}];\n"
    broadcast = f"{HEAD}qreg q[{million}];\ncreg c[1000];\nmeasure q[0] -> c[0];\nif(c==1) x q;\n"
    loop = HEAD_3 + "qubit[30] q;\nbit c;\nc = measure q[0];\nwhile (c) {{\n{}c = measure q[0];\n}}\n"
    wide = f"{HEAD_3}qubit[400] q;\nctrl(399) @ x {','.join(f'q[{k}]' for k in range(400))};\n"
    yield "three million gates", lambda: (long(""), 20, 500)
    yield "three million gates, a fault", lambda: (long("t q[3];\n"), 3, 2000)
    yield "idle qubits", lambda: (pair(idle, idle), 5, 50)
    yield "idle qubits, a fault", lambda: (pair(idle, idle + "t q[7];\n"), 5, 50)
    yield "batch on a 1 GiB file", lambda: (["batch", huge_file()], 1, 50)
    yield "garbled QPY", damaged
    yield "a silent pipe", silent_pipe
    yield "a broadcast if", lambda: (pair(broadcast, broadcast), 1, 500)
    yield "sum of powers, CUDD", lambda: ([*unrelated(40, 4000, CLIFFORD_T), "--method", "sop", "--no-reduce"], 3, 50)
    yield "classical, CUDD", lambda: ([*unrelated(60, 3000, "ccx q[{0}],q[{1}],q[{2}]"), "--exact"], 3, 50)
    yield "frame", lambda: (unrelated(2000, int(100_000 * scale), ROTATIONS), 2, 100)
    yield "unfold", lambda: (pair(wide, f"{HEAD}qreg q[400];\n{random_gates(400, 50_000, 0, CLIFFORD_T)}"), 2, 50)
    yield "programs", lambda: (pair(*(loop.format(random_gates(30, 3000, k, ROTATIONS)) for k in (1, 2))), 2, 50)
    yield "dense", lambda: ([*unrelated(10, 300, ROTATIONS), "--tolerance", "1.9999"], 2, 300)
    yield "state vectors", lambda: ([*unrelated(24, 2000, ROTATIONS), "--inputs", "zero"], 3, 100)


CLIFFORD_T = "h q[{0}]|t q[{0}]|cx q[{0}],q[{1}]"
ROTATIONS = "rz({3}) q[{0}]|sx q[{0}]|cx q[{0}],q[{1}]"


def main() -> None:
    parser = parser_for(__doc__, timeout=60)
    parser.add_argument("--only", default="", metavar="WORDS", help="the cases whose names hold this")
    arguments, rows = parser.parse_args(), []
    small = run_qcheck([HERE.parent / "examples" / name for name in ("original.qasm", "optimized.qasm")], 60)
    with tempfile.TemporaryDirectory() as folder:
        for name, make in cases(Path(folder), 0.02 if arguments.quick else 1):
            if arguments.only in name:
                words, timeout, megabytes = make()
                timeout = min(timeout, arguments.timeout)
                done = run_qcheck([*words, "--memory-limit", megabytes], timeout)
                grown = done.megabytes - small.megabytes
                holds = "yes" if done.seconds <= timeout + 1 and grown <= 1.1 * megabytes else "no"
                rows.append([name, done.answer.get("verdict"), timeout, done.seconds, megabytes, grown, holds])
                progress(*rows[-1], *done.answer.get("notes", ())[-1:])
    print_table(["case", "verdict", "timeout", "seconds", "memory limit", "MB above a small check", "holds"], rows)
    finish(arguments, rows)


if __name__ == "__main__":
    main()
