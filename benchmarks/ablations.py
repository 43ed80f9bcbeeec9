"""What each step of the exact method buys: cancelling, reducing, binary synthesis and the variable orders.

The last table shows that the diagram of a linear network grows linearly with its width.
The orders are timed on generated circuits, or on FOLDER/cases.json: a list of {"name", "command"}.
"""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import circuits
from compiled import compile_text, without_a_cnot
from measure import Process, finish, parser_for, print_table, progress, run_qcheck

STEPS_OFF = {
    "all steps": "",
    "no cancelling": "cancel",
    "no reducing": "reduce",
    "neither": "cancel,reduce",
    "nor binary synthesis": "cancel,reduce,binary",
}
ORDERS = {name: ["--order", name] for name in ("auto", "qubit", "gate", "tensor")}
ORDERS["qubit, sifted"] = ["--order", "qubit", "--sift"]
CLIFFORD_T = ["h", "x", "s", "sdg", "t", "tdg", "cx"]

Table = tuple[list[str], list[list[object]]]


class Bench:
    def __init__(self, arguments: argparse.Namespace, folder: Path) -> None:
        self.arguments, self.folder = arguments, folder
        self.disagreements: list[str] = []

    def file(self, name: str, text: str) -> Path:
        (path := self.folder / f"{name}.qasm").write_text(text)
        return path

    def run(self, words: list[object], off: str = "") -> Process:
        with patch.dict(os.environ, _QCHECK_SOP_OFF=off):
            return run_qcheck(words, self.arguments.timeout, self.arguments.repeats)

    def steps(self) -> Table:
        families = {"adder_4": circuits.adder(4), "ghz_100": circuits.ghz(100)}
        if not self.arguments.quick:
            families |= {
                "adder_64": circuits.adder(64),
                "ghz_2000": circuits.ghz(2000),
                "bv_1000": circuits.bernstein_vazirani(1000),
                "linear_30_5": circuits.linear_network(30, 5),
                "grid_5x5": circuits.grid(5, 5, 10),
            }
        rows = []
        for family, text in families.items():
            original, sound = self.file(family, text), compile_text(text, basis=CLIFFORD_T)
            for name, candidate in (family, sound), (f"{family}, a CNOT missing", without_a_cnot(sound)):
                words = [original, self.file("candidate", candidate), "--method", "sop"]
                runs = [self.run(words, off) for off in STEPS_OFF.values()]
                if len({run.status for run in runs} & {0, 1}) > 1:
                    self.disagreements.append(name)
                rows.append([name, *(run.answer["seconds"] if run.status in (0, 1) else "undecided" for run in runs)])
                progress(*rows[-1])
        return ["seconds to read and check", *STEPS_OFF], rows

    def cases(self) -> dict[str, list[object]]:
        if folder := self.arguments.folder:
            listed = {case["name"]: case["command"] for case in json.loads((folder / "cases.json").read_text())}
            return {name: [verb, folder / file, *rest] for name, (verb, file, *rest) in listed.items()}
        cases: dict[str, list[object]] = {}
        for rows, columns in [(4, 4)] if self.arguments.quick else [(4, 4), (5, 5), (5, 6)]:
            for coupler in ("cz", "iswap"):
                path = self.file(name := f"{coupler}_{rows}x{columns}", circuits.grid(rows, columns, 10, coupler))
                cases[name] = ["amplitude", path, "0" * rows * columns]
        cases["linear_40_7"] = ["amplitude", self.file("linear", circuits.linear_network(40, 7)), "0" * 40]
        return cases | {f"{name}, not reduced": [*words, "--no-reduce"] for name, words in cases.items()}

    def orders(self) -> Table:
        rows = []
        for name, words in self.cases().items():
            runs = [self.run(words + flags) for flags in ORDERS.values()]
            best = min((run.seconds for run in runs[1:] if not run.status), default=None)
            ratio = runs[0].seconds / best if best and not runs[0].status else None
            rows.append([name, *("no answer" if run.status else run.seconds for run in runs), ratio])
            progress(*rows[-1])
        return ["seconds as a process", *ORDERS, "auto over the best"], rows

    def linear(self) -> Table:
        rows = []
        for width in (25, 50) if self.arguments.quick else (25, 50, 100, 200, 400):
            path = self.file("linear", circuits.linear_network(width, 5))
            run = self.run(["amplitude", path, "0" * width, "--no-reduce", "--order", "qubit"])
            nodes = next((step["nodes"] for step in run.answer.get("steps", ()) if "nodes" in step), None)
            rows.append([width, path.read_text().count(";") - 3, nodes, nodes and nodes / width, run.seconds])
            progress(*rows[-1])
        return ["n, at k = 5", "gates", "diagram nodes", "nodes a qubit", "seconds as a process"], rows


def main() -> int:
    parser = parser_for(__doc__, timeout=10)
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER")
    parser.add_argument("--only", choices=("steps", "orders", "linear"), help="one of the tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments, Path(scratch))
        makers = {"steps": bench.steps, "orders": bench.orders, "linear": bench.linear}
        tables = {name: make() for name, make in makers.items() if arguments.only in (None, name)}
    for table in tables.values():
        print_table(*table)
    finish(arguments, tables)
    for name in bench.disagreements:
        progress(f"The verdict on {name} depends on the steps.")
    return bool(bench.disagreements)


if __name__ == "__main__":
    sys.exit(main())
