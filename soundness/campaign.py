"""Runs cases, judges them, counts what happened, and shrinks a case that went wrong."""

from __future__ import annotations

import re
import traceback
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import partial
from multiprocessing import Pipe, get_context
from typing import Any, NamedTuple

import qcheck

from .case import Case
from .families import GROUP, group
from .judge import Complaint, judge
from .program import Op, Program
from .question import Question
from .relatives import asymmetries, untrue_mutants
from .scripts.judge import judge_scripts
from .write import Style


class Outcome(NamedTuple):
    number: int
    family: str
    verdict: str  # or "error"
    setting: str  # the --method, "exact", or the promoted stage
    method: str  # that decided
    limit: str  # that struck, and where
    complaints: list[Complaint]


def examine(case: Case) -> tuple[Any, list[Complaint]]:
    """The result, or None if there is none, and what is wrong with it. Only flags that make no sense may be refused."""
    try:
        result = case.run()
        if case.scripts:
            return result, list(judge_scripts((case.scripts[0][0], case.scripts[1][0]), case.options, result))
        complaints = judge(case, result)
        if case.mirrored:
            complaints += asymmetries(case, result)
        if case.mutants and result:
            complaints += untrue_mutants(case)
        return result, complaints
    except qcheck.InputError as error:
        return None, [] if Question(case).senseless else [Complaint("refused", str(error).splitlines()[0])]
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return None, [Complaint(f"crash: {type(error).__name__} in {place.name}", str(error))]


def examine_apart(case: Case) -> tuple[Any, list[Complaint]]:
    """The same in a process of its own, so that it survives a crash in C."""
    receiver, sender = Pipe(duplex=False)

    def child() -> None:
        result, complaints = examine(case)
        sender.send((None if result is None else result.to_dict(), complaints))

    process = get_context("fork").Process(target=child)
    with receiver:
        with sender:
            process.start()
        try:
            report, complaints = receiver.recv()
        except EOFError:
            report, complaints = None, []
    process.join()
    if process.exitcode:
        return None, [Complaint("crash: the process died", f"status {process.exitcode}")]
    return report and qcheck.Result.from_dict(report), complaints


def _limit(result: Any) -> str:
    notes = " ".join(result.notes) if result is not None else ""
    stage = re.search(r"ran out while ([a-z ]+)", notes)
    return f"time, {stage[1]}" if stage else "memory" * ("out of memory" in notes)


def run_group(seed: int, cases: int, only: str | None, number: int, apart: bool = False) -> list[Outcome]:
    family, members = group(seed, number, only)
    outcomes = []
    for index, case in enumerate(members[: cases - number * GROUP], number * GROUP):
        result, complaints = examine_apart(case) if apart else examine(case)
        verdict, method = (result.verdict, result.method or "") if result is not None else ("error", "")
        setting = "exact" if case.options.get("exact") else case.options.get("method", "auto")
        if case.stage:
            setting = f"{case.stage} {'alone' if case.alone else 'first'}"
        outcomes.append(Outcome(index, family, verdict, setting, method, _limit(result), complaints))
    return outcomes


def run(seed: int, cases: int, jobs: int = 1, only: str | None = None) -> Iterator[Outcome]:
    """The outcomes in order. When a worker dies, the next group is run case by case, and the rest start again."""
    work, done, groups = partial(run_group, seed, cases, only), 0, -(-cases // GROUP)
    while done < groups:
        pool = ProcessPoolExecutor(jobs, get_context("spawn"))
        try:
            for outcomes in pool.map(work, range(done, groups)):
                yield from outcomes
                done += 1
        except BrokenExecutor:
            yield from work(done, apart=True)
            done += 1
        finally:
            pool.shutdown(cancel_futures=True)


def summary(outcomes: list[Outcome]) -> str:
    verdicts = ("equivalent", "not_equivalent", "undecided", "error")
    lines = []
    for field in "family", "setting":
        counts = Counter((getattr(outcome, field), outcome.verdict) for outcome in outcomes)
        lines.append(f"{field:24}" + "".join(f"{verdict:>16}" for verdict in verdicts))
        for name in sorted({name for name, _ in counts}):
            lines.append(f"{name:24}" + "".join(f"{counts[name, verdict]:16,}" for verdict in verdicts))
        lines.append("")
    tallies = {
        "Decided by": Counter(outcome.method for outcome in outcomes if outcome.method),
        "Limits that struck": Counter(outcome.limit for outcome in outcomes if outcome.limit),
        "Disagreements": Counter(kind for outcome in outcomes for kind in {c.kind for c in outcome.complaints}),
    }
    for title, tally in tallies.items():
        lines.append(f"{title}: {'; '.join(f'{name} {count:,}' for name, count in tally.most_common()) or 'none'}")
    wrong = sum(bool(outcome.complaints) for outcome in outcomes)
    return "\n".join([*lines, f"{len(outcomes):,} cases, {wrong:,} with a disagreement"])


def _symptom(case: Case) -> str:
    result, complaints = examine_apart(case)
    return complaints[0].kind if complaints else getattr(result, "verdict", "error")


def shrunk(case: Case) -> Case:
    """A smaller case with the same first complaint or, if there is none, the same verdict."""
    examine(Case((Program(1, (Op("h", (0,)),)), Program(1, (Op("x", (0,)),))), {}))  # loads what every child would
    symptom = _symptom(case)
    while smaller := next((each for each in _smaller(case) if _symptom(each) == symptom), None):
        case = smaller
    return case


def _smaller(case: Case) -> Iterator[Case]:
    plain = tuple(style if style.form == "physical" else Style() for style in case.styles)
    if plain != case.styles:
        yield case._replace(styles=(plain[0], plain[1]))
    for name in sorted(case.options.keys() - {"initial_layout", "final_layout", "method", "exact", "timeout"}):
        yield case.without(name)
    if case.framed:
        return
    a, b = case.programs
    for op in dict.fromkeys(op for op in a.ops if op in b.ops):
        yield case._replace(programs=(a.with_ops(_without(a.ops, op)), b.with_ops(_without(b.ops, op))))
    for size in 32, 8, 3, 2, 1:
        for side, program in enumerate(case.programs):
            for start in range(0, len(program.ops), max(1, size // 2)):
                rest = program.with_ops(program.ops[:start] + program.ops[start + size :])
                yield case._replace(programs=(a, rest) if side else (rest, b))


def _without(ops: tuple[Op, ...], op: Op) -> tuple[Op, ...]:
    return ops[: ops.index(op)] + ops[ops.index(op) + 1 :]
