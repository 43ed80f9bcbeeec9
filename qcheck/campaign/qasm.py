"""Writes a circuit as OpenQASM: version 2 where that can say it exactly, and otherwise version 3."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from ..circuit import ops
from ..circuit.angle import Angle, Symbol
from ..circuit.circuit import Circuit, Condition, Gate, Register
from ..circuit.details import FIRST_HIDDEN, Loop, Opaque, Store
from ..circuit.gates import BASES, INVERSE, KIND, MEASURE, NAMES, OPAQUE, PREFERRED_NAME, RESET, STORE, Base
from ..read.layout import CLOSING
from .blocks import hidden_declarations, hidden_name, step_text

_COMMON = "id x y z h s sdg t tdg sx p rx ry rz u2 u3 swap cx cy cz ch cp crx cry crz cu cswap ccx"
STDGATES = frozenset(_COMMON.split())
QELIB = STDGATES | {"sxdg", "csx", "cu3", "rxx", "rzz", "rccx", "rc3x", "c3x", "c3sqrtx", "c4x"}
_RESERVED_WORDS = """
    OPENQASM U angle arccos arcsin arctan array barrier bit bool box break cal case ceiling complex const continue cos
    creg ctrl def default defcal defcalgrammar delay duration durationof else end euler exp extern false float floor
    for gate if im in include input int inv let ln log mod mutable negctrl opaque output pi pow pragma qreg qubit
    readonly return sin sqrt stretch switch tan tau true u0 uint void while π τ ℇ
"""
RESERVED = frozenset([*_RESERVED_WORDS.split(), *NAMES, *KIND])


def identifier(name: str) -> str:
    """The name itself where OpenQASM allows it, and otherwise one that is made from it alone."""
    if name.isidentifier() and name not in RESERVED:
        return name
    return "n_" + re.sub(r"[^A-Za-z0-9]", lambda match: f"_{ord(match[0]):x}_", name)


def parameters(circuit: Circuit) -> list[str]:
    return sorted({name for form in circuit.forms for symbol, _ in form for name in symbol.parameters()})


def renames(circuit: Circuit) -> bool:
    """Whether writing it changes a name, and so how it pairs up with another circuit."""
    registers = circuit.bit_registers + ([] if circuit.physical else circuit.qubit_registers)
    unknowns = [detail.name for detail in circuit.details.values() if isinstance(detail, Opaque)]
    names = [*(register.name for register in registers), *parameters(circuit), *unknowns]
    return any(identifier(name) != name for name in names)


def _times(weight: Fraction, term: str) -> str:
    numerator, denominator = weight.numerator, weight.denominator
    factor = {1: "", -1: "-"}.get(numerator, f"{numerator}*")
    return f"{factor}{term}" + (f"/{denominator}" if denominator > 1 else "")


def _symbol(symbol: Symbol) -> str:
    arguments = [angle_text(argument) for argument in symbol.arguments]
    if not arguments:
        return identifier(symbol.name)
    if symbol.name.isalpha():
        return f"{symbol.name}({arguments[0]})"
    return f"(({arguments[0]}){symbol.name}({arguments[1]}))"


def angle_text(angle: Angle) -> str:
    terms = [_times(weight, _symbol(symbol)) for symbol, weight in angle.form]
    if angle.radians:
        terms.append(re.sub(r"^(-?\d)e", r"\1.0e", repr(angle.radians)))
    if angle.pi:
        terms.append(_times(angle.pi, "pi"))
    return "+".join(terms).replace("+-", "-") or "0"


def _definition(base: Base) -> str:
    """From the library's own steps, so the global phase is kept."""
    body = []
    for kind, wires, parameter, quarters, _ in base.steps:
        operands = ",".join(f"w{wire}" for wire in wires)
        if kind == ops.PHASE:
            name = ("gphase", "p", "cp")[len(wires)]
            name += f"({_times(Fraction(quarters, 4), f'a{parameter}' if parameter else 'pi')})"
        else:
            name = {ops.X: "c" * (len(wires) - 1) + "x", ops.H: "h", ops.SWAP: "swap"}[kind]
        body.append(f"{name} {operands}".rstrip() + ";")
    angles = f"({','.join(f'a{n + 1}' for n in range(base.parameters))})" if base.parameters else ""
    return f"gate {base.name}{angles} {','.join(f'w{n}' for n in range(base.targets))} {{ {' '.join(body)} }}"


class _Numbering:
    """Names the qubits, or the bits, that are numbered through some registers."""

    def __init__(self, registers: Sequence[Register], physical: bool = False) -> None:
        self.names = [identifier(register.name) for register in registers]
        self.starts = [0, *accumulate(register.size for register in registers)]
        self.physical = physical

    def __getitem__(self, number: int) -> str:
        if number >= FIRST_HIDDEN:
            return hidden_name(number)
        place = bisect_right(self.starts, number) - 1
        return f"${number}" if self.physical else f"{self.names[place]}[{number - self.starts[place]}]"

    def comparison(self, condition: Condition) -> str | None:
        """As `c==5`, when the condition is on the whole of one register."""
        bits = sorted(condition)
        place = bisect_right(self.starts, bits[0][0]) - 1
        if bits[-1][0] >= FIRST_HIDDEN or [bit for bit, _ in bits] != list(
            range(self.starts[place], self.starts[place + 1])
        ):
            return None
        return f"{self.names[place]}=={sum(value << power for power, (_, value) in enumerate(bits))}"


class Spelling:
    """How the gates of one circuit are written."""

    def __init__(self, circuit: Circuit, version: int = 3) -> None:
        self.version = version
        self.qubits = _Numbering(circuit.qubit_registers, circuit.physical)
        self.bits = _Numbering(circuit.bit_registers)

    def statement(self, gate: Gate) -> str:
        step = gate.detail
        text = (
            step_text(gate, step, self.bits.__getitem__)
            if isinstance(step, Store | Loop)
            else self.operation(gate) + ";"
        )
        if not gate.condition:
            return text
        if comparison := self.bits.comparison(gate.condition):
            return f"if ({comparison}) " + (text if self.version == 2 else f"{{ {text} }}")
        for bit, value in gate.condition:
            text = f"if ({'' if value else '!'}{self.bits[bit]}) {{ {text} }}"
        return text

    def operation(self, gate: Gate) -> str:
        if gate.kind == MEASURE:
            qubit, bit = self.qubits[gate.wires[0]], self.bits[gate.wires[1]]
            return f"measure {qubit} -> {bit}" if self.version == 2 else f"{bit} = measure {qubit}"
        angles = f"({','.join(map(angle_text, gate.angles))})" if gate.angles else ""
        return f"{self._name(gate)}{angles} {','.join(self.qubits[wire] for wire in gate.wires)}".rstrip()

    def _name(self, gate: Gate) -> str:
        kind = gate.kind & ~INVERSE
        if isinstance(gate.detail, Opaque):
            return gate._replace(detail=gate.detail._replace(name=identifier(gate.detail.name))).name
        if self.version == 2 or PREFERRED_NAME.get((kind, gate.controls)) in STDGATES:
            return gate.name
        control = f"ctrl({gate.controls}) @ " if gate.controls else ""
        return ("inv @ " if gate.kind & INVERSE else "") + control + BASES[kind].name


class Listing:
    """A circuit's text, made once, so that each copy with one gate replaced costs only a join."""

    def __init__(self, circuit: Circuit) -> None:
        gates = [*circuit, *circuit.closing_gates]
        self.spelling = Spelling(circuit, 2 if _fits_version_2(circuit, gates) else 3)
        self.head = _head_2(circuit) if self.spelling.version == 2 else _head_3(circuit, gates)
        self.head[2:2] = _qubit_names(circuit)
        self.head += _opaque_declarations(gates) + hidden_declarations(gates)
        self.body = [self.spelling.statement(gate) for gate in gates]
        if circuit.closing_gates:
            self.body.insert(len(circuit), CLOSING)

    def text(self, comments: Sequence[str], position: int | None = None, replacement: Sequence[Gate] = ()) -> str:
        body = self.body
        if position is not None:
            edited = [f"// was: {body[position]}", *map(self.spelling.statement, replacement)]
            body = body[:position] + edited + body[position + 1 :]
        return "\n".join([*(f"// {comment}" for comment in comments), *self.head, *body, ""])


def _qubit_names(circuit: Circuit) -> list[str]:
    """Cirq's comment, by which qubits pair up when their registers no longer say what they were called."""
    names = circuit.qubit_names
    if not (names or circuit.physical) and all(size == 1 for _, size in circuit.qubit_registers):
        own = tuple(name for name, _ in circuit.qubit_registers)
        names = own if any(identifier(name) != name for name in own) else ()
    return [f"// Qubits: [{', '.join(names)}]"] if names and all(map(str.isprintable, names)) else []


def _fits_version_2(circuit: Circuit, gates: Sequence[Gate]) -> bool:
    bits, registers = _Numbering(circuit.bit_registers), circuit.qubit_registers + circuit.bit_registers
    return (
        not (circuit.physical or circuit.forms)
        and all(re.fullmatch(r"[a-z][A-Za-z0-9_]*", identifier(register.name)) for register in registers)
        and all(
            gate.kind in (MEASURE, RESET) or (gate.name in QELIB and not gate.detail) or _plain_opaque(gate)
            for gate in gates
        )
        and max(circuit.wires, default=0) < FIRST_HIDDEN
        and all(map(bits.comparison, set(circuit.conditions.values())))
    )


def _plain_opaque(gate: Gate) -> bool:
    return gate.kind == OPAQUE and not gate.controls and bool(re.fullmatch(r"[a-z]\w*", gate.name, re.ASCII))


def _opaque_declarations(gates: Sequence[Gate]) -> list[str]:
    """Version 3 has no such statement, but qcheck reads it there too."""
    shapes = {(gate.detail[:2], len(gate.angles)) for gate in gates if isinstance(gate.detail, Opaque)}
    return [
        f"opaque {identifier(name)}"
        + f"({','.join(f'a{k}' for k in range(angles))})" * bool(angles)
        + f" {','.join(f'w{k}' for k in range(width))};"
        for (name, width), angles in sorted(shapes)
    ]


def _head_2(circuit: Circuit) -> list[str]:
    head = ["OPENQASM 2.0;", 'include "qelib1.inc";']
    head += [f"qreg {identifier(name)}[{size}];" for name, size in circuit.qubit_registers]
    return head + [f"creg {identifier(name)}[{size}];" for name, size in circuit.bit_registers]


def _head_3(circuit: Circuit, gates: Sequence[Gate]) -> list[str]:
    head = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    head += [f"input float[64] {identifier(name)};" for name in parameters(circuit)]
    used = {(gate.kind & ~INVERSE, gate.controls) for gate in gates if gate.kind & ~INVERSE < STORE}
    unnamed = {kind for kind, controls in used if PREFERRED_NAME.get((kind, controls)) not in STDGATES}
    built_in = STDGATES | {"measure", "reset", "gphase"}
    head += [_definition(BASES[kind]) for kind in sorted(unnamed) if BASES[kind].name not in built_in]
    head += [f"bit[{size}] {identifier(name)};" for name, size in circuit.bit_registers]
    if circuit.physical:
        return [*head, f"id ${circuit.width - 1};"]  # keeps the width, whichever gate is dropped
    return head + [f"qubit[{size}] {identifier(name)};" for name, size in circuit.qubit_registers]
