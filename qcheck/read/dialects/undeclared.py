"""Finds the names that a text applies as gates, without parsing it."""

from __future__ import annotations

import re

NOT_CODE = re.compile(rb"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'|#?\bpragma\b[^\n]*""", re.DOTALL)
# A statement's first word, or the word after a modifier or a condition, where arguments or an operand follow it.
APPLIED = re.compile(rb"(?:\A|(?<=[;{}@)]))\s*+([A-Za-z_]\w*+)(?=\s*+\(|\s++[A-Za-z_$\x80-\xff])")
AFTER_WORD = re.compile(rb"(?:\belse|[\]])\s++([A-Za-z_]\w*+)(?=\s*+\(|\s++[A-Za-z_$\x80-\xff])")
DECLARED = re.compile(rb"\b(?:gate|opaque|def|extern)\s++(\w++)")
LOOP_HEAD = re.compile(rb"\bfor\b[^;{]{0,200}?\bin\b")


def undeclared_in(data: bytes) -> set[str]:
    """Keywords are among them."""
    code = LOOP_HEAD.sub(b"for in", NOT_CODE.sub(b" ", data))
    names = {*APPLIED.findall(code), *AFTER_WORD.findall(code)}.difference(DECLARED.findall(code))
    return {name.decode() for name in names}


def applies_any(names: set[str], data: bytes) -> bool:
    """Whether the text applies one of the names undeclared. Most large texts are turned down by the first search."""
    return bool(re.search(rb"\b(?:%b)\b" % "|".join(sorted(names)).encode(), data) and names & undeclared_in(data))


def applies_to_qubits(name: str, data: bytes) -> bool:
    """Whether a gate that the text does not declare is given both arguments and an operand."""
    code, word = NOT_CODE.sub(b" ", data), name.encode()
    return word not in DECLARED.findall(code) and bool(
        re.search(rb"\b%b\s*+\([^;]{0,1000}\)\s*+\w[^;()]*+;" % word, code)
    )
