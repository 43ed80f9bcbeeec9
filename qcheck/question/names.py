"""Pairing qubits, bits and parameters by name, through the renamings that exporters make."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

from ..circuit.circuit import Circuit, Register
from ..hints import TYPE_CHECKING

if TYPE_CHECKING:
    from ..circuit.angle import Form

Member = tuple[str, int]  # a register's name and an index


def members(registers: Sequence[Register]) -> list[Member]:
    return [(name, index) for name, size in registers for index in range(size)]


def spelt(member: Member) -> str:
    return f"${member[1]}" if member[0] == "$" else f"{member[0]}[{member[1]}]"


def name_of(registers: Sequence[Register], number: int) -> str:
    """As a user would write it in --zero."""
    for name, size in registers:
        if number < size:
            return name if size == 1 and name != "$" else spelt((name, number))
        number -= size
    return f"${number}"


def names_of(registers: Sequence[Register], numbers: Sequence[int]) -> list[str]:
    """Ascending numbers as few names: whole registers, ranges and members."""
    names, start = [], 0
    for name, size in registers:
        own = [number - start for number in numbers if start <= number < start + size]
        runs = [[index for _, index in run] for _, run in groupby(enumerate(own), lambda each: each[1] - each[0])]
        if name == "$":
            names += [f"${index}" for index in own]
        elif own and len(own) == size:
            names.append(name)
        else:
            names += [f"{name}[{run[0]}{f':{run[-1]}' * (len(run) > 1)}]" for run in runs]
        start += size
    return names


def _escaped(name: str) -> set[str]:
    """What Qiskit's exporters make of a name that OpenQASM does not allow."""
    word = "".join(c if c.isalnum() else "_" for c in name)
    plain = {word, "".join(c if c.isascii() else "_" for c in word)}
    return {prefix + body for prefix in ("", "_", "reg_") for body in plain} - {name}


def _aliases(register: Register) -> Iterator[tuple[str, int]]:
    """Other registers that this one may stand for or have become, each with the index of its first member there."""
    name, size = register
    for bare in dict.fromkeys((name, name.removeprefix("m_"))):  # Cirq exports the key z as m_z
        if bare != name:
            yield bare, 0
        stem, _, index = bare[:-1].rpartition("(") if bare.endswith(")") else bare.rpartition("_")
        if size == 1 and stem and index.isdecimal() and len(index) < 10:  # and holds c[1] as c_1
            yield stem, int(index)
    for escaped in sorted(_escaped(name)):
        yield escaped, 0


def namesakes(first: Sequence[Register], second: Sequence[Register], renamed_only: bool = False) -> dict[int, int]:
    """For each member of the first registers that has a namesake among the second, that one's number."""
    sides = members(first), members(second)
    numbers = [{member: number for number, member in enumerate(side)} for side in sides]
    if any(len(table) < len(side) for table, side in zip(numbers, sides, strict=True)):
        return {}  # two registers share a name
    paired = (
        {} if renamed_only else {k: numbers[1][member] for k, member in enumerate(sides[0]) if member in numbers[1]}
    )
    taken = set(paired.values())
    for side, registers in enumerate((first, second)):
        for register in registers:
            for alias, start in _aliases(register):
                for index in range(register.size if (alias, start) in numbers[1 - side] else 0):
                    own, other = numbers[side][register.name, index], numbers[1 - side].get((alias, start + index))
                    if other is not None:
                        a, b = (other, own) if side else (own, other)
                        if a not in paired and b not in taken:
                            paired[a] = b
                            taken.add(b)
    return paired


def pair_bits(
    original: Circuit, candidate: Circuit, discarded: Sequence[Collection[int]], unmeasured: Sequence[set[int]]
) -> tuple[list[int], bool]:
    """The shared number of each of the candidate's bits, and whether they went by name.

    They do if every bit that one side keeps has a namesake. Where one side has more bits, those that are only assigned
    to and have no namesake are left out.
    """
    counts = original.bit_count, candidate.bit_count
    if original.bit_registers == candidate.bit_registers:
        return list(range(counts[1])), True
    partner = {b: a for a, b in namesakes(original.bit_registers, candidate.bit_registers).items()}
    loose = [unmeasured[0].difference(partner.values()), unmeasured[1].difference(partner)]
    loose = loose if counts[0] != counts[1] else [set(), set()]
    kept = [set(range(counts[side])).difference(discarded[side], loose[side]) for side in (0, 1)]
    by_name = any(own and own.issubset(named) for own, named in zip(kept, (partner.values(), partner), strict=True))
    by_name |= not any(kept)  # namesakes that are both discarded still say which wires pair up
    if not by_name:
        # A discarded bit of the original takes a partner only if the candidate has bits to spare.
        seats = kept[0] if len(kept[1]) <= len(kept[0]) else set(range(counts[0])) - loose[0]
        partner = dict(zip(sorted(kept[1]), sorted(seats), strict=False))
    spare = iter(range(counts[0], sum(counts)))
    return [partner[bit] if bit in partner else next(spare) for bit in range(counts[1])], by_name


def qubit_registers(circuit: Circuit) -> Sequence[Register]:
    """With the names that the qubits had before an exporter numbered them."""
    return [Register(name, 1) for name in circuit.qubit_names] or circuit.qubit_registers


def pair_qubits(circuits: Sequence[Circuit], named: Sequence[Collection[int]]) -> dict[int, int] | None:
    """The candidate's wire for each of the original's, if names say other than positions do.

    Names count if both declare the same registers, if an exporter's renaming accounts for all of the narrower
    circuit, or if the wider one's other registers are among the wires that were `named` as ancillas.
    """
    first, second = (circuit.qubit_registers for circuit in circuits)
    widths = [circuit.width for circuit in circuits]
    wider = int(widths[1] > widths[0])
    if any(circuit.physical for circuit in circuits):
        return None
    paired: dict[int, int] = {}
    if first != second and set((first, second)[1 - wider]) <= set((first, second)[wider]):
        paired = namesakes(first, second)
        if not set(range(widths[wider])).difference(paired.values() if wider else paired).issubset(named[wider]):
            paired = {}
    elif qubit_registers(circuits[0]) != qubit_registers(circuits[1]):
        before = [qubit_registers(circuit) for circuit in circuits]
        if any(register.size == 1 for side in before for register in side):
            paired = namesakes(before[0], before[1], renamed_only=not any(circuit.qubit_names for circuit in circuits))
    return paired if len(paired) == min(widths) and any(a != b for a, b in paired.items()) else None


def mismatches(first: Sequence[Register], second: Sequence[Register], pairs: Sequence[tuple[int, int]]) -> str:
    """A few of the pairs whose names differ, in words. Empty if there is none."""
    if first == second and all(a == b for a, b in pairs):
        return ""
    alike = namesakes(first, second)
    unlike = [(a, b) for a, b in pairs if alike.get(a) != b]
    shown = [f"{name_of(first, a)} with {name_of(second, b)}" for a, b in unlike[:2]]
    return ", ".join(shown) + ", and so on" * (len(unlike) > 2)


def parameters_of(circuit: Circuit) -> set[str]:
    symbols = {symbol for form in circuit.forms for symbol, _ in form}
    return {name for symbol in symbols for name in symbol.parameters()}


def pair_parameters(original: Circuit, candidate: Circuit) -> dict[str, str]:
    """The original's name for each of the candidate's that differs only as an exporter would have it."""
    first, second = parameters_of(original), parameters_of(candidate)
    first, second = first - second, second - first
    links = {(a, b) for a in first for b in _escaped(a) & second} | {
        (a, b) for b in second for a in _escaped(b) & first
    }
    counts: dict[str, int] = {}
    for name in (name for link in links for name in link):
        counts[name] = counts.get(name, 0) + 1
    return {b: a for a, b in sorted(links) if counts[a] == counts[b] == 1}


def renamed(form: Form, names: Mapping[str, str]) -> Form:
    terms = []
    for symbol, weight in form:
        arguments = tuple(angle._replace(form=renamed(angle.form, names)) for angle in symbol.arguments)
        name = symbol.name if arguments else names.get(symbol.name, symbol.name)
        terms.append((symbol._replace(name=name, arguments=arguments), weight))
    return tuple(sorted(terms))
