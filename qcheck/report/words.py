"""Numbers, lists and users' text, as every report prints them."""

from __future__ import annotations

import math
from collections.abc import Sequence


def printable(text: str) -> str:
    """One line that cannot steer a terminal or break an encoder: control characters and surrogates are spelt out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c == "\t" else ascii(c)[1:-1] for c in text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Sequence[object], most: int = 12) -> str:
    """As in "3, 5 and 8"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def bound(value: float, direction: int, digits: int = 2) -> str:
    """Rounded up (direction 1) or down (-1), so that the printed number is still a bound."""
    nearest = float(f"{value:.{digits}g}")
    if (nearest - value) * direction < 0:
        nearest += direction * 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return f"{nearest:.{digits}g}"


def digits_to_tell(first: float, second: float) -> int:
    """How many significant digits show that two numbers differ."""
    return next((n for n in range(2, 17) if f"{first:.{n}g}" != f"{second:.{n}g}"), 2)


def distance(bounds: tuple[float, float], tolerance: float = 0.0) -> str:
    """What follows "differ by"."""
    low, high = bounds
    digits = digits_to_tell(low, tolerance)
    if f"{low:.{digits}g}" == f"{high:.{digits}g}":
        return f"{low:.{digits}g}"
    if low <= 0:
        return f"at most {bound(high, 1, digits)}"
    if high >= 2:
        return f"at least {bound(low, -1, digits)}"
    return f"{bound(low, -1, digits)} to {bound(high, 1, digits)}"


def defused(text: str) -> str:
    """Text for a GitHub log, in which a line that starts with :: or holds ##[ would be obeyed."""
    lines = text.replace("##[", "## [").split("\n")
    return "\n".join(line.replace("::", ": :", 1) if line.lstrip().startswith("::") else line for line in lines)


def defused_json(text: str) -> str:
    """The same JSON value, spelt so that a GitHub log does not obey it."""
    return text.replace("##[", "#\\u0023[")
