"""A check, a mutation run or a batch as one list of items, which is all that the formats need to know."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..campaign.records import Case, Mutant, Mutation, gravest
from ..errors import InputError
from ..hints import NamedTuple
from ..result import Result
from . import text
from .places import introduce, side_by_side
from .words import counted, distance, listed, printable, printable_lines

VERDICT_WORDS = {
    "equivalent": "equivalent",
    "not_equivalent": "not equivalent",
    "undecided": "undecided",
    "error": "error",
}


class Place(NamedTuple):
    file: str
    first: int | None = None
    last: int | None = None


class Item(NamedTuple):
    """`grade` is the verdict whose exit code it earns, so a killed mutant's is "equivalent". Text is printable."""

    group: str
    name: str
    grade: str
    label: str
    summary: str
    body: str = ""
    seconds: float = 0.0
    marks: Sequence[tuple[str, Sequence[Place]]] = ()  # a message, and the places for it from best to worst
    result: Result | None = None


class Document(NamedTuple):
    title: str
    summary: str
    items: Sequence[Item]
    text: str

    @property
    def grade(self) -> str:
        return gravest(item.grade for item in self.items)


def of_check(result: Result, verbose: bool = False) -> Document:
    item = _checked(f"{result.original} and {result.candidate}", result, verbose)
    return Document(text.TITLES[result.verdict], f"{item.name} {item.summary}", [item], item.body)


def of_error(error: InputError) -> Document:
    item = _refused(error.file or "usage", error)
    return Document("ERROR", item.summary, [item], item.body)


def of_mutation(mutation: Mutation, verbose: bool = False) -> Document:
    check = of_check(mutation.pair, verbose)
    if not mutation.mutants:
        return check._replace(text=f"{check.text}\n\nNo mutants were made, since the pair must pass first.")
    items = [*check.items, *_mutants("mutants", mutation)]
    return Document(_title(items), _score(mutation), items, describe_mutation(mutation, verbose))


def of_case(case: Case) -> Document:
    if case.mutation is not None:
        return of_mutation(case.mutation)
    return of_error(case.error or InputError("no result")) if case.result is None else of_check(case.result)


def of_batch(cases: Sequence[Case], verbose: bool = False) -> Document:
    """Its text leaves out the line for each pair, which `case_line` gives as the pairs end."""
    items, paragraphs = [], []
    for case in cases:
        item = _case(case, verbose)
        items.append(item)
        if verbose or item.grade != "equivalent":
            paragraphs.append(f"ERROR  {item.name}\n{item.body}" if case.error else item.body)
        if case.mutation is not None and case.mutation.mutants:
            found = _mutants(f"mutants of {item.name}", case.mutation)
            items += [mutant for mutant in found[:-1] if mutant.grade != "equivalent"]
            items.append(found[-1]._replace(name=f"mutants of {item.name}"))
            if not case.mutation:
                paragraphs.append(describe_mutation(case.mutation, verbose))
    verdicts = Counter("error" if case.result is None else case.result.verdict for case in cases)
    parts = [f"{verdicts[v]:,} {word}" for v, word in (VERDICT_WORDS | {"error": "in error"}).items() if verdicts[v]]
    summary = f"{counted(len(cases), 'pair')}: {', '.join(parts)}"
    if mutations := [case.mutation for case in cases if case.mutation is not None and case.mutation.mutants]:
        killed, made = sum(m.killed for m in mutations), sum(len(m.mutants) for m in mutations)
        summary += f"; {killed:,} of {counted(made, 'mutant')} killed"
    if resumed := sum(case.resumed for case in cases):
        summary += f" ({resumed:,} from the earlier run)"
    return Document(_title(items), summary, items, "\n\n".join([*paragraphs, f"{_title(items)}  {summary}"]))


def case_line(case: Case) -> str:
    word = VERDICT_WORDS["error" if case.result is None else case.result.verdict]
    score = f"  ({_score(case.mutation)})" if case.mutation is not None and case.mutation.mutants else ""
    return f"{word:16}{printable(case.name)}{score}"


def describe_mutation(mutation: Mutation, verbose: bool = False) -> str:
    lines = []
    for mutant in mutation.mutants:
        lines.append(f"{mutant.status:11}{mutant.file}:{mutant.line}  {_change(mutant)}")
        if verbose or mutant.status != "killed":
            lines += [f"{'':11}{line}" for line in _mutant_notes(mutant)]
    closing = [f"{_title(_mutants('', mutation))}  {_score(mutation)}", *_score_notes(mutation)]
    if kept := [mutant.kept for mutant in mutation.mutants if mutant.kept]:
        closing.append(f"The mutants are kept as {kept[0]} and so on. Each starts with the command that replays it.")
    paragraphs = ["\n".join(map(printable, part)) for part in (lines, closing)]
    return "\n\n".join([text.describe(mutation.pair, verbose), *paragraphs])


def _title(items: Sequence[Item]) -> str:
    grade = gravest(item.grade for item in items)
    return {"equivalent": "PASSED", "not_equivalent": "FAILED"}.get(grade, text.TITLES[grade])


def _case(case: Case, verbose: bool) -> Item:
    if case.result is not None:
        return _checked(case.name, case.result, verbose)
    return _refused(case.name, case.error or InputError("no result"), case.original)


def _checked(name: str, result: Result, verbose: bool) -> Item:
    body, marks = text.describe(result, verbose), list[tuple[str, Sequence[Place]]]()
    if not result:
        for number, fault in enumerate(result.faults):
            sides = [side for side in (fault, fault.original) if side is not None]
            places = [Place(s.file) if s.indexed else Place(s.file, s.line_start, s.line_end) for s in sides]
            lines = [text.headline(result), introduce(result, number), *side_by_side(fault)]
            marks.append(("\n".join(map(printable, lines + text.findings(result))), places))
        marks = marks or [(body, [Place(result.candidate), Place(result.original)])]
    label, summary = VERDICT_WORDS[result.verdict], text.claim(result)
    return Item("pairs", printable(name), result.verdict, label, summary, body, result.seconds, marks, result)


def _refused(name: str, error: InputError, fallback: str | None = None) -> Item:
    body = printable_lines(str(error))
    places = [Place(error.file, error.line, error.line)] if error.file else []
    places += [Place(fallback)] if fallback else []
    return Item("pairs", printable(name), "error", "error", body.split("\n")[0], body, marks=[(body, places)])


def _mutants(group: str, mutation: Mutation) -> list[Item]:
    """An item for each mutant, and last the score."""
    items = []
    for number, mutant in enumerate(mutation.mutants, 1):
        name = printable(f"mutant {number} at {mutant.file}:{mutant.line}")
        grade = mutant.verdict if mutant.status == "undecided" else "equivalent"
        summary = printable(_change(mutant))
        body = "\n".join(map(printable, [f"{mutant.status}: {summary}", *_mutant_notes(mutant)]))
        marks = [] if mutant.status == "killed" else [(body, [Place(mutant.file, mutant.line, mutant.line)])]
        items.append(Item(group, name, grade, mutant.status, summary, body, mutant.seconds, marks))
    body = "\n".join([_score(mutation), *_score_notes(mutation)])
    if mutation.too_few_killed:
        marks = [(body, [Place(mutation.pair.candidate), Place(mutation.pair.original)])]
        return [*items, Item(group, "score", "not_equivalent", "too few killed", _score(mutation), body, marks=marks)]
    return [*items, Item(group, "score", "equivalent", "high enough", _score(mutation), body)]


def _change(mutant: Mutant) -> str:
    return f"{mutant.operator}: {mutant.before}" + (f" -> {mutant.after}" if mutant.after else "")


def _mutant_notes(mutant: Mutant) -> list[str]:
    lines = [line for note in mutant.notes for line in note.splitlines()]
    if mutant.distance_bound not in ((0, 0), (0, 2)):
        lines.insert(0, f"distance {distance(mutant.distance_bound)}")
    if mutant.replay:
        import shlex

        from ..campaign.shell import pasteable

        lines.append(f"replay: {pasteable(shlex.split(mutant.replay))}")
    return lines


def _score(mutation: Mutation) -> str:
    made = len(mutation.mutants)
    share = f"{mutation.killed * 1000 // made / 10:g}%"
    rest = f"{mutation.harmless:,} harmless, {mutation.undecided:,} undecided"
    return f"{mutation.killed:,} of {counted(made, 'mutant')} killed ({share}), {rest}"


def _score_notes(mutation: Mutation) -> list[str]:
    lines = []
    if mutation.too_few_killed:
        lines.append(
            f"That is below the {100 * mutation.min_killed:g}% that must be killed. "
            "A tighter --tolerance, or fewer options that weaken the check, would kill more."
        )
    if mutation.undecided:
        lines.append("Try a larger --timeout for the undecided ones. --keep DIR writes them out.")
    if mutation.idle_operators:
        lines.append(f"Operators that found nothing to change: {listed(mutation.idle_operators)}.")
    return lines
