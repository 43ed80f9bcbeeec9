"""A guess at which inputs pair up, from outputs that are known to."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import or_

from ..budget import Budget, LimitReached
from ..circuit.ops import Ops
from ..native.frame import FramePair
from ..native.run import Run

LOSS = 1e-4  # that a block may have and still count as a Clifford and rotations


def _signatures(strings: Sequence[bytes]) -> list[frozenset[int]]:
    """For each input, the sets of strings that anticommute with its X, Y and Z. A Clifford there permutes them."""
    signatures = []
    for column in zip(*strings, strict=True):
        x, z = (sum((code >> bit & 1) << place for place, code in enumerate(column)) for bit in (0, 1))
        signatures.append(frozenset({x, z, x ^ z}))
    return signatures


def _support(signature: frozenset[int]) -> int:
    return reduce(or_, signature)


def matching_inputs(
    sides: Sequence[Ops], outputs: Sequence[Sequence[int]], wanted: Sequence[int], budget: Budget, work: int
) -> list[int] | None:
    """For the `wanted` inputs of the first side, those of the second, if outputs[0][k] pairs with outputs[1][k].

    Rotations and then a Clifford: with each angle at most pi/4, two syntheses of one network have the same Clifford.
    The first side is taken as it is written, and the second as resynthesised.
    Only Z is carried back through it, since a compiler drops the phases before a measurement.
    """
    pair = FramePair(*sides)
    try:
        with Run(budget, work) as run:
            outlines = [pair.outline(run, side, bool(side), LOSS) for side in (0, 1)]
    except LimitReached as reached:
        if reached.limit != "work":
            raise
        return None
    known, other = (_signatures([rows[wire] for wire in wires]) for rows, wires in zip(outlines, outputs, strict=True))
    gaps = sorted(
        (known[wire] != signature, (_support(known[wire]) ^ _support(signature)).bit_count(), wire, twin)
        for wire in wanted
        for twin, signature in enumerate(other)
        if _support(known[wire]) & _support(signature) or known[wire] == signature
    )
    matched: dict[int, int] = {}
    taken, alike = set(), 0
    for differs, _, wire, twin in gaps:
        if wire not in matched and twin not in taken:
            matched[wire], alike = twin, alike + (not differs)
            taken.add(twin)
    return [matched[wire] for wire in wanted] if len(matched) == len(wanted) <= 3 * alike else None
