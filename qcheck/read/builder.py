"""The one builder that every reader feeds. It holds the meaning of statements, their checks and the limits.

Its errors have no place: the reader that called it adds the file and the line.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from ..budget import Budget, LimitReached
from ..circuit.circuit import Circuit, Gate, Register
from ..circuit.gates import ID, MEASURE, RESET
from ..errors import InputError
from ..hints import TYPE_CHECKING
from ..options import Options
from .library import Library, suggest
from .limits import WIRES_PER_GATE, exceeded, limit, too_many_gates

if TYPE_CHECKING:
    from .block import Block
    from .flow import Flow
    from .logic import Truth

Operand = int | Sequence[int]  # one wire, or several to broadcast over
TICKS_A_POLL = 1024
BYTES_PER_CONDITION = 100


class Wires:
    """What the name of a register or an alias stands for. A `scalar` was declared with no size."""

    def __init__(self, quantum: bool, wires: Sequence[int], scalar: bool = False) -> None:
        self.quantum, self.wires, self.scalar = quantum, wires, scalar

    @property
    def operand(self) -> Operand:
        return self.wires[0] if self.scalar else self.wires

    def at(self, index: int, name: str) -> int:
        size = len(self.wires)
        if not -size <= index < size:
            unit = ("qubit" if self.quantum else "bit") + "s" * (size != 1)
            cause = f"index {index} is out of range: '{name}' has {size} {unit}"
            raise InputError(cause, f"Use an index from 0 to {size - 1}, or declare a larger register.")
        return self.wires[index]


class Input:
    """What the name of an unbound parameter stands for."""

    def __init__(self, name: str) -> None:
        self.name = name


def broadcast(operands: Sequence[Operand]) -> Iterator[list[int]]:
    """Registers go in step, and a single wire is repeated against them."""
    sizes = {len(operand) for operand in operands if not isinstance(operand, int)}
    if len(sizes) > 1:
        cause = f"the registers here have different sizes: {' and '.join(map(str, sorted(sizes)))}"
        raise InputError(cause, "Use registers of one size, or index them.")
    for step in range(sizes.pop() if sizes else 1):
        yield [operand if isinstance(operand, int) else operand[step] for operand in operands]


class Builder:
    """Set `line` before each statement. Gates carry it, unless an include or a subroutine has `pinned` another."""

    def __init__(self, name: str, options: Options, budget: Budget | None = None) -> None:
        self.circuit = Circuit(name)
        self.options, self.budget = options, budget or Budget()
        self.library = Library()
        self.names: dict[str, object] = {}  # registers, parameters and variables. Gates have their own names.
        self.line = self.pinned = 0
        self.qubits = self.bits = 0
        self.gates_left = limit("GATES")
        self.wires_left = WIRES_PER_GATE * self.gates_left
        self._ticks = 0
        self._divided = False

    @cached_property
    def flow(self) -> Flow:
        from .flow import Flow

        return Flow(self)

    def tick(self) -> None:
        self._ticks += 1
        if self._ticks % TICKS_A_POLL == 0:
            self.poll()

    def poll(self) -> None:
        """Holds the reading to the budget's time and memory."""
        self.budget.poll()
        circuit = self.circuit
        numbers = 4 * len(circuit) + len(circuit.wires) + len(circuit.literals) // 4
        entries = len(circuit.conditions) + 4 * len(circuit.details)
        if 4 * numbers + len(circuit.angles) + BYTES_PER_CONDITION * entries > self.budget.bytes:
            raise LimitReached("memory")

    def name(self, name: str, meaning: object) -> None:
        if name in self.names or name in ("pi", "π"):
            raise InputError(f"the name '{name}' is already taken", "Rename or remove one declaration.")
        self.names[name] = meaning

    def declare(self, name: str, size: int | None, quantum: bool) -> Wires:
        """A register, or with no size a single qubit or bit."""
        count = 1 if size is None else size
        if count < 0:
            raise InputError(f"the register '{name}' has a negative size", "Give it a size of 1 or more.")
        if quantum and self.circuit.physical:
            raise _mixed_qubits()
        first = self.qubits if quantum else self.bits
        if first + count > limit("QUBITS"):
            raise exceeded("QUBITS", "the circuit has more than {} " + ("qubits" if quantum else "bits"))
        wires = Wires(quantum, range(first, first + count), size is None)
        self.name(name, wires)
        if quantum:
            self.qubits += count
        else:
            self.bits += count
        (self.circuit.qubit_registers if quantum else self.circuit.bit_registers).append(Register(name, count))
        return wires

    def physical(self, number: int) -> int:
        """The wire of $number."""
        if self.circuit.qubit_registers and not self.circuit.physical:
            raise _mixed_qubits()
        if number >= self.qubits:
            if number >= limit("QUBITS"):
                raise exceeded("QUBITS", "the circuit has more than {} qubits")
            self.qubits, self.circuit.physical = number + 1, True
            self.circuit.qubit_registers = [Register("$", self.qubits)]
        return number

    def register(self, name: str, quantum: bool) -> Wires:
        found = self.names.get(name)
        if isinstance(found, Wires) and found.quantum == quantum:
            return found
        known = [name for name, it in self.names.items() if isinstance(it, Wires) and it.quantum == quantum]
        cause = f"there is no {'quantum' if quantum else 'classical'} register '{name}'"
        raise InputError(cause, suggest(name, known, "Declare it before its first use."))

    def spend(self, gates: int, wires: int = 0) -> None:
        """Counts gates against the limit, before they are made."""
        self.gates_left -= gates
        self.wires_left -= wires
        if self.gates_left < 0:
            raise too_many_gates()
        if self.wires_left < 0:
            raise exceeded("GATES", f"the gates act on more wires in all than {WIRES_PER_GATE} times {{}} gates")

    def apply(self, block: Block, operands: Sequence[Operand]) -> None:
        """A gate from `library.bind`, broadcast over its operands."""
        steps = max((len(operand) for operand in operands if not isinstance(operand, int)), default=1)
        self.spend(block.size * steps)
        if len(block.controls) * block.size * steps > self.wires_left:
            self.spend(0, self.wires_left + 1)
        for wires in broadcast(operands):
            self.check_distinct(wires)
            self.tick()
            for gate in block.gates(wires):
                self._emit(gate)

    def add(self, gate: Gate) -> None:
        """One library gate, measurement or reset, with its angles ready. It takes the current line and condition."""
        qubits = gate.wires[:1] if gate.kind == MEASURE else gate.wires
        if not all(0 <= wire < self.qubits for wire in qubits):
            raise InputError("a gate acts on a qubit that is not declared", "Declare it before its first use.")
        self.check_distinct(qubits)
        self.spend(1)
        if gate.kind != ID:
            self._emit(gate)

    def measure(self, qubits: Operand, bits: Operand) -> None:
        left, right = ([operand] if isinstance(operand, int) else operand for operand in (qubits, bits))
        if len(left) != len(right):
            cause = f"this measures {len(left)} qubit{'s' * (len(left) != 1)} into {len(right)} bit"
            raise InputError(cause + "s" * (len(right) != 1), "Give one bit for each qubit.")
        self.spend(len(left))
        for pair in zip(left, right, strict=True):
            self._emit(Gate(MEASURE, pair))

    def reset(self, qubits: Operand) -> None:
        self.spend(1 if isinstance(qubits, int) else len(qubits))
        for (qubit,) in broadcast([qubits]):
            self._emit(Gate(RESET, (qubit,)))

    def branch(self, arms: Sequence[tuple[Truth, Callable[[], object]]]) -> None:
        """Runs each arm under its truth, perhaps more than once. The truths must exclude one another."""
        self.flow.branch(arms)

    def store(self, bits: Sequence[int], truths: Sequence[Truth]) -> None:
        """Assigns to all the bits at once, under the current condition."""
        self.flow.store(bits, truths)

    def hidden_bits(self, count: int, name: str | None = None) -> range:
        """Bits that start at 0 and are no output. `name` is that of the variable that they hold."""
        return self.flow.new_bits(count, name)

    def note_division(self, line: int) -> None:
        if not self._divided:
            self._divided = True
            self.circuit.notes.append(
                f"{self.circuit.name}:{line}: a division of integers in an angle is read as real division, "
                "so 1/2 is 0.5. Some OpenQASM 3 tools make it 0."
            )

    def check_distinct(self, wires: Sequence[int]) -> None:
        if len(set(wires)) < len(wires):
            ordered = sorted(wires)
            wire = next(a for a, b in zip(ordered, ordered[1:], strict=False) if a == b)
            for register in self.circuit.qubit_registers:
                if wire < register.size:
                    shown = f"${wire}" if self.circuit.physical else f"{register.name}[{wire}]"
                    raise InputError(f"the gate is given '{shown}' twice", "Give it distinct qubits.")
                wire -= register.size

    def _emit(self, gate: Gate) -> None:
        self.tick()
        self.spend(0, len(gate.wires))
        self.flow.emit(gate)


def _mixed_qubits() -> InputError:
    return InputError("the file has both declared qubits and physical ones such as $0", "Use one kind throughout.")
