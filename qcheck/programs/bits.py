"""Which bits the steps of a program read and write."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..circuit.circuit import Circuit
from ..circuit.details import Loop, Store
from ..circuit.gates import END_LOOP, LOOP, MEASURE


class Access(NamedTuple):
    index_of_step: int
    reads: list[int]
    written: int | None
    certain: bool  # the write is under no condition, and in no loop of the stretch


def accesses(circuit: Circuit, start: int, stop: int) -> Iterator[Access]:
    kinds, conditions, details, depth = circuit.kinds, circuit.conditions, circuit.details, 0
    for index in range(start, stop):
        if kinds[index] != MEASURE and index not in conditions and index not in details:
            continue
        detail, reads, written = details.get(index), [bit for bit, _ in conditions.get(index, ())], None
        depth += (kinds[index] == LOOP) - (kinds[index] == END_LOOP)
        if isinstance(detail, Store):
            reads, written = reads + [bit for cube in detail.cubes for bit, _ in cube], detail.bit
        elif isinstance(detail, Loop) and detail.rounds is None:
            reads = [detail.guard]
        elif kinds[index] == MEASURE:
            written = circuit.wires_of(index)[1]
        yield Access(index, reads, written, not depth and index not in conditions)


def writes_in(circuit: Circuit, start: int, stop: int) -> list[int]:
    """In the order of their first writes."""
    return list(dict.fromkeys(each.written for each in accesses(circuit, start, stop) if each.written is not None))


def needed_by(circuit: Circuit, start: int, stop: int) -> list[int]:
    """The bits whose earlier values the stretch may read, in that order."""
    needed: dict[int, None] = {}
    own: set[int] = set()
    for _, reads, written, certain in accesses(circuit, start, stop):
        needed.update((bit, None) for bit in reads if bit not in own)
        if certain and written is not None:
            own.add(written)
    return list(needed)


def last_reads(circuit: Circuit) -> dict[int, int]:
    return {bit: each.index_of_step for each in accesses(circuit, 0, len(circuit)) for bit in each.reads}
