"""What the benchmarks share: timing a whole process, saving figures, and printing Markdown."""

import argparse
import csv
import json
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).parent
VERSION = 1  # of the saved figures
GRACE = 2  # seconds that a process may outlive its own time limit
ADDRESS_SPACE = 6 << 30

# A child's peak memory starts from its parent's, so a bare interpreter stands between us and the one measured.
LAUNCHER = f"""
import os, resource, signal, sys, time
limit, *command = sys.argv[1:]
hard = resource.getrlimit(resource.RLIMIT_AS)[1]
resource.setrlimit(resource.RLIMIT_AS, ({ADDRESS_SPACE} if hard < 0 else min(hard, {ADDRESS_SPACE}), hard))
start = time.perf_counter()
child = os.posix_spawn(command[0], command, os.environ)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.setitimer(signal.ITIMER_REAL, float(limit))
_, status, usage = os.wait4(child, 0)
print("\\n", os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""


class Process(NamedTuple):
    status: int
    seconds: float
    megabytes: float
    answer: dict[str, Any]  # the JSON that it printed, if any
    errors: str


def run(command: Sequence[object], timeout: float, repeats: int = 1) -> Process:
    """The fastest of `repeats` runs. A run of over 2 s is not repeated."""
    runs: list[Process] = []
    while len(runs) < repeats and not (runs and runs[0].seconds > 2):
        launch = [sys.executable, "-S", "-c", LAUNCHER, str(timeout + GRACE), *map(str, command)]
        done = subprocess.run(launch, capture_output=True, text=True, check=True)
        output, _, usage = done.stdout.rstrip().rpartition("\n")
        status, seconds, peak = usage.split()
        try:
            answer = json.loads(output)
        except ValueError:
            answer = {}
        megabytes = int(peak) / (2**20 if sys.platform == "darwin" else 2**10)
        runs.append(Process(int(status), float(seconds), megabytes, answer, done.stderr))
    return min(runs, key=lambda process: process.seconds)


def qcheck_command() -> str:
    command = shutil.which("qcheck", path=os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
    if command is None:
        sys.exit("There is no qcheck on PATH. Run: pip install '.[bench]'")
    return command


def run_qcheck(arguments: Sequence[object], timeout: float, repeats: int = 1) -> Process:
    process = run([qcheck_command(), *arguments, "--format", "json", "--timeout", timeout], timeout, repeats)
    if process.status == 2:
        print(process.errors, file=sys.stderr)
    return process


def run_peer(arguments: Sequence[object], timeout: float, repeats: int = 1) -> Process:
    process = run([sys.executable, HERE / "peers.py", *arguments], timeout, repeats)
    if "ModuleNotFoundError" in process.errors:
        sys.exit("MQT is not installed. Run: pip install '.[bench]'")
    return process


def parser_for(description: str | None, timeout: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it runs")
    parser.add_argument("--timeout", type=float, default=timeout, help="seconds for each run (default %(default)g)")
    parser.add_argument("--repeats", type=int, default=3, help="keep the fastest of this many runs (default 3)")
    parser.add_argument("--save", type=Path, metavar="FILE", help="write the figures as JSON")
    return parser


def machine() -> str:
    information = Path("/proc/cpuinfo")
    lines = information.read_text().splitlines() if information.exists() else []
    model = next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parts = [f"{model}, {cores} cores", f"Python {platform.python_version()}"]
    for package in ("qcheck-verify", "mqt.qcec", "mqt.ddsim", "qiskit", "qiskit-aer"):
        try:
            parts.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    return "; ".join(parts)


def finish(arguments: argparse.Namespace, rows: object) -> None:
    print(f"\nMeasured on {machine()}.")
    if arguments.save:
        figures = {"version": VERSION, "machine": machine(), "timeout": arguments.timeout, "rows": rows}
        arguments.save.write_text(json.dumps(figures, indent=1) + "\n")


def load(path: Path) -> dict[str, Any]:
    figures: dict[str, Any] = json.loads(path.read_text())
    if figures["version"] > VERSION:
        sys.exit(f"{path} has version {figures['version']}, and these scripts read up to {VERSION}.")
    return figures


def paper_table(name: str) -> list[dict[str, str]]:
    lines = (HERE / "paper" / f"{name}.csv").read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def progress(*words: object) -> None:
    print(*map(cell, words), file=sys.stderr, flush=True)


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 1 else f"{value:.2g}"
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value).replace("|", r"\|")


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in [headings, ["---"] + ["---:"] * (len(headings) - 1), *rows]:
        print("| " + " | ".join(map(cell, row)) + " |")
