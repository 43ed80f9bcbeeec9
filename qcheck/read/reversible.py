"""The formats in which reversible benchmarks are published: RevLib's .real, and .qc.

Both list named lines, and then one gate a line with its controls first.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..circuit.circuit import Circuit, Register
from ..circuit.gates import KIND
from ..errors import InputError
from . import value
from .block import Block, base, sequence
from .builder import Builder
from .library import suggest
from .limits import limit, too_deep
from .power import raise_block
from .text import Text


def _gate(name: str) -> Block:
    return base(KIND[name])


PERES = sequence(3, [(base(KIND["x"], controls=2), (0, 1, 2)), (base(KIND["x"], controls=1), (0, 1))])
REAL_GATES = {"t": _gate("x"), "f": _gate("swap"), "v": _gate("sx"), "v+": _gate("sxdg"), "h": _gate("h")}
REAL_GATES |= {"p": PERES, "pi": PERES.inverted(), "p+": PERES.inverted()}
QC_GATES = {name: _gate(name) for name in ("x", "y", "z", "h", "s", "t", "swap")}
QC_GATES |= dict.fromkeys(("tof", "not", "cnot"), _gate("x")) | dict.fromkeys(("zd", "cz", "ccz"), _gate("z"))
QC_GATES |= {"p": _gate("s"), "f": _gate("swap")}
QC_GATE = re.compile(r"([A-Za-z]\w*)(\*?)(?:\(([^()]*)\))?(?:\^(\d{1,18}))?")
QC_ANGLE = re.compile(
    r"([-+]?)(?:(\d{0,18})\*?pi(?:/2\^(\d{1,3})|/([1-9]\d{0,17}))?|((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))"
)
WHOLE = "the circuit is compared as a whole unitary, whatever its header says of constant inputs and garbage outputs."


class _Reader:
    """`lines` are the names in scope. Inside a subcircuit, gates collect in `parts`."""

    BEGIN: str
    END: str

    def __init__(self, text: Text, builder: Builder) -> None:
        self.text, self.builder = text, builder
        self.declared: dict[str, int] = {}
        self.lines = self.declared
        self.open: str | None = None  # the name of the block being read: "" is the main one
        self.parts: list[tuple[Block, Sequence[int]]] = []
        self.subcircuits: dict[str, Block] = {}
        self.depths = {"": 0}
        self.finished = self.partial = False

    def read(self) -> Circuit:
        builder = self.builder
        try:
            for builder.line, words in self.statements():  # noqa: B020
                if self.open is None:
                    self.header(words[0].lower(), words[1:])
                elif words[0].lower() == self.END.lower():
                    self.close()
                else:
                    self.gate(words[0], words[1:])
            if not self.finished or self.open is not None:
                remedy = f"It needs gates between {self.BEGIN} and {self.END}. Is the file cut short?"
                raise InputError("the circuit does not end", remedy)
        except InputError as error:
            raise self.text.locate(error, builder.line or 1) from None
        if self.partial:
            builder.circuit.notes.append(f"{self.text.name}: {WHOLE}")
        builder.circuit.source_line = self.text.line
        return builder.circuit

    def statements(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self.text.data.decode().split("\n"), 1):
            for statement in line.partition("#")[0].split(";"):
                if words := statement.replace(",", " ").split():
                    yield number, words

    def header(self, key: str, words: list[str]) -> None:
        raise NotImplementedError

    def gate(self, word: str, operands: list[str]) -> None:
        raise NotImplementedError

    def declare(self, names: list[str]) -> None:
        if self.declared:
            raise InputError("the lines are declared twice", "List them all at once.")
        self.declared.update(_numbered(names))
        self.builder.declare("q", len(names), quantum=True)
        self.builder.circuit.qubit_registers = [Register(name, 1) for name in names]

    def begin(self, name: str = "", formals: Sequence[str] = ()) -> None:
        if not self.declared:
            raise InputError("gates begin before any line is declared", "Declare the lines in the header.")
        if name in self.subcircuits or (self.finished and not name):
            raise InputError(f"{f'the subcircuit {name!r}' if name else 'the circuit'} begins twice", "Remove one.")
        self.open, self.parts, self.depths[name] = name, [], 0
        self.lines = _numbered(formals) if formals else self.declared

    def close(self) -> None:
        if self.open:
            self.subcircuits[self.open] = sequence(len(self.lines), self.parts)
        self.finished |= not self.open
        self.open = None

    def named(self, name: str, known: Sequence[str]) -> Block:
        """A subcircuit, or a gate of a gate set."""
        library = self.builder.library
        if name in self.subcircuits and self.open is not None:
            self.depths[self.open] = max(self.depths[self.open], self.depths[name] + 1)
            if self.depths[self.open] > limit("NESTING"):
                raise too_deep()
            return self.subcircuits[name]
        if any(definition.name == name for definition in library.history):
            return library.bind(library.find(name), ())
        remedy = f"The gates are {', '.join(known)}, and subcircuits defined before their use."
        raise InputError(f"there is no gate '{name}'", suggest(name, [*known, *self.subcircuits], remedy))

    def apply(self, word: str, block: Block, operands: list[str]) -> None:
        """Operands beyond the block's own are controls. -a and a' are controls on 0."""
        if (controls := len(operands) - block.width) < 0:
            raise InputError(f"'{word}' needs {block.width} lines, but is given {len(operands)}", "Correct the list.")
        wires, values = [], []
        for place, operand in enumerate(operands):
            name = (
                operand if operand in self.lines or place >= controls else operand.removeprefix("-").removesuffix("'")
            )
            if name not in self.lines:
                raise InputError(f"there is no line '{name}'", suggest(name, self.lines, "Declare it in the header."))
            wires.append(self.lines[name])
            values.append(name == operand)
        if len(set(wires)) < len(wires):
            raise InputError(f"'{word}' is given a line twice", "Give it distinct lines.")
        block = block.controlled(tuple(values[:controls]))
        if self.open:
            self.parts.append((block, wires))
        else:
            self.builder.apply(block, wires)


def _numbered(names: Sequence[str]) -> dict[str, int]:
    lines = {name: number for number, name in enumerate(names)}
    if len(lines) < len(names):
        twice = next(name for number, name in enumerate(names) if lines[name] != number)
        raise InputError(f"the line '{twice}' is declared twice", "Give each line its own name.")
    return lines


def _check_count(word: str, count: str, operands: list[str]) -> None:
    if count and int(count) != len(operands):
        raise InputError(f"'{word}' takes {count} lines, but is given {len(operands)}", "Correct one or the other.")


class RealReader(_Reader):
    BEGIN, END = ".begin", ".end"
    IGNORED = (".version", ".inputs", ".outputs", ".inputbus", ".outputbus", ".state", ".model")
    count: list[str] | None = None
    defining = False

    def header(self, key: str, words: list[str]) -> None:
        if self.defining or key == ".define":  # it gives the cost of a library gate
            self.defining = key != ".enddefine"
        elif key == ".numvars":
            self.count = words
        elif key == ".variables":
            self.declare(words)
        elif key in (".constants", ".garbage"):
            self.partial |= bool("".join(words).strip("-"))
        elif key == ".begin":
            self.begin()
            if self.count not in (None, [str(len(self.declared))]):
                cause = f".numvars disagrees with .variables, which lists {len(self.declared)} lines"
                raise InputError(cause, "Correct one or the other.")
        elif key not in self.IGNORED:
            remedy = "Flatten its modules." if key == ".module" else "Gates stand between .begin and .end."
            raise InputError(f"'{key}' cannot be read in the header of a .real file", remedy)

    def gate(self, word: str, operands: list[str]) -> None:
        match = re.fullmatch(r"([a-z]+\+?)(\d{0,9})", word.lower())
        if match and match[1] in REAL_GATES:
            _check_count(word, match[2], operands)
            self.apply(word, REAL_GATES[match[1]], operands)
        else:
            self.apply(word, self.named(word, list(REAL_GATES)), operands)


class QcReader(_Reader):
    BEGIN, END = "BEGIN", "END"

    def header(self, key: str, words: list[str]) -> None:
        if key == ".v":
            self.declare(words)
        elif key in (".i", ".o"):
            self.partial |= set(words) != set(self.declared)
        elif key == "begin":
            name, *formals = re.findall(r"[^\s()]+", " ".join(words)) or [""]
            self.begin("" if name == "main" else name, formals)
        elif key not in (".c", ".ol", ".ov"):
            raise InputError(
                f"'{key}' cannot be read in the header of a .qc file", "Gates stand between BEGIN and END."
            )

    def gate(self, word: str, operands: list[str]) -> None:
        match = QC_GATE.fullmatch(word)
        name, star, angle, count = match.groups() if match else (word, "", None, None)
        lower = "" if name in self.subcircuits else name.lower()
        if angle is not None:
            block = _rotation(lower, angle)
        elif sized := re.fullmatch(r"([tf])(\d{1,9})", lower):
            _check_count(word, sized[2], operands)
            block = REAL_GATES[sized[1]]
        else:
            block = QC_GATES.get(lower) or self.named(name, list(QC_GATES))
            if name in self.subcircuits and not operands and block.width == len(self.declared):
                operands = list(self.declared)
        block = block.inverted() if star else block
        self.apply(word, block if count is None else raise_block(block, value.exact(int(count))), operands)


def _rotation(name: str, angle: str) -> Block:
    if name not in ("rx", "ry", "rz") or not (match := QC_ANGLE.fullmatch(angle)):
        raise InputError(
            f"'{name}({angle})' is not a rotation", "Write Rx, Ry or Rz with an angle like 0.3 or 3pi/2^2."
        )
    sign, multiple, power, denominator, decimal = match.groups()
    ratio = Fraction(int(multiple or 1), int(denominator or 2 ** int(power or 0)))
    size = value.literal(decimal) if decimal else value.Value(pi=ratio)
    return base(KIND[name], [value.negate(size) if sign == "-" else size])
