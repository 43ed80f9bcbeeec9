"""The files that a pair's verdict depends on: to keep reports off them, and to send them to another machine."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from ..errors import InputError
from ..options import Options
from ..read.limits import limit
from ..read.text import MARKS, Text
from .operators import Plan

# It matches in comments too, which at worst adds a file that did not matter.
INCLUDE = re.compile(rb"""include(?:\s|//[^\r\n]*[\r\n]|/\*.*?\*/)*+["']([^"'\r\n\0]+)["']""", re.DOTALL)
PIECE_BYTES, OVERLAP_BYTES = 2**20, 2**16


class Pair(NamedTuple):
    """Two files to check. One with an `error`, such as a missing partner, is reported without a check."""

    name: str
    original: str
    candidate: str
    options: Options
    plan: Plan | None = None
    error: InputError | None = None


def _is_readable(path: str) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) <= limit("BYTES")


def contents_of(path: str) -> bytes | None:
    """None for what is not a readable, regular file within the size limit: the check itself will say why."""
    try:
        if _is_readable(path):
            with open(path, "rb") as file:
                return file.read()
    except (OSError, MemoryError):
        pass
    return None


def inputs_of(pairs: Sequence[Pair]) -> tuple[list[str], list[str]]:
    """The files that the pairs name, and the folders of their include paths."""
    files = [path for pair in pairs for path in (pair.original, pair.candidate, *pair.options.gate_set)]
    return files, [*dict.fromkeys(folder for pair in pairs for folder in pair.options.include_path)]


def _included(path: str) -> list[str]:
    """The file is scanned in overlapping pieces, since no memory limit is being watched yet."""
    names = list[bytes]()
    with suppress(OSError, InputError), open(path, "rb") as file:
        start = file.read(4)
        mark = next((mark for mark, _ in MARKS if start.startswith(mark)), b"")
        for offset in range(len(mark), os.path.getsize(path), PIECE_BYTES):
            file.seek(offset)
            names += INCLUDE.findall(Text("", mark + file.read(PIECE_BYTES + OVERLAP_BYTES)).data)
    return [name.decode().replace("\\", "/") for name in dict.fromkeys(names)]


def with_includes(circuit: str, include_path: Sequence[str]) -> Iterator[tuple[str, bool]]:
    """The file and every place where one of its includes may be looked for, and whether a file may be read there."""
    roots = [os.path.dirname(circuit), *include_path]
    allowed = tuple(os.path.join(os.path.realpath(root), "") for root in roots)
    waiting, seen = [circuit], set[str]()
    while waiting:
        path = waiting.pop()
        folder, name = os.path.split(path)
        readable = _is_readable(path) and (path == circuit or os.path.realpath(path).startswith(allowed))
        yield path, readable
        if readable and (place := os.path.join(os.path.realpath(folder), name)) not in seen:
            seen.add(place)
            waiting += dict.fromkeys(os.path.join(near, name) for name in _included(path) for near in [folder, *roots])


def files_of(pair: Pair) -> dict[str, bytes]:
    """By absolute path: both circuits, the gate sets, and whatever an `include` may read."""
    files, folders = inputs_of([pair])
    found = {path for file in files for path, readable in with_includes(file, folders) if readable}
    return {os.path.abspath(path): data for path in sorted(found) if (data := contents_of(path)) is not None}


class Parcel:
    """A pair with its files."""

    def __init__(self, pair: Pair) -> None:
        self.pair, self.files, self.folder = pair, files_of(pair), os.getcwd()

    @contextmanager
    def opened(self) -> Iterator[tuple[Pair, Callable[[Any], Any]]]:
        """The pair in a scratch folder, and a function that puts the sender's paths back into JSON data."""
        from tempfile import TemporaryDirectory

        with TemporaryDirectory(prefix="qcheck-") as scratch:
            root, names = os.path.realpath(scratch), {}

            def moved(path: str) -> str:
                there = root + os.path.normpath(os.path.join(self.folder, path))
                names[there] = path
                return there

            def restored(data: Any) -> Any:
                if isinstance(data, str):
                    return names.get(data, data.replace(root, ""))
                if isinstance(data, dict):
                    return {key: restored(value) for key, value in data.items()}
                return [restored(value) for value in data] if isinstance(data, list) else data

            for path, data in self.files.items():
                os.makedirs(os.path.dirname(root + path), exist_ok=True)
                with open(root + path, "wb") as file:
                    file.write(data)
            pair, options = self.pair, self.pair.options
            # A gate set that is not a file is the name of a shipped one.
            sent = {
                path for path in options.gate_set if os.path.normpath(os.path.join(self.folder, path)) in self.files
            }
            options = options._replace(
                gate_set=tuple(moved(path) if path in sent else path for path in options.gate_set),
                include_path=tuple(map(moved, options.include_path)),
            )
            for folder in options.include_path:
                os.makedirs(folder, exist_ok=True)
            there = pair._replace(original=moved(pair.original), candidate=moved(pair.candidate), options=options)
            yield there, restored
