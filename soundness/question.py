"""What a case asks, read off its programs and options as docs/verdicts.md says. No matrix enters here."""

from __future__ import annotations

import re
from typing import NamedTuple

from .case import Case
from .program import Op, Program, Registers, members

Wires = tuple[int, ...]
Place = tuple[int, int]  # a side, and a wire or a bit of it


class Layout(NamedTuple):
    initial: Wires
    final: Wires


def _acts(op: Op) -> bool:
    squared = op.power % 2 == 0 and re.fullmatch(r"(c*|c\d)([xyzh]|swap)", op.name)
    return op.name != "id" and not squared


def _acting(program: Program) -> list[Op]:
    return [op for op in program.ops if _acts(op)]


def _stripped(program: Program) -> Program:
    """Without the measurements that nothing follows: no gate on the qubit, and no test of the bit."""
    ops = _acting(program)

    def follows(later: Op, op: Op) -> bool:
        return (later.name != "measure" and op.wires[0] in later.wires) or op.bit in dict(later.condition)

    return program.with_ops(
        [op for k, op in enumerate(ops) if op.name != "measure" or any(follows(later, op) for later in ops[k + 1 :])]
    )


def _last_measurements(program: Program) -> dict[int, int]:
    """By wire, the place of its last operation, where that is a measurement that always happens."""
    ops = program.ops
    last = {wire: place for place, op in enumerate(ops) if _acts(op) for wire in op.wires}
    return {wire: place for wire, place in last.items() if ops[place].name == "measure" and not ops[place].condition}


def _read_out(program: Program) -> dict[int, int]:
    """The wire of each bit that ends up holding such a measurement."""
    bits = {place: bit for bit, place in {op.bit: k for k, op in enumerate(program.ops) if op.bit >= 0}.items()}
    return {bits[place]: wire for wire, place in _last_measurements(program).items() if place in bits}


def _matching(name: str, registers: Registers) -> list[int]:
    """The places of a register, a member or an inclusive range."""
    wanted = re.fullmatch(r"(\w+)(?:\[(\d+)(?::(\d+))?\])?", name)
    assert wanted, name
    places = [place for place, member in enumerate(members(registers)) if member.startswith(wanted[1] + "[")]
    if wanted[2] is None:
        return places
    first, last = int(wanted[2]), int(wanted[3] or wanted[2])
    return places[first : last + 1] if last < len(places) else []


def _bit_names(program: Program) -> list[str]:
    """Cirq exports c[1] as the register m_c_1."""
    return [re.sub(r"^m_(\w+)_(\d+)\[0\]$", r"\1[\2]", name) for name in members(program.bit_registers)]


class Question:
    """The `owner` is the side that flags, measurements and inference place."""

    def __init__(self, case: Case) -> None:
        self.case, self.options = case, case.options
        options, (first, second) = case.options, case.programs
        physical = case.styles[1].form == "physical"
        self.owner = owner = 0 if first.width > second.width and not first.placed and not physical else 1
        given = list(case.programs)
        given[owner] = given[owner]._replace(
            initial=options.get("initial_layout", given[owner].initial),
            final=options.get("final_layout", given[owner].final),
        )
        self.programs = [_stripped(p) for p in given] if options.get("ignore_measurements") else given
        self.qubits = min(len(p.initial or p.final or range(p.width)) for p in given)
        identity = tuple(range(self.qubits))
        self.declared = [Layout(*((end or identity)[: self.qubits] for end in (p.initial, p.final))) for p in given]
        self.spent = [set(_last_measurements(p)) for p in self.programs]

        self.zeroed, _ = self._named("zero")  # input wires
        self.dropped, dropped_bits = self._named("discard")  # output wires
        names_start, names_end = (any(side == owner for side, _ in named) for named in (self.zeroed, self.dropped))
        for side, (program, style) in enumerate(zip(case.programs, case.styles, strict=True)):
            if style.ancillas and style.split and style.is_object(program) and options.get("clean_ancillas"):
                self.zeroed |= {(side, wire) for wire in range(style.split, program.width)}

        # For each side's bits, their numbers in the question: the original's, and then those with no partner.
        self.bits = list(range(first.bits)), self._partners(dropped_bits)
        self.lost_bits = {self.bits[side][bit] for side, bit in dropped_bits}
        self.writes = [
            {bits[op.bit] for op in program.ops if op.name == "measure"} - self.lost_bits
            for program, bits in zip(self.programs, self.bits, strict=True)
        ]
        self.one_sided = bool(self.writes[0]) != bool(self.writes[1])

        on_a_device = not given[1].placed and (physical or second.width > first.width)
        self.pins = self._pins(given if on_a_device else self.programs)
        asked = options.get("layout") == "infer"
        infer = asked or (on_a_device and len(self.pins) == self.qubits and not names_start)
        self.open_input = infer and not given[owner].initial
        self.open_output = infer and not given[owner].final and len(self.pins) < self.qubits
        self.inferred = self.open_input or self.open_output
        emptied = options.get("ignore_unmeasured") or len(self._dropped_qubits()) == self.qubits
        unplaced = (names_start and self.open_input) or (names_end and self.open_output)
        self.senseless = bool(unplaced or (emptied and not any(self.writes)))  # so it may be refused

    def _dropped_qubits(self) -> set[int]:
        ends = [dict(enumerate(layout.final)) for layout in self.declared]
        ends[self.owner] |= self.pins
        return {qubit for side in (0, 1) for qubit, wire in ends[side].items() if (side, wire) in self.dropped}

    def _named(self, option: str) -> tuple[set[Place], set[Place]]:
        """The wires and the bits that an option names, in the original or else in the candidate."""
        wires: set[Place] = set()
        bits: set[Place] = set()
        for name in self.options.get(option, ()):
            if name.isdigit():
                wires.add((0, int(name)))
                continue
            for side, (program, style) in enumerate(zip(self.case.programs, self.case.styles, strict=True)):
                of_wires, of_bits = (
                    _matching(name, r) for r in (style.registers(program.width), program.bit_registers)
                )
                wires.update((side, wire) for wire in of_wires)
                bits.update((side, bit) for bit in of_bits)
                if of_wires or of_bits:
                    break
            else:
                raise LookupError(f"neither circuit has {name}")
        return wires, bits

    def _partners(self, dropped: set[Place]) -> list[int]:
        """By name if one side's kept bits all have namesakes, and otherwise the kept ones by position."""
        names = [_bit_names(program) for program in self.programs]
        kept = [[name for bit, name in enumerate(names[side]) if (side, bit) not in dropped] for side in (0, 1)]
        labels = names[1]
        if (
            names[0] != names[1]
            and any(kept)
            and not any(kept[side] and set(kept[side]) <= set(names[1 - side]) for side in (0, 1))
        ):
            by_position = dict(zip(kept[1], kept[0] if len(kept[1]) <= len(kept[0]) else names[0], strict=False))
            labels = [by_position.get(name, f"the candidate's {name}") for name in names[1]]
        listed = list(dict.fromkeys(names[0] + labels))
        return [listed.index(label) for label in labels]

    def _pins(self, programs: list[Program]) -> dict[int, int]:
        """For each qubit that both sides finally measure into one bit, the owner's wire."""
        read = [
            {bits[b]: wire for b, wire in _read_out(p).items()} for p, bits in zip(programs, self.bits, strict=True)
        ]
        owned, known = read[self.owner], self.declared[1 - self.owner].final
        return {known.index(w): owned[bit] for bit, w in read[1 - self.owner].items() if bit in owned and w in known}
