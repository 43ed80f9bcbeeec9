""".qc, as Feynman, PyZX and QCViewer write it."""

from __future__ import annotations

import re
from fractions import Fraction

from ...circuit.gates import KIND
from ...errors import InputError
from .. import value
from ..block import Block, base, sequence
from ..power import raise_block
from .lines import LinesReader, check_count, plain

QC_GATES = {name: plain(name) for name in ("x", "y", "z", "h", "s", "t", "swap")}
QC_GATES |= dict.fromkeys(("tof", "not", "cnot"), plain("x")) | dict.fromkeys(("zd", "cz", "ccz"), plain("z"))
QC_GATES |= {"p": plain("s"), "f": plain("swap")}
QC_GATE = re.compile(r"([A-Za-z]\w*)(\*?)(?:\(([^()]*)\))?(?:\^(\d{1,18}))?")
SPACED_ANGLE = re.compile(r"\([^()]*\)")
RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUPERSCRIPT = re.compile(f"[{RAISED_DIGITS}]+")
# 3pi/2^2 is what Feynman reads, and pi*3/2² what it prints.
MULTIPLE_OF_PI = re.compile(
    r"(?:(?P<before>[0-9]{1,300})\*?)?pi(?:\*(?P<after>-?[0-9]{1,300}))?"
    r"(?:(?P<operator>[*/])2\^(?P<power>[0-9]{1,3})|/(?P<denominator>[1-9][0-9]{0,17}))?"
)
DECIMAL = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,9})?")
TO_Z = {"rz": (), "rx": ("h",), "ry": ("sdg", "h")}  # the gates that turn each axis into Z


class QcReader(LinesReader):
    BEGIN, END = "BEGIN", "END"

    def header(self, key: str, words: list[str]) -> None:
        if key == ".v":
            self.declare(words)
        elif key == ".i":
            self.constants = dict.fromkeys(self.others(words), "0")
        elif key == ".o":
            self.garbage = self.others(words) if words else []
        elif key == ".c":  # how the lines that are no inputs start
            self.constants.update(zip(list(self.constants), words, strict=False))
        elif key == "begin":
            name, *formals = re.findall(r"[^\s()]+", " ".join(words)) or [""]
            self.begin("" if name == "main" else name, formals)
        elif key not in (".ol", ".ov"):
            raise InputError(
                f"'{key}' cannot be read in the header of a .qc file", "Gates stand between BEGIN and END."
            )

    def others(self, names: list[str]) -> list[str]:
        listed = set(names)
        return [name for name in self.declared if name not in listed]

    def gate(self, word: str, operands: list[str]) -> None:
        """`ctrl a | X b` is X b under the control a."""
        words, controls = [word, *operands], []
        if any("(" in each and ")" not in each for each in words):
            words = SPACED_ANGLE.sub(lambda angle: angle[0].replace(" ", ""), " ".join(words)).split()
        while words[0] == "ctrl" and "ctrl" not in self.subcircuits:
            if "|" not in words[2:-1]:
                raise InputError("this 'ctrl' has no line, or no gate after a '|'", "Write it like: ctrl a | X b")
            bar = words.index("|", 2)
            controls += words[1:bar]
            words = words[bar + 1 :]
        word, *operands = words
        match = QC_GATE.fullmatch(word)
        name, star, angle, count = match.groups() if match else (word, "", None, None)
        lower = "" if name in self.subcircuits else name.lower()
        if angle is not None:
            block = _rotation(lower, angle)
            if lower == "rz" and not operands:  # a phase under no condition at all
                block = base(KIND["gphase"], block.arguments)
        elif sized := re.fullmatch(r"([tf])(\d{1,9})", lower):
            check_count(word, sized[2], operands)
            block = plain("x" if sized[1] == "t" else "swap")
        else:
            block = QC_GATES.get(lower) or self.named(name, list(QC_GATES))
            if name in self.subcircuits and not operands and block.width == len(self.declared):
                operands = list(self.declared)
        block = block.inverted() if star else block
        if len(operands) < block.width:
            controls = []  # they must not stand in for the missing lines
        block = block if count is None else raise_block(block, value.exact(int(count)))
        self.apply(word, block, controls + operands)


def _rotation(name: str, angle: str) -> Block:
    """Feynman's Rz is the phase gate, so it has period 2 pi and means a controlled phase on several lines."""
    if name not in TO_Z or (size := _angle(angle)) is None:
        remedy = "Write Rx, Ry or Rz with an angle like 0.3 or 3pi/2^2."
        raise InputError(f"'{name}({angle})' is not a rotation", remedy)
    frame, phase = [plain(each) for each in TO_Z[name]], base(KIND["p"], [size])
    if not frame:
        return phase
    return sequence(1, [(part, (0,)) for part in (*frame, phase, *(each.inverted() for each in reversed(frame)))])


def _angle(written: str) -> value.Value | None:
    unsigned = written[1:] if written.startswith(("-", "+")) else written
    unsigned = SUPERSCRIPT.sub(lambda found: "^" + "".join(str(RAISED_DIGITS.index(d)) for d in found[0]), unsigned)
    if DECIMAL.fullmatch(unsigned):
        size = value.literal(unsigned)
    elif match := MULTIPLE_OF_PI.fullmatch(unsigned):
        ratio = Fraction(int(match["before"] or 1) * int(match["after"] or 1), int(match["denominator"] or 1))
        power = 2 ** int(match["power"] or 0)
        size = value.Value(pi=ratio * power if match["operator"] == "*" else ratio / power)
    else:
        return None
    return value.negate(size) if written.startswith("-") else size
