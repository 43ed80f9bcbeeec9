"""The gates of dialects that take any number of qubits, and so cannot be written as definitions."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from ...circuit.gates import KIND
from ...errors import InputError
from ..block import Block, base, sequence
from ..library import Definition, Library
from ..value import Value, negate

WIDEST_MEMBER = 20


def _state(number: int, width: int) -> tuple[bool, ...]:
    """The first qubit is the most significant."""
    return tuple(bool(number >> place & 1) for place in reversed(range(width)))


def _cases(name: str, qubits: int, kind: str, selectors: int, first: int) -> Definition:
    """A gate for each state of the leading `selectors` qubits from `first` on, each with its own argument."""
    if not 0 < qubits <= WIDEST_MEMBER:
        raise InputError(f"'{name}' cannot act on {qubits} qubits", f"Give it from 1 to {WIDEST_MEMBER}.")

    def body(arguments: tuple[Value, ...]) -> Block:
        gates = (base(KIND[kind], [each]).controlled(_state(k, selectors)) for k, each in enumerate(arguments, first))
        return sequence(qubits, [(gate, range(qubits)) for gate in gates])

    count = 2**selectors - first
    return Definition(name, count, qubits, body, count)


def _global_phase(qubits: int) -> Definition:
    def body(arguments: tuple[Value, ...]) -> Block:
        return sequence(qubits, [(base(KIND["gphase"], [negate(arguments[0])]), ())])

    return Definition("gphase", 1, qubits, body)


BY_WIDTH: dict[str, Callable[[int], Definition]] = {
    "gphase": _global_phase,
    "diag": lambda qubits: _cases("diag", qubits, "gphase", qubits, 1),
    "mpry": lambda qubits: _cases("mpry", qubits, "ry", qubits - 1, 0),
    "mprz": lambda qubits: _cases("mprz", qubits, "rz", qubits - 1, 0),
}


def add_family(library: Library, name: str) -> list[str]:
    """Returns the names that it added. Quantinuum's barriers have their width in their name, as in order3."""
    if name in BY_WIDTH:
        library.families[name] = cache(BY_WIDTH[name])
        return [name]
    widths = {f"{name}{qubits}": qubits for qubits in range(2, WIDEST_MEMBER + 1)}
    added = [each for each in widths if each not in library]
    for each in added:
        library.add(_idle(each, widths[each]))
    return added


def _idle(name: str, qubits: int) -> Definition:
    return Definition(name, 0, qubits, lambda _: sequence(qubits, []))
