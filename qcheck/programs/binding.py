"""Gives a program's parameters other names, or values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy

from ..circuit.angle import Angle, unpack
from ..circuit.circuit import Circuit
from ..circuit.ops import ANGLE_SIZE
from ..question.names import parameters_of, renamed


def with_names(circuit: Circuit, names: Mapping[str, str]) -> Circuit:
    twin = copy(circuit)
    twin.forms = [renamed(form, names) for form in circuit.forms]
    return twin


def with_values(circuits: Sequence[Circuit]) -> tuple[list[Circuit], dict[str, float]] | None:
    """At unremarkable values between 0 and 1. None if an angle has no value there."""
    names = sorted(set().union(*map(parameters_of, circuits)))
    values = {name: round((0.7 + 0.618034 * k) % 0.9 + 0.05, 6) for k, name in enumerate(names)}
    twins = [copy(circuit) for circuit in circuits]
    for twin in twins:
        forms, twin.forms, twin.angles = twin.forms, [], twin.angles[:]
        for place in range(len(twin.angles) // ANGLE_SIZE if forms else 0):
            if (angle := unpack(twin.angles, place, forms)).form:
                try:
                    middle, error = angle.enclosure(values)
                except (ArithmeticError, ValueError):
                    return None
                twin.angles[place * ANGLE_SIZE : (place + 1) * ANGLE_SIZE] = Angle(radians=middle, error=error).pack([])
    return twins, values
