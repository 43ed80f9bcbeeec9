"""Cuts OpenQASM that has already been read into statements, keeping the user's own spelling of each."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence

from ...read.text import Text, read_bytes

COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
PUNCTUATION = re.compile(r'"[^"\n]*"|^[ \t]*(?:#?pragma\b|@)[^\n]*|[;{}()\[\]]', re.MULTILINE)
GOES_ON = re.compile(r"\s*(?:else\b|;|\{)")
INCLUDE_STATEMENT = re.compile(r'include ?"([^"]*)" ?;')
REGISTER = re.compile(r"(qreg|creg) (\w+) ?\[ ?(\d+) ?\] ?;|(qubit|bit) ?\[ ?(\d+) ?\] ?(\w+) ?;")
GATE_STATEMENT = re.compile(r"gate (\w+) ?(?:\(([^)]*)\))?([^{]*)\{(.*)\}")
CALL_STATEMENT = re.compile(r"(\w+) ?(?:\((.*)\))?([^()]*);")
STANDARD_INCLUDES = ("qelib1.inc", "stdgates.inc")


def statements(text: str) -> Iterator[str]:
    """Each on one line. A block, with any `else`, is one statement."""
    text = COMMENT.sub(lambda found: found[1] or " ", text)
    start = depth = 0
    for found in PUNCTUATION.finditer(text):
        mark, end = found[0], found.end()
        depth += (mark in "{([") - (mark in "})]")
        whole_line = len(mark) > 1 and mark[0] != '"' and not text[start : found.start()].strip()
        follows = GOES_ON.match(text, end)
        if not depth and (whole_line or (mark == "}" and not follows) or (mark == ";" and not follows)):
            yield " ".join(text[start:end].split())
            start = end


def with_includes(text: str, folders: Sequence[str]) -> str:
    """The files that it includes are written into it, since the compiler gets it in another folder."""
    lines = []
    for statement in statements(text):
        name = (
            found[1] if (found := INCLUDE_STATEMENT.fullmatch(statement)) and found[1] not in STANDARD_INCLUDES else ""
        )
        paths = [path for folder in folders if name and os.path.isfile(path := os.path.join(folder, name))]
        if paths:
            inner = Text(paths[0], read_bytes(paths[0])).data.decode()
            statement = with_includes(inner, [os.path.dirname(paths[0]), *folders])
        lines.append(statement)
    return "\n".join(lines)


def arguments(text: str | None) -> list[str]:
    """Split at the commas that no bracket holds."""
    parts, depth = [""], 0
    for character in text or "":
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]


def inlined(statement: str, head: Sequence[str]) -> list[str] | None:
    """The body of the gate that it calls, or of its one block."""
    if not (call := CALL_STATEMENT.fullmatch(statement)):
        block = re.fullmatch(r"(?:if|for|while|box)\b.*?\{([^{}]*)\}", statement)
        return list(statements(block[1])) if block else None
    for definition in filter(None, map(GATE_STATEMENT.fullmatch, head)):
        if definition[1] == call[1]:
            given = [f"({angle})" for angle in arguments(call[2])] + arguments(call[3])
            values = dict(zip(arguments(definition[2]) + arguments(definition[3]), given, strict=False))
            return [_substituted(part, values) for part in statements(definition[4])]
    return None


def _substituted(statement: str, values: dict[str, str]) -> str:
    """The first word is a gate's name, even where an argument has that name too."""
    return re.sub(r"\w+", lambda word: values.get(word[0], word[0]) if word.start() else word[0], statement)
