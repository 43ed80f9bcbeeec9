"""Conditions on measured bits, as disjoint cubes: at most one cube of a cover holds at a time."""

from __future__ import annotations

from collections.abc import Sequence

from ..circuit.circuit import Condition
from .limits import exceeded, limit
from .logic import conjoin, negate

Cover = list[Condition]


def _check(terms: int) -> None:
    if terms > 100 * limit("TERMS"):
        raise exceeded("TERMS", "written out bit by bit, this condition has more than 100 times {} terms")


def both(a: Cover, b: Cover) -> Cover:
    _check(len(a) * sum(map(len, b)) + len(b) * sum(map(len, a)))
    return [cube for x in a for y in b if (cube := conjoin(x, y)) is not None]


def opposite(cover: Cover) -> Cover:
    return negate(cover)


def either(a: Cover, b: Cover) -> Cover:
    return a + both(opposite(a), b)


def _equal(bits: Sequence[int], number: int) -> Cover:
    if number < 0 or number >> len(bits):
        return []
    cube = conjoin((), tuple((bit, number >> k & 1) for k, bit in enumerate(bits)))
    return [] if cube is None else [cube]


def _beyond(bits: Sequence[int], number: int, digit: int) -> Cover:
    """Where the bits, read from the top, first differ from `number` by a `digit`: 0 for less, 1 for greater."""
    if number < 0 or number >> len(bits):
        return [()] if (number < 0) == bool(digit) else []
    _check(len(bits) ** 2 // 2)
    return [c for k in range(len(bits)) if number >> k & 1 != digit for c in _equal(bits[k:], number >> k ^ 1)]


def compare(bits: Sequence[int], operator: str, number: int) -> Cover:
    """bits[0] is the least significant."""
    if operator == "==":
        return _equal(bits, number)
    if operator == "!=":
        return opposite(_equal(bits, number))
    if operator in ("<", "<="):
        return _beyond(bits, number + (operator == "<="), 0)
    return _beyond(bits, number - (operator == ">="), 1)
