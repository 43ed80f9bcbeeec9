"""qcheck beside MQT QCEC, pair by pair in one run: verdicts, time and peak memory.

A FOLDER holds pairs.json: a list of {"name", "a", "b", "expect"}, with "args" where qcheck needs flags. QCEC sits
those out. With no folder, pairs are generated and compiled by Qiskit. Exits 1 if qcheck gives a wrong verdict.
"""

import argparse
import json
import re
import shlex
import sys
import tempfile
from collections import Counter
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from measure import Process, finish, load, paper_table, parser_for, print_table, progress, run_peer, run_qcheck

Row = dict[str, Any]


def scored(process: Process, expected: str, refused: bool) -> Row:
    verdict = "error" if refused else process.answer.get("verdict", "undecided")
    outcome = "right" if verdict == expected else {"undecided": "undecided", "error": "refused"}.get(verdict, "wrong")
    inside = process.answer.get("seconds") or process.seconds
    costs = {"seconds": process.seconds, "inside": inside, "megabytes": process.megabytes}
    return {"outcome": outcome, "method": process.answer.get("method"), **costs}


def suits_peer(pair: Row, tolerance: float) -> bool:
    match pair.get("args", []):
        case []:
            return bool(pair["expect"] != "error")
        case ["--tolerance", value]:
            return float(value) <= tolerance
    return False


def run_folder(folder: Path, arguments: argparse.Namespace) -> list[Row]:
    rows, limits = [], (arguments.timeout, arguments.repeats)
    for pair in json.loads((folder / "pairs.json").read_text()):
        if not re.search(arguments.only, pair["name"]):
            continue
        files = folder / pair["a"], folder / pair["b"]
        ours = run_qcheck([*files, *pair.get("args", []), *shlex.split(arguments.flags)], *limits)
        row = {"suite": folder.name, "name": pair["name"], "qcheck": scored(ours, pair["expect"], ours.status == 2)}
        if not arguments.alone and suits_peer(pair, arguments.peer_tolerance):
            peer = run_peer(["check", *files, arguments.timeout], *limits)
            row["qcec"] = scored(peer, pair["expect"], peer.status == 1)
        tools = [tool for tool in ("qcheck", "qcec") if tool in row]
        progress(pair["name"], *(word for t in tools for word in (f" {t}", row[t]["outcome"], row[t]["seconds"], "s")))
        rows.append(row)
    return rows


def comparable(rows: list[Row]) -> list[Row]:
    """A refusal or a wrong verdict has no meaningful time."""
    return [row for row in rows if "qcec" in row and row["qcec"]["outcome"] in ("right", "undecided")]


def cost(result: Row, key: str, timeout: float) -> float:
    """A pair left undecided counts as the time limit."""
    return float(result[key] if result["outcome"] == "right" or key == "megabytes" else timeout)


def summary(suite: str, rows: list[Row], timeout: float) -> list[object]:
    def right(tool: str) -> str:
        outcomes = [row[tool]["outcome"] for row in rows if tool in row]
        return f"{outcomes.count('right')} of {len(outcomes)}"

    def ratios(key: str, among: list[Row]) -> list[float]:
        return [cost(row["qcec"], key, timeout) / cost(row["qcheck"], key, timeout) for row in among]

    seconds = [row["qcheck"]["seconds"] for row in rows]
    cells: list[object] = [suite, right("qcheck"), right("qcec"), median(seconds), max(seconds)]
    both = comparable(rows)
    if not (decided := [row for row in both if row["qcec"]["outcome"] == "right"]):
        return cells + [None] * 4
    whole = ratios("seconds", decided)
    cells += [median(whole), geometric_mean(ratios("inside", both)), median(ratios("megabytes", decided))]
    return [*cells, sum(ratio < 1 for ratio in whole)]


def methods(rows: list[Row], suite: str) -> str:
    ours = [row["qcheck"] for row in rows if row["suite"] == suite]
    counts = Counter(each["method"] for each in ours if each["outcome"] == "right" and each["method"])
    return ", ".join(f"`{method}` {count}" for method, count in counts.most_common())


def report(rows: list[Row], timeout: float) -> None:
    suites = dict.fromkeys(row["suite"] for row in rows)
    headings = ["suite", "qcheck right", "QCEC right", "qcheck median s", "qcheck slowest s"]
    headings += ["process ratio", "inside ratio", "memory ratio", "qcheck slower on"]
    print_table(headings, (summary(suite, [row for row in rows if row["suite"] == suite], timeout) for suite in suites))
    print(
        "\nA ratio is QCEC's cost over qcheck's. Process and memory are medians over the pairs that QCEC decides."
        f"\nInside is the geometric mean of the time to read and check, with no verdict counted as {timeout:g} s."
    )
    print_table(["suite", "pairs that each method decided"], ([suite, methods(rows, suite)] for suite in suites))
    lost = [
        [f"{row['suite']}/{row['name']}", row["qcheck"]["outcome"], row["qcheck"]["seconds"], row["qcec"]["seconds"]]
        for row in comparable(rows)
        if cost(row["qcec"], "seconds", timeout) < cost(row["qcheck"], "seconds", timeout)
    ]
    if lost:
        print_table(["where QCEC is faster", "qcheck", "qcheck s", "QCEC s"], lost)
    report_paper({row["name"]: row["qcheck"] for row in rows})


def report_paper(ours: dict[str, Row]) -> None:
    """Pairs named CIRCUIT.o3, CIRCUIT.o3.missing and CIRCUIT.o3.reversed are set beside the paper's table."""
    variants, table = {"equivalent": ".o3", "missing": ".o3.missing", "reversed": ".o3.reversed"}, []
    for row in paper_table("equivalence"):
        if row["circuit"] + ".o3" in ours:
            cells = [row["circuit"], int(row["qubits"]), int(row["gates"])]
            for column, suffix in variants.items():
                result = ours.get(row["circuit"] + suffix)
                cells += [row[column], result and result["inside" if result["outcome"] == "right" else "outcome"]]
            table.append(cells)
    if table:
        print_table(["circuit", "qubits", "gates", *(h for v in variants for h in (f"{v}: paper", "qcheck"))], table)
        print("\nSeconds to read and check. The paper's are FeynmanDD's (arXiv 2509.08276), on another machine.")


def main() -> int:
    parser = parser_for(__doc__, timeout=10)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--only", default="", metavar="REGEX", help="the pairs whose names match")
    parser.add_argument("--flags", default="", help="more flags for qcheck, as in --flags='--method sop'")
    parser.add_argument("--alone", action="store_true", help="leave QCEC out")
    parser.add_argument(
        "--peer-tolerance",
        type=float,
        default=0,
        metavar="T",
        help="give QCEC the pairs whose only flag is a tolerance up to T as well. It keeps its own tolerance",
    )
    parser.add_argument("--load", nargs="+", type=Path, metavar="FILE", help="report on saved figures, and run nothing")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw both times of each pair, as .svg or .png")
    arguments = parser.parse_args()

    if arguments.load:
        saved = [load(path) for path in arguments.load]
        rows, arguments.timeout = [row for figures in saved for row in figures["rows"]], saved[0]["timeout"]
    else:
        with tempfile.TemporaryDirectory() as scratch:
            if not arguments.folders:
                from compiled import write_suite

                (generated := Path(scratch, "generated")).mkdir()
                write_suite(generated, arguments.quick)
            rows = [row for folder in arguments.folders or [generated] for row in run_folder(folder, arguments)]
    if not rows:
        sys.exit("No pair matches.")
    report(rows, arguments.timeout)
    if arguments.load:
        print(f"\nMeasured on {saved[0]['machine']}.")
    else:
        finish(arguments, rows)
    if arguments.plot:
        from plot import draw

        points: dict[str, list[tuple[float, float]]] = {}
        for row in comparable(rows):
            peer, ours = (cost(row[tool], "seconds", arguments.timeout) for tool in ("qcec", "qcheck"))
            points.setdefault(row["suite"], []).append((peer, ours))
        draw(points, arguments.timeout, arguments.plot)
    return any(row["qcheck"]["outcome"] == "wrong" for row in rows)


if __name__ == "__main__":
    sys.exit(main())
