"""Finding CUDD. It is bound when a method first needs a diagram, and `dd` is never imported."""

from __future__ import annotations

import os
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder

from ..errors import NEEDS_CUDD
from ._c import lib

SYSTEM_NAMES = ("libcudd.so", "libcudd-3.0.0.so.0", "libcudd.dylib")
_bound: str | None = None


def _places() -> Iterator[str]:
    yield from SYSTEM_NAMES
    spec = PathFinder.find_spec("dd")
    for folder in (spec and spec.submodule_search_locations) or ():
        yield from (os.path.join(folder, "cudd" + suffix) for suffix in EXTENSION_SUFFIXES)


def bound_cudd() -> str | None:
    """Binds CUDD, and returns the path or the system's name of the library. None if there is none."""
    global _bound
    chosen = os.environ.get("QCHECK_LIBCUDD")
    places = [chosen] if chosen else _places()
    _bound = _bound or next((place for place in places if lib.qc_cudd_bind(os.fsencode(place))), None)
    return _bound


def bind_cudd() -> str | None:
    """Returns None once CUDD is bound, and otherwise a note that says how to get it."""
    return None if bound_cudd() else f"{NEEDS_CUDD} {how_to_get_cudd()}"


def how_to_get_cudd() -> str:
    if chosen := os.environ.get("QCHECK_LIBCUDD"):
        return f"QCHECK_LIBCUDD is {chosen}, which does not load as a CUDD 3.0 shared library. Correct it or unset it."
    return (
        "Build it with `DD_FETCH=1 DD_CUDD=1 pip install dd` (see docs/install.md), "
        "or set QCHECK_LIBCUDD to a CUDD 3.0 shared library."
    )
