"""Source text: loading it, decoding it however it was saved, and pointing at its lines."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable

from ..budget import Budget
from ..errors import InputError
from ..hints import Any
from .limits import exceeded, limit

MARKS = [
    (b"\xff\xfe\0\0", "utf-32-le"),
    (b"\0\0\xfe\xff", "utf-32-be"),
    (b"\xff\xfe", "utf-16-le"),
    (b"\xfe\xff", "utf-16-be"),
]
UTF8_MARK = b"\xef\xbb\xbf"
NO_BREAK_SPACE = b"\xc2\xa0"
FILE_CHUNK = 1 << 16
# Each is told the path and the contents of every file that is read, and None for where an include was not found.
observers: list[Callable[[str, bytes | None], None]] = []


class File(os.PathLike[str]):
    """A name that is never taken for OpenQASM text or for standard input, whatever it holds."""

    def __init__(self, path: str) -> None:
        self.path = "./-" if path == "-" else path

    def __fspath__(self) -> str:
        return self.path


class Text:
    """`data` is UTF-8 with lines that end in LF. `folder` is where its includes are looked for."""

    def __init__(self, name: str, raw: bytes, folder: str | None = None) -> None:
        self.name, self.folder = name, folder
        self.data = _normalise(name, raw)
        self._place = 1, 0  # the line last asked for, and where it starts

    def line(self, number: int) -> str:
        """Reports ask for lines that lie close together, so the search goes on from the last one."""
        data, (line, start) = self.data, self._place
        while line > number and start:
            before = data.rfind(b"\n", 0, start - 1 if line - number < 1000 else max(0, start - 1000)) + 1
            line, start = line - data.count(b"\n", before, start), before
        while line < number:
            after = data.find(b"\n", start if number - line < 1000 else start + 998) + 1
            if not after:
                return ""
            line, start = line + data.count(b"\n", start, after), after
        self._place = line, start
        end = data.find(b"\n", start)
        return data[start : end if end >= 0 else None].decode() if line == number else ""

    def locate(self, error: InputError, line: int | None, column: int | None = None) -> InputError:
        """The error with its place here, unless it has one. The column defaults to that of the word it quotes."""
        if error.file is not None:
            return error
        text = self.line(line) if line else None
        if text and column is None:
            import re

            quoted = re.search(r"'([^']+)'", error.cause)
            found = quoted and re.search(rf"(?<!\w){re.escape(quoted[1])}(?!\w)", text)
            column = 1 + (found.start() if found else len(text) - len(text.lstrip()))
        return InputError(error.cause, error.remedy, self.name, line or None, column, text)


class Piece:
    """Some whole statements of a text: data[start:end], which begins on `line`."""

    def __init__(self, text: Text, start: int, end: int, line: int) -> None:
        self.text, self.start, self.end, self.line = text, start, end, line

    def source(self) -> str:
        return self.text.data[self.start : self.end].decode()

    def locate(self, error: InputError, line: int, column: int) -> InputError:
        """`line` and `column` count from 1 within the piece."""
        if line == 1:
            data = self.text.data
            column += len(data[data.rfind(b"\n", 0, self.start) + 1 : self.start].decode())
        return self.text.locate(error, self.line + line - 1, column)


def _normalise(name: str, data: bytes) -> bytes:
    encoding = next((encoding for mark, encoding in MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4 and data[:4].count(0) == 2 and 0 in (data[0] | data[2], data[1] | data[3]):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding:
        data = data.decode(encoding, "replace").encode()
    if data.endswith((b"\0", b"\x1a")):  # padding, or the end mark of DOS
        data = data.rstrip(b"\0\x1a") or data
    if b"\0" in data:
        remedy = "It holds a NUL byte. Give OpenQASM text, and if the file is compressed, unpack it first."
        line = 1 + data.count(b"\n", 0, data.index(b"\0"))
        raise InputError("this is a binary file, not a circuit in text", remedy, name, line)
    if data.startswith(b"version https://git-lfs."):
        remedy = "Run `git lfs pull`, or in a workflow check out with `lfs: true`."
        raise InputError("this is a Git LFS pointer, not the circuit itself", remedy, name, 1)
    if not data.isascii():
        data = data.replace(UTF8_MARK, b"")
        try:
            data.decode()
        except UnicodeDecodeError:
            data = b"".join(map(_as_utf8, data.splitlines(keepends=True)))
        data = data.replace(NO_BREAK_SPACE, b" ")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _as_utf8(line: bytes) -> bytes:
    try:
        line.decode()
    except UnicodeDecodeError:
        return line.decode("latin-1").encode()
    return line


def stray_character(character: str) -> InputError:
    remedy = "Correct the statement."
    if not character.isascii():
        remedy = "Retype it in plain ASCII: word processors put in their own dashes and quotes."
    return InputError(f"unexpected character {character!r}", remedy)


def cut_short() -> InputError:
    remedy = "Finish the statement: it may lack a ';' or a '}', or the file may be cut short."
    return InputError("the file ends in the middle of a statement", remedy)


def missing_semicolon() -> InputError:
    return InputError("a ';' is missing here", "End the statement with ';'.")


def check_size(name: str, size: int) -> None:
    if size > limit("BYTES"):
        error = exceeded("BYTES", "the file is larger than {} bytes")
        raise InputError(error.cause, error.remedy, name)


def _drain(name: str, stream: Any, budget: Budget | None, expected: int = 0) -> bytes:
    """`expected` is the size of a regular file. Anything else may keep the reader waiting."""
    check_size(name, expected)
    budget, read = budget or Budget(), getattr(stream, "read1", stream.read)
    budget.reserve(expected)
    parts, size = [], 0
    while True:
        if not expected:
            from .streams import wait_for

            wait_for(stream, budget)
        if (part := read(max(FILE_CHUNK, expected - size))) == b"":
            break
        if part:  # None, if another reader of the pipe was first
            parts.append(part)
            size += len(part)
            check_size(name, size)
    budget.reserve(size if len(parts) > 1 else 0)
    return b"".join(parts)


def _open_at_once(path: str, flags: int) -> int:
    """Opening a named pipe waits for a writer. Linux lets that wait be part of the first read instead."""
    return os.open(path, flags | os.O_NONBLOCK if sys.platform == "linux" else flags)


def read_bytes(path: str, budget: Budget | None = None) -> bytes:
    """The contents of a file or a pipe, within the size limit."""
    if not path:
        raise InputError("a file's name is empty", "If it comes from a variable, check that the variable is set.")
    try:
        with open(path, "rb", buffering=0, opener=_open_at_once) as stream:
            data = _drain(path, stream, budget, os.fstat(stream.fileno()).st_size)
    except FileNotFoundError:
        raise InputError("there is no such file", "Check the path and the current folder.", path) from None
    except IsADirectoryError:
        remedy = "Give a circuit's file. To compare two folders, use `qcheck batch`."
        raise InputError("this is a folder, not a file", remedy, path) from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read: {reason}", "Check the path and its permissions.", path) from None
    tell_observers(path, data)
    return data


def tell_observers(path: str, data: bytes | None) -> None:
    for observer in observers[:]:
        observer(path, data)


def read_standard_input(name: str, budget: Budget | None = None) -> bytes:
    if sys.stdin is None:
        raise InputError("standard input is closed", "Pipe a circuit in, or give a path.", name)
    if hasattr(sys.stdin, "buffer"):
        return _drain(name, sys.stdin.buffer, budget)
    return sys.stdin.read().encode(errors="replace")


def load(path: str, budget: Budget | None = None) -> Text:
    return Text(path, read_bytes(path, budget), os.path.dirname(path) or os.curdir)
