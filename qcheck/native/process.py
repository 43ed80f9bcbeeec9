"""The process as a whole: its size, its watchdog, and how it ends on a crash. csrc/api/process.h has the details."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ._c import lib

OVERRUNS: dict[int, str] = {lib.QC_OVERRAN_TIME: "time", lib.QC_OVERRAN_MEMORY: "memory"}  # by exit status


def resident() -> int:
    return int(lib.qc_resident())


def room_below(ceiling: int, wanted: int) -> int:
    return int(lib.qc_room(ceiling, wanted))


class Watchdog:
    """Stops a process whose `with` block lasts too long or outgrows the ceiling, whatever that block is doing.

    The process becomes its `successor`, or else exits with one of OVERRUNS. So this is for qcheck's own processes.
    """

    def __init__(self, seconds: float, ceiling: int, successor: Sequence[str] = ()) -> None:
        words = b"".join(os.fsencode(word) + b"\0" for word in successor)
        self._arguments = seconds, ceiling, words, len(words)

    def __enter__(self) -> None:
        lib.qc_watchdog_start(*self._arguments)

    def __exit__(self, *_: object) -> None:
        lib.qc_watchdog_stop()


def exit_as_error_on_crash() -> None:
    lib.qc_crash_exit_as_error()
