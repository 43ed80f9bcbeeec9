"""Judges a result about two scripts: its bounds and its witness."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from ..judge import Complaint
from .runs import Runner, channel, is_unitary, kraus, measured_bits, undoing
from .script import Script, walk

STATES = dict(
    zip("01+-rl", np.array([[2**0.5, 0], [0, 2**0.5], [1, 1], [1, -1], [1, 1j], [1, -1j]]) / 2**0.5, strict=True)
)
ROUNDING = 1e-9  # of the oracle, over a million rounds
MEANINGS = 2


def _product(factors: list[Any]) -> Any:
    """Qubit 0 is the least significant."""
    return reduce(lambda low, high: np.kron(high, low), factors)


def _states(width: int) -> list[Any]:
    random = np.random.default_rng(0)
    mixed = random.normal(size=(12, 1 << width, 2)) @ [1, 1j]
    return [*np.eye(1 << width), *(state / np.linalg.norm(state) for state in mixed)]


def _chosen(width: int, options: dict[str, Any]) -> tuple[list[int], list[int]]:
    """The qubits that start in 0, and those that are discarded."""
    zero = [k for k in range(width) if options.get("inputs") == "zero" or str(k) in options.get("zero", ())]
    return zero, [
        k for k in range(width) if options.get("ignore_unmeasured") or f"q[{k}]" in options.get("discard", ())
    ]


def _as_asked(outputs: dict[Any, Any], width: int, options: dict[str, Any]) -> dict[Any, Any]:
    """The channel, made blind to inputs that are not allowed, and with what is discarded set to 0."""
    zero, discarded = _chosen(width, options)
    allowed = np.arange(1 << width) & sum(1 << wire for wire in zero) == 0
    names, asked = options.get("discard", ()), dict[Any, Any]()
    for bits, images in outputs.items():
        images = images * np.outer(allowed, allowed).reshape(-1, 1, 1)
        for wire in discarded:
            images = sum(k @ images @ k.conj().T for k in kraus("reset", (wire,), 0, width, 0))
        kept = tuple(value * (f"c[{bit}]" not in names) for bit, value in enumerate(bits))
        asked[kept] = asked.get(kept, 0) + images
    return asked


class Truth:
    """Bounds on the distance, under one meaning of the opaque gates."""

    def __init__(self, scripts: tuple[Script, Script], meaning: int, options: dict[str, Any]) -> None:
        self.channels, self.unended = zip(*(channel(script, meaning) for script in scripts), strict=True)
        self.unitaries, strict = None, options.get("strict_phase")
        if all(is_unitary(script.statements) for script in scripts):
            a, b = self.unitaries = [undoing(s) @ Runner(s.width, meaning).unitary(s.statements) for s in scripts]
        if self.unitaries and not options.keys() & {"zero", "inputs", "discard"}:
            phases = np.sort(np.angle(np.linalg.eigvals(a.conj().T @ b)))
            arc = 2 * np.pi - np.diff(phases, append=phases[0] + 2 * np.pi).max()
            self.low = self.high = float(np.linalg.norm(a - b, 2) if strict else 2 * np.sin(max(arc, 0) / 4))
            return
        a, b = (_as_asked(each, scripts[0].width, options) for each in self.channels)
        gaps = [a.get(bits, 0) - b.get(bits, 0) for bits in {*a, *b}]
        size, unended = 1 << scripts[0].width, sum(self.unended)
        seen = (sum(np.linalg.norm(_applied(gap, state), "nuc") for gap in gaps) for state in _states(scripts[0].width))
        choi = sum(
            np.linalg.norm(gap.reshape([size] * 4).transpose(0, 2, 1, 3).reshape(size**2, -1), "nuc") for gap in gaps
        )
        # Half the trace distance is at most the distance, whose square is at most the diamond norm.
        self.low, self.high = (max(seen) - unended) / 2, float(np.sqrt(choi + size * unended + ROUNDING**2))

    def probability(self, side: int, witness: Any) -> float:
        state = _product([STATES[c] for c in witness.input])
        event = _product([np.eye(2) if c == "x" else np.outer(STATES[c], STATES[c].conj()) for c in witness.remaining])
        outputs = self.channels[side].items()
        wanted = (
            x
            for bits, x in outputs
            if all(c in ("x", str(v)) for c, v in zip(witness.outcome or "", bits, strict=False))
        )
        return float(sum(np.trace(event @ _applied(x, state)).real for x in wanted))


def _applied(images: Any, state: Any) -> Any:
    return np.tensordot(np.outer(state, state.conj()).ravel(), images, 1)


def _one_never_measures(scripts: tuple[Script, Script], options: dict[str, Any]) -> bool:
    """Such a pair fails by rule, with no bound."""
    return any(all(f"c[{bit}]" in options.get("discard", ()) for bit in measured_bits(each)) for each in scripts)


def judge_scripts(scripts: tuple[Script, Script], options: dict[str, Any], result: Any) -> Iterator[Complaint]:
    qubits, width = scripts[0].qubits, scripts[0].width
    if options.get("clean_ancillas") and qubits < width:
        options = options | {"zero": (*options.get("zero", ()), *map(str, range(qubits, width)))}
    opaque = any(each.kind == "pulse" for script in scripts for each in walk(script.statements))
    truths = [Truth(scripts, k, options) for k in range(MEANINGS if opaque else 1)]
    low, high = result.distance_bound
    least, most = max(truth.low for truth in truths), max(truth.high for truth in truths)
    layouts = result.initial_layout, result.final_layout
    as_made = not result.layout_inferred or layouts == (scripts[0].final[:qubits], scripts[1].final[:qubits])
    if as_made and high < least - ROUNDING:
        kind = "false equivalent" if result.verdict == "equivalent" else "upper bound"
        yield Complaint(kind, f"at most {high}, but the distance is at least {least}")
    if (most < 1e-5 < low) if opaque else (low > most + ROUNDING):
        yield Complaint("lower bound", f"at least {low}, but the distance is at most {most}")
    unproved = low <= result.tolerance and not (
        result.method == "measurements" and _one_never_measures(scripts, options)
    )
    if {"equivalent": high > result.tolerance, "not_equivalent": unproved}.get(result.verdict):
        yield Complaint("verdict", f"{result.verdict} does not follow from {low} to {high}")
    if witness := result.witness:
        zero, discarded = _chosen(width, options)
        start, seen = witness.input.ljust(width, "0"), (witness.remaining or "").ljust(width, "x")
        if any(start[k] != "0" for k in zero) or any(seen[k] != "x" for k in discarded):
            yield Complaint("witness", "its input is not allowed, or it looks at a discarded qubit")
        if not opaque:
            yield from _replayed(truths[0], type(witness)(**vars(witness) | {"input": start, "remaining": seen}))


def _replayed(truth: Truth, witness: Any) -> Iterator[Complaint]:
    if witness.probabilities:
        found = [truth.probability(side, witness) for side in (0, 1)]
        if not np.allclose(found, witness.probabilities, 0, 1e-4 + sum(truth.unended)):
            yield Complaint("witness", f"its probabilities are {found}, not {witness.probabilities}")
    elif truth.unitaries and witness.overlap is not None:
        state = _product([STATES[c] for c in witness.input])
        overlap = abs(np.vdot(*(matrix @ state for matrix in truth.unitaries)))
        if abs(overlap - witness.overlap) > 1e-6:
            yield Complaint("witness", f"its overlap is {overlap}, not {witness.overlap}")
