"""A router may join two distant wires by four CNOTs through a third. That hides who meets whom, so guesses undo it."""

from __future__ import annotations

from collections.abc import Sequence

from ..circuit.ops import Ops, X

Cnot = tuple[int, int]


def without_bridges(ops: Ops) -> Ops | None:
    """With each bridge as one CNOT, or None if there is none. It looks at the middle wire alone, so it may be wrong."""
    gates = list(ops)
    cnots = [(op.wires[0], op.wires[1]) if op.kind == X and len(op.wires) == 2 else None for op in gates]
    on_wire: list[list[int]] = [[] for _ in range(ops.width)]
    for index, op in enumerate(gates):
        for wire in op.wires:
            on_wire[wire].append(index)
    replaced: dict[int, Cnot | None] = {}
    for middle, indices in enumerate(on_wire):
        around = [None, *(cnots[index] for index in indices), None]
        for start in range(len(indices) - 3):
            run = indices[start : start + 4]
            if replaced.keys().isdisjoint(run) and (direct := _direct(around[start : start + 6], middle)):
                replaced |= dict.fromkeys(run) | {run[1]: direct}
    if not replaced:
        return None
    rewritten = ops.copy()
    del rewritten.records[:], rewritten.wires[:]
    for index, op in enumerate(gates):
        if wires := replaced.get(index, op.wires):
            rewritten.append(op._replace(wires=wires))
    return rewritten


def _direct(window: Sequence[Cnot | None], middle: int) -> Cnot | None:
    """What four gates on the middle wire amount to if they are a bridge. The window has a neighbour at each end."""
    before, one, other, third, fourth, after = window
    if not (one and other and (third, fourth) == (one, other)):
        return None
    if before == one[::-1] and after == one:  # the first ends a swap, and the bridge starts one gate later
        return None
    into, out_of = (one, other) if one[1] == middle else (other, one)
    return (into[0], out_of[1]) if into[1] == middle == out_of[0] and into[0] != out_of[1] else None
