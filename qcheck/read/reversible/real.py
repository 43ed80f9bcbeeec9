"""RevLib's .real."""

from __future__ import annotations

import re

from ...circuit.gates import KIND
from ...errors import InputError
from ..block import base, sequence
from ..builder import Builder
from ..text import Text
from .lines import LinesReader, check_count, plain

PERES = sequence(3, [(base(KIND["x"], controls=2), (0, 1, 2)), (base(KIND["x"], controls=1), (0, 1))])
REAL_GATES = {"t": plain("x"), "f": plain("swap"), "v": plain("sx"), "v+": plain("sxdg"), "h": plain("h")}
REAL_GATES |= {"p": PERES, "pi": PERES.inverted(), "p+": PERES.inverted()}


class RealReader(LinesReader):
    BEGIN, END = ".begin", ".end"
    IGNORED = (".version", ".inputs", ".outputs", ".inputbus", ".outputbus", ".state", ".model")

    def __init__(self, text: Text, builder: Builder) -> None:
        super().__init__(text, builder)
        self.count: list[str] | None = None
        self.defining = False
        self.marks = {".constants": "", ".garbage": ""}  # a character for each line

    def header(self, key: str, words: list[str]) -> None:
        if self.defining or key == ".define":  # it gives the cost of a library gate
            self.defining = key != ".enddefine"
        elif key == ".numvars":
            self.count = words
        elif key == ".variables":
            self.declare(words)
        elif key in (".constants", ".garbage"):
            self.marks[key] = "".join(words)
        elif key == ".begin":
            self.begin()
            if self.count not in (None, [str(len(self.declared))]):
                cause = f".numvars disagrees with .variables, which lists {len(self.declared)} lines"
                raise InputError(cause, "Correct one or the other.")
            constants, garbage = (zip(self.declared, marks, strict=False) for marks in self.marks.values())
            self.constants, self.garbage = dict(constants), [name for name, mark in garbage if mark == "1"]
        elif key not in self.IGNORED:
            remedy = "Flatten its modules." if key == ".module" else "Gates stand between .begin and .end."
            raise InputError(f"'{key}' cannot be read in the header of a .real file", remedy)

    def gate(self, word: str, operands: list[str]) -> None:
        match = re.fullmatch(r"([a-z]+\+?)(\d{0,9})", word.lower())
        if match and match[1] in REAL_GATES:
            check_count(word, match[2], operands)
            self.apply(word, REAL_GATES[match[1]], operands)
        else:
            self.apply(word, self.named(word, list(REAL_GATES)), operands)
