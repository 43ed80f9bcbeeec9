"""GitHub's workflow commands: an annotation on the lines of each fault, then the text report for the log."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence

from .document import Document, Place
from .words import counted, defused, printable, shortened

MOST_OF_A_LEVEL, MOST_CHARACTERS = 10, 4096  # what GitHub shows for one step


def render(document: Document, undecided: str = "error") -> str:
    """`undecided` is the level of an undecided item's annotations."""
    levels = {"equivalent": "notice", "undecided": undecided}
    # Every item's first mark comes before any item's second, so that one pair cannot use up the limit.
    marks = sorted(
        ((n, item, mark) for item in document.items for n, mark in enumerate(item.marks)), key=lambda m: m[0]
    )
    lines, seen = [], Counter[str]()
    for _, item, (message, places) in marks:
        level = levels.get(item.grade, "error")
        seen[level] += 1
        if seen[level] <= MOST_OF_A_LEVEL:
            lines.append(annotation(level, f"qcheck: {item.label}", message, places))
    if hidden := len(marks) - len(lines):
        lines.append(f"GitHub shows {MOST_OF_A_LEVEL} annotations of a kind. {counted(hidden, 'more finding')} below.")
    return "\n".join([*lines, defused(document.text)])


def annotation(level: str, title: str, message: str, places: Sequence[Place] = ()) -> str:
    properties: dict[str, object] = {}
    if place := _in_repository(places):
        properties["file"] = printable(place.file)
        if place.first:
            properties |= {"line": place.first, "endLine": max(place.first, place.last or 0)}
    properties["title"] = title
    spelt = ",".join(f"{name}={_escaped(str(value), ':,')}" for name, value in properties.items())
    return f"::{level} {spelt}::{_escaped(shortened(message.replace('##[', '## ['), MOST_CHARACTERS))}"


def _in_repository(places: Sequence[Place]) -> Place | None:
    """The first place that GitHub can show, by its path from the root of the checkout."""
    root = os.path.realpath(os.environ.get("GITHUB_WORKSPACE") or os.curdir)
    for place in places:
        path = os.path.relpath(os.path.realpath(printable(place.file)), root)
        if path.split(os.sep)[0] != os.pardir:
            return place._replace(file=path)
    return places[0] if places else None


def _escaped(text: str, also: str = "") -> str:
    for character in "%\r\n" + also:
        text = text.replace(character, f"%{ord(character):02X}")
    return text
