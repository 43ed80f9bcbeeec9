"""Refuses the commonest mistakes without a parser, which takes several times as long to load as a small check to run.

It knows plain gate calls alone. It never accepts anything: what it finds no fault in goes on to a general reader.
"""

from __future__ import annotations

import re

from .builder import Builder, Operand, broadcast
from .dialects import is_instruction
from .text import Piece, cut_short, missing_semicolon

# A statement that starts with one of these may look like a call, in one version of OpenQASM or the other.
KEYWORDS = """
    OPENQASM angle array barrier bit bool box break cal case complex const continue creg ctrl def default defcal
    defcalgrammar delay duration durationof else end extern false float for gate gphase if im in include input int inv
    let measure mutable negctrl nop opaque output pow pragma qreg qubit readonly reset return stretch switch true uint
    void while
"""
IDENTIFIER = r"[A-Za-z_]\w*+"
OPERAND = rf"{IDENTIFIER}(?:\[\d{{1,9}}\])?+"
GATE_CALL = rf"(?a)({IDENTIFIER})(?: *\(([-+*/., \w]*)\) *| +)({OPERAND}(?: *, *{OPERAND})*+) *"
MEASUREMENT = rf"(?a)measure +({OPERAND}) *-> *({OPERAND}) *;"
LONGEST = 1000  # bytes


def refuse_plain_mistake(piece: Piece, builder: Builder) -> None:
    """`piece` is one statement, and the scanner has read all those before it."""
    if piece.end - piece.start > LONGEST:
        return
    source = piece.source()
    if source.startswith("measure ") and (found := re.fullmatch(MEASUREMENT, source)):
        _operand(found[1], builder, True), _operand(found[2], builder, False)
    elif (call := re.match(GATE_CALL, source)) and call[1] not in KEYWORDS.split() and not is_instruction(call[1]):
        rest, end = source[call.end() :], call.end(3) + 1
        if rest == ";":
            _check_call(call[1], call[2] or "", call[3], builder)
        elif not rest.strip(" ,[0123456789\n") and piece.end == len(piece.text.data):
            raise piece.locate(cut_short(), 1 + source.rstrip().count("\n"), len(source.rstrip().split("\n")[-1]) + 1)
        elif rest.startswith("\n") and rest.lstrip()[:1].isalpha():
            raise piece.locate(missing_semicolon(), 1, end)


def _check_call(name: str, angles: str, operands: str, builder: Builder) -> None:
    listed, arguments = operands.split(","), angles.split(",") if angles.strip() else []
    if all(map(str.strip, arguments)):
        builder.library.find(name, qubits=len(listed)).check(len(arguments), len(listed))
        for wires in broadcast([_operand(operand.strip(), builder, True) for operand in listed]):
            builder.check_distinct(wires)
            break


def _operand(text: str, builder: Builder, quantum: bool) -> Operand:
    name, _, index = text.removesuffix("]").partition("[")
    register = builder.register(name, quantum)
    return register.at(int(index), name) if index else register.operand
