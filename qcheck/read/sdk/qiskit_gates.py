"""Qiskit's unitary operations as blocks of library gates."""

from __future__ import annotations

from contextlib import suppress
from copy import copy
from functools import partial
from typing import Any

from qiskit import QiskitError, QuantumCircuit
from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Gate,
    InverseModifier,
    ParameterExpression,
)
from qiskit.circuit import library as qiskit_library
from qiskit.quantum_info import Clifford, Operator

from ...circuit.gates import BASES, NAMES
from ...errors import InputError
from ..block import Block, of_gates, sequence
from ..builder import Builder
from ..matrix import check_width, gates_of_diagonal
from ..power import raise_block
from . import blocks
from .confirm import WIDEST_CONFIRMED, Simplifier, Values, big_endian, confirmed, is_symbolic, phase_at_samples, turned
from .instances import is_a
from .qiskit_angles import Bound, angle_of

SPELLINGS = {"global_phase": "gphase"}
# class -> the library's name
STANDARD_CLASSES = {
    example.base_class: SPELLINGS.get(name, name)
    for name, example in qiskit_library.get_standard_gate_name_mapping().items()
    if SPELLINGS.get(name, name) in NAMES
}
# Qiskit's classes that may be too wide to confirm one by one. The tests confirm them for each release.
MULTI_CONTROLLED = ("MCXGate", "MCXGrayCode", "MCPhaseGate", "MCU1Gate", "MCMTGate")
DEFINED_EXACTLY = ("QFTGate", "PauliGate", "PauliProductRotationGate", "_DefinedGate")  # the last is a file's `gate`
IDLE = ("barrier", "delay")
PRODUCT_FORMULA = (
    "a PauliEvolutionGate is read as the product formula that its synthesis gives, as the transpiler does."
)


class QiskitGates:
    def __init__(self, builder: Builder) -> None:
        self.builder, self._simplifier = builder, Simplifier(builder)
        self._known: dict[int, tuple[Any, Block]] = {}  # each holds its operation, so that the id stays taken

    def block(self, operation: Any, bound: Bound) -> Block:
        self.builder.tick()
        name = STANDARD_CLASSES.get(getattr(operation, "base_class", None))
        if name:
            block = blocks.gate(name, *(angle_of(parameter, bound) for parameter in operation.params))
            return block._replace(controls=_control_values(operation)) if hasattr(operation, "ctrl_state") else block
        if bound:
            return self._composite(operation, bound)
        if id(operation) not in self._known:
            self._known[id(operation)] = operation, self._composite(operation, bound)
        return self._known[id(operation)][1]

    def of_circuit(self, circuit: Any, bound: Bound) -> Block:
        wire = {qubit: index for index, qubit in enumerate(circuit.qubits)}
        parts = [(self.block(step.operation, bound), [wire[q] for q in step.qubits]) for step in circuit.data]
        if circuit.global_phase != 0:
            parts.append((blocks.gate("gphase", angle_of(circuit.global_phase, bound)), []))
        return sequence(len(wire), parts)

    def _composite(self, operation: Any, bound: Bound) -> Block:
        width = operation.num_qubits
        if is_idle(operation):
            return sequence(width, [])
        if isinstance(operation, AnnotatedOperation):
            return self._annotated(operation, bound)
        if isinstance(operation, Clifford):
            return self.of_circuit(operation.to_circuit(), bound)
        if isinstance(operation, qiskit_library.PermutationGate):
            return blocks.permutation([int(source) for source in operation.pattern])
        if isinstance(operation, qiskit_library.DiagonalGate):
            check_width(width)
            return of_gates(width, gates_of_diagonal(operation.params, range(width)))
        if isinstance(operation, qiskit_library.PauliEvolutionGate):
            if (note := f"{self.builder.circuit.name}: {PRODUCT_FORMULA}") not in self.builder.circuit.notes:
                self.builder.circuit.notes.append(note)
        elif has_own_matrix(operation) and (block := self._with_matrix(operation, bound)):
            return block
        if operation.num_clbits or operation.name == "reset":
            raise InputError(f"'{operation.name}' stands inside a gate, which must be unitary", "Move it out.")
        if isinstance(operation, ControlledGate) and (block := self._controlled(operation, bound)):
            return block
        if block := self._defined(operation, bound):
            return block
        if type(operation).__module__.startswith("qiskit.circuit.library."):  # its params may not be all that it has
            raise InputError(f"Qiskit gives '{operation.name}' no definition", "Synthesise it first.")
        if has_own_matrix(operation) and _symbols_of(operation) and not blocks.is_in_set(self.builder, operation.name):
            cause = f"'{operation.name}' has no definition, and no matrix while its parameters are unbound"
            raise InputError(cause, "Bind its parameters first, and unroll any loop that sets them.")
        return blocks.opaque(
            self.builder, operation.name, lambda: [angle_of(p, bound) for p in operation.params], width
        )

    def _defined(self, operation: Any, bound: Bound) -> Block | None:
        return None if (definition := definition_of(operation)) is None else self.of_circuit(definition, bound)

    def _with_matrix(self, operation: Any, bound: Bound) -> Block | None:
        """As for `Operator`, the matrix wins over the definition. None if the gate turns out to have none."""
        width = operation.num_qubits
        if names := _symbols_of(operation):
            if (definition := definition_of(operation)) is None:
                return None
            block = self.of_circuit(definition, {})
            phase = phase_at_samples(self.builder, block, names, partial(_matrix_at, operation))
            return turned(self.of_circuit(definition, bound) if bound else block, phase)
        proposals = [partial(self._defined, operation, bound)]
        if isinstance(operation, ControlledGate):
            proposals.insert(0, partial(self._from_base, operation, bound))
        try:
            if isinstance(operation, qiskit_library.UnitaryGate | qiskit_library.HamiltonianGate):
                return blocks.matrix(width, operation.to_matrix)
            return confirmed(self.builder, width, lambda: big_endian(operation.to_matrix()), proposals)
        except QiskitError:
            return None

    def _controlled(self, operation: Any, bound: Bound) -> Block | None:
        """Qiskit runs the definition, which need not be the base gate under controls."""
        if type(operation).__name__ in MULTI_CONTROLLED and _is_qiskits_own(operation) and not _is_redefined(operation):
            return self._from_base(operation, bound)
        if (meant := self._defined(operation, bound)) is None:
            return self._from_base(operation, bound)
        with suppress(InputError):
            if meant.width <= WIDEST_CONFIRMED and (simple := self._from_base(operation, bound)):
                return self._simplifier.simpler_of(meant, simple)
        return meant

    def _from_base(self, operation: Any, bound: Bound) -> Block | None:
        inner = self._controlled_part(operation, bound)
        return inner and inner.controlled(_control_values(operation))

    def _controlled_part(self, operation: Any, bound: Bound) -> Block | None:
        """What acts on the targets, or None where only the definition can be trusted."""
        inner, targets = operation.base_gate, operation.num_qubits - operation.num_ctrl_qubits
        if isinstance(operation, qiskit_library.MCMTGate):
            block = self.block(inner, bound)
            return None if is_symbolic(block) else blocks.parallel(block, targets)
        if inner is None or inner.num_qubits != targets:  # it has ancillas
            return None
        name = STANDARD_CLASSES.get(inner.base_class)
        if name == "u" and len(operation.params) == 4:  # the fourth angle of CUGate is a phase
            return blocks.gate("phased_u3", *(angle_of(parameter, bound) for parameter in operation.params))
        if name and len(operation.params) != BASES[NAMES[name][0]].parameters:
            return None
        block = self.block(inner, bound)
        # Assigning parameters leaves the old ones in the definition of a custom base gate.
        return block if name or not is_symbolic(block) else None

    def _annotated(self, operation: Any, bound: Bound) -> Block:
        block = self.block(operation.base_op, bound)
        for modifier in operation.modifiers:
            if isinstance(modifier, InverseModifier):
                block = block.inverted()
            elif isinstance(modifier, ControlModifier):
                block = block.controlled(_control_values(modifier))
            elif hasattr(modifier, "power"):
                block = raise_block(block, angle_of(modifier.power, bound))
            else:
                remedy = "Make the gate without annotated=True."
                raise InputError(f"'{operation.base_op.name}' has the unknown modifier {modifier!r}", remedy)
        return block


def is_idle(operation: Any) -> bool:
    if is_a(operation, "qiskit_aer.library.save_instructions.save_data", "SaveData"):
        return True
    return operation.name in IDLE and getattr(operation, "definition", None) is None


def definition_of(operation: Any) -> Any:
    try:
        return getattr(operation, "definition", None)
    except Exception as error:  # whatever its synthesis raises
        raise InputError(f"Qiskit cannot define '{operation.name}': {error}", "Decompose it first.") from None


def _control_values(operation: Any) -> tuple[bool, ...]:
    return tuple(bool(operation.ctrl_state >> place & 1) for place in range(operation.num_ctrl_qubits))


def has_own_matrix(operation: Any) -> bool:
    """Whether it has a matrix that could differ from its definition."""
    method = getattr(type(operation), "to_matrix", None)
    if method is None or (method is Gate.to_matrix and not hasattr(operation, "__array__")):
        return False
    return not (type(operation).__name__ in DEFINED_EXACTLY and _is_qiskits_own(operation))


def _symbols_of(operation: Any) -> set[str]:
    return {p.name for it in operation.params if isinstance(it, ParameterExpression) for p in it.parameters}


def _is_qiskits_own(operation: Any) -> bool:
    return type(operation).__module__.startswith("qiskit.")


def _is_redefined(operation: Any) -> bool:
    if operation._definition is None:
        return False
    fresh = copy(operation)
    fresh._define()
    return bool(fresh._definition != operation._definition)


def _matrix_at(operation: Any, values: Values) -> Any:
    circuit = QuantumCircuit(operation.num_qubits)
    circuit.append(operation, circuit.qubits)
    return big_endian(Operator(circuit.assign_parameters(values)).data)
