"""Arguments that are no angles, in calls of gates that ignore them.

Qiskit writes a state's amplitudes or label, and a Pauli string, as arguments: initialize(0,1.0j), initialize(+,1),
pauli(XY). That is not OpenQASM. But its definition of each such gate uses no parameter, so the call has one meaning.
"""

from __future__ import annotations

import re

NO_ANGLE = re.compile(rb"[\d.]j\b|\([IXYZ]+\)|[(,][-+rl][,)]")
NOT_CODE = re.compile(rb"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|'[^'\n]*'""", re.DOTALL)
DEFINITION = re.compile(rb"\bgate\s++(\w++)\s*+\(([\w\s,]*+)\)[\w\s,]*+\{([^{}]*+)\}")
CALL = re.compile(rb"\b(\w++)\s*+(\([-+.,\w ]*+\))")


def with_unused_arguments_zeroed(data: bytes, line: str) -> bytes | None:
    """The text with every line and column in place, or None if that would not help `line`, which was refused."""
    if not NO_ANGLE.search(line.encode()):
        return None
    code = NOT_CODE.sub(lambda found: b" " * len(found[0]), data)
    defined_by = {
        found[1]: found.end()
        for found in DEFINITION.finditer(code)
        if set(re.findall(rb"\w+", found[2])).isdisjoint(re.findall(rb"\w+", found[3]))
    }
    zeroed = bytearray(data)
    for call in CALL.finditer(code):
        if call.start() >= defined_by.get(call[1], len(code)) and NO_ANGLE.search(call[2]):
            zeros = b",".join(b"0".ljust(len(part)) if part else part for part in call[2][1:-1].split(b","))
            zeroed[call.start(2) + 1 : call.end(2) - 1] = zeros
    return None if zeroed == data else bytes(zeroed)
