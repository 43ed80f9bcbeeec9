"""Results on disk as they come, one JSON object a line, so that a killed run can go on."""

from __future__ import annotations

import hashlib
import json
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, BinaryIO, Self

from ..errors import InputError
from ..writing import is_stream, write_whole

FORMAT, JOURNAL_VERSION = "qcheck-results", 1
OPENING = f'{{"format": "{FORMAT}"'.encode()
KEEP_SECONDS = 30 * 24 * 3600


def default_path(command: Sequence[str]) -> str:
    """A file in the user's cache, named after the verb, its operands and the current folder."""
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = os.path.join(cache, "qcheck", "results")
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.endswith(".jsonl") and entry.stat().st_mtime < time.time() - KEEP_SECONDS:
                os.remove(entry)
    name = hashlib.sha256(ascii([os.getcwd(), *command]).encode()).hexdigest()[:24]
    return os.path.join(folder, name + ".jsonl")


class Journal:
    """`known` holds the earlier run's results by key. With no path, nothing is stored.

    Results from another `release` of qcheck are not reused. A file that cannot be written is an error if it is
    `needed`, and otherwise only something to `tell` the user.
    """

    def __init__(
        self,
        path: str | None = None,
        release: str = "",
        resume: bool = False,
        tell: Callable[[str], None] = lambda _: None,
        needed: bool = False,
    ) -> None:
        self.path, self.tell, self.needed = path, tell, needed
        self.known: dict[str, Any] = {}
        self.file: BinaryIO | None = None
        if path is None:
            return
        header = _line({"format": FORMAT, "version": JOURNAL_VERSION, "release": release})
        try:
            if is_stream(path):
                self.file = open(path, "ab")  # noqa: SIM115
                self.file.write(header)
                return
            if os.path.isfile(path) and os.path.getsize(path):
                self._load(path, release, resume)
            records = (_line({"key": key, "result": result}) for key, result in self.known.items())
            write_whole(path, header + b"".join(records), replace=True)
            self.file = open(path, "ab")  # noqa: SIM115
        except OSError as error:
            self._give_up(error)

    def _load(self, path: str, release: str, resume: bool) -> None:
        with open(path, "rb") as file:
            first = file.readline(1000)
            header = _parsed(first)
            if header.get("format") != FORMAT:
                # The file in the cache is ours whatever it holds.
                if self.needed and not _is_cut_header(first, os.path.getsize(path)):
                    raise InputError("this is not a results file of qcheck", "Give --results another name.", path)
                self._note("its first line was cut short, so its results are dropped")
            elif resume and header.get("version") != JOURNAL_VERSION:
                version = header.get("version")
                cause = f"these results have format version {version!r}, and this qcheck reads {JOURNAL_VERSION}"
                raise InputError(cause, "Upgrade qcheck, or run without --resume.", path)
            elif resume and header.get("release") != release:
                self._note(f"these results are from qcheck {header.get('release')}, so all is checked again")
            elif resume:
                entries = [_parsed(line) for line in file if line.strip()]
                whole = [entry for entry in entries if "key" in entry and isinstance(entry.get("result"), dict)]
                self.known = {entry["key"]: entry["result"] for entry in whole if isinstance(entry["key"], str)}
                if cut := len(entries) - len(whole):
                    self._note(f"dropped {cut} of its results, which had been cut short")

    def _note(self, words: str) -> None:
        self.tell(f"qcheck: note: {self.path}: {words}")

    def add(self, key: str | None, result: Any) -> None:
        if self.file:
            try:
                self.file.write(_line({"key": key, "result": result}))
                self.file.flush()
            except OSError as error:
                self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        self.__exit__()
        problem = InputError(f"cannot store results: {error.strerror}", "Choose a file with --results.", self.path)
        if self.needed:
            raise problem from None
        self.tell(f"qcheck: warning: --resume will not work\n{problem}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.file:
            with suppress(OSError):  # what could not be written has been reported
                self.file.close()
        self.file = None


def _is_cut_header(line: bytes, size: int) -> bool:
    """Either it shows the format's whole name, or it is the start of that and all that the file holds."""
    return line.startswith(OPENING) or (len(line) == size and OPENING.startswith(line.rstrip(b"\0\n")))


def _line(entry: dict[str, Any]) -> bytes:
    return json.dumps(entry).encode() + b"\n"


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return entry if isinstance(entry, dict) else {}
