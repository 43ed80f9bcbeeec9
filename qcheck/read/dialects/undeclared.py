"""Finds the names that a text applies as gates, without parsing it."""

from __future__ import annotations

import re

# Each pattern begins with a fixed character or a set of them, which lets a search skip through a large text.
WITHOUT_GATES = re.compile(rb"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'|\#[^\n]*""", re.DOTALL)
PRAGMA = re.compile(rb"pragma(?<!\wpragma)\b[^\n]*")
LOOP_HEAD = re.compile(rb"for(?<!\wfor)\b[^;{]{0,200}?\bin\b")
ELSE = re.compile(rb"else(?<!\welse)\b")
# A statement's first word, or the word after a modifier, a condition or a range, if arguments or an operand follow.
APPLIED = re.compile(rb"[;{}@)\]]\s*+([A-Za-z_]\w*+)(?=\s*+\(|\s++[A-Za-z_$\x80-\xff])")
DECLARED = re.compile(rb"[;{}]\s*+(?:gate|opaque|def|extern)\s++(\w++)")
BRAKET_OPENING = re.compile(rb"\s*+OPENQASM 3\.0;\s*+(?:input float \w++;\s*+)*+bit\[\d++\] b;")


def _code(data: bytes) -> bytes:
    return b";" + PRAGMA.sub(b" ", WITHOUT_GATES.sub(b" ", data))


def undeclared_in(data: bytes) -> set[str]:
    """Keywords are among them."""
    code = ELSE.sub(b";", LOOP_HEAD.sub(b"for in", _code(data)))
    return {name.decode() for name in set(APPLIED.findall(code)).difference(DECLARED.findall(code))}


def applies_any(names: set[str], data: bytes) -> bool:
    """Whether the text applies one of the names undeclared. Most large texts are turned down by the first search."""
    return bool(re.search(rb"\b(?:%b)\b" % "|".join(sorted(names)).encode(), data) and names & undeclared_in(data))


def applies_to_qubits(name: str, data: bytes) -> bool:
    """Whether a gate that the text does not declare is given both arguments and an operand."""
    code, word = _code(data), name.encode()
    call = re.search(rb"%b(?<!\w%b)\s*+\([^;]{0,1000}\)\s*+\w[^;()]*+;" % (word, word), code)
    return call is not None and word not in DECLARED.findall(code)


def opens_as_braket(data: bytes) -> bool:
    """Braket declares its inputs and then the bits `b`, and it neither includes nor defines anything."""
    return bool(BRAKET_OPENING.match(data)) and b"include" not in data and not DECLARED.search(_code(data))
