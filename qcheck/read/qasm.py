"""The way in for OpenQASM: it tells the version, and gives the program the general reader of that version."""

from __future__ import annotations

from ..circuit.circuit import Circuit
from ..errors import InputError
from ..native import scan
from ..native.run import Run
from .builder import Builder
from .dialects import Dialect, dialects_of
from .layout import read_layouts, read_qubit_names, with_closing_gates
from .program import EndOfProgram, GeneralReader, Program
from .text import Text

VERSION_3_SIGNS = (
    rb"stdgates\.inc|\$\d|@|=\s*measure\b|\bgphase\b"
    rb"|(?:^|[;{}])\s*(?:qubit|bit|input|const|let|def|for|while|int|uint|float|angle|bool)\b"
)


def read_qasm(text: Text, builder: Builder, scanning: bool = True, reading: Dialect | None = None) -> Circuit:
    """Without `scanning` a general reader takes the whole text, and must give the same circuit.

    The gates of `reading` replace the library's, where the text shows no dialect that does.
    """
    circuit = builder.circuit
    if scan.first_token(text.data) == len(text.data):
        cause = "the file holds only comments" if text.data.strip() else "the file is empty"
        raise InputError(cause, "Give a circuit in OpenQASM 2 or 3.", text.name, 1)
    version = version_of(text.data)
    dialects = dialects_of(text.data, version)
    with Run(builder.budget) as run:
        program = Program(text, version, builder, run, scanning, _general_reader)
        for dialect in (*dialects, *([reading] if reading else [])):
            program.dialects.adopt(dialect)
        try:  # noqa: SIM105 (importing contextlib would slow every start)
            program.read(text)
        except EndOfProgram:
            pass
    if program.version == 2 and not circuit.qubit_registers:
        raise InputError("the file declares no qubits", "Declare them, as in qreg q[2];", text.name, builder.line or 1)
    circuit.notes += [f"{text.name} is read as {each.tool} means it: {each.difference}." for each in dialects]
    for tools, names in program.dialects.undeclared.items():
        circuit.notes.append(f"{text.name} does not define {', '.join(names)}: the meaning is that of {tools}.")
    read_layouts(text, circuit)
    read_qubit_names(text, circuit)
    circuit.source_line = text.line
    return with_closing_gates(text, circuit)


def version_of(data: bytes) -> int:
    start = scan.first_token(data)
    if data.startswith(b"OPENQASM", start):
        return 3 if data.startswith(b"3", scan.first_token(data, start + len(b"OPENQASM"))) else 2
    import re

    code = re.sub(rb"//[^\n]*|/\*.*?(?:\*/|\Z)", b" ", data[start : start + 2**16], flags=re.DOTALL)
    return 3 if b"qelib1.inc" not in code and re.search(VERSION_3_SIGNS, code) else 2


def _general_reader(program: Program) -> GeneralReader:
    if program.version == 2:
        from . import qasm2

        return qasm2.Qasm2Reader(program)
    from .qasm3 import statements

    return statements.Reader(program)
