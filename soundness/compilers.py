"""Rewrites by Qiskit, TKET, PyZX and pyqasm. None is trusted: the oracle looks only at what comes out."""

from __future__ import annotations

import logging
import math
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from random import Random
from typing import Any

import pytket
import pyzx
from openqasm3 import ast
from pytket import passes
from pytket.architecture import Architecture
from pytket.predicates import CompilationUnit
from qiskit.transpiler import CouplingMap, generate_preset_pass_manager

from .program import Op, Program, value_of, walk
from .write import Style, fits_qiskit, to_qasm, to_qiskit

BASES = (("rz", "sx", "x", "cx"), ("rz", "sx", "x", "ecr"), ("rz", "rx", "cz"), ("u", "cx"), ("rx", "ry", "rxx"))
PLAIN = ("h", "x", "z", "s", "sdg", "t", "tdg", "rz", "cx", "cz")  # which all three compilers read
TKET_NAMES = {name: getattr(pytket.OpType, name.upper() if name[0] == "c" else name.title()) for name in PLAIN}
TKET_NAMES |= {"rx": pytket.OpType.Rx, "swap": pytket.OpType.SWAP}
NOT_IN_PYQASM = ("r", "dcx", "ccz", "rzx", "xx_minus_yy")
TKET_PASSES = {
    "FullPeepholeOptimise": passes.FullPeepholeOptimise,
    "CliffordSimp": passes.CliffordSimp,
    "KAKDecomposition": passes.KAKDecomposition,
    "OptimisePhaseGadgets": passes.OptimisePhaseGadgets,
    "SynthesiseTket": passes.SynthesiseTket,
    "PauliSimp": passes.PauliSimp,
}


def _written(angle: Any, digits: int) -> str:
    """As compilers print angles: a multiple of pi where one is near, and otherwise a decimal."""
    if getattr(angle, "parameters", None):
        return str(angle)
    turns = Fraction(float(angle) / math.pi).limit_denominator(64)
    if digits == 17 and abs(turns * math.pi - float(angle)) < 1e-12:
        return f"{turns.numerator}*pi/{turns.denominator}"
    return repr(float(f"{float(angle):.{digits}g}"))


def _digits(random: Random) -> int:
    return random.choice((17, 17, 17, 17, 16, 12, 8, 6))


@cache
def _manager(level: int, basis: tuple[str, ...], line: int = 0, zeroed: bool = False) -> Any:
    return generate_preset_pass_manager(
        level,
        basis_gates=list(basis),
        coupling_map=CouplingMap.from_line(line) if line > 1 else None,
        seed_transpiler=1,
        qubits_initially_zero=zeroed,
    )


def _from_qiskit(circuit: Any, program: Program, digits: int) -> Program:
    ops = [Op("gphase", (), (_written(circuit.global_phase, digits),))] if circuit.global_phase else []
    for step in circuit.data:
        wires = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
        bit = circuit.find_bit(step.clbits[0]).index if step.clbits else -1
        if step.name != "barrier":
            ops.append(Op(step.name, wires, tuple(_written(angle, digits) for angle in step.params), bit=bit))
    if circuit.layout is None:
        return Program(circuit.num_qubits, tuple(ops), program.bits)
    initial, final = circuit.layout.initial_index_layout(True), circuit.layout.final_index_layout(True)
    return Program(circuit.num_qubits, tuple(ops), program.bits, tuple(initial), tuple(final))


def by_qiskit(random: Random, program: Program, spare: int) -> tuple[Program, str]:
    level, line = random.randint(0, 3), random.choice((0, program.width + spare))
    manager = _manager(level, random.choice(BASES), line, random.random() < 0.3)
    return _from_qiskit(manager.run(to_qiskit(program)), program, _digits(random)), f"Qiskit {level}"


def _plain(program: Program) -> Program:
    if all(op.name in PLAIN and not op.controls and op.power == 1 for op in program.ops):
        return program
    return _from_qiskit(_manager(0, PLAIN).run(to_qiskit(program)), program, 17)


def in_plain_gates(circuit: Any) -> Program:
    return _from_qiskit(_manager(0, PLAIN).run(circuit), Program(circuit.num_qubits, ()), 17)


def by_tket(random: Random, program: Program, spare: int) -> tuple[Program, str]:
    circuit = pytket.Circuit(program.width)
    for op in _plain(program).ops:
        turns = [value_of(angle, {}) / math.pi for angle in op.angles]
        if op.name == "gphase":
            circuit.add_phase(turns[0])
        else:
            circuit.add_gate(TKET_NAMES[op.name], turns, list(op.wires))
    name = random.choice(list(TKET_PASSES))
    TKET_PASSES[name]().apply(circuit)
    rebase = passes.AutoRebase(set(TKET_NAMES.values()))
    rebase.apply(circuit)
    ends = {start.index[0]: end.index[0] for start, end in circuit.implicit_qubit_permutation().items()}
    initial, width = tuple(range(program.width)), program.width
    final = tuple(sorted(ends, key=ends.__getitem__))
    if final == initial and width > 1 and random.random() < 0.5:
        width, unit = width + spare, CompilationUnit(circuit)
        line = Architecture([(wire, wire + 1) for wire in range(width - 1)])
        passes.SequencePass([passes.DefaultMappingPass(line), rebase]).apply(unit)
        maps = unit.initial_map, unit.final_map
        initial, final = (tuple(end[qubit].index[0] for qubit in circuit.qubits) for end in maps)
        circuit, name = unit.circuit, name + " and routing"
    names, digits = {kind: name for name, kind in TKET_NAMES.items()}, _digits(random)
    ops = [Op("gphase", (), (_written(circuit.phase * math.pi, digits),))] if circuit.phase else []
    for command in circuit.get_commands():
        angles = tuple(_written(turns * math.pi, digits) for turns in command.op.params)
        ops.append(Op(names[command.op.type], tuple(qubit.index[0] for qubit in command.qubits), angles))
    return Program(width, tuple(ops), 0, initial, final), f"TKET {name}"


def by_pyzx(random: Random, program: Program, spare: int) -> tuple[Program, str]:
    circuit = pyzx.Circuit(program.width)
    for op in _plain(program).ops:
        if op.name == "rz":
            turns = Fraction(value_of(op.angles[0], {}) / math.pi).limit_denominator(2**30)
            circuit.add_gate("ZPhase", op.wires[0], turns)
        elif op.name != "gphase":
            circuit.add_circuit(_pyzx_gate(op.name, len(op.wires)), mask=list(op.wires))
    name = random.choice(("full_reduce", "full_reduce", "teleport_reduce", "basic_optimization"))
    if name == "basic_optimization":
        circuit = pyzx.basic_optimization(circuit.to_basic_gates())
    elif name == "teleport_reduce":
        circuit = pyzx.Circuit.from_graph(pyzx.teleport_reduce(circuit.to_graph()))
    else:
        pyzx.full_reduce(graph := circuit.to_graph())
        circuit = pyzx.extract_circuit(graph)
    return Program(program.width, tuple(map(_from_pyzx, circuit.to_basic_gates().gates))), f"PyZX {name}"


@cache
def _pyzx_gate(name: str, width: int) -> Any:
    return pyzx.Circuit.from_qasm(to_qasm(Program(width, (Op(name, tuple(range(width))),)), Style()))


def _from_pyzx(gate: Any) -> Op:
    if isinstance(gate, pyzx.gates.ZPhase | pyzx.gates.XPhase):
        turns = Fraction(gate.phase)
        name = "p" if isinstance(gate, pyzx.gates.ZPhase) else "rx"
        return Op(name, (gate.target,), (f"{turns.numerator}*pi/{turns.denominator}",))
    wires = (gate.control, gate.target) if hasattr(gate, "control") else (gate.target,)
    return Op({"HAD": "h", "CNOT": "cx", "CZ": "cz"}[gate.name], wires)


def by_pyqasm(random: Random, program: Program, spare: int) -> tuple[Program, str]:
    """Some of its rules are wrong, which makes for faults that nobody planted. Gates that it lacks stay."""
    ops: list[Op] = []
    digits = _digits(random)
    for known, run in groupby(program.ops, lambda op: all(each.name not in NOT_IN_PYQASM for each in walk([op]))):
        piece = Program(program.width, tuple(run))
        ops += _unrolled(piece, digits) if known else piece.ops
    return program.with_ops(ops), "pyqasm"


def _unrolled(program: Program, digits: int) -> Sequence[Op]:
    import pyqasm  # it has no wheel for ARM Linux, where the other compilers are used

    limit = getattr(sys, "tracebacklimit", None)
    logging.disable()
    try:
        module = pyqasm.loads(to_qasm(program, Style("qasm3")))
        module.unroll()
    except pyqasm.PyQasmError:
        return program.ops
    finally:  # it logs each refusal, and turns tracebacks off
        logging.disable(logging.NOTSET)
        sys.tracebacklimit = limit
    steps = [step for step in module.unrolled_ast.statements if isinstance(step, ast.QuantumGate | ast.QuantumPhase)]
    return [_from_pyqasm(step, digits) for step in steps]


def _from_pyqasm(step: Any, digits: int) -> Op:
    controls: tuple[int, ...] = ()
    for modifier in step.modifiers:
        controls += ({"ctrl": 1, "negctrl": 0}[modifier.modifier.name],) * getattr(modifier.argument, "value", 1)
    wires = tuple(qubit.indices[0][0].value for qubit in step.qubits)
    if isinstance(step, ast.QuantumPhase):
        return Op("gphase", wires[: len(controls)], (_written(step.argument.value, digits),), controls)
    return Op(step.name.name, wires, tuple(_written(angle.value, digits) for angle in step.arguments), controls)


Compiler = Callable[[Random, Program, int], tuple[Program, str]]


def compiled(random: Random, program: Program, spare: int) -> tuple[Program, str]:
    """The program through one compiler, which may route it over `spare` more wires."""
    if not fits_qiskit(program):
        return program, "copy"
    compiler = (
        by_qiskit if program.parameters else random.choices((by_qiskit, by_tket, by_pyzx, by_pyqasm), (4, 2, 2, 1))[0]
    )
    if program.unitary or (compiler is by_qiskit and not any(op.condition for op in program.ops)):
        return compiler(random, program, spare)
    return _piecewise(random, program, compiler)


def _piecewise(random: Random, program: Program, compiler: Compiler) -> tuple[Program, str]:
    """Each run of gates on its own, where the compiler leaves the qubits in place."""
    ops: list[Op] = []
    name = "copy"
    for unitary, run in groupby(program.ops, lambda op: op.unitary):
        piece = Program(program.width, tuple(run))
        if unitary and len(piece.ops) > 1:
            rewritten, name = compiler(random, piece, 0)
            if {rewritten.initial, rewritten.final} <= {None, tuple(range(program.width))}:
                piece = rewritten
        ops += piece.ops
    return program.with_ops(ops), name
