"""The table of file formats: each one's suffixes, how its contents are recognised, and its reader.

A format's reader is imported only when a file of that format is met.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..errors import InputError
from ..hints import TYPE_CHECKING, NamedTuple
from ..native.scan import first_token
from ..options import Options
from .builder import Builder
from .qasm import read_qasm, version_of
from .text import Text

if TYPE_CHECKING:
    from .dialects.readings import Reading

QASM_OPENINGS = (b"OPENQASM", b"include", b"qreg", b"creg", b"qubit", b"bit", b"gate", b"opaque", b"input", b"const")


class Contents:
    """What a file, a pipe or a string holds. `folder` is where its includes are looked for."""

    def __init__(self, name: str, data: bytes, folder: str | None = None) -> None:
        self.name, self.data, self.folder = name, data, folder
        self._text: Text | None = None

    @property
    def text(self) -> Text:
        """Raises InputError for binary data."""
        self._text = self._text or Text(self.name, self.data, self.folder)
        return self._text


class Format(NamedTuple):
    """`recognises` looks at the contents alone, and must be quick to turn down OpenQASM."""

    name: str
    suffixes: tuple[str, ...]
    recognises: Callable[[Contents], bool]
    read: Callable[[Contents, Builder], Circuit]


def new_builder(name: str, options: Options, budget: Budget | None) -> Builder:
    """A builder that knows the gate sets of the options."""
    builder = Builder(name, options, budget)
    if options.gate_set:
        from .gatesets import add_gate_sets

        add_gate_sets(builder)
    return builder


def _has_header(contents: Contents, key: bytes) -> bool:
    data = contents.text.data
    if data[:1000].lstrip()[:1] not in (b".", b"#"):
        return False
    import re

    return re.search(rb"(?im)^[ \t]*\.%b\b" % key, data) is not None


def _is_stim(contents: Contents) -> bool:
    """Its first instruction is a name in capitals, with numbered targets and no semicolon."""
    data = contents.text.data
    start = data[:1000].lstrip()
    if not (start[:1] == b"#" or start[:1].isupper()) or start.startswith(b"OPENQASM"):
        return False
    import re

    instruction = rb"[A-Z][A-Z0-9_]*+(?:\[[^]\n]*+\])?(?:\([^)\n]*+\))?[ \t]++!?[XYZ]?\d[^;#\n]*+(?![;])"
    return re.match(rb"(?:\s++|#[^\n]*+|TICK\b)*+" + instruction, data) is not None


def _is_qasm(contents: Contents) -> bool:
    data = contents.text.data
    return data.startswith(QASM_OPENINGS, first_token(data))


def _read_qasm(contents: Contents, builder: Builder) -> Circuit:
    text, options = contents.text, builder.options
    try:
        circuit = read_qasm(text, builder)
    except InputError as error:
        from .unused import with_unused_arguments_zeroed

        if not (zeroed := with_unused_arguments_zeroed(text.data, error.text or "")):
            raise
        text = Text(text.name, zeroed, text.folder)
        circuit = read_qasm(text, new_builder(text.name, options, builder.budget))
        circuit.source_line = contents.text.line
    circuit.reread = partial(_read_otherwise, text, options)
    return circuit


def _read_otherwise(text: Text, options: Options, reading: Reading, budget: Budget) -> Circuit | None:
    if reading.version not in (None, version_of(text.data)):
        return None
    return read_qasm(text, new_builder(text.name, options, budget), reading=reading.dialect)


def _read_qpy(contents: Contents, builder: Builder) -> Circuit:
    from .sdk import read_qpy

    return read_qpy(contents.data, builder)


def _read_real(contents: Contents, builder: Builder) -> Circuit:
    from .reversible.real import RealReader

    return RealReader(contents.text, builder).read()


def _read_qc(contents: Contents, builder: Builder) -> Circuit:
    from .reversible.qc import QcReader

    return QcReader(contents.text, builder).read()


def _read_stim(contents: Contents, builder: Builder) -> Circuit:
    from .sdk import read_stim_file

    return read_stim_file(contents.text, builder)


OPENQASM = Format("OpenQASM", (".qasm", ".qasm2", ".qasm3"), _is_qasm, _read_qasm)
# Binary formats stand first, since the others decode the contents to look at them.
FORMATS = (
    Format("QPY", (".qpy",), lambda contents: contents.data.startswith(b"QISKIT"), _read_qpy),
    Format("RevLib", (".real",), lambda contents: _has_header(contents, b"variables"), _read_real),
    Format(".qc", (".qc",), lambda contents: _has_header(contents, b"v"), _read_qc),
    Format("Stim", (".stim",), _is_stim, _read_stim),
    OPENQASM,
)
SUFFIXES = tuple(sorted(suffix for row in FORMATS for suffix in row.suffixes))


def format_of(contents: Contents) -> Format:
    """The contents decide. Where they do not the suffix does, and OpenQASM needs neither."""
    for row in FORMATS:
        if row.recognises(contents):
            return row
    return next((row for row in FORMATS if contents.name.lower().endswith(row.suffixes)), OPENQASM)
