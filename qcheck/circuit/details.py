"""What the steps of a program carry that a library gate does not: an expression, a loop's count or guard, a name."""

from __future__ import annotations

from ..hints import NamedTuple

Condition = tuple[tuple[int, int], ...]  # (bit, value) pairs that must all hold, sorted by bit

FIRST_HIDDEN = 1 << 29  # bits from here on belong to variables and to parts of expressions, and are never outputs


class Store(NamedTuple):
    """Sets a bit to the parity of the cubes that hold."""

    bit: int
    cubes: tuple[Condition, ...]


class Loop(NamedTuple):
    """The steps from a LOOP to its END_LOOP run `rounds` times or, with no count, while the bit `guard` is 1."""

    rounds: int | None = None
    guard: int = -1


class Opaque(NamedTuple):
    """An unknown unitary on the last `targets` wires of its gate."""

    name: str
    targets: int
    sources: tuple[str, ...] = ()  # of each argument: tells apart inexact ones that come to the same double


Detail = Store | Loop | Opaque
