"""python -m soundness: checks qcheck against dense linear algebra on generated pairs."""

from __future__ import annotations

import argparse
import os
import sys
import time
from pathlib import Path

# Small matrices gain nothing from threads. These are read when the libraries load.
for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS":
    os.environ[variable] = "1"

# Unless the checkout's C is built in place, the installed qcheck is the one to test.
ROOT = Path(__file__).parents[1]
if not any(ROOT.glob("qcheck/native/_c.*so")):
    sys.path[:] = [*(entry for entry in sys.path if Path(entry).resolve() != ROOT.resolve()), str(ROOT)]

from . import campaign, families, interference  # noqa: E402


def replay(arguments: argparse.Namespace, number: int) -> int:
    family, cases = families.group(arguments.seed, number // families.GROUP, arguments.only)
    case = cases[number % families.GROUP]
    if arguments.shrink:
        case = campaign.shrunk(case)
    print(f"case {number}, {family}: {case.story}")
    if arguments.write:
        print(case.save(arguments.write, f"{arguments.seed}-{number}"))
    result, complaints = campaign.examine_apart(case)
    if result is not None:
        print(f"{result.verdict} by {result.method}, {result.distance_bound} at {result.tolerance}", *result.notes)
    for kind, detail in complaints:
        print(f"{kind}: {detail}")
    return bool(complaints)


def main() -> int:
    parser = argparse.ArgumentParser("python -m soundness", description=__doc__)
    parser.add_argument("--cases", type=int, default=2000, metavar="N")
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument("--jobs", type=int, default=1, metavar="J", help="processes")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--family", dest="only", choices=families.FAMILIES, help="only cases of this kind")
    only.add_argument("--stage", dest="only", choices=interference.STAGES, help="only this stage, alone and first")
    parser.add_argument("--first", action="store_true", help="stop at the first disagreement")
    parser.add_argument("--undecided", action="store_true", help="list the undecided cases too")
    parser.add_argument("--replay", type=int, nargs="+", metavar="CASE", help="run only the cases with these numbers")
    parser.add_argument("--shrink", action="store_true", help="with --replay, drop what the symptom does not need")
    parser.add_argument("--write", type=Path, metavar="DIR", help="with --replay, write the files there")
    arguments = parser.parse_args()
    if arguments.cases < 1 or arguments.jobs < 1:
        parser.error("--cases and --jobs must be at least 1")
    if arguments.replay:
        return max([replay(arguments, number) for number in arguments.replay])

    start, outcomes = time.monotonic(), []
    for outcome in campaign.run(arguments.seed, arguments.cases, arguments.jobs, arguments.only):
        outcomes.append(outcome)
        label = f"case {outcome.number} ({outcome.family}, {outcome.setting})"
        for kind, detail in outcome.complaints:
            print(f"{label}: {kind}: {detail}", flush=True)
        if arguments.undecided and outcome.verdict == "undecided":
            print(f"{label}: undecided {outcome.limit}", flush=True)
        if arguments.first and outcome.complaints:
            break
    print(f"{campaign.summary(outcomes)}, in {time.monotonic() - start:.0f} s")
    return any(outcome.complaints for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(int(main()))
