"""The four primitive ops that the methods and the simulators work on. csrc/api/ops.h has the C side."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterator, Mapping, Sequence
from operator import neg

from ..hints import TYPE_CHECKING, NamedTuple
from .record import ANGLE_FORMAT as ANGLE_FORMAT
from .record import OP_FIELDS as OP_FIELDS
from .record import PHASE as PHASE
from .record import SWAP as SWAP
from .record import H as H
from .record import X as X

if TYPE_CHECKING:
    from .angle import Form

ANGLE_SIZE = struct.calcsize(ANGLE_FORMAT)
PI_RECORD = struct.pack(ANGLE_FORMAT, 1, 1, 0.0, 0.0, -1, 0)
ARITY, FIRST, QUARTERS, ORIGIN = 1, 2, 4, 5  # fields of an op's record
WIDE = 4  # wires, from which there is no one way in which compilers take an op apart


class Op(NamedTuple):
    """X flips its last wire under the others. PHASE is exp(i angles[angle] quarters / 4) when all its wires are 1."""

    kind: int
    wires: Sequence[int]
    angle: int = 0  # entry 0 is pi
    quarters: int = 0
    origin: int = -1  # the circuit's gate that it came from


class Span(NamedTuple):
    """Some wires between two ops of one side. An op is -1 at the circuit's edge."""

    first: int
    last: int
    wires: tuple[int, ...]


class Ops:
    """A unitary as flat arrays of ops, in the order applied."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.records = array("i")
        self.wires = array("i")
        self.angles = bytearray(PI_RECORD)
        self.forms: list[Form] = []

    def __len__(self) -> int:
        return len(self.records) // OP_FIELDS

    def __getitem__(self, index: int) -> Op:
        kind, arity, first, angle, quarters, origin = self.records[index * OP_FIELDS : (index + 1) * OP_FIELDS]
        return Op(kind, self.wires[first : first + arity], angle, quarters, origin)

    def __iter__(self) -> Iterator[Op]:
        return map(self.__getitem__, range(len(self)))

    def widest(self) -> int:
        """The most wires that one op has."""
        return max(self.records[ARITY::OP_FIELDS], default=0)

    def has_hadamard(self) -> bool:
        """Without one, each basis state goes to a basis state."""
        return H in self.records[::OP_FIELDS]

    def append(self, op: Op) -> None:
        self.records.extend((op.kind, len(op.wires), len(self.wires), op.angle, op.quarters, op.origin))
        self.wires.extend(op.wires)

    def append_permutation(self, sources: Mapping[int, int]) -> None:
        """Appends swaps that bring what is on wire sources[w] to wire w."""
        left = dict(sources)
        while left:
            start, source = left.popitem()
            wire = start
            while source != start:
                self.append(Op(SWAP, (wire, source)))
                wire, source = source, left.pop(source)

    def add_angle(self, record: bytes) -> int:
        self.angles += record
        return len(self.angles) // ANGLE_SIZE - 1

    def between(self, start: int, stop: int) -> Ops:
        """Some of the ops. The tables of wires and angles are shared, since they only ever grow."""
        piece = Ops(self.width)
        piece.angles, piece.forms, piece.wires = self.angles, self.forms, self.wires
        piece.records = self.records[start * OP_FIELDS : stop * OP_FIELDS]
        return piece

    def inverse(self) -> Ops:
        mirrored = self.between(0, len(self))
        for field in range(OP_FIELDS):
            column = self.records[field::OP_FIELDS][::-1]
            mirrored.records[field::OP_FIELDS] = array("i", map(neg, column)) if field == QUARTERS else column
        return mirrored

    def copy(self) -> Ops:
        twin = Ops(self.width)
        twin.records, twin.wires, twin.angles = self.records[:], self.wires[:], self.angles[:]
        twin.forms = self.forms[:]
        return twin
