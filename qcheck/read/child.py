"""Runs a library that can neither be interrupted nor trusted with a damaged file, in a process of its own."""

from __future__ import annotations

import os
import pickle
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeVar

from ..budget import Budget, LimitReached
from ..native.process import OVERRUNS
from .streams import wait_for

T = TypeVar("T")
PIPE_CHUNK = 1 << 20


class ChildCrashed(Exception):
    """The child ended with no answer."""


def in_child(work: Callable[[], T], budget: Budget) -> T:
    """Returns or raises what `work` does, which must be something that can be pickled.

    `work` should run under a Watchdog, which holds it to the memory limit, and ends it even if its parent has gone.
    """
    reading, writing = os.pipe()
    with open(reading, "rb", buffering=0) as answers:
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of threads that it never uses
                child = os.fork()
            if not child:
                answers.close()
                _serve(work, budget, writing)
        finally:
            os.close(writing)
        data, status = bytearray(), 0
        try:
            while wait_for(answers, budget) and (part := answers.read(PIPE_CHUNK)):
                data += part
        except BaseException:
            os.kill(child, signal.SIGKILL)
            raise
        finally:
            with suppress(ChildProcessError):  # a host that ignores SIGCHLD gets no status
                status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status in OVERRUNS:
        raise LimitReached(OVERRUNS[status])
    if status or not data:
        raise ChildCrashed(signal.strsignal(-status) if status < 0 else f"exit status {status}")
    budget.reserve(len(data))
    answer: T = pickle.loads(data)
    if isinstance(answer, BaseException):
        raise answer
    return answer


def _serve(work: Callable[[], object], budget: Budget, answers: int) -> NoReturn:
    status = 1
    try:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # a panic in Rust prints itself
        budget.progress = None
        try:
            answer = work()
        except Exception as error:
            answer = error
        with open(answers, "wb") as stream:
            pickle.dump(answer, stream)
        status = 0
    finally:
        os._exit(status)
