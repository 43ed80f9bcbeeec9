"""Giving products of read-only controls wires of their own.

The bits of a * b have exponential diagrams in every order, and those of a sum of partial products have small ones. If
the circuits agree whatever the products are, they agree when those are the true ones. The converse does not hold.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ..circuit.ops import OP_FIELDS, PHASE, SWAP, Op, Ops, Span, X
from ..question.comparison import Comparison
from ..question.evidence import Site

Product = frozenset[tuple[int, bool]]  # wires, and whether each has been flipped


class Widened(NamedTuple):
    """A comparison that is at least as far apart as the given one, with its ops in the same places."""

    comparison: Comparison
    products: dict[int, Product]  # by added wire

    def given_input(self, letters: str) -> str:
        """An input of the given comparison that makes the same products true, and perhaps others."""
        given = list(letters[: len(letters) - len(self.products)])
        for letter in "+1":
            for added, product in self.products.items():
                for place, (wire, flipped) in enumerate(sorted(product) if letters[added] == letter else ()):
                    given[wire] = "+" if letter == "+" and not place else "10"[flipped]
        return "".join(given)

    def given_site(self, site: Site) -> Site:
        def given(span: Span) -> Span:
            wires = {wire for each in span.wires for wire, _ in self.products.get(each, [(each, False)])}
            return span._replace(wires=tuple(sorted(wires)))

        a, b = (list(map(given, spans)) for spans in site.stretches)
        return Site((a, b), site.distance, site.width and len((b or a)[0].wires))


def widen(comparison: Comparison) -> Widened | None:
    """None unless some wire is in several products, for only then can this make a diagram much smaller."""
    changed = _changed(comparison.a) | _changed(comparison.b)
    read_only = set(range(comparison.width)) - changed - comparison.discarded - comparison.zero
    if len(read_only) < 2:
        return None
    sides = list(comparison.a), list(comparison.b)
    found = [list(_products(ops, read_only)) for ops in sides]
    distinct = dict.fromkeys(product for products in found for product in products if product)
    if max(Counter(wire for product in distinct for wire, _ in product).values(), default=0) < 2:
        return None
    added = {product: wire for wire, product in enumerate(distinct, comparison.width)}
    widened = []
    for given, ops, products in zip((comparison.a, comparison.b), sides, found, strict=True):
        widened.append(out := Ops(comparison.width + len(added)))
        out.angles = given.angles
        for op, product in zip(ops, products, strict=True):
            wires = [added[product], *(wire for wire in op.wires if wire not in read_only)] if product else op.wires
            out.append(op._replace(wires=wires))
    return Widened(comparison._replace(a=widened[0], b=widened[1]), {wire: each for each, wire in added.items()})


def _changed(ops: Ops) -> set[int]:
    """A flip with no controls only negates a wire."""
    changed, wires = set(), ops.wires
    for kind, arity, first in zip(*(ops.records[field::OP_FIELDS] for field in range(3)), strict=True):
        if kind == SWAP:
            changed.add(wires[first])
        if kind != PHASE and (kind != X or arity > 1):
            changed.add(wires[first + arity - 1])
    return changed


def _products(ops: list[Op], read_only: set[int]) -> Iterator[Product | None]:
    flipped: set[int] = set()
    for op in ops:
        if op.kind == X and len(op.wires) == 1:
            flipped ^= set(op.wires)
        controls = read_only.intersection(op.wires)
        yield frozenset((wire, wire in flipped) for wire in controls) if len(controls) > 1 else None
