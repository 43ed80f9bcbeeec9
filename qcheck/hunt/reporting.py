"""A run of the fuzzer or the shrinker as a report."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..report.document import VERDICT_WORDS, Document, Item
from ..report.words import printable, printable_lines
from ..result import SCHEMA
from ..verdict import Verdict
from .counterexample import report_on
from .runs import HuntResult

HUNT_TITLES = {
    Verdict.EQUIVALENT: "NOTHING FOUND",
    Verdict.NOT_EQUIVALENT: "MISCOMPILED",
    Verdict.UNDECIDED: "UNDECIDED",
}


def document_of(run: HuntResult, folder: Path | None) -> Document:
    summary, found = printable_lines(run.summary), run.found
    parts = [summary, *([report_on(found, keywords=False)] if found else [])]
    parts += [f"Both circuits, the report and a regression test are in {printable(str(folder))}"] * bool(folder)
    text, line = "\n\n".join(parts), summary.partition("\n")[0]
    marks = [] if run.verdict == Verdict.EQUIVALENT else [(text, ())]
    label, result = (
        VERDICT_WORDS[run.verdict] if found else HUNT_TITLES[run.verdict].lower(),
        found.result if found else None,
    )
    item = Item("compilers", "the compiler", run.verdict, label, line, text, 0.0, marks, result)
    return Document(HUNT_TITLES[run.verdict], line, [item], text)


def data_of(run: HuntResult, folder: Path | None) -> dict[str, Any]:
    example = None
    if found := run.found:
        circuits = {"original": found.original, "candidate": found.candidate}
        example = {side: each if isinstance(each, str) else None for side, each in circuits.items()}
        example |= {"folder": str(folder) if folder else None}
    result = {"result": run.found.result.to_dict() if run.found else None}
    return {"schema": SCHEMA, "verdict": run.verdict, "counts": dict(run.counts), "example": example, **result}
