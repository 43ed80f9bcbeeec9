"""Names in OpenQASM 3, and what they can stand for besides integers, Values, lists and Wires."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..block import Part
from ..flow import Region
from ..logic import Truth
from ..text import Piece
from ..value import Value

MACHINE_WIDTH = 64  # of an integer that is declared with none, once it depends on a measurement


class Sized(NamedTuple):
    """A known `bit`, `int`, `uint` or `angle` of some width. An angle counts steps of 2 pi / 2^width."""

    kind: str
    width: int
    value: int


class Measured(NamedTuple):
    """A value that depends on measurements, least significant digit first. An `int` is in two's complement."""

    kind: str  # as in Sized, or bool
    digits: Sequence[Truth]
    sized: bool = True  # if not, it is an `int` that grows as needed


class UnsizedAngle(NamedTuple):
    """An `angle` with no width: it wraps at 2 pi, and is never rounded."""

    value: Value


class Duration:
    """Any length of time. Timing has no effect on what a circuit computes."""


class Unknown(NamedTuple):
    """The content of a variable that cannot be read, and why not."""

    reason: str


class Type(NamedTuple):
    name: str  # int, uint, float, angle, bit, bool or duration
    width: int | None = None
    shape: tuple[int, ...] = ()  # of an array

    @property
    def real(self) -> bool:
        return self.name in ("float", "angle")

    @property
    def bits(self) -> int:
        """How many hold it while the program runs, or 0 if it must be known while reading."""
        unsized = {"bit": 1, "bool": 1, "int": MACHINE_WIDTH, "uint": MACHINE_WIDTH}.get(self.name, 0)
        return 0 if self.shape or self.name in ("float", "duration") else self.width or unsized


class Variable:
    """`content` holds while the run is in the regions `within`, each in the same arm. Elsewhere `storage` does."""

    def __init__(self, name: str, declared: Type, depth: int) -> None:
        self.name, self.type = name, declared
        self.depth = depth  # how many regions were open at its declaration
        self.content: Any = Unknown("it has not been set")
        self.within: list[tuple[Region, int]] = []
        self.storage: Sequence[int] = ()
        self.stored = False  # the storage is up to date
        self.constant = self.output = False


class Subroutine(NamedTuple):
    node: Any
    piece: Piece


class GateBody(NamedTuple):
    """Where the calls go while a gate's definition is run."""

    name: str
    before: int  # how many definitions it can see
    qubits: list[str]
    parts: list[Part]


class Scope(NamedTuple):
    names: dict[str, Any]
    parent: Scope | None
    piece: Piece
    gate: GateBody | None = None

    def inner(self, names: dict[str, Any] | None = None) -> Scope:
        return Scope(names or {}, self, self.piece, self.gate)

    def chain(self) -> list[Scope]:
        scopes = [self]
        while (parent := scopes[-1].parent) is not None:
            scopes.append(parent)
        return scopes

    def line_of(self, node: Any) -> int:
        return int(self.piece.line + node.span.start_line - 1)
