"""The words of the watch: a test's failure, and the counts at the end of the run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from ..report.words import counted, listed, printable, shortened
from .runs import BROKEN, RUN_STATUSES, UNDECIDED, UNREADABLE, Judgement

MOST_ROWS = 20

Row = tuple[str, str, str, int]  # a status, a pass, a reason and a count: plain values, which xdist can send


def rows_of(judgements: Iterable[Judgement]) -> list[Row]:
    counts = Counter((each.status, each.name, each.reason) for each in judgements)
    return [(*key, count) for key, count in counts.items()]


def failure(broken: Sequence[Judgement], marker: str) -> str:
    first, others = broken[0], list(dict.fromkeys(printable(each.name) for each in broken[1:]))
    opening = f"qcheck: the pass {' '.join(filter(None, (first.name, first.reason)))} broke a circuit."
    paragraphs = [printable(opening), str(first.result)]
    if others:
        paragraphs.append(f"{counted(len(broken) - 1, 'more run')} did too, of {listed(others)}.")
    paragraphs.append(f"If it does so on purpose, mark the test: @pytest.mark.{marker}({first.name!r})")
    return "\n\n".join(paragraphs)


class Summary:
    def __init__(self) -> None:
        self.counts: Counter[tuple[str, str]] = Counter()
        self.examples: dict[tuple[str, str], str] = {}

    def add(self, test: str, rows: Iterable[Row]) -> None:
        for status, name, reason, count in rows:
            self.counts[status, name] += count
            self.examples.setdefault((status, name), f"{test}: {shortened(reason, 100)}" if reason else test)

    def lines(self, verbose: bool) -> list[str]:
        if not self.counts:
            return ["No Qiskit pass, TKET pass or Cirq transformer ran."]
        totals = {status: sum(n for key, n in self.counts.items() if key[0] == status) for status in RUN_STATUSES}
        parts = ", ".join(f"{total:,} {status}" for status, total in totals.items() if total)
        shown = reversed(RUN_STATUSES) if verbose else (BROKEN, UNDECIDED, UNREADABLE)
        rows = [
            printable(f"  {status:11}{key[1]}, {counted(self.counts[key], 'run')}, as in {self.examples[key]}")
            for status in shown
            for key in sorted(self.counts)
            if key[0] == status
        ]
        if len(rows) > MOST_ROWS and not verbose:
            rows[MOST_ROWS:] = [f"  and {len(rows) - MOST_ROWS:,} more, which -v shows"]
        return [f"{counted(sum(totals.values()), 'pass run')}: {parts}", *rows]
