"""The campaign's own circuits. Nothing here comes from qcheck: what a gate means is taken from Qiskit."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from qiskit.circuit import library

PARAMETERS = ("alpha", "beta")
STANDARD = {
    name: gate
    for name, gate in library.get_standard_gate_name_mapping().items()
    if name not in ("measure", "reset", "delay", "global_phase")
}
STANDARD |= {"c3x": library.C3XGate(), "c4x": library.C4XGate(), "gphase": library.GlobalPhaseGate(0)}
# name -> (wires, angles). U is OpenQASM 3's, which has a global phase.
SHAPES = {name: (gate.num_qubits, len(gate.params)) for name, gate in STANDARD.items()} | {"U": (1, 3)}

Registers = tuple[tuple[str, int], ...]  # (name, size)

_RATIONAL = re.compile(r"0|-?(\d+\*)?pi(/\d{1,5})?")


class Op(NamedTuple):
    """A gate, "measure" or "reset". The first wires are the controls, and `controls` has the value that each needs."""

    name: str
    wires: tuple[int, ...]
    angles: tuple[str, ...] = ()  # expressions that Python and OpenQASM read alike
    controls: tuple[int, ...] = ()
    power: float = 1
    body: tuple[Op, ...] = ()  # of a gate that the file defines, on wires counted from 0
    bit: int = -1  # that a measurement writes
    condition: tuple[tuple[int, int], ...] = ()  # (bit, value)

    @property
    def unitary(self) -> bool:
        return self.name not in ("measure", "reset") and not self.condition

    def moved(self, wires: Sequence[int] | Mapping[int, int]) -> Op:
        return self._replace(wires=tuple(wires[wire] for wire in self.wires))

    def inverted(self) -> Op:
        return self._replace(power=-self.power)


class Program(NamedTuple):
    """initial[k] and final[k] are the wires that hold qubit k, where the program says so."""

    width: int
    ops: tuple[Op, ...]
    bits: int = 0
    initial: tuple[int, ...] | None = None
    final: tuple[int, ...] | None = None
    declared_bits: Registers = ()  # if not the one register c

    @property
    def bit_registers(self) -> Registers:
        return self.declared_bits or (("c", self.bits),) * bool(self.bits)

    @property
    def unitary(self) -> bool:
        return all(op.unitary for op in self.ops)

    @property
    def measures(self) -> bool:
        return any(op.name == "measure" for op in self.ops)

    @property
    def placed(self) -> bool:
        return bool(self.initial or self.final)

    @property
    def parameters(self) -> list[str]:
        text = " ".join(angle for op in walk(self.ops) for angle in op.angles)
        return [name for name in PARAMETERS if name in text]

    @property
    def rational(self) -> bool:
        """Whether every angle is a plain multiple of pi, so that a difference is never too small to see."""
        return all(op.power % 1 == 0 and all(map(_RATIONAL.fullmatch, op.angles)) for op in walk(self.ops))

    def with_ops(self, ops: Sequence[Op]) -> Program:
        return self._replace(ops=tuple(ops))


def members(registers: Registers) -> list[str]:
    return [f"{name}[{index}]" for name, size in registers for index in range(size)]


def walk(ops: Sequence[Op]) -> Iterator[Op]:
    """Every op, each after those of its definition."""
    for op in ops:
        if op.body:
            yield from walk(op.body)
        yield op


def inverse(ops: Sequence[Op]) -> list[Op]:
    return [op.inverted() for op in reversed(ops)]


@lru_cache(4096)
def _compiled(angle: str) -> Any:
    return compile(angle, "<angle>", "eval")


def value_of(angle: str, values: Mapping[str, Any]) -> Any:
    """Angles are written by the campaign itself, never read from outside."""
    return eval(_compiled(angle), {"pi": math.pi, "__builtins__": {}}, values)


@cache
def _class_of(name: str) -> Any:
    return STANDARD[name].base_class


def qiskit_gate(name: str, angles: Sequence[Any]) -> Any:
    return _class_of(name)(*angles)
