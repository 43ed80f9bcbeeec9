"""One simulation: checks what the user gave, holds the limits, and packs the result."""

from __future__ import annotations

import math
import operator
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ..budget import SECOND, UNLIMITED, Budget, LimitReached
from ..circuit.ops import Ops
from ..errors import NEEDS_CUDD, InputError
from ..native.ops import lower
from ..native.run import Run
from ..native.sop import MOST_TAGS, Ring
from ..options import Options
from ..read import read_circuit
from ..sop.engine import Engine
from ..sop.settings import Settings, Stuck, TooCostly
from ..sop.value import SumValue
from .results import Amplitude, Probability, Samples, decimal
from .state import amplitude_of, check_unitary, doubled_probability, without_loops

DEFAULT_PRECISION, DEFAULT_SHOTS, DEFAULT_SEED = 1e-10, 1000, 0
PATIENCE = (SECOND / 20, 1.5 * SECOND)  # what a doubled sum may cost before a table is considered, and then preferred
T = TypeVar("T")
WrittenNumber = tuple[str, str, str | None, float]  # the two parts as decimals, the closed form, and the error bound


def _number(value: SumValue) -> WrittenNumber:
    x, y, exponent = value.rounded()
    return decimal(x, exponent), decimal(y, exponent), value.closed_form(), value.gap


def _whole_number(value: object, name: str, least: int) -> int:
    try:
        number = int(value) if isinstance(value, str) else operator.index(value)  # type: ignore[arg-type]
        if number >= least and not isinstance(value, bool):
            return number
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} cannot be {value!r}", f"Give a whole number, {least} or more.")


def _precision(value: Any) -> float:
    try:
        if 0 < float(value) < 1:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"--precision cannot be {value!r}", "Give a number between 0 and 1, such as 1e-6.")


class Simulation:
    """Raises InputError, or LimitReached."""

    def __init__(
        self,
        source: object,
        options: Options,
        start_state: str | None = None,
        precision: object = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.started = time.perf_counter()
        self.precision = DEFAULT_PRECISION if precision is None else _precision(precision)
        self.settings = Settings(options.order, options.sift, not options.no_reduce, weigh=True)
        self.budget = Budget(options.timeout, options.memory_limit, progress)
        self.work = int(min(4 * options.timeout * SECOND, UNLIMITED))  # only spares the wait for a hopeless count
        self.circuit = without_loops(read_circuit(source, options, "<circuit>", self.budget), self.budget)
        self.notes = check_unitary(self.circuit)
        self.start = "0" * self.circuit.width
        if start_state is not None:
            self.start = self._per_qubit(start_state, "the start state", "01+-rl")
        self.steps: tuple[dict[str, Any], ...] = ()

    def _per_qubit(self, text: object, name: str, letters: str) -> str:
        width = self.circuit.width
        remedy = f"Give one of {' '.join(letters)} for each qubit, qubit 0 first."
        if not isinstance(text, str):
            raise InputError(f"{name} must be a string, not {type(text).__name__}", remedy)
        if wrong := text.strip(letters):
            raise InputError(f"{name} cannot hold {wrong[0]!r}", remedy)
        if len(text) != width:
            raise InputError(f"{name} has length {len(text)}, but {self.circuit.name} has width {width}", remedy)
        return text

    def _qubit(self, name: object) -> int:
        """By its number, or as q[3]."""
        circuit, offset = self.circuit, 0
        if isinstance(name, str) and name.endswith("]"):
            wanted, _, index = name[:-1].partition("[")
            for register in circuit.qubit_registers:
                if register.name == wanted and _whole_number(index, "a qubit's index", 0) < register.size:
                    return offset + int(index)
                offset += register.size
        elif (number := _whole_number(name, "a qubit", 0)) < circuit.width:
            return number
        raise InputError(f"{circuit.name} has no qubit {name}", f"It has {circuit.width}, numbered from 0.")

    def _run(self, compute: Callable[[Engine], T], marks: bool = False) -> T:
        with Run(self.budget, self.work) as run:
            ring = Ring(run, lower(self.circuit), Ops(self.circuit.width), marks)
            engine = Engine(ring, self.settings, self.work, min(self.precision / 2, 1e-11), self.precision)
            try:
                found = compute(engine)
            except TooCostly:
                raise LimitReached("work") from None
            except Stuck as stuck:
                without = " without CUDD" if str(stuck).startswith(NEEDS_CUDD) else ""
                raise InputError(f"cannot simulate {self.circuit.name}{without}", str(stuck)) from None
            self.steps = tuple({"step": step.name, **step.sizes} for step in engine.steps)
            return found

    def _common(self, gap: float) -> dict[str, Any]:
        if gap > self.precision:
            self.notes.append("The error bound is above --precision, since the angles cannot be held more finely.")
        seconds = time.perf_counter() - self.started
        return {"exact": not gap, "error_bound": gap, "notes": (*self.notes,), "steps": self.steps, "seconds": seconds}

    def _probability(self, engine: Engine, outcome: dict[int, int]) -> WrittenNumber:
        """By the doubled sum, unless that is dear and the circuit is narrow enough for a table of its amplitudes."""
        for most_cost in PATIENCE if self.circuit.width <= MOST_TAGS else ():
            try:
                engine.most_cost = most_cost
                return _number(doubled_probability(engine, self.start, outcome))
            except TooCostly as costly:
                from .outputs import tabled_probability

                engine.steps.clear()
                cost = costly.cost if most_cost == PATIENCE[0] else 10 * costly.cost
                if found := tabled_probability(engine, self.start, outcome, self.precision, cost):
                    return repr(found[0]), "0.0", None, found[1]
                engine.steps.clear()
        engine.most_cost = math.inf
        return _number(doubled_probability(engine, self.start, outcome))

    def amplitude(self, bits: str) -> Amplitude:
        bits = self._per_qubit(bits, "the bit string", "01")
        real, imag, form, gap = self._run(lambda engine: _number(amplitude_of(engine, self.start, bits)))
        return Amplitude(
            real=float(real), imag=float(imag), decimal=(real, imag), closed_form=form, **self._common(gap)
        )

    def probability(self, conditions: Iterable[tuple[object, object]]) -> Probability:
        outcome: dict[int, int] = {}
        for name, bit in conditions:
            if bit not in (0, 1, "0", "1"):
                raise InputError(f"qubit {name} cannot show {bit!r}", "A bit is 0 or 1.")
            if (qubit := self._qubit(name)) in outcome:
                raise InputError(f"qubit {name} is named twice", "Name each qubit once.")
            outcome[qubit] = int(bit in (1, "1"))
        real, _, form, gap = self._run(lambda engine: self._probability(engine, outcome), True)
        real = "0.0" if real.startswith("-") else "1.0" if float(real) > 1 else real  # rounded angles may overshoot
        return Probability(probability=float(real), decimal=real, closed_form=form, **self._common(gap))

    def sample(self, shots: object, seed: object) -> Samples:
        from .sampler import sample_counts

        count, number = _whole_number(shots, "--shots", 1), _whole_number(seed, "--seed", 0)
        counts, gap = self._run(lambda engine: sample_counts(engine, self.start, count, number, self.precision), True)
        return Samples(counts=counts, seed=number, **self._common(gap))
