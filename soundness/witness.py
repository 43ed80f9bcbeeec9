"""Runs single inputs: a witness, or any one where there are too many wires for a matrix."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .dense import NOISE, Channel, Values, evolved, product_state, spread
from .oracle import Oracle
from .program import Program
from .question import Layout

HALF = math.sqrt(0.5)
STATES = {"0": (1, 0), "1": (0, 1), "+": (HALF, HALF), "-": (HALF, -HALF), "r": (HALF, HALF * 1j)}
STATES["l"] = (HALF, -HALF * 1j)
FIGURES = 1e-6  # how far a printed overlap, probability or trace may be off


def objection(oracle: Oracle, layout: Layout, witness: Any, values: Values, tolerance: float) -> str | None:
    """What is wrong with it. It must show the difference whichever order the extra wires end in."""
    wirings, framed = list(oracle.wirings(layout)), oracle.case.framed
    if not witness.input:
        hidden = any(oracle.distance(wiring, values, tolerance).high <= tolerance for wiring in wirings)
        return "shows nothing" if hidden else None
    states = _states(oracle, witness.input)
    if framed:
        a, b = (_output_of(program, states) for program in framed)
    elif any(state[1] for k, state in enumerate(states) if k not in oracle.free):
        return "is not an allowed input"
    else:
        for wiring in wirings[1:]:
            if oracle.between(oracle.outputs(wiring, states, values), wiring, tolerance).high <= tolerance:
                return f"shows nothing under {wiring}"
        a, b = oracle.outputs(wirings[0], states, values)  # it names the extra output wires in ascending order

    if witness.probabilities:
        outcome, remaining = witness.outcome or "", witness.remaining or ""
        looks = [remaining[k : k + 1] for k in oracle.discarded(wirings[0])]
        if set(looks + [outcome[bit : bit + 1] for bit in oracle.lost_bits]) - {"", "x"}:
            return "looks at what is discarded"
        true = [_probability(side, outcome, remaining) for side in (a, b)]
        gap, off = abs(true[0] ** 0.5 - true[1] ** 0.5), np.abs(np.subtract(true, witness.probabilities)).max()
    elif oracle.unitary and witness.overlap is not None:
        true = np.vdot(a.operators[0], b.operators[0])
        gap = np.linalg.norm(a.operators[0] * np.exp(1j * np.angle(true)) - b.operators[0])
        off = abs(abs(true) - witness.overlap)
    else:
        return "has no figure to replay"
    return f"replays as {true}, a distance of {gap}" if off > FIGURES or gap + NOISE <= tolerance else None


def gap_on_one_input(programs: tuple[Program, Program], result: Any) -> float:
    """A lower bound on the distance under the result's layout."""
    original, candidate = programs
    qubits = tuple(range(original.width))
    ends = [
        (*end, *sorted({*range(candidate.width)} - {*end}))
        for end in (result.initial_layout or qubits, result.final_layout or qubits)
    ]
    states = [(math.cos(k + 1), math.sin(k + 1) * np.exp(1j * k + 1j)) for k in qubits]
    padding = [STATES["0"]] * (candidate.width - original.width)
    a = _output_of(original._replace(width=candidate.width), states + padding).operators[0]
    b = _output_of(candidate._replace(initial=ends[0], final=ends[1]), states + padding).operators[0]
    return float(np.linalg.norm(a * np.exp(1j * np.angle(np.vdot(a, b))) - b))


def _states(oracle: Oracle, text: str) -> list[Any]:
    """One for each paired wire. A fan of controls acts as one wire that is 1 when they all are."""
    qubits, case = oracle.qubits, oracle.case
    states: list[Any] = [STATES[character] for character in text]
    if case.framed:
        return states
    if case.fan > 1:
        on = math.prod(abs(state[1]) ** 2 for state in states[qubits - 1 :])
        return [*states[: qubits - 1], (math.sqrt(1 - on), math.sqrt(on))]
    if len(set(text[qubits:])) > 1:
        return states
    return states[:qubits] + [STATES[text[qubits : qubits + 1] or "0"]] * (oracle.width - qubits)


def _output_of(program: Program, states: list[Any]) -> Channel:
    state = evolved(program.width, program.ops, product_state(states, program.initial))
    return Channel(state[None, spread(program.final or tuple(range(program.width)))], np.zeros(1, int))


def _probability(output: Channel, outcome: str, remaining: str) -> float:
    chosen = np.ones(len(output.outcomes), bool)
    for bit, character in enumerate(outcome):
        if character != "x":
            chosen &= (output.outcomes >> bit) & 1 == int(character)
    states = output.operators[chosen]
    for wire, character in reversed(list(enumerate(remaining))):
        if character != "x":
            states = np.conj(STATES[character]) @ states.reshape(-1, 2, 2**wire)
    return float(np.linalg.norm(states) ** 2)
