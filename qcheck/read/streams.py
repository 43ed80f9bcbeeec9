"""Waiting for a pipe within the timeout."""

from __future__ import annotations

import select

from ..budget import Budget
from ..hints import BinaryIO

WAIT_MILLISECONDS = 50


def wait_for(stream: BinaryIO, budget: Budget) -> bool:
    """Returns True once one read will not block. It is for pipes, terminals and sockets."""
    waiting = select.poll()
    try:
        waiting.register(stream, select.POLLIN)
    except (OSError, TypeError):  # it is no file of the system's, so it never blocks
        return True
    while True:
        budget.poll()
        if waiting.poll(WAIT_MILLISECONDS):
            return True
