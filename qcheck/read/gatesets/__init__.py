"""Gate sets: TOML files that define gates as sums of powers, or as sequences of other gates."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ...errors import InputError
from ..block import Block, of_gates, sequence
from ..builder import Builder
from ..library import Definition, suggest
from ..matrix import gates_of_matrix, nearest_unitary
from ..text import Piece, Text, load
from ..value import Value
from .fields import NAME_PATTERN, check_keys, names, parse_power, strings
from .powers import exact_gates, multiplies_to

GATE_SET_VERSION = 1
SHIPPED = ("G", "T", "Z")
STEP = re.compile(rf"\s*({NAME_PATTERN})\s*(\([^;]*\))?([^();]*);?\s*")


def add_gate_sets(builder: Builder) -> None:
    """Adds the gates of `builder.options.gate_set` to its library. A later set wins over an earlier one."""
    for name in builder.options.gate_set:
        if name not in SHIPPED and not os.path.exists(name):
            raise InputError("there is no such gate set", f"Give a TOML file, or one of {', '.join(SHIPPED)}.", name)
        text = load(os.path.join(os.path.dirname(__file__), f"{name}.toml") if name in SHIPPED else name)
        document = _document(text)
        waiting = set(document["gates"])
        for gate, fields in document["gates"].items():
            try:
                builder.budget.poll()
                builder.library.add(_definition(gate, fields, document.get("modulus"), waiting, builder))
            except InputError as error:
                cause = f"the gate '{gate}': {error.cause}"
                raise text.locate(InputError(cause, error.remedy), _line_of(gate, text)) from None
            waiting.remove(gate)


def _document(text: Text) -> dict[str, Any]:
    try:
        document = tomllib.loads(text.data.decode())
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        cause = f"this is not TOML: {str(error).partition(' (at ')[0]}"
        line, column = map(int, place.groups()) if place else (1, 1)
        raise text.locate(InputError(cause, "Correct the gate set's syntax."), line, column) from None
    try:
        if (version := document.get("version")) is None:
            raise InputError("the gate set has no version", f"Start the file with: version = {GATE_SET_VERSION}")
        if type(version) is not int or version < 1:
            raise InputError(
                "the version must be a whole number above 0, with no quotes", f"Write version = {GATE_SET_VERSION}."
            )
        if version > GATE_SET_VERSION:
            raise InputError(
                f"the gate set has version {version}, and this qcheck reads {GATE_SET_VERSION}", "Upgrade qcheck."
            )
        check_keys(document, ("version", "modulus", "gates"))
        if not (isinstance(document.get("gates"), dict) and document["gates"]):
            raise InputError("the gate set defines no gate", "Give each gate a table such as [gates.NAME].")
    except InputError as error:
        raise text.locate(error, 1) from None
    return document


def _line_of(gate: str, text: Text) -> int:
    found = re.search(
        rf"""(?m)^[ \t]*(\[[ \t]*)?(gates\.)?["']?{re.escape(gate)}["']?[ \t]*[]=.]""", source := text.data.decode()
    )
    return source.count("\n", 0, found.start()) + 1 if found else 1


def _definition(name: str, fields: Any, modulus: object, waiting: set[str], builder: Builder) -> Definition:
    if not (re.fullmatch(NAME_PATTERN, name) and isinstance(fields, dict)):
        raise InputError("it is not a table named by an identifier", "Write [gates.NAME], with letters, digits and _.")
    if "sequence" in fields:
        return _of_sequence(name, fields, waiting, builder)
    power = parse_power(fields, modulus)
    width, matrix = len(power.inputs), power.matrix()
    nearest_unitary(matrix, width, "Check its terms and its scale.")
    if (gates := exact_gates(power)) is not None and not multiplies_to(gates, matrix):
        gates = None
    block = of_gates(width, gates_of_matrix(matrix, range(width)) if gates is None else gates)
    note = (
        f"The gate '{name}' of the gate set has no exact form here, so it is read from its matrix, in floating point."
    )

    def body(_: object) -> Block:
        if gates is None and note not in builder.circuit.notes:
            builder.circuit.notes.append(note)
        return block

    return Definition(name, 0, width, body, block.size)


def _of_sequence(name: str, fields: Mapping[str, Any], waiting: set[str], builder: Builder) -> Definition:
    check_keys(fields, ("qubits", "parameters", "sequence"))
    qubits, library = names(fields, "qubits"), builder.library
    parameters = names({"parameters": [], **fields}, "parameters")
    if taken := sorted({"pi", *qubits}.intersection(parameters)):
        raise InputError(f"the name '{taken[0]}' is already taken", "Give the parameter another name.")
    calls = []
    for step in strings(fields, "sequence"):
        if not (match := STEP.fullmatch(step)):
            raise InputError(f"the step {step!r} is not one gate on some qubits", 'Write it like "rz(pi/4) a".')
        operands = match[3].replace(",", " ").split()
        for operand in operands:
            if operand not in qubits:
                raise InputError(
                    f"'{operand}' is not one of its qubits", suggest(operand, qubits, "List it in qubits.")
                )
        if len(set(operands)) < len(operands):
            raise InputError(f"the step {step!r} names a qubit twice", "Give it distinct qubits.")
        if match[1] in waiting:
            raise InputError(f"it uses '{match[1]}' before that is defined", "Put each gate after those that it uses.")
        inner, angles = library.find(match[1]), _angles(match[2], parameters, builder) if match[2] else []
        inner.check(len(angles), len(operands))
        calls.append((inner, angles, [qubits.index(operand) for operand in operands]))

    def body(arguments: tuple[Value, ...]) -> Block:
        scope = dict(zip(parameters, arguments, strict=True))
        parts = [(library.bind(inner, [angle(scope) for angle in angles]), wires) for inner, angles, wires in calls]
        return sequence(len(qubits), parts)

    size, depth = sum(inner.size for inner, *_ in calls), max((inner.depth for inner, *_ in calls), default=0)
    return Definition(name, len(parameters), len(qubits), body, max(1, size), depth + 1)


def _angles(written: str, parameters: Sequence[str], builder: Builder) -> list[Callable[[dict[str, Value]], Value]]:
    """A step's bracketed angles, as functions of the gate's parameters. They mean what they mean in OpenQASM 2."""
    from ..qasm2 import QASM2_CONSTANTS, check_names, evaluate_angle
    from ..syntax2 import Code, parse

    def function(code: Code) -> Callable[[dict[str, Value]], Value]:
        check_names(code, {*QASM2_CONSTANTS, *parameters})
        if all(token not in parameters for step, token in code if step == "NAME"):
            evaluate_angle(code, QASM2_CONSTANTS).angle()  # so that a gate that no circuit uses is checked too
        return lambda scope: evaluate_angle(code, QASM2_CONSTANTS | scope)

    text = Text("", f"step{written};".encode())
    call: Any = parse(Piece(text, 0, len(text.data), 1), builder.tick)[0]
    return [function(code) for code in call.children[1].children]
