"""Tells an SDK's objects apart without importing the SDK."""

from __future__ import annotations

import sys
from collections.abc import Mapping


def is_a(source: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(source, kind)


def is_routed(source: object) -> bool:
    """Whether it is what Cirq's `route_circuit` returns: a circuit, its initial map and its swap map."""
    return (
        isinstance(source, tuple)
        and len(source) == 3
        and is_a(source[0], "cirq", "AbstractCircuit")
        and all(isinstance(each, Mapping) for each in source[1:])
    )
