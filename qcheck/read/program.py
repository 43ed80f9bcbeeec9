"""Reading an OpenQASM program. The scanner goes first, and each statement that it leaves goes to a general reader."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator

from ..errors import InputError
from ..hints import TYPE_CHECKING, Protocol
from ..native import scan
from ..native.run import Run
from .builder import Builder, Input, Wires
from .dialects import INCLUDES, is_repeatable, repeats_declarations
from .dialects.adoption import Adopter
from .library import STANDARD, STANDARD_2, STANDARD_3, Definition, standard_gate
from .limits import allow_nesting, exceeded, limit, too_deep
from .text import Piece, Text, load

if TYPE_CHECKING:
    from .block import Block
    from .tape import NodeValues
    from .value import Value


class EndOfProgram(Exception):
    """The statement `end;`."""


class GeneralReader(Protocol):
    """Reads any statement of one version of OpenQASM."""

    def run(self, piece: Piece) -> None: ...

    def definition(self, piece: Piece, before: int) -> Definition: ...


class Program:
    """One file and its includes. Declarations from every reader come here, so that the scanner learns them too."""

    def __init__(
        self,
        main: Text,
        version: int,
        builder: Builder,
        run: Run,
        scanning: bool,
        general: Callable[[Program], GeneralReader],
    ) -> None:
        self.builder, self.scanning, self.version, self._make_general = builder, scanning, version, general
        builder.library.standard = STANDARD_2 if self.version == 2 else STANDARD_3
        limits = limit("NESTING"), limit("DIGITS"), limit("QUBITS"), limit("LOOP")
        self.scanner = scan.Scanner(run, builder.circuit, self.version, builder.library.standard, limits)
        for definition in builder.library.history:
            self.scanner.name_gate(definition.name)
        self._roots = [*([main.folder] if main.folder else []), *builder.options.include_path]
        self._open = [main]
        self._included: list[Text] = []  # the scanner's definitions point into these
        self.dialects = Adopter(builder, self.scanner, self._built_in)
        self._general: GeneralReader | None = None
        self._tape: NodeValues | None = None

    @property
    def general(self) -> GeneralReader:
        self._general = self._general or self._make_general(self)
        return self._general

    def read(self, text: Text) -> None:
        event = scan.Event(text.data)
        try:
            if not self.scanning:
                self.builder.line = 1
                whole = Piece(text, 0, len(text.data), 1)
                self.dialects.adopt_undeclared(whole)
                self.general.run(whole)
            while self.scanning and self._scan(event) != scan.Stop.END:
                self._handle(event, text)
        except InputError as error:
            raise text.locate(error, self.builder.line) from None
        except RecursionError:
            raise text.locate(too_deep(), self.builder.line) from None

    def _scan(self, event: scan.Event) -> int:
        builder, scanner, circuit = self.builder, self.scanner, self.builder.circuit
        scanner.gates_left, scanner.wires_left, scanner.pinned = builder.gates_left, builder.wires_left, builder.pinned
        scanner.physical = -1 if circuit.qubit_registers and not circuit.physical else builder.qubits
        scanner.scan(event)
        builder.gates_left, builder.wires_left = scanner.gates_left, scanner.wires_left
        if scanner.physical > 0:
            builder.physical(scanner.physical - 1)
        if scanner.division_line:
            builder.note_division(builder.pinned or scanner.division_line)
        if scanner.tape or scanner.deferred:
            from .tape import NodeValues

            self._tape = self._tape or NodeValues(builder)
            self._tape.extend(scanner.tape)
            self._tape.fill(scanner.deferred)
        builder.line = event.line
        builder.tick()
        return event.kind

    def scan_part(self, piece: Piece) -> Iterator[Piece | None]:
        """Scans operations inside a block. Yields at each pause, with the statement that the scanner left, if any."""
        event = scan.Event(piece.text.data[piece.start : piece.end], piece.line)
        while (kind := self._scan(event)) != scan.Stop.END:
            if kind in (scan.Stop.FULL, scan.Stop.TOO_MANY):
                self._handle(event, piece.text)
                yield None
            elif event.depth > limit("NESTING"):
                raise too_deep()
            else:
                yield Piece(piece.text, piece.start + event.start, piece.start + event.end, event.line)
        yield None

    def _handle(self, event: scan.Event, text: Text) -> None:
        kind = event.kind
        if kind == scan.Stop.STATEMENT:
            if event.depth > limit("NESTING"):
                raise too_deep()
            allow_nesting(event.depth)
            piece = Piece(text, event.start, event.end, event.line)
            if self.version == 3 and text.data.startswith(b"#pragma ", event.start):  # Braket's need no parser
                from .dialects.pragmas import run_pragma

                run_pragma(self.builder, piece.source().removeprefix("#pragma "))
            elif self.dialects.adopt_undeclared(piece):
                event.rewind()
            else:
                if self._general is None:
                    from .mistakes import refuse_plain_mistake

                    refuse_plain_mistake(piece, self.builder)
                self.general.run(piece)
        elif kind == scan.Stop.FULL:
            self.builder.poll()
        elif kind == scan.Stop.TOO_MANY:
            self.builder.spend(0)
        elif kind == scan.Stop.VERSION:
            self.version_line(event.name)
        elif kind == scan.Stop.INCLUDE:
            self.include(event.name, text)
        elif kind in (scan.Stop.QUBITS, scan.Stop.BITS):
            self.declare(event.name, event.size if event.size >= 0 else None, kind == scan.Stop.QUBITS)
        elif kind == scan.Stop.INPUT:
            self.declare_input(event.name)
        elif kind == scan.Stop.OPAQUE:
            self.declare_opaque(event.name, event.parameters, event.qubits)
        elif kind == scan.Stop.DEFINITION:
            piece = Piece(text, event.start, event.end, event.line)
            self.define(self._scanned(event, piece, len(self.builder.library.history)), event.gate)

    def _scanned(self, event: scan.Event, piece: Piece, before: int) -> Definition:
        """A definition that the scanner holds. A general reader parses it again only if it needs it."""
        parsed: list[Definition] = []

        def body(arguments: tuple[Value, ...]) -> Block:
            if not parsed:
                parsed.append(self.general.definition(piece, before))
            return parsed[0].body(arguments)

        return Definition(event.name, event.parameters, event.qubits, body, event.size, event.depth)

    def _built_in(self, text: Text) -> tuple[Definition, int]:
        """A definition whose body means the library's gates, whatever the file has done with their names."""
        piece, event = Piece(text, 0, len(text.data), 1), scan.Event(text.data)
        words = text.data.partition(b"{")[2].replace(b"(", b" ").decode().split()
        hidden = any(map(self.builder.library.has_definition, words))
        if self.scanning and not hidden and self._scan(event) == scan.Stop.DEFINITION:
            return self._scanned(event, piece, 0), event.gate
        return self.general.definition(piece, 0), -1

    def version_line(self, number: str) -> None:
        major = number.partition(".")[0]
        if major not in ("2", "3"):
            raise InputError(f"OpenQASM '{number[:20]}' is not a known version", "The versions read are 2 and 3.")
        if not number.replace(".", "", 1).isdecimal():
            raise InputError(f"'{number[:20]}' is not a version number", f"Write OPENQASM {major}.0;")
        if int(major) != self.version:
            cause = f"this says OpenQASM {major}, but the program began in version {self.version}"
            raise InputError(cause, "Put one version line first, and use that version in every file.")

    @property
    def _may_repeat(self) -> bool:
        return not len(self.builder.circuit) and repeats_declarations(self._open[0].data)

    def declare(self, name: str, size: int | None, quantum: bool) -> Wires:
        earlier = self.builder.names.get(name)
        if (
            self._may_repeat
            and isinstance(earlier, Wires)
            and not (quantum or earlier.quantum)
            and len(earlier.wires) == size
        ):
            return earlier
        wires = self.builder.declare(_checked(name), size, quantum)
        self.share(name, wires)
        return wires

    def share(self, name: str, wires: Wires) -> None:
        """Lets the scanner use a global name, if its wires are consecutive."""
        span = range(wires.wires[0], wires.wires[0] + len(wires.wires)) if wires.wires else None
        if span and (wires.wires == span or list(wires.wires) == list(span)):
            self.scanner.name_data(name, scan.DATA_QUBITS if wires.quantum else scan.DATA_BITS, span, wires.scalar)

    def declare_input(self, name: str) -> None:
        self.builder.name(_checked(name), Input(name))
        self.scanner.name_data(name, scan.DATA_INPUT)

    def declare_opaque(self, name: str, parameters: int, qubits: int) -> None:
        library, (stem, _, suffix) = self.builder.library, name.partition("_")
        if (stem, parameters, qubits) == ("delay", 1, 1) and suffix.isdecimal():  # Qiskit numbers each further delay
            self.define(standard_gate(name, *STANDARD["delay"]), list(library.standard).index("delay"))
        elif (stem, parameters, qubits) == ("reset", 0, 1) and suffix.isdecimal():  # IBM's reset in mid-circuit
            self.define(standard_gate(name, *STANDARD_2["reset"]))
        elif library.add_opaque(_checked(name), parameters, qubits):
            self.scanner.name_gate(name)

    def define(self, definition: Definition, scanned: int = -1) -> None:
        name = _checked(definition.name)
        self.builder.library.add(definition, own=not (self._may_repeat and is_repeatable(name)))
        self.scanner.name_gate(name, scanned)

    def include(self, name: str, parent: Text) -> None:
        if dialect := INCLUDES.get(os.path.basename(name)):
            self.dialects.adopt(dialect)
            return
        from .include import find_include

        builder, text = self.builder, load(find_include(name, parent.folder, self._roots), self.builder.budget)
        if any(other.folder and os.path.samefile(other.name, text.name) for other in self._open):
            raise InputError(f"the include '{name}' includes itself, directly or not", "Remove this include.")
        self._included.append(text)
        if len(self._open) > limit("NESTING"):
            raise too_deep()
        if len(self._included) > limit("INCLUDES"):
            raise exceeded("INCLUDES", "the program reads more than {} includes")
        if sum(len(other.data) for other in self._included) > limit("BYTES"):
            raise exceeded("BYTES", "the includes together are larger than {} bytes")
        line, pinned = builder.line, builder.pinned
        builder.pinned = pinned or line
        self._open.append(text)
        allow_nesting(len(self._open))
        self.read(text)
        self._open.pop()
        builder.line, builder.pinned = line, pinned


def _checked(name: str) -> str:
    if not name.isidentifier():
        raise InputError(f"{name!r} is not a valid name", "Use letters, digits and underscores.")
    return name
