"""Binding unbound parameters, to refute. No number of values can prove anything."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from random import Random

from ..circuit.angle import RECORD, form_at
from ..circuit.enclosure import Enclosure, total
from ..circuit.ops import Ops
from ..question.comparison import Comparison

SCALES = ((1.0, 3), (6.0, 3), (-6.0, 3), (1.0, 15), (100.0, 15))  # with the decimal places of the values


def bindings(comparison: Comparison) -> Iterator[tuple[dict[str, float], Comparison]]:
    """Seeded values, each with the comparison that it leaves."""
    symbols = {symbol for ops in (comparison.a, comparison.b) for form in ops.forms for symbol, _ in form}
    names = sorted({name for symbol in symbols for name in symbol.parameters()})
    random = Random(0)
    weights = [abs(float(weight)) for ops in (comparison.a, comparison.b) for form in ops.forms for _, weight in form]
    for scale, places in (*SCALES, (1 / max(min(weights), 1e-300), 300), (1 / max(*weights, 1e-300), 300)):
        values = {name: round(scale * random.uniform(0.1, 1), places) for name in names}
        try:
            yield values, comparison._replace(a=_bound(comparison.a, values), b=_bound(comparison.b, values))
        except (ValueError, ArithmeticError):  # outside some function's domain
            continue


def _bound(ops: Ops, values: Mapping[str, float]) -> Ops:
    forms = [form_at(form, values) for form in ops.forms]
    if not all(abs(form.middle) < 1e6 and form.error < 1 for form in forms):
        raise OverflowError
    bound = ops.copy()
    bound.forms = []
    for index, (numerator, denominator, radians, slack, form, error) in enumerate(RECORD.iter_unpack(ops.angles)):
        if form >= 0:
            value, error = total([Enclosure(radians, error), forms[form]])
            RECORD.pack_into(bound.angles, index * RECORD.size, numerator, denominator, value, slack, -1, error)
    return bound
