"""Qiskit circuits: instructions, control flow and the transpiler's layout."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

import qiskit.circuit as qiskit

from ...circuit.angle import Angle
from ...circuit.circuit import Circuit, Gate, Layout, Register
from ...circuit.gates import NAMES
from ...errors import InputError
from .. import value
from ..builder import Builder
from ..flow import Region
from ..limits import exceeded, limit
from ..logic import FALSE, Truth, negate, xor
from . import blocks
from .angles import multiple_of_pi, real
from .instances import is_a
from .qiskit_angles import Bound, angle_of
from .qiskit_conditions import Expressions
from .qiskit_gates import QiskitGates, definition_of, has_own_matrix, is_idle

IBM_INSTRUCTIONS = "qiskit_ibm_runtime.circuit.library"
IBM_NAME = re.compile(r"(measure|reset)_\d+|measure_reset(_\d+)?")
COMMUTING_BLOCKS = "qiskit.transpiler.passes.routing.commuting_2q_gate_routing.commuting_2q_block"
NO_PI = Fraction(0)


class QiskitScope(NamedTuple):
    """Our numbers for the qubits and bits of one circuit or block, and the values of its loop variables."""

    wire: dict[Any, int]
    bit: dict[Any, int]
    bound: Bound


def read_qiskit(source: Any, builder: Builder) -> Circuit:
    blocks.declare(builder, _registers(source.qregs, source.qubits, "q"), _registers(source.cregs, source.clbits, "c"))
    scope, steps = _scope(source, range(source.num_qubits), range(source.num_clbits), {}), list(source.data)
    phase, reader, names = source.global_phase, _QiskitReader(builder), _names(builder.circuit)

    def read(index: int) -> None:
        if index < len(steps):
            reader.step(steps[index], scope)
        else:
            reader.phase(phase, scope)

    def describe(index: int) -> str:
        if index == len(steps):
            return f"global_phase = {phase}"
        step = steps[index]
        angles = [f"{p:.10g}" if isinstance(p, float) else str(p) for p in step.params if _is_angle(p)]
        qubits = ", ".join(names[0][scope.wire[qubit]] for qubit in step.qubits)
        bits = ", ".join(names[1][scope.bit[bit]] for bit in step.clbits)
        return str(step.name) + f"({', '.join(angles)})" * bool(angles) + f" {qubits}" + f" -> {bits}" * bool(bits)

    circuit = blocks.walk(builder, len(steps) + 1, read, describe)
    circuit.ancillas = tuple(scope.wire[qubit] for qubit in source.ancillas)
    if source.layout is not None:
        circuit.initial_layout, circuit.final_layout = layouts_of(source.layout, circuit)
    return circuit


def layouts_of(layout: Any, circuit: Circuit) -> tuple[Layout, Layout]:
    """The two ends of a TranspileLayout, ancillas included."""
    try:
        initial = layout.initial_index_layout(filter_ancillas=False)
        moved = range(circuit.width) if layout.final_layout is None else layout.routing_permutation()
        ends = tuple(initial), tuple(moved[wire] for wire in initial)
        if all(len(set(wires).intersection(range(circuit.width))) == len(wires) for wires in ends):
            return Layout(ends[0]), Layout(ends[1])
    except (LookupError, TypeError):
        pass
    remedy = "Check the circuit as the transpiler returned it. A layout stage must end with ApplyLayout."
    raise InputError("the circuit's layout does not fit its qubits", remedy, circuit.name)


class _QiskitReader:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.gates = builder, QiskitGates(builder)
        self.expressions = Expressions(builder)
        self.exits: list[tuple[Region, Region]] = []  # what `break` and `continue` leave, in each open loop

    def step(self, step: Any, scope: QiskitScope) -> None:
        builder, wires = self.builder, tuple(map(scope.wire.__getitem__, step.qubits))
        if step.is_standard_gate() and step.name in NAMES and not step.is_parameterized():
            builder.add(Gate(NAMES[step.name][0], wires, tuple(map(_constant, step.params))))
            return
        operation, bits = step.operation, [scope.bit[bit] for bit in step.clbits]

        def run(body: Any, bound: Bound = scope.bound) -> None:
            builder.spend(1)
            inner = _scope(body, wires, bits, bound)
            for each in body.data:
                self.step(each, inner)
            self.phase(body.global_phase, inner)

        if actions := _collapses(operation):
            if "measure" in actions:
                builder.measure(wires, bits)
            if "reset" in actions:
                builder.reset(wires)
        elif is_a(operation, COMMUTING_BLOCKS, "Commuting2qBlock"):
            self._commuting(operation, scope)
        elif isinstance(operation, qiskit.IfElseOp | qiskit.SwitchCaseOp):
            builder.branch([(truth, partial(run, body)) for truth, body in self._arms(operation, scope)])
        elif isinstance(operation, qiskit.ForLoopOp) and isinstance(operation.params[0], range | tuple):
            self._for(operation, run, scope)
        elif isinstance(operation, qiskit.WhileLoopOp):
            holds = partial(self.expressions.truth, operation.condition, scope.bit)
            builder.flow.loop_while(holds(), partial(self._round, partial(run, operation.blocks[0])), holds)
        elif isinstance(operation, qiskit.BreakLoopOp | qiskit.ContinueLoopOp) and self.exits:
            builder.flow.leave(self.exits[-1][isinstance(operation, qiskit.ContinueLoopOp)])
        elif isinstance(operation, qiskit.Store):
            self.expressions.store(operation.lvalue, operation.rvalue, scope.bit)
        elif isinstance(operation, qiskit.BoxOp):
            run(operation.blocks[0])
        elif isinstance(operation, qiskit.ControlFlowOp | qiskit.BreakLoopOp | qiskit.ContinueLoopOp):
            raise blocks.unsupported(
                operation.name, "Give a loop a fixed range, and put `break` and `continue` inside one."
            )
        elif _may_collapse(operation) and (definition := definition_of(operation)) is not None:
            run(definition)
        elif bits and not is_idle(operation):
            raise blocks.unsupported(operation.name, "Give it a definition.")
        else:
            builder.apply(self.gates.block(operation, scope.bound), wires)

    def _round(self, run: Callable[[], None], loop: Region) -> None:
        with Region(self.builder.flow) as region:
            self.exits.append((loop, region))
            run()
            self.exits.pop()

    def _for(self, operation: Any, run: Callable[..., None], scope: QiskitScope) -> None:
        indices, variable, body = operation.params
        flow, by_parameter = self.builder.flow, isinstance(variable, qiskit.Parameter)
        counted = variable in body.parameters if by_parameter else variable is not None
        if indices and not (counted or _jumps(body)):
            if flow.repeat(len(indices), partial(run, body)):
                return
            indices = indices[1:]
        if indices[limit("LOOP") :]:
            raise exceeded("LOOP", "this loop runs more than {} times")
        with Region(flow) as loop:
            for index in indices:
                if variable is not None and not by_parameter:
                    self.expressions.set_variable(variable, int(index))
                bound = {**scope.bound, variable: value.exact(int(index))} if by_parameter else scope.bound
                self._round(partial(run, body, bound), loop)

    def _arms(self, operation: Any, scope: QiskitScope) -> list[tuple[Truth, Any]]:
        truth = partial(self.expressions.truth, bit=scope.bit)
        if isinstance(operation, qiskit.IfElseOp):
            holds, (then, *otherwise) = truth(operation.condition), operation.blocks
            return [(holds, then), *((negate(holds), body) for body in otherwise)]
        arms: list[tuple[Truth, Any]] = []
        for labels, body in operation.cases_specifier():
            if qiskit.CASE_DEFAULT in labels:
                arms.append((negate(reduce(xor, (holds for holds, _ in arms), FALSE)), body))
            else:
                matches = [truth((operation.target, label)) for label in labels]
                arms.append((reduce(self.builder.flow.logic.either, matches, FALSE), body))
        return arms

    def _commuting(self, block: Any, scope: QiskitScope) -> None:
        """Its members name the circuit's own qubits, and the router goes by those. They may be kept in a set."""
        if not all(qubit in scope.wire for node in block for qubit in node.qargs):
            raise InputError("this block of commuting gates names another circuit's qubits", "Route it before layout.")
        members = [([scope.wire[qubit] for qubit in node.qargs], node.op) for node in block]
        for wires, operation in sorted(members, key=lambda member: member[0]):
            self.builder.apply(self.gates.block(operation, scope.bound), wires)

    def phase(self, angle: Any, scope: QiskitScope) -> None:
        if angle != 0:
            self.builder.apply(blocks.gate("gphase", angle_of(angle, scope.bound)), [])


def _collapses(operation: Any) -> tuple[str, ...]:
    """Which of a measurement and a reset it is. A QPY file keeps only the names of IBM's variants."""
    if isinstance(operation, qiskit.Measure) or is_a(operation, IBM_INSTRUCTIONS, "MidCircuitMeasure"):
        return ("measure",)
    if isinstance(operation, qiskit.Reset) or is_a(operation, IBM_INSTRUCTIONS, "MidCircuitReset"):
        return ("reset",)
    if is_a(operation, IBM_INSTRUCTIONS, "MeasureReset"):
        return "measure", "reset"
    if type(operation) is qiskit.Instruction and operation.definition is None and IBM_NAME.fullmatch(operation.name):
        actions = tuple(word for word in operation.name.split("_") if word.isalpha())
        if (operation.num_qubits, operation.num_clbits) == (1, "measure" in actions):
            return actions
    return ()


def _may_collapse(operation: Any) -> bool:
    return not (isinstance(operation, qiskit.Gate) or has_own_matrix(operation))


def _jumps(body: Any) -> bool:
    """Whether a loop's body has a `break` or a `continue` of its own."""
    steps = [step for step in body.data if not step.is_standard_gate()]
    return any(step.name in ("break_loop", "continue_loop") for step in steps) or any(
        _jumps(block)
        for step in steps
        if step.name in ("if_else", "switch_case", "box")
        for block in step.operation.blocks
    )


@lru_cache(maxsize=1024)
def _constant(parameter: Any) -> Angle:
    """What `angle_of` gives for a number, several times faster."""
    if (multiple := multiple_of_pi(number := real(parameter))) is not None:
        return Angle(multiple)
    return Angle(NO_PI, number)


def _scope(circuit: Any, wires: Sequence[int], bits: Sequence[int], bound: Bound) -> QiskitScope:
    return QiskitScope(
        dict(zip(circuit.qubits, wires, strict=True)), dict(zip(circuit.clbits, bits, strict=True)), bound
    )


def _registers(registers: Sequence[Any], members: Sequence[Any], name: str) -> list[Register]:
    """Qiskit's registers may overlap or leave members out. Then only the positions count."""
    if [member for register in registers for member in register] == list(members):
        return [Register(register.name, register.size) for register in registers]
    return [Register(name, len(members))]


def _names(circuit: Circuit) -> list[list[str]]:
    kinds = circuit.qubit_registers, circuit.bit_registers
    return [[f"{name}[{index}]" for name, size in registers for index in range(size)] for registers in kinds]


def _is_angle(parameter: object) -> bool:
    return isinstance(parameter, int | float | qiskit.ParameterExpression)
