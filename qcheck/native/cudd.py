"""Finding CUDD. It is bound when a method first needs a diagram, and `dd` is never imported."""

from __future__ import annotations

import os
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder

from ._c import lib

SYSTEM_NAMES = ("libcudd.so", "libcudd-3.0.0.so.0", "libcudd.dylib")
_bound = False


def _places() -> Iterator[str]:
    yield from SYSTEM_NAMES
    spec = PathFinder.find_spec("dd")
    for folder in (spec and spec.submodule_search_locations) or ():
        yield from (os.path.join(folder, "cudd" + suffix) for suffix in EXTENSION_SUFFIXES)


def bind_cudd() -> str | None:
    """Returns None once CUDD is bound, and otherwise why it is not."""
    global _bound
    chosen = os.environ.get("QCHECK_LIBCUDD")
    _bound = _bound or any(lib.qc_cudd_bind(os.fsencode(place)) for place in ([chosen] if chosen else _places()))
    if _bound:
        return None
    if chosen:
        return f"QCHECK_LIBCUDD is {chosen}, which does not load as a CUDD 3.0 shared library. Correct it or unset it."
    return (
        "Decision diagrams need CUDD, which was not found. Install the dd wheel (x86-64 Linux), "
        "or build CUDD 3.0 as a shared library and set QCHECK_LIBCUDD to its path."
    )
