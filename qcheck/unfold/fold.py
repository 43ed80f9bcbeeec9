"""Guesses where a circuit spells out a gate with many controls, as Qiskit's exporters define `mcx` and `mcphase`."""

from __future__ import annotations

from collections.abc import Iterator

from ..circuit.ops import ARITY, OP_FIELDS, PHASE, WIDE, H, Op, Ops, X
from ..hints import NamedTuple
from ..question.comparison import Comparison

# One letter for each op: a CNOT, a Hadamard gate, and a phase on one wire or on two.
LETTERS = {(X, 2): "c", (H, 1): "h", (PHASE, 1): "p", (PHASE, 2): "P"}
THREE_CONTROLS = "ppppcpccpcpcpc(?:cp){7}c"
FOUR_CONTROLS = "hPh[hpc]{18}hPh[hpc]{18}(?:hPhc){6}hPh"
COUNTING = "PP(?:P|hpPh){20,}"
DEFINITIONS = f"({THREE_CONTROLS})|({FOUR_CONTROLS})|({COUNTING})"
SIGNS = "ppppcpccpc", "hPh", "hpPh"  # each definition that can be folded holds one of these
FEWEST_COUNTED = 5  # controls


class SpeltGate(NamedTuple):
    start: int
    stop: int
    gate: Op


def fold(comparison: Comparison) -> Comparison | None:
    """The comparison with those gates put back in A. Nothing says that it is the same one: that needs a proof."""
    if comparison.width < WIDE or comparison.b.widest() >= WIDE:
        return None
    if not (found := list(_definitions(comparison.a))):
        return None
    source, done = comparison.a.copy(), 0
    folded = source.between(0, 0)
    for start, stop, gate in found:
        folded.records += source.between(done, start).records
        folded.append(gate._replace(origin=source[start].origin))
        done = stop
    folded.records += source.between(done, len(source)).records
    return comparison._replace(a=folded)


def _spelling(ops: Ops) -> str:
    """No Python loop visits an op: the low bytes of the kinds and of the arities are added as two long numbers."""
    raw, size = ops.records.tobytes(), ops.records.itemsize
    kinds, arities = (raw[field * size :: OP_FIELDS * size] for field in (0, ARITY))
    codes = int.from_bytes(kinds) + 4 * int.from_bytes(arities.translate(bytes(range(3)).ljust(256, b"\3")))
    letters = "".join(LETTERS.get((code % 4, code // 4), ".") for code in range(16)).ljust(256, ".")
    return codes.to_bytes(len(ops)).translate(letters.encode()).decode()


def _definitions(ops: Ops) -> Iterator[SpeltGate]:
    text, at = _spelling(ops), 0
    if not any(sign in text for sign in SIGNS):
        return
    import re

    while match := re.compile(DEFINITIONS).search(text, at):
        start, stop = match.span()
        if match[1]:
            found = SpeltGate(start, stop, Op(PHASE, [ops[start + k].wires[0] for k in range(4)], 0, 4))
        elif match[2]:
            controls = dict.fromkeys(ops[k].wires[0] for k in range(stop - 26, stop) if text[k] == "P")
            found = SpeltGate(start, stop, Op(X, [*controls, *ops[start + 1].wires]))
        else:
            found = _counted(ops, text, start, stop)
        wires = found.gate.wires
        if WIDE <= len(set(wires)) == len(wires) and all({*op.wires} <= {*wires} for op in ops.between(*found[:2])):
            yield found
            at = found.stop
        else:
            at = start + 1


def _counted(ops: Ops, text: str, start: int, limit: int) -> SpeltGate:
    """The target meets each control once, from the last to the first, before it meets any again."""
    first, controls, pairs = ops[start], list[int](), 0
    counted = False
    for index in range(start, limit):
        if text[index] != "P":
            continue
        pairs += 1
        control, target = ops[index].wires
        if target == first.wires[1] and not counted:
            counted = control in controls
            controls += [] if counted else [control]
        if counted and pairs >= len(controls) ** 2 + (len(controls) - 1) ** 2:
            gate = first._replace(wires=[*reversed(controls), first.wires[1]], quarters=2 * first.quarters)
            if len(controls) >= FEWEST_COUNTED and text[index - 1 : index + 2] == "pPh":
                return SpeltGate(start, index + 2, gate)
            break
    return SpeltGate(start, start, first)
