"""Commands for a user to paste into a shell."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterable


def pasteable(words: Iterable[str], plain: Callable[[str], bool] = str.isprintable) -> str:
    """One line that gives a shell exactly these words. A character that is not `plain` is spelt as its bytes."""
    return " ".join(shlex.quote(word) if all(map(plain, word)) else _spelt(word) for word in words)


def _spelt(word: str) -> str:
    data = word.encode(errors="surrogateescape")
    text = "".join(chr(byte) if chr(byte).isascii() and _harmless(chr(byte)) else f"\\{byte:03o}" for byte in data)
    # Every shell has printf, but $(...) drops a final newline. Not every one has $'...'.
    return f"$'{text}'" if word.endswith("\n") else f"\"$(printf '{text}')\""


def _harmless(character: str) -> bool:
    return character.isalnum() or character in "./_="
