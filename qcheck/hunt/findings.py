"""A run of the fuzzer or the shrinker as a report."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..report.document import WORDS, Document, Item
from ..report.words import printable, printable_lines
from ..result import SCHEMA
from ..verdict import Verdict
from .counterexample import report_on
from .runs import Haul

TITLES = {Verdict.EQUIVALENT: "NOTHING FOUND", Verdict.NOT_EQUIVALENT: "MISCOMPILED", Verdict.UNDECIDED: "UNDECIDED"}


def document_of(haul: Haul, folder: Path | None) -> Document:
    summary, found = printable_lines(haul.summary), haul.found
    parts = [summary, *([report_on(found, keywords=False)] if found else [])]
    parts += [f"Both circuits, the report and a regression test are in {printable(str(folder))}"] * bool(folder)
    text, line = "\n\n".join(parts), summary.partition("\n")[0]
    marks = [] if haul.verdict == Verdict.EQUIVALENT else [(text, ())]
    label, result = WORDS[haul.verdict] if found else TITLES[haul.verdict].lower(), found.result if found else None
    item = Item("compilers", "the compiler", haul.verdict, label, line, text, 0.0, marks, result)
    return Document(TITLES[haul.verdict], line, [item], text)


def data_of(haul: Haul, folder: Path | None) -> dict[str, Any]:
    example = None
    if found := haul.found:
        circuits = {"original": found.original, "candidate": found.candidate}
        example = {side: each if isinstance(each, str) else None for side, each in circuits.items()}
        example |= {"folder": str(folder) if folder else None}
    result = {"result": haul.found.result.to_dict() if haul.found else None}
    return {"schema": SCHEMA, "verdict": haul.verdict.value, "counts": dict(haul.counts), "example": example, **result}
