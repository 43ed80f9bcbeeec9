"""Adds the gates of dialects to a program that is being read."""

from __future__ import annotations

from collections.abc import Callable

from ...native.scan import Scanner
from ..builder import Builder, Wires
from ..library import Definition
from ..text import Piece, Text
from . import Dialect, gates_of, owners_of

# The usual width of a family that files use often, for the scanner. Other widths go to a general reader.
USUAL_MEMBERS = {"gphase": b"gate member(phi) q { gphase(-phi); }"}


class Adopter:
    """`define` reads a text that is one definition in library gates. It also gives the scanner's number, or -1."""

    def __init__(self, builder: Builder, scanner: Scanner, define: Callable[[Text], tuple[Definition, int]]) -> None:
        self.builder, self.scanner, self.define = builder, scanner, define
        self.undeclared: dict[str, list[str]] = {}  # the gates that the file applies undeclared, by their tools
        self._texts: list[Text] = []  # the scanner's definitions point into these

    def adopt(self, dialect: Dialect) -> None:
        """Adds all its gates, but for those that a gate set or the file has defined."""
        for name in (*gates_of(dialect), *dialect.families):
            self._adopt_gate(dialect, name)

    def adopt_undeclared(self, piece: Piece) -> bool:
        """Adds the gates of dialects that `piece` applies, and says whether there were any."""
        from .undeclared import undeclared_in

        builder, adopted = self.builder, False
        for name in sorted(undeclared_in(piece.text.data[piece.start : piece.end])):
            if name in builder.library or (name in builder.names and not isinstance(builder.names[name], Wires)):
                continue
            if owners := [owner for owner in owners_of(name) if not owner.include]:
                self._adopt_gate(owners[0], name)
                self.undeclared.setdefault(" and ".join(owner.tool for owner in owners), []).append(name)
                adopted = True
        return adopted

    def _adopt_gate(self, dialect: Dialect, name: str) -> None:
        library = self.builder.library
        if library.has_definition(name) or name in library.families:
            return
        if name in dialect.families:
            from .families import add_family

            scanned = self._read(dialect, USUAL_MEMBERS[name])[1] if name in USUAL_MEMBERS else -1
            for added in add_family(library, name):
                self.scanner.name_gate(added, scanned)
        else:
            definition, scanned = self._read(dialect, gates_of(dialect)[name])
            library.add(definition)
            self.scanner.name_gate(name, scanned)

    def _read(self, dialect: Dialect, definition: bytes) -> tuple[Definition, int]:
        self._texts.append(Text(f"<gates of {dialect.tool}>", definition))
        line, defined = self.builder.line, self.define(self._texts[-1])
        self.builder.line = line
        return defined
