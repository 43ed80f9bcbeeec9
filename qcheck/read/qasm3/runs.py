"""Runs of plain gates inside a block. The parser skips them, and the scanner reads them when the block runs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from openqasm3 import ast

from ..text import Piece

_KEYWORDS = (
    "angle array bit bool box break case complex const continue creg def default duration else end extern float for "
    "if include input int let measure nop output pragma qreg qubit return stretch switch uint while OPENQASM"
)
_PLAIN = rf"""(?!(?:{"|".join(_KEYWORDS.split())})\b)[A-Za-z_](?:[^;{{}}="'#/]++|/(?![/*]))*+;"""
_SKIPPED = r"""//[^\n]*|/\*.*?\*/|"[^"\n]*"|'[^'\n]*'|(?:\#|\bpragma\b|@(?=\w))[^\n]*"""
# Only after these two can a statement not be the whole body of an `if` or a loop.
_RUN = re.compile(rf"{_SKIPPED}|(?<=[;{{])\s*+((?:{_PLAIN}\s*+){{3,}}+)".encode(), re.DOTALL)
_OTHER_SYNTAX = re.compile(rb"\b(?:gate|cal|defcal|durationof)\b")


class PlainRun:
    """It stands in the syntax tree for its statements, which measure nothing and assign nothing."""

    def __init__(self, piece: Piece, span: ast.Span, parse: Callable[[Piece], list[Any]]) -> None:
        self.piece, self.span, self._parse = piece, span, parse
        self._parsed: dict[tuple[int, int], list[Any]] = {}

    @cached_property
    def words(self) -> set[str]:
        return set(re.findall(r"[^\W\d]\w*", " ".join(set(self.piece.source().split()))))

    def statements(self, part: Piece | None = None) -> list[Any]:
        """Those of a part of the run, or of all of it, parsed after all."""
        part = part or self.piece
        if (part.start, part.end) not in self._parsed:
            self._parsed[part.start, part.end] = self._parse(part)
        return self._parsed[part.start, part.end]


def runs_in(piece: Piece) -> Iterator[Piece]:
    data, line, counted = piece.text.data, piece.line, piece.start
    if data.find(b"{", piece.start, piece.end) < 0 or _OTHER_SYNTAX.search(data, piece.start, piece.end):
        return
    for match in _RUN.finditer(data, piece.start, piece.end):
        if match.lastindex:
            start = match.start(1)
            line, counted = line + data.count(b"\n", counted, start), start
            yield Piece(piece.text, start, data.rfind(b";", start, match.end()) + 1, line)
