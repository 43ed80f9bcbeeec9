"""The stated limits on input. Each is raised through the environment variable QCHECK_MAX_<NAME>."""

from __future__ import annotations

import os
import sys

from ..errors import InputError

DEFAULT_LIMITS = {
    "BYTES": 256 * 2**20,
    "QUBITS": 1_000_000,
    "GATES": 10_000_000,
    "NESTING": 100,
    "INCLUDES": 1000,
    "LOOP": 1_000_000,
    "STEPS": 40_000,
    "DIGITS": 1000,
    "TERMS": 10_000,
}
LARGEST = {"BYTES": 2**31 - 1, "QUBITS": 2**28, "GATES": 2**28, "NESTING": 1000, "DIGITS": 4000}
SHALLOW, FRAMES_PER_LEVEL = 20, 30
WIRES_PER_GATE = 4  # the wires and condition bits of all gates together may be this many times the gate limit


def limit(name: str) -> int:
    text = os.environ.get("QCHECK_MAX_" + name)
    if not text:
        return DEFAULT_LIMITS[name]
    largest = LARGEST.get(name, 2**62)
    if not (text.isdecimal() and len(text) < 20 and 0 < int(text) <= largest):
        raise InputError(f"QCHECK_MAX_{name} cannot be {text!r}", f"Give a whole number from 1 to {largest}.")
    return int(text)


def allow_nesting(depth: int) -> None:
    """Makes room on Python's stack for input that nests deeply, but within the limit."""
    if depth > SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + FRAMES_PER_LEVEL * depth))


def exceeded(name: str, what: str) -> InputError:
    """`what` has a {} where the limit goes."""
    return InputError(
        what.replace("{}", f"the limit of {limit(name):,}"),
        f"If that is intended, raise the limit with the environment variable QCHECK_MAX_{name}.",
    )


def too_many_gates() -> InputError:
    return exceeded("GATES", "the circuit expands to more than {} gates")


def too_deep() -> InputError:
    return exceeded("NESTING", "this is nested deeper than {} levels")


def too_long() -> InputError:
    return exceeded("DIGITS", "a number here has more than {} digits")
