"""A circuit of library gates in flat arrays, with what its source said about wires and layouts."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Callable, Iterator, Sequence

from ..hints import TYPE_CHECKING, NamedTuple
from .details import Condition as Condition
from .details import Detail, Opaque, Store
from .gates import BASES, INVERSE, PREFERRED_NAME
from .ops import ANGLE_SIZE
from .record import LITERAL_FORMAT

if TYPE_CHECKING:
    from .angle import Angle, Form, WrittenDecimal


class Register(NamedTuple):
    name: str
    size: int


class Layout(NamedTuple):
    """wires[k] holds qubit k. `line` is where the source says so."""

    wires: tuple[int, ...]
    line: int | None = None


class Gate(NamedTuple):
    """`wires` lists the controls, then the targets. A measurement's are its qubit and its bit."""

    kind: int
    wires: tuple[int, ...]
    angles: tuple[Angle, ...] = ()
    line: int = 0
    condition: Condition = ()
    detail: Detail | None = None

    @property
    def controls(self) -> int:
        base = self.detail if isinstance(self.detail, Opaque) else BASES[self.kind & ~INVERSE]
        return len(self.wires) - base.targets

    @property
    def name(self) -> str:
        """Its usual name, or OpenQASM 3 modifiers before that of its base gate."""
        kind = self.kind & ~INVERSE
        base = self.detail if isinstance(self.detail, Opaque) else BASES[kind]
        control = f"ctrl({self.controls}) @ " if self.controls else ""
        name = PREFERRED_NAME.get((kind, self.controls), control + base.name)
        return "inv @ " + name if self.kind & INVERSE else name


class Circuit:
    """Qubits and bits are numbered through their registers in declaration order.

    For an SDK's object, a gate's `line` is the index of its instruction and `indexed` is set.
    """

    def __init__(self, name: str) -> None:
        self.name = name  # the path as given, or a label such as <original>
        self.source_line: Callable[[int], str] | None = None  # the text of a line or an instruction
        self.reread: Callable[..., Circuit | None] | None = None  # see read/dialects/readings.py
        self.indexed = False
        self.qubit_registers: list[Register] = []
        self.bit_registers: list[Register] = []
        self.physical = False  # the qubits are written $k, in one register named "$"
        self.ancillas: tuple[int, ...] = ()  # the wires that an SDK marks as ancillas
        self.qubit_names: tuple[str, ...] = ()  # what an SDK called each wire, where its export says so
        self.initial_layout: Layout | None = None
        self.final_layout: Layout | None = None
        self.placed_names: dict[str, int] = {}  # the wires of the original's qubits, where a comment gives them by name
        self.start_unknown = False  # the source gives the final layout, and the initial one must be inferred
        self.notes: list[str] = []

        self.kinds = array("i")
        self.lines = array("i")
        self.wire_starts = array("i", [0])
        self.wires = array("i")
        self.angle_starts = array("i", [0])
        self.angles = bytearray()  # qc_angle records
        self.forms: list[Form] = []
        self.literals = bytearray()  # qc_literal records
        self.conditions: dict[int, Condition] = {}  # by gate index
        self.details: dict[int, Detail] = {}  # by gate index
        self.variables: dict[int, tuple[str, int]] = {}  # the name and the width of each, by its first hidden bit
        self.outputs: tuple[int, ...] = ()  # the bits that are declared `output`, and so count even with no partner
        # These undo the change of basis of a qubit's last measurement. The qubit still ends in that measurement.
        self.closing_gates: tuple[Gate, ...] = ()

    @property
    def structured(self) -> bool:
        """Whether it has a loop or an opaque gate. Such a program cannot be lowered, so no method ever sees it."""
        return not all(isinstance(detail, Store) for detail in self.details.values())

    @property
    def width(self) -> int:
        return sum(register.size for register in self.qubit_registers)

    @property
    def bit_count(self) -> int:
        return sum(register.size for register in self.bit_registers)

    def __len__(self) -> int:
        return len(self.kinds)

    def wires_of(self, index: int) -> Sequence[int]:
        return self.wires[self.wire_starts[index] : self.wire_starts[index + 1]]

    def __getitem__(self, index: int) -> Gate:
        angles: tuple[Angle, ...] = ()
        if places := range(self.angle_starts[index], self.angle_starts[index + 1]):
            from .angle import unpack

            angles = tuple(unpack(self.angles, place, self.forms) for place in places)
        condition, detail = self.conditions.get(index, ()), self.details.get(index)
        return Gate(self.kinds[index], tuple(self.wires_of(index)), angles, self.lines[index], condition, detail)

    def __iter__(self) -> Iterator[Gate]:
        return map(self.__getitem__, range(len(self)))

    def append(self, gate: Gate) -> None:
        """Adds a gate unchecked: readers go through the builder, which validates and holds the limits."""
        if gate.condition:
            self.conditions[len(self)] = gate.condition
        if gate.detail is not None:
            self.details[len(self)] = gate.detail
        self.kinds.append(gate.kind)
        self.lines.append(gate.line)
        self.wires.extend(gate.wires)
        self.wire_starts.append(len(self.wires))
        self.angle_starts.append(self.angle_starts[-1] + len(gate.angles))
        for index, angle in enumerate(gate.angles, self.angle_starts[-2]):
            self.angles += angle.pack(self.forms)
            if angle.literals:
                self.list_literals(index, angle.literals)

    def list_literals(self, angle: int, literals: Sequence[WrittenDecimal]) -> None:
        """Records the decimals that were written in the angle of this index, for the default tolerance."""
        for literal in literals:
            self.literals += struct.pack(LITERAL_FORMAT, *literal, angle)

    def insert(self, index: int, step: Gate) -> None:
        """Puts a store or the mark of a loop before the gate at `index`. The cost is that of the gates after it."""
        assert step.detail is not None and not (step.wires or step.angles or step.condition)
        for later in reversed(range(index, len(self))):
            if later in self.conditions:
                self.conditions[later + 1] = self.conditions.pop(later)
            if later in self.details:
                self.details[later + 1] = self.details.pop(later)
        self.details[index] = step.detail
        self.kinds.insert(index, step.kind)
        self.lines.insert(index, step.line)
        for starts in self.wire_starts, self.angle_starts:
            starts.insert(index, starts[index])

    def extend(self, source: Circuit, start: int, stop: int) -> None:
        """Adds a run of gates from the circuit that this one was made from by `without_gates`."""
        shift = len(self) - start
        if source.conditions:
            held = (index for index in range(start, stop) if index in source.conditions)
            self.conditions.update((index + shift, source.conditions[index]) for index in held)
        if source.details:
            held = (index for index in range(start, stop) if index in source.details)
            self.details.update((index + shift, source.details[index]) for index in held)
        self.kinds += source.kinds[start:stop]
        self.lines += source.lines[start:stop]
        self.wires += source.wires[source.wire_starts[start] : source.wire_starts[stop]]
        self.angles += source.angles[source.angle_starts[start] * ANGLE_SIZE : source.angle_starts[stop] * ANGLE_SIZE]
        for own, theirs in ((self.wire_starts, source.wire_starts), (self.angle_starts, source.angle_starts)):
            own.extend(map((own[-1] - theirs[start]).__add__, theirs[start + 1 : stop + 1]))

    def indices_of(self, kind: int) -> list[int]:
        """Where the gates of one kind are, without a Python step for each of the others."""
        data, pattern, found = self.kinds.tobytes(), array("i", [kind]).tobytes(), []
        place = data.find(pattern)
        while place >= 0:
            if place % len(pattern) == 0:
                found.append(place // len(pattern))
            place = data.find(pattern, place + 1)
        return found

    def without_gates(self) -> Circuit:
        """An empty circuit with the same source, registers, layouts and parameters."""
        empty = Circuit(self.name)
        empty.source_line, empty.indexed, empty.physical = self.source_line, self.indexed, self.physical
        empty.qubit_registers, empty.bit_registers = self.qubit_registers[:], self.bit_registers[:]
        empty.initial_layout, empty.final_layout = self.initial_layout, self.final_layout
        empty.ancillas, empty.qubit_names, empty.start_unknown = self.ancillas, self.qubit_names, self.start_unknown
        empty.forms, empty.variables, empty.closing_gates = self.forms[:], self.variables, self.closing_gates
        empty.outputs = self.outputs
        return empty
