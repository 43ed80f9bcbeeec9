"""What fuzzing and shrinking need to know about an SDK."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ...circuit.angle import Angle
from ..sketch import Instruction, Sketch

FEATURES = (
    *("symbols", "open_controls", "modifiers", "blocks", "barriers", "registers"),
    *("measurements", "mid_measurements", "resets", "conditions"),
)


class GateForm(NamedTuple):
    """A gate that can be drawn."""

    name: str
    qubits: int
    angles: int = 0
    controls: int = 0  # leading qubits that may act on 0 instead
    most_qubits: int = 0  # if it comes in several widths
    symbols: bool = True  # whether its angles may be unbound
    modifiers: bool = True  # whether controls and powers may be put on it


class Kit(ABC):
    sdk: str
    suffix: str  # of a saved circuit
    loader: str  # the source of `load(path)`, for a regression test
    imports: tuple[str, ...] = ()  # what that needs
    features: tuple[str, ...] = FEATURES
    versions: tuple[int, ...] = (0,)
    forms: Mapping[str, GateForm]
    common: Sequence[str]  # the gates that most compilers have rules for

    def __init__(self) -> None:
        self.kept: list[Any] = []  # of the user's circuit. Workers get it by being forked.

    def keep(self, native: object) -> int:
        self.kept.append(native)
        return len(self.kept) - 1

    def allows(self, name: str, version: int) -> bool:
        """Whether this gate or feature exists in that version."""
        return True

    @abstractmethod
    def build(self, sketch: Sketch) -> Any:
        """A new circuit that shares nothing with an earlier one that a compiler could change."""

    @abstractmethod
    def take_apart(self, circuit: Any) -> Sketch: ...

    @abstractmethod
    def parts(self, sketch: Sketch, instruction: Instruction) -> Sequence[Instruction] | None:
        """What a kept subcircuit consists of, on the sketch's wires."""

    def plainer(self, sketch: Sketch) -> Iterator[Sketch]:
        """Simplifications that only this kit knows."""
        return iter(())

    def first_line(self, sketch: Sketch) -> int:
        """What a report calls the place of the first instruction."""
        return 0

    @abstractmethod
    def dump(self, circuit: Any) -> bytes: ...

    def show(self, circuit: Any) -> str:
        return str(circuit)


def number(angle: Angle, symbol: Callable[[str], Any], half_turns: bool = False) -> Any:
    """The angle in an SDK's unit, as a float or an expression in its symbols."""
    value: Any = float(angle.pi) + angle.radians / math.pi if half_turns else _radians(angle)
    for name, weight in angle.form:
        factors = [number(argument, symbol, half_turns) for argument in name.arguments]
        term = factors[0] * factors[1] if factors else symbol(name.name)
        term = term if weight == 1 else term * (int(weight) if weight.denominator == 1 else float(weight))
        value = term if isinstance(value, float) and not value else value + term
    return value


def _radians(angle: Angle) -> float:
    return math.pi * angle.pi.numerator / angle.pi.denominator + angle.radians


def angle_of(value: object, half_turns: bool = False) -> Angle | None:
    """An angle for which `number` gives this float back."""
    if not isinstance(value, float | int) or not math.isfinite(value):
        return None
    return Angle(Fraction(value)) if half_turns else Angle(radians=float(value))
