"""One circuit through the compiler and the check."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum
from typing import Any, NamedTuple

from ..checking import check_sources
from ..errors import InputError
from ..options import Options
from ..read import read_circuit
from ..result import Result
from ..verdict import Verdict
from .kits.kit import Kit
from .sketch import Sketch

Compile = Callable[[Any], Any]


class Ending(StrEnum):
    EQUIVALENT = "equivalent"
    MISCOMPILED = "miscompiled"
    UNDECIDED = "undecided"
    RAISED = "raised"  # an exception, or a command's exit status
    DIED = "died"
    HUNG = "hung"
    UNREADABLE = "unreadable"  # the output is no circuit, or does not fit the input
    INVALID = "invalid"  # the sketch is no circuit, so the compiler never saw it


class Compilation(NamedTuple):
    ending: Ending
    message: str = ""
    result: Result | None = None
    pickled: bytes | None = None  # the original and the candidate of a miscompilation, if they can be


class CompilerUnderTest(NamedTuple):
    """The compiler under test, and how it is judged."""

    kit: Kit
    compile: Compile
    options: Options

    def attempt(self, sketch: Sketch, compiled: Callable[[], None] = lambda: None) -> Compilation:
        try:
            original, given = self.kit.build(sketch), self.kit.build(sketch)  # a compiler may work in place
            if isinstance(original, str):
                read_circuit(original.encode(), self.options)
        except Exception as error:
            return Compilation(Ending.INVALID, _said(error))
        try:
            candidate = self.compile(given)
        except BaseException as error:  # a panic in Rust is no Exception
            return Compilation(Ending.RAISED, _said(error))
        compiled()
        if candidate is None or isinstance(candidate, bool):
            return Compilation(
                Ending.UNREADABLE, f"the compiler returned {candidate}, where it must return the circuit"
            )
        try:
            result = self.check(original, candidate)
        except InputError as error:
            return Compilation(Ending.INVALID if error.file == "<original>" else Ending.UNREADABLE, error.cause)
        except Exception as error:
            return Compilation(Ending.UNDECIDED, f"qcheck failed with {_said(error)}")
        if result.verdict != Verdict.NOT_EQUIVALENT:
            return Compilation(Ending.EQUIVALENT) if result else Compilation(Ending.UNDECIDED, result=result)
        pickled = None
        with suppress(Exception):
            pickled = pickle.dumps((original, candidate))
        return Compilation(Ending.MISCOMPILED, result=result, pickled=pickled)

    def check(self, original: object, candidate: object) -> Result:
        return check_sources(as_source(original), as_source(candidate), self.options)


def as_source(circuit: object) -> object:
    """Text is never taken for the name of a file."""
    return circuit.encode(errors="replace") if isinstance(circuit, str) else circuit


def _said(error: BaseException) -> str:
    return error.cause if isinstance(error, InputError) else f"{type(error).__name__}: {error}"[:2000]
