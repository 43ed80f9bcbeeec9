"""Ends a worker when its parent ends, however that came about and whatever the worker is doing."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable

PR_SET_PDEATHSIG = 1
WATCH_SECONDS = 0.1


def end_with(parent: int, farewell: Callable[[], object] | None = None) -> None:
    """Called in the worker. `farewell` runs first, for a worker that has children or files of its own."""
    if farewell or not _kernel_will_kill():
        threading.Thread(target=_watch, args=(parent, farewell), daemon=True).start()
    elif os.getppid() != parent:  # it went before the kernel was asked
        os._exit(1)


def _kernel_will_kill() -> bool:
    """Unlike a thread, this works while a library holds the interpreter's lock."""
    if sys.platform != "linux":
        return False
    try:
        import ctypes
    except ImportError:  # Python can be built without it
        return False
    return bool(ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0)


def _watch(parent: int, farewell: Callable[[], object] | None) -> None:
    while os.getppid() == parent:
        time.sleep(WATCH_SECONDS)
    try:
        if farewell:
            farewell()
    finally:
        os._exit(1)
