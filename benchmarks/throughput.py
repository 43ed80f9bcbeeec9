"""Reading a million gates, 1,000 mutants against 1,000 separate checks, and memory over 10,000 checks."""

import argparse
import gc
import os
import sys
import tempfile
import time
import timeit
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path

import circuits
from compiled import compile_text, without_a_cnot
from measure import finish, parser_for, print_table, progress, run_qcheck

import qcheck
from qcheck.options import Options
from qcheck.read import read_circuit

Table = tuple[list[str], list[list[object]]]


def reading(folder: Path, arguments: argparse.Namespace) -> Table:
    count, rows = 10_000 if arguments.quick else 1_000_000, []
    gates = list(circuits.native_gates(127, count))
    for version in (2, 3):
        (path := folder / "flat.qasm").write_text(circuits.program(127, gates, version))
        read = partial(read_circuit, path, Options())
        seconds = min(timeit.repeat(read, number=1, repeat=arguments.repeats))
        rows.append([f"OpenQASM {version}", len(read()), path.stat().st_size / 2**20, seconds])
    return ["flat file", "gates", "MB", "seconds to read"], rows


def mutants(folder: Path, arguments: argparse.Namespace) -> Table:
    """The separate checks are of the very mutants, kept as files, in this one process."""
    count, steps = (30, 2) if arguments.quick else (1000, 21)
    original, candidate = folder / "original.qasm", folder / "candidate.qasm"
    original.write_text(text := circuits.spin_chain(24, steps))
    candidate.write_text(compile_text(text))
    words = ["mutate", original, candidate, "--count", count, "--seed", 1, "--jobs", 1]
    shared = run_qcheck(words, arguments.timeout, arguments.repeats)
    if not run_qcheck([*words, "--keep", folder / "kept"], arguments.timeout).answer.get("mutants"):
        sys.exit(f"qcheck mutate gave no mutants within {arguments.timeout:g} s.")
    kept = sorted((folder / "kept").glob("*.qasm"))
    start = time.perf_counter()
    verdicts = Counter(qcheck.check(original, path, timeout=arguments.timeout).verdict for path in kept)
    separate, gates = time.perf_counter() - start, len(read_circuit(candidate, Options()))
    rows = [
        ["`qcheck mutate --jobs 1`", *map(shared.answer.get, ("killed", "harmless", "undecided")), shared.seconds],
        ["separate checks", *(verdicts[v] for v in ("not_equivalent", "equivalent", "undecided")), separate],
    ]
    return [f"{len(kept):,} mutants of {gates:,} gates", "killed", "harmless", "undecided", "seconds"], rows


def growth(_: Path, arguments: argparse.Namespace) -> Table:
    """The checks take turns through both the exact and the numeric method, CUDD, a fault's report and a refusal."""
    adder, chain = circuits.adder(2), circuits.spin_chain(4, 1)
    checks = [
        (adder, compile_text(adder), {}),
        (circuits.ghz(5), compile_text(circuits.ghz(5)), {"method": "sop", "no_reduce": True}),
        (chain, compile_text(chain), {}),
        (chain, without_a_cnot(compile_text(chain)), {}),
        (adder, adder + "cx q[0];", {}),
    ]
    total, rows = 100 if arguments.quick else 10_000, []
    for done in range(1, total + 1):
        original, candidate, options = checks[done % len(checks)]
        with suppress(qcheck.InputError):
            qcheck.check(original, candidate, **options)
        if done % (total // 5) == 0 or done == total // 10:
            gc.collect()
            resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            rows.append([done, resident // 1024, sys.getallocatedblocks(), len(os.listdir("/proc/self/fd"))])
            progress(*rows[-1])
    return ["checks in one process", "resident kB", "Python blocks", "open files"], rows


def main() -> None:
    makers = {"growth": growth, "reading": reading, "mutants": mutants}
    parser = parser_for(__doc__, timeout=120)
    parser.add_argument("--only", choices=makers, help="one of the tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        tables = {
            name: make(Path(scratch), arguments) for name, make in makers.items() if arguments.only in (None, name)
        }
    for table in tables.values():
        print_table(*table)
    finish(arguments, tables)


if __name__ == "__main__":
    main()
