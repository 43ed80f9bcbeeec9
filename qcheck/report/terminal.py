"""Writing to whatever the output is: a terminal in any encoding, a file, or a pipe that has closed."""

from __future__ import annotations

import os
import sys
import time

from ..errors import InputError
from ..hints import Self, TextIO
from .words import defused, defused_json, printable, printable_lines

QUIET_SECONDS, REDRAW_SECONDS = 0.5, 0.1


def say(text: str) -> None:
    """Prints a report. A reader that has gone, such as `head`, does not change the exit code."""
    try:
        _write(sys.stdout, text + "\n")
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"cannot write the report: {error.strerror}", "Send it somewhere else.") from None


def say_text(text: str) -> None:
    say(_for_the_log(text))


def _for_the_log(text: str) -> str:
    return defused(text) if os.environ.get("GITHUB_ACTIONS") else text


def say_json(report: object) -> None:
    import json

    say(defused_json(json.dumps(report)))


def complain(text: str) -> None:
    _tell(_for_the_log(printable_lines(text)) + "\n")


def _tell(text: str) -> None:
    try:
        _write(sys.stderr, text)
    except OSError:
        return


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes again as it exits, and would fail again with an exit code of its own.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def columns(descriptor: int) -> int:
    try:
        return os.get_terminal_size(descriptor).columns or 100
    except OSError:
        return 100


class Progress:
    """One line on standard error, redrawn in place. It shows only on a terminal, and only once a run is slow.

    Call it with the stage that is running. As a context manager, it wipes the line at the end.
    """

    def __init__(self) -> None:
        self.started = time.monotonic()
        visible = sys.stderr is not None and sys.stderr.isatty()
        self.next_draw = self.started + QUIET_SECONDS if visible else float("inf")
        self.drawn = 0

    def __call__(self, stage: str) -> None:
        now = time.monotonic()
        if now >= self.next_draw:
            self.next_draw = now + REDRAW_SECONDS
            line = f"qcheck: {now - self.started:.0f} s, {printable(stage)}"[: columns(2) - 1]
            self.drawn = max(self.drawn, len(line))
            _tell("\r" + line.ljust(self.drawn))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()

    def inherit_line(self) -> None:
        """Another process may have left its line on the terminal, which `wipe` must then cover."""
        self.drawn = columns(2) - 1 if self.next_draw < float("inf") else 0

    def wipe(self) -> None:
        if self.drawn:
            _tell("\r" + " " * self.drawn + "\r")
        self.drawn = 0
