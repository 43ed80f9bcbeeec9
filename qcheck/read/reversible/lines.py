"""What .real and .qc share. Both list named lines, and then one gate a line with its controls first."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence

from ...circuit.circuit import Circuit, Register
from ...circuit.gates import KIND
from ...errors import InputError
from ..block import Block, base, sequence
from ..builder import Builder
from ..library import suggest, suggest_gate
from ..limits import limit, too_deep
from ..text import Text


def plain(name: str) -> Block:
    return base(KIND[name])


class LinesReader:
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
        self.finished = False
        self.constants: dict[str, str] = {}  # the lines that the header says start in "0" or "1"
        self.garbage: list[str] = []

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
        self.note_header()
        builder.circuit.source_line = self.text.line
        return builder.circuit

    def note_header(self) -> None:
        """The header is not applied unasked, since that would weaken the question. The note gives the flags for it."""
        options, said = self.builder.options, []
        zeros, ones = ([name for name, start in self.constants.items() if start == bit] for bit in "01")
        if options.inputs == "zero":
            zeros = []
        wanted = ("zero", zeros), ("discard", self.garbage)
        flags = [_flag(option, names) for option, names in wanted if not set(names) <= self.given(option)]
        if flags:
            said.append(f"its header's constant inputs and garbage outputs are not applied. {' '.join(flags)} would.")
        if ones:
            said.append(f"no flag starts a line in 1, as its header does {', '.join(ones)}: any input counts there.")
        self.builder.circuit.notes += [f"{self.text.name}: {each}" for each in said]

    def given(self, option: str) -> set[str]:
        """The lines that a flag names."""
        words = set(getattr(self.builder.options, option))
        return {name for name in self.declared if _spelt(name) in words or f"{name}[0]" in words}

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
            gate = library.find(name)
            gate.check(0, gate.qubits)
            return library.bind(gate, ())
        remedy = f"The gates are {', '.join(known)}, and subcircuits defined before their use."
        raise InputError(f"there is no gate '{name}'", suggest_gate(name, [*known, *self.subcircuits], remedy))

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


def _flag(option: str, names: Sequence[str]) -> str:
    return f"--{option} {shlex.quote(','.join(map(_spelt, names)))}"


def _spelt(name: str) -> str:
    """In a flag, a bare number would count the lines from 0."""
    return f"{name}[0]" if name.isdecimal() else name


def _numbered(names: Sequence[str]) -> dict[str, int]:
    lines = {name: number for number, name in enumerate(names)}
    if len(lines) < len(names):
        twice = next(name for number, name in enumerate(names) if lines[name] != number)
        raise InputError(f"the line '{twice}' is declared twice", "Give each line its own name.")
    return lines


def check_count(word: str, count: str, operands: list[str]) -> None:
    if count and int(count) != len(operands):
        raise InputError(f"'{word}' takes {count} lines, but is given {len(operands)}", "Correct one or the other.")
