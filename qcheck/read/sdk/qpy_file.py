"""QPY files. On a damaged one Qiskit's loader may crash, or take minutes and gigabytes, so a child process runs it."""

from __future__ import annotations

import io
import mmap
import os
from typing import Any

from qiskit import qpy

from ...budget import MEGABYTE, LimitReached
from ...circuit.circuit import Circuit
from ...errors import InputError
from ...native.process import Watchdog, resident
from ..builder import Builder
from ..child import ChildCrashed, in_child
from ..text import Text
from .qiskit_circuit import read_qiskit

# Several times what a sound file takes to load, with the modules that Qiskit imports for it.
LOADING_BYTES, LOADING_BYTES_A_BYTE = 80 * MEGABYTE, 1000


def read_qpy_data(data: bytes, builder: Builder) -> Circuit:
    name, budget = builder.circuit.name, builder.budget
    allowed = LOADING_BYTES + LOADING_BYTES_A_BYTE * len(data)
    ceiling = min(budget.ceiling, resident() + allowed)
    loaded = mmap.mmap(-1, 1)  # shared with the child

    def read() -> tuple[Circuit, bytes]:
        os.environ["QISKIT_IN_PARALLEL"] = "TRUE"  # the threads of Qiskit's Rust do not survive a fork
        try:
            with Watchdog(budget.seconds_left(), ceiling):
                programs = qpy.load(io.BytesIO(data))
            loaded[0] = True
            with Watchdog(budget.seconds_left(), budget.ceiling):
                return _converted(programs, builder)
        except (InputError, LimitReached):
            raise
        except BaseException as error:  # a panic in Qiskit's Rust is no Exception
            raise _unloadable(name, str(error)[:200] or type(error).__name__) from None

    try:
        circuit, listing = in_child(read, budget)
    except ChildCrashed as crash:
        raise _unloadable(name, f"it crashed ({crash})") from None
    except LimitReached as reached:
        if reached.limit == "memory" and ceiling < budget.ceiling and not loaded[0]:
            raise _unloadable(name, f"its {len(data):,} bytes take more than {allowed // MEGABYTE:,} MB") from None
        raise
    text = Text(name, listing)
    circuit.source_line = lambda index: text.line(index + 2) if index >= 0 else ""
    return circuit


def _converted(programs: list[Any], builder: Builder) -> tuple[Circuit, bytes]:
    """The circuit, and a heading followed by a line for each instruction."""
    if len(programs) != 1:
        cause = f"this QPY file holds {len(programs)} circuits"
        raise InputError(cause, "Save each in a file of its own.", builder.circuit.name)
    circuit, listing = read_qiskit(programs[0], builder), bytearray(b"instructions\n")
    describe, circuit.source_line = circuit.source_line, None
    assert describe is not None
    for index in range(len(programs[0].data) + 1):
        listing += describe(index).replace("\0", " ").encode(errors="replace") + b"\n"
    return circuit, bytes(listing)


def _unloadable(name: str, reason: str) -> InputError:
    remedy = "If a newer Qiskit wrote it, upgrade this one. Otherwise the file is damaged."
    return InputError(f"Qiskit cannot load this QPY file: {reason}", remedy, name)
