"""A script as a Qiskit circuit, with no text in between."""

from __future__ import annotations

from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from qiskit.circuit.classical import expr, types
from qiskit.transpiler import CouplingMap

from .script import COUNT_WIDTH, ROTATIONS, Script, Statement, Term

OPERATORS = {"!": expr.logic_not, "&&": expr.logic_and, "||": expr.logic_or, "^": expr.bit_xor}
OPERATORS |= {"+": expr.add, "<": expr.less, "==": expr.equal}
BASIS = ["cz", "rz", "sx", "x", "reset", "measure", "if_else", "while_loop", "for_loop"]


def circuit_of(script: Script, level: int | None = None) -> Any:
    """With a `level`, it is compiled for a line of qubits."""
    circuit = QuantumCircuit(script.width, script.width)
    names = {
        "flag": circuit.add_var("flag", False),
        "count": circuit.add_var("count", expr.lift(0, types.Uint(COUNT_WIDTH))),
    }

    def value(term: Term) -> Any:
        kind, *parts = term
        if kind == "number":
            return expr.lift(parts[0], types.Uint(COUNT_WIDTH))
        if kind == "bit" or not parts:
            return expr.lift(circuit.clbits[parts[0]] if parts else kind == "true" or names[kind])
        return OPERATORS[kind](*map(value, parts))

    def add(statements: tuple[Statement, ...]) -> None:
        for each in statements:
            if each.kind == "if":
                with circuit.if_test(value(each.term)) as otherwise:
                    add(each.body)
                if each.otherwise:
                    with otherwise:
                        add(each.otherwise)
            elif each.kind in ("while", "for"):
                with circuit.while_loop(value(each.term)) if each.term else circuit.for_loop(range(int(each.number))):
                    add(each.body)
            elif each.kind == "set":
                circuit.store(value(each.target), value(each.term))
            elif each.kind == "pulse":
                circuit.append(Gate("pulse", 2, [each.number]), each.wires)
            elif each.kind in ("break", "continue"):
                getattr(circuit, each.kind + "_loop")()
            elif each.kind == "measure":
                circuit.measure(each.wires[0], each.number)
            else:
                getattr(circuit, each.kind)(*[each.number] * (each.kind in ROTATIONS), *each.wires)

    add(script.statements)
    if level is None:
        return circuit
    line = CouplingMap.from_line(script.width)
    return transpile(circuit, basis_gates=BASIS, coupling_map=line, optimization_level=level, seed_transpiler=0)
