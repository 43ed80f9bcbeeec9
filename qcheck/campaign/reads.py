"""The bytes that a check really read, so that its result is reused only while they are still there."""

from __future__ import annotations

import hashlib
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..read.text import observers

# A path as the reader spelt it, and the digest of what it gave. None stands for an include that was not there.
Reads = list[tuple[str, str | None]]


@contextmanager
def noting_reads() -> Iterator[Reads]:
    """The list fills with what this thread reads."""
    reads: Reads = []
    thread = threading.get_ident()

    def note(path: str, data: bytes | None) -> None:
        if threading.get_ident() == thread and (entry := (path, digest_of(data))) not in reads:
            reads.append(entry)

    observers.append(note)
    try:
        yield reads
    finally:
        observers.remove(note)


def digest_of(data: bytes | None) -> str | None:
    return None if data is None else hashlib.sha256(data).hexdigest()


def key_of(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def unchanged(reads: Reads) -> bool:
    """Whether the same reads would give the same bytes now. Those of a pipe never do."""
    return all(_holds(path, digest) if digest else not os.path.exists(path) for path, digest in reads)


def _holds(path: str, digest: str) -> bool:
    if not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == digest
    except OSError:
        return False
