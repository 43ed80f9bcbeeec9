"""Finding the file that an `include` names, without letting a circuit read whatever it likes."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ..errors import InputError
from .text import tell_observers


def find_include(name: str, beside: str | None, roots: Sequence[str]) -> str:
    """The path of a regular file that lies under one of `roots` once links are followed.

    It is looked for `beside` the file that includes it, and then in each root.
    """
    allowed = [os.path.join(os.path.realpath(root), "") for root in roots]
    outside = False
    for folder in [beside, *roots] if beside else roots:
        path = os.path.join(folder, name.replace("\\", "/"))
        if not os.path.realpath(path).startswith(tuple(allowed)):
            outside = True
        elif os.path.isfile(path):
            return path
        elif os.path.exists(path):
            raise InputError(f"the include '{name}' is not a regular file", "Include a file of OpenQASM text.")
        else:
            tell_observers(path, None)
    if outside:
        cause = f"the include '{name}' lies outside the circuit's folder"
        raise InputError(cause, "Move it there, or allow its folder with --include-path.")
    remedy = "Put it in the folder of the circuit's file, or name its folder with --include-path."
    raise InputError(f"the include '{name}' was not found", remedy)
