"""Leaves most idle wires out of a very wide pair, and puts a result back into the pair's own numbers.

It applies where wires pair up by position. A wire that neither circuit touches is then a factor of the identity on
both sides, which changes no distance. Enough idle wires stay for every choice that the question leaves free.
"""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left
from collections.abc import Sequence
from copy import copy
from itertools import islice
from typing import Any

from ..circuit.circuit import Circuit, Register
from ..circuit.gates import MEASURE
from ..options import Options
from ..result import Fault, Result, Witness
from .names import name_of, pair_qubits
from .placement import has_layout

MOST_KEPT_WHOLE = 1000  # a narrower circuit of up to so many qubits loses none, so that its layout can be inferred
SPARE = 2  # idle wires of each kind that stay, since one alone has no order
WIRE_CHUNK = 1 << 16
LAYOUT = re.compile(r"(?:(?<=--initial-layout )|(?<=--final-layout ))\d[\d,]*")


def without_idle_wires(circuits: Sequence[Circuit], options: Options) -> Narrowing | None:
    """None unless the wires pair up by position, and three quarters of them can go."""
    first, second = (circuit.qubit_registers for circuit in circuits)
    placed = options.initial_layout or options.final_layout or options.layout == "infer"
    if placed or options.zero or options.discard or not (first == second or len(first) == len(second) == 1):
        return None
    if any(has_layout(c) or c.start_unknown or c.ancillas or c.qubit_names or c.closing_gates for c in circuits):
        return None
    if circuits[1].physical and not circuits[0].physical and circuits[1].width < circuits[0].width:
        return None  # then it has more wires than it shows
    qubits, width = sorted(circuit.width for circuit in circuits)
    if all(circuit.physical for circuit in circuits) and qubits != width:
        return None
    if qubits == 1 and pair_qubits(circuits, [(), ()]):
        return None  # a register q_3 stands for q[3]
    kept = set(range(qubits) if qubits <= MOST_KEPT_WHOLE else ())
    for circuit in circuits:
        for start in range(0, len(circuit.wires), WIRE_CHUNK):
            # The numbers of measured bits come too, which does no harm.
            kept.update(circuit.wires[start : start + WIRE_CHUNK])
            if len(kept) > width // 4:
                return None
    kept.update([*islice((wire for wire in range(qubits) if wire not in kept), SPARE)])
    room = SPARE + sum(wire < qubits for wire in kept)
    kept.update([*islice((wire for wire in range(qubits, width) if wire not in kept), room)])
    return Narrowing(circuits, sorted(wire for wire in kept if wire < width))


class Narrowing:
    """Wire k of `circuits` is wire kept[k] of the pair."""

    def __init__(self, pair: Sequence[Circuit], kept: list[int]) -> None:
        self.pair, self.kept = pair, kept
        self.qubits, self.width = sorted(circuit.width for circuit in pair)
        self.kept_qubits = bisect_left(kept, self.qubits)
        self.circuits = self._narrowed(pair[0]), self._narrowed(pair[1])

    def _narrowed(self, circuit: Circuit) -> Circuit:
        narrow, kept = copy(circuit), self.kept[: bisect_left(self.kept, circuit.width)]
        number = {wire: place for place, wire in enumerate(kept)}
        narrow.wires = array("i", map(number.get, circuit.wires, circuit.wires))
        for index in circuit.indices_of(MEASURE):
            bit = circuit.wire_starts[index] + 1
            narrow.wires[bit] = circuit.wires[bit]
        # A register of one is called by its name alone, so every note and flag names the wires as the pair does.
        narrow.qubit_registers = [Register(name_of(circuit.qubit_registers, wire), 1) for wire in kept]
        narrow.reread = None
        return narrow

    def restored(self, result: Result) -> Result:
        fields: dict[str, Any] = vars(result) | {"faults": tuple(map(self._fault, result.faults))}
        for name in "initial_layout", "final_layout":
            fields[name] = fields[name] and self._layout(fields[name])
        whole = self.kept_qubits == self.qubits  # if not, a layout is too long to be of use
        fields["notes"] = tuple(self._respelt(note) for note in result.notes if whole or not LAYOUT.search(note))
        if LAYOUT.search(flags := " ".join(result.accepting_flags)):
            fields["accepting_flags"] = tuple(self._respelt(flags).split()) if whole else ()
        if result.question:
            fields["question"] = self._question(result.question)
            fields["witness"] = result.witness and self._witness(result.witness, result.question)
        else:
            fields["witness"] = None
        return Result(**fields)

    def _wires(self, wires: Sequence[int]) -> tuple[int, ...]:
        return tuple(self.kept[wire] for wire in wires)

    def _layout(self, wires: Sequence[int]) -> tuple[int, ...]:
        moved = dict(zip(self.kept, self._wires(wires), strict=False))
        return tuple(moved.get(qubit, qubit) for qubit in range(self.qubits))

    def _respelt(self, text: str) -> str:
        return LAYOUT.sub(lambda found: ",".join(str(self.kept[int(k)]) for k in found[0].split(",") if k), text)

    def _fault(self, fault: Fault, side: int = 1) -> Fault:
        own, width = self.circuits[side].width, self.pair[side].width

        def wires(narrow: Sequence[int]) -> tuple[int, ...]:
            """Those that stand in for a reset or an early measurement come after the circuit's own."""
            return tuple(self.kept[wire] if wire < own else wire - own + width for wire in narrow)

        gates = tuple(g._replace(controls=wires(g.controls), targets=wires(g.targets)) for g in fault.gates)
        original = fault.original and self._fault(fault.original, 0)
        return Fault(**vars(fault) | {"qubits": wires(fault.qubits), "gates": gates, "original": original})

    def _question(self, question: dict[str, Any]) -> dict[str, Any]:
        def renumbered(part: dict[str, Any]) -> dict[str, Any]:
            return {name: self._wires(each) if isinstance(each, tuple) else each for name, each in part.items()}

        extra = dict(question["extra_wires"])
        for side, circuit in zip(("original", "candidate"), self.pair, strict=True):
            extra[side] = renumbered(extra[side]) | {"count": circuit.width - self.qubits}
        ends = {end: renumbered(question[end]) for end in ("inputs", "outputs")}
        listed = {"listed": tuple(self.kept[: self.kept_qubits])} if self.kept_qubits < self.qubits else {}
        return question | ends | {"extra_wires": extra} | listed

    def _witness(self, witness: Witness, question: dict[str, Any]) -> Witness:
        wider = "original" if self.pair[0].width > self.pair[1].width else "candidate"
        start = witness.input and self._spread(witness.input, question["inputs"][wider], "0")
        end = witness.remaining and self._spread(witness.remaining, question["outputs"][wider], "x")
        return Witness(**vars(witness) | {"input": start, "remaining": end})

    def _spread(self, states: str, held: Sequence[int], fill: str) -> str:
        """`states` has one for each qubit, and then perhaps for each wire that is not among the `held`."""
        text = bytearray(fill.encode()) * (self.qubits if len(states) <= self.kept_qubits else self.width)
        places, taken = self.kept[: self.kept_qubits], sorted(held)
        for wire in sorted(set(range(len(self.kept))).difference(held)):
            own = self.kept[wire]
            left_out = min(own, self.qubits) - min(wire, self.kept_qubits)  # the qubits below it that were not kept
            places.append(self.qubits + own - bisect_left(taken, wire) - left_out)
        for place, state in zip(places, states, strict=False):
            text[place] = ord(state)
        return text.decode()
