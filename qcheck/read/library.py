"""The gates that a file may use: the library's, those of gate-set files, and its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..circuit.gates import BASES, ID, KIND, NAMES, RESET
from ..errors import InputError
from ..hints import TYPE_CHECKING
from .dialects import owners_of
from .limits import allow_nesting, limit, too_deep, too_many_gates

if TYPE_CHECKING:
    from .block import Block
    from .value import Value

# name -> (kind, controls, parameters)
STANDARD = {name: (kind, controls, BASES[kind].parameters) for name, (kind, controls) in NAMES.items()}
STANDARD |= {"u0": (ID, 0, 1), "delay": (ID, 0, 1), "U": STANDARD["u3"]}
# OpenQASM 3's U(theta, phi, lambda) is u3 times exp(i theta / 2): the missing argument is filled in.
STANDARD_3 = STANDARD | {"U": (KIND["phased_u3"], 0, 3)}
# Qiskit writes `initialize` as a definition with resets. Version 2 has no modifier that could misuse one.
STANDARD_2 = STANDARD | {"reset": (RESET, 0, 0)}

REMEMBERED_BLOCKS = 4096
# Other words for library gates, for suggestions only.
SYNONYMS = {"cnot": "cx", "toffoli": "ccx", "ccnot": "ccx", "fredkin": "cswap", "hadamard": "h", "not": "x"}
SHORTEST_MISSPELT = 4  # among shorter names, a slip of the finger cannot be told from another gate


class Definition:
    """`body` gives the gate for some arguments. `size` is how many gates that is, and `depth` how deep it nests."""

    def __init__(
        self,
        name: str,
        parameters: int,
        qubits: int,
        body: Callable[[tuple[Value, ...]], Block],
        size: int = 1,
        depth: int = 0,
    ) -> None:
        self.name, self.parameters, self.qubits = name, parameters, qubits
        self.body, self.size, self.depth = body, size, depth

    def check(self, parameters: int, qubits: int, controls: int = 0) -> None:
        for word, wanted, given in ("angle", self.parameters, parameters), ("qubit", self.qubits + controls, qubits):
            if wanted != given:
                cause = f"'{self.name}' takes {wanted} {word}{'s' * (wanted != 1)} here, but is given {given}"
                raise InputError(cause, f"Correct the list of {word}s.")


def standard_gate(name: str, kind: int, controls: int, parameters: int) -> Definition:
    def body(arguments: tuple[Value, ...]) -> Block:
        from .block import base
        from .value import divide, exact

        if parameters < BASES[kind].parameters:
            return base(kind, (*arguments, divide(arguments[0], exact(2))))
        return base(kind, arguments, controls)

    return Definition(name, parameters, controls + BASES[kind].targets, body)


def suggest(name: str, known: Iterable[str], otherwise: str) -> str:
    """A remedy for an unknown name: the nearest known one, if any is near."""
    from difflib import get_close_matches

    names = sorted(known, reverse=True)  # lower case first
    close = [other for other in names if other.lower() == name.lower()] or get_close_matches(name[:100], names, 1)
    return f"Did you mean '{close[0]}'? {otherwise}" if close else otherwise


def suggest_gate(name: str, known: Iterable[str], otherwise: str) -> str:
    """As `suggest`, but for another spelling only. Names of gates lie close together: ccy is no misspelt ccx."""
    lower = name[:100].lower()
    wanted = SYNONYMS.get(lower, lower)
    names = sorted(known, reverse=True)  # lower case first
    close = [other for other in names if other.lower() == wanted]
    close += [other for other in names if len(other) >= SHORTEST_MISSPELT and lower in _slips(other[:100].lower())]
    return f"Did you mean '{close[0]}'? {otherwise}" if close else otherwise


def _slips(name: str) -> set[str]:
    """The name with two neighbouring letters exchanged, or an inner one left out. A c or a digit counts controls."""
    places = [k for k in range(1, len(name) - 1) if name[k] != "c" and not name[k].isdigit()]
    dropped = {name[:k] + name[k + 1 :] for k in places if len(name) > SHORTEST_MISSPELT or name[k] in "aeiou"}
    return dropped | {name[:k] + name[k + 1] + name[k] + name[k + 2 :] for k in places}


class Library:
    """A file's own definition hides a library gate from there on."""

    def __init__(self) -> None:
        self.standard = STANDARD
        self.history: list[Definition] = []
        self.families: dict[str, Callable[[int], Definition]] = {}  # gates of any width, by their qubits
        self._places: dict[str, list[int]] = {}
        self._own: set[str] = set()
        self._made: dict[str, Definition] = {}
        self._blocks: dict[tuple[Definition, tuple[Value, ...]], Block] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._places or name in self.standard or name in self.families

    def has_definition(self, name: str) -> bool:
        return name in self._places

    def add(self, definition: Definition, own: bool = False) -> None:
        """A gate that is not the file's `own` may be defined again."""
        if definition.name in self._own:
            raise InputError(f"the gate '{definition.name}' is already defined", "Rename or remove one definition.")
        if definition.depth > limit("NESTING"):
            raise too_deep()
        if own:
            self._own.add(definition.name)
        self._places.setdefault(definition.name, []).append(len(self.history))
        self.history.append(definition)

    def add_opaque(self, name: str, parameters: int, qubits: int) -> bool:
        """A declaration with no body. It names a known gate, or else adds an unknown unitary."""

        def body(arguments: tuple[Value, ...]) -> Block:
            from .block import opaque

            return opaque(name, arguments, qubits)

        if name in self and (self.find(name).parameters, self.find(name).qubits) == (parameters, qubits):
            return False
        self.add(Definition(name, parameters, qubits, body), own=True)
        return True

    def find(self, name: str, before: int | None = None, qubits: int | None = None) -> Definition:
        """What `name` means now, or meant when the history was `before` entries long, when it is given `qubits`."""
        for place in reversed(self._places.get(name, ())):
            if before is None or place < before:
                return self.history[place]
        if name in self.families and qubits is not None:
            return self.families[name](qubits)
        if name not in self.standard:
            remedy = "Define it with `gate` before its first use, or in a file named by --gate-set."
            if needed := next((owner for owner in owners_of(name) if owner.include), None):
                remedy = f'For the gates of {needed.tool}, add include "{needed.include}";'
            raise InputError(f"there is no gate '{name}'", suggest_gate(name, [*self.standard, *self._places], remedy))
        if name not in self._made:
            self._made[name] = standard_gate(name, *self.standard[name])
        return self._made[name]

    def find_within(self, owner: str, name: str, before: int, qubits: int | None = None) -> Definition:
        """A gate that the definition of `owner` calls."""
        if name == owner:
            remedy = "A gate may call only gates that are defined before it, and its own name hides the library's."
            raise InputError(f"the gate '{name}' calls itself", remedy)
        return self.find(name, before, qubits)

    def bind(self, definition: Definition, arguments: Sequence[Value]) -> Block:
        if definition.size > 1 and definition.size > limit("GATES"):
            raise too_many_gates()
        allow_nesting(definition.depth)
        key = definition, tuple(arguments)
        block = self._blocks.get(key)
        if block is None:
            if len(self._blocks) >= REMEMBERED_BLOCKS:
                self._blocks.clear()
            block = self._blocks[key] = definition.body(key[1])
        return block
