"""How results show themselves in Python: `repr`, `print` and a notebook's cell."""

from __future__ import annotations

from ..campaign.records import Mutation
from ..result import Result
from . import text
from .words import counted, printable, shortened


def line(record: Result | Mutation) -> str:
    if isinstance(record, Mutation):
        counts = f"{record.killed:,} of {counted(len(record.mutants), 'mutant')} killed"
        rest = f"{record.harmless:,} harmless, {record.undecided:,} undecided"
        return f"<Mutation {record.verdict}: {counts}, {rest}>"
    names = " and ".join(shortened(printable(name), 60) for name in (record.original, record.candidate))
    count = sum(not fault.same_as_previous for fault in record.faults)
    places = f", in {counted(count, 'place')}" if count else ""
    return f"<Result {record.verdict}: {names} {text.claim(record)}{places}>"


def report(record: Result | Mutation) -> str:
    if isinstance(record, Result):
        return text.describe(record, keywords=True)
    from .document import of_mutation

    return of_mutation(record).text


def html(record: Result | Mutation) -> str:
    from .document import of_check, of_mutation
    from .page import fragment

    return fragment(of_check(record) if isinstance(record, Result) else of_mutation(record))
