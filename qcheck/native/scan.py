"""The C scanner of OpenQASM. csrc/api/scan.h describes what it does and what it leaves."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping
from enum import IntEnum

from ..circuit.circuit import Circuit, Condition
from ..circuit.gates import BASES, ID, KIND, MEASURE, RESET
from ..hints import Any
from ._c import ffi, lib
from .run import Run


class Stop(IntEnum):
    """What the scanner stopped for."""

    END = lib.QC_SCAN_END
    FULL = lib.QC_SCAN_FULL
    STATEMENT = lib.QC_SCAN_STATEMENT
    TOO_MANY = lib.QC_SCAN_TOO_MANY
    VERSION = lib.QC_SCAN_VERSION
    INCLUDE = lib.QC_SCAN_INCLUDE
    QUBITS = lib.QC_SCAN_QUBITS
    BITS = lib.QC_SCAN_BITS
    INPUT = lib.QC_SCAN_INPUT
    DEFINITION = lib.QC_SCAN_DEFINITION
    OPAQUE = lib.QC_SCAN_OPAQUE


DATA_QUBITS: int = lib.QC_DATA_QUBITS
DATA_BITS: int = lib.QC_DATA_BITS
DATA_INPUT: int = lib.QC_DATA_INPUT


def _start(line: int = 1) -> Any:
    return ffi.new("qc_scan_event *", {"end_line": line})


class Event:
    """A place in a text, and what the scanner stopped for there. The fields are those of qc_scan_event."""

    def __init__(self, data: bytes, line: int = 1) -> None:
        self._data, self._event = data, _start(line)

    def __getattr__(self, field: str) -> int:
        return int(getattr(self._event, field))

    def rewind(self) -> None:
        """The next scan takes this statement again."""
        self._event.end, self._event.end_line = self._event.start, self._event.line

    @property
    def name(self) -> str:
        return self._data[self._event.name_start : self._event.name_end].decode()


class Scanner:
    """Adds to `circuit`. The public counts are those of qc_scan_tally: set them before a scan and read them after."""

    def __init__(
        self,
        run: Run,
        circuit: Circuit,
        version: int,
        gates: Mapping[str, tuple[int, int, int]],
        limits: tuple[int, int, int, int],
    ) -> None:
        """`gates` gives each name's kind, controls and parameters. The `limits` are nesting, digits, qubits, rounds."""
        self._run, self._circuit = run, circuit
        rows: list[int] = []
        for kind, controls, parameters in gates.values():
            rows += kind, controls, BASES[kind].targets, parameters, BASES[kind].parameters
        settings = ffi.new(
            "qc_scan_settings *", (version, *limits[:3], min(limits[3], 2**31 - 1), KIND["x"], ID, MEASURE, RESET)
        )
        self._scanner = run.call(lib.qc_scan_new, settings, " ".join(gates).encode(), rows)
        self._tally, self._outputs = ffi.new("qc_scan_tally *"), ffi.new("qc_scan_span[]", lib.QC_SCAN_OUTPUTS)
        self.gates_left = self.wires_left = self.pinned = self.physical = self.division_line = 0
        self.tape, self.deferred = b"", array("i")

    def name_gate(self, name: str, gate: int = -1) -> None:
        self._run.call(lib.qc_scan_name_gate, self._scanner, name.encode(), gate)

    def name_data(self, name: str, kind: int, wires: range = range(0), scalar: bool = False) -> None:
        self._run.call(lib.qc_scan_name_data, self._scanner, name.encode(), kind, wires.start, len(wires), scalar)

    def scan(self, event: Event) -> None:
        """Moves `event` on to the next one. The angles in `deferred` are left blank, for `tape` to give."""
        circuit, tally = self._circuit, self._tally
        counts = len(circuit.kinds), len(circuit.wires), circuit.angle_starts[-1]
        tally[0] = self.gates_left, self.wires_left, *counts, self.pinned, self.physical, self.division_line
        produced = self._run.call(lib.qc_scan, self._scanner, event._data, event._event, tally, self._outputs)
        self.gates_left, self.wires_left = tally.gates_left, tally.wires_left
        self.physical, self.division_line = tally.physical, tally.division_line
        self.tape, self.deferred = b"", array("i")
        if produced and event.kind != Stop.TOO_MANY:
            self._take_outputs()

    def _take_outputs(self) -> None:
        circuit = self._circuit
        buffers = [ffi.buffer(span.at, span.bytes) if span.bytes else b"" for span in self._outputs]
        *numbers, angles, literals, conditioned, cubes, deferred, tape = buffers
        arrays = circuit.kinds, circuit.lines, circuit.wire_starts, circuit.wires, circuit.angle_starts
        for target, buffer in zip(arrays, numbers, strict=True):
            target.frombytes(buffer)
        circuit.angles += angles
        circuit.literals += literals
        self.deferred.frombytes(deferred)
        self.tape = bytes(tape)
        if len(conditioned):
            pairs, entries = array("i", bytes(conditioned)), array("i", bytes(cubes))
            conditions = {place: _condition(entries, place) for place in set(pairs[1::2])}
            circuit.conditions.update(zip(pairs[::2], map(conditions.__getitem__, pairs[1::2]), strict=True))


def _condition(cubes: array[int], place: int) -> Condition:
    return tuple(divmod(entry, 2) for entry in sorted(cubes[place + 1 : place + 1 + cubes[place]]))


def first_token(data: bytes, start: int = 0) -> int:
    """The offset of whatever follows the white space and comments at `start`."""
    return int(lib.qc_scan_first_token(data, start))


def layout_comments(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The line and the text, such as b"i 2 0 1", of each."""
    event = _start()
    while lib.qc_scan_layout_comment(data, event):
        yield event.line, data[event.start : event.end]
