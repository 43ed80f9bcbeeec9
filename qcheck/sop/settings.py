"""How the exact method is asked to work, and how it gives up."""

from __future__ import annotations

import os

from ..errors import InputError
from ..native.sop import SEQUENTIAL, SIFT


class Stuck(Exception):
    """No more work would help. The text says why, and what to try."""


class TooCostly(Exception):
    """Counting was not started, or not finished, since it should take about `cost` units of work."""

    def __init__(self, cost: float) -> None:
        super().__init__(cost)
        self.cost = cost


class Settings:
    """`weigh` allows weighted counts, which are not exact.

    For the benchmarks, the private variable _QCHECK_SOP_OFF turns off any of cancel, reduce and binary.
    """

    def __init__(self, order: str = "auto", sift: bool = False, reduce: bool = True, weigh: bool = False) -> None:
        off = os.environ.get("_QCHECK_SOP_OFF", "").split(",")
        self.order, self.weigh = order, weigh
        self.cancel = reduce and "cancel" not in off
        self.reduce = reduce and "reduce" not in off
        self.flags = SIFT * sift | SEQUENTIAL * ("binary" in off)
        if order == "tensor":
            from importlib.util import find_spec

            if find_spec("cotengra") is None:
                remedy = "Install the 'tensor' extra, or use --order auto."
                raise InputError("--order tensor needs cotengra, which is not installed", remedy)
