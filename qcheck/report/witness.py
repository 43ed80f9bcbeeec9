"""The sentences on an input that shows a difference, and on the flags under which there is none."""

from __future__ import annotations

from itertools import groupby

from ..options import make_options
from ..result import Result, Witness
from .words import digits_to_tell, listed


def witness_and_flags(result: Result, keywords: bool) -> list[str]:
    lines = [_witness(result.witness)] if result.witness else []
    if result.accepting_flags:
        spelt = f" (in Python, {_as_keywords(result.accepting_flags)})" if keywords else ""
        passing = f"They pass with {' '.join(map(_quoted, result.accepting_flags))}{spelt}."
        lost = not result.faults and set(result.accepting_flags[::2]) - {"--tolerance"} == {"--layout"}
        lines = [f"Only the layout differs. {passing}", *lines] if lost else [*lines, passing]
    return lines


def _quoted(word: str) -> str:
    """As a shell needs it: q[5] alone could match a file's name."""
    if word.replace("-", "").replace(".", "").replace(",", "").replace("_", "").isalnum():
        return word
    from shlex import quote

    return quote(word)


def _as_keywords(flags: tuple[str, ...]) -> str:
    keywords = []
    for option in " ".join(flags).split("--")[1:]:
        name, _, value = option.strip().partition(" ")
        if name.endswith("-layout"):
            value = f"[{value}]"
        elif name in ("zero", "discard"):
            value = str(list(make_options({name: value})._asdict()[name])).replace("'", '"')
        elif value.isalpha():
            value = f'"{value}"'
        keywords.append(f"{name.replace('-', '_')}={value or True}")
    return ", ".join(keywords)


def _witness(witness: Witness) -> str:
    values = listed([f"{name} = {value!r}" for name, value in (witness.parameters or {}).items()], 1000)
    if not witness.input:
        return f"They differ when {values}."
    start = f"Input {_state(witness.input)}" + (f" with {values}" if values else "") + " shows it"
    if witness.probabilities:
        digits = digits_to_tell(*witness.probabilities) + 1
        first, second = (f"{round(p, 15):.{digits}g}" for p in witness.probabilities)
        both = f"{first} in the original and {second} in the candidate"
        return f"{start}: {_event(witness)} has probability {both}."
    if witness.overlap is None:
        return f"{start}: the two outputs differ."
    overlap = round(witness.overlap, 14) + 0.0
    return f"{start}: the two outputs overlap by {overlap:.{digits_to_tell(overlap, 1.0) + (overlap > 0.9)}g}."


def _event(witness: Witness) -> str:
    parts = {"outcome": witness.outcome or "", "the remaining state": witness.remaining or ""}
    told = {name: characters for name, characters in parts.items() if characters.strip("x")}
    key = " (x is any value)" if "x" in "".join(told.values()) else ""
    return " with ".join(f"{name} {_state(characters)}" for name, characters in told.items()) + key


def _state(characters: str) -> str:
    """Long runs are written as in Python, 0*5000, so that a state of any width can be read and rebuilt."""
    if len(characters) <= 160:
        return characters
    runs = [(character, len(list(run))) for character, run in groupby(characters)]
    return " ".join("".join(f" {c}*{n} " if n > 20 else c * n for c, n in runs).split())
