"""What the names given to --zero and --discard refer to."""

from __future__ import annotations

from collections.abc import Sequence

from ..circuit.circuit import Circuit, Register
from ..errors import InputError
from ..hints import NamedTuple

MOST_LISTED = 24


class Selection(NamedTuple):
    """By side, in each file's own numbers."""

    wires: tuple[set[int], set[int]]
    bits: tuple[set[int], set[int]]


def select(circuits: Sequence[Circuit], names: Sequence[str], flag: str, with_bits: bool) -> Selection:
    """A name is looked up in the original, then in the candidate."""
    found = Selection((set(), set()), (set(), set()))
    places = []
    for side, circuit in enumerate(circuits):
        places.append((circuit.qubit_registers, found.wires[side]))
        places += [(circuit.bit_registers, found.bits[side])] * with_bits
    for name in names:
        if name.isascii() and name.isdecimal() and len(name) <= 18 and int(name) < circuits[0].width:
            found.wires[0].add(int(name))
            continue
        for registers, numbers in places:
            if (span := _span(registers, name)) is not None:
                numbers.update(span)
                break
        else:
            raise _unknown(circuits, name, flag, with_bits)
    return found


def _span(registers: Sequence[Register], name: str) -> range | None:
    import re

    part = re.fullmatch(r"(.+?)\s*\[\s*([0-9]{1,18})\s*(?::\s*([0-9]{1,18})\s*)?\]|(\$)([0-9]{1,18})", name)
    start = 0
    for register in registers:
        if register.name == name:
            return range(start, start + register.size)
        if part and register.name == (part[1] or part[4]):
            first = int(part[2] or part[5])
            last = int(part[3] or first)
            return range(start + first, start + last + 1) if first <= last < register.size else None
        start += register.size
    return None


def _unknown(circuits: Sequence[Circuit], name: str, flag: str, with_bits: bool) -> InputError:
    cause = f"{flag} names '{name}', which is no qubit{' or bit' * with_bits} of either circuit"
    if not with_bits and any(_span(circuit.bit_registers, name) for circuit in circuits):
        cause = f"{flag} names '{name}', which is classical: bits start at 0 anyway"
    lines = []
    for circuit in circuits:
        registers = circuit.qubit_registers + circuit.bit_registers * with_bits
        good = [_extent(register) for register in registers if register.size]
        listed = ", ".join(good[:MOST_LISTED]) + f" and {len(good) - MOST_LISTED} more" * (len(good) > MOST_LISTED)
        lines.append(f"{circuit.name} has {listed or 'none'}.")
    numbers = f", or a number from 0 to {circuits[0].width - 1}" * bool(circuits[0].width)
    return InputError(cause, "\n".join([*lines, f"Give a register, a member, an inclusive range{numbers}."]))


def _extent(register: Register) -> str:
    if register.name == "$":
        return f"$0 to ${register.size - 1}"
    return register.name if register.size == 1 else f"{register.name}[0:{register.size - 1}]"
