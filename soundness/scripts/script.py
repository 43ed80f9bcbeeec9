"""A program as a tree of statements, and its text in OpenQASM 3."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

# A test or a value: ("bit", k), ("flag",), ("count",), ("number", n), or an operator and its operands.
Term = tuple[Any, ...]
COUNT_WIDTH = 2


class Statement(NamedTuple):
    """`kind` is a gate's name, or pulse (opaque), measure, reset, set, if, while, for, break or continue."""

    kind: str
    wires: tuple[int, ...] = ()
    number: float = 0  # an angle, the bit of a measurement, or the rounds of a `for`
    term: Term = ()  # what is tested or stored
    target: Term = ()
    body: tuple[Statement, ...] = ()
    otherwise: tuple[Statement, ...] = ()


class Script(NamedTuple):
    """It has as many bits as wires. Qubit k starts on wire k, and ends on final[k]."""

    statements: tuple[Statement, ...]
    final: tuple[int, ...]
    omitted: int = 0  # so many of the last wires are idle, and not in the text. They are its partner's extra wires.

    @property
    def width(self) -> int:
        return len(self.final)

    @property
    def qubits(self) -> int:
        return self.width - self.omitted


ROTATIONS = ("rx", "ry", "rz", "crz", "pulse")


def walk(statements: tuple[Statement, ...]) -> Iterator[Statement]:
    for statement in statements:
        yield statement
        yield from walk(statement.body + statement.otherwise)


def _term(term: Term) -> str:
    kind, *parts = term
    if kind in ("bit", "number"):
        return f"c[{parts[0]}]" if kind == "bit" else str(parts[0])
    if len(parts) < 2:
        return f"!({_term(parts[0])})" if parts else kind
    return f"({_term(parts[0])} {kind} {_term(parts[1])})"


def _lines(statements: tuple[Statement, ...]) -> Iterator[str]:
    for each in statements:
        wires = ", ".join(f"q[{wire}]" for wire in each.wires)
        if each.kind in ("if", "while", "for"):
            yield f"for int _ in [1:{each.number}] {{" if each.kind == "for" else f"{each.kind} ({_term(each.term)}) {{"
            yield from _lines(each.body)
            if each.otherwise:
                yield "} else {"
                yield from _lines(each.otherwise)
            yield "}"
        elif each.kind == "set":
            yield f"{_term(each.target)} = {_term(each.term)};"
        elif each.kind == "measure":
            yield f"c[{each.number}] = measure {wires};"
        else:
            yield f"{each.kind}{f'({each.number!r})' * (each.kind in ROTATIONS)} {wires};"


def text_of(script: Script) -> str:
    head = [f"// o {' '.join(map(str, script.final[: script.qubits]))}", "OPENQASM 3.0;", "opaque pulse(t) a, b;"]
    head += [f"qubit[{script.qubits}] q; bit[{script.width}] c; bool flag = false; uint[{COUNT_WIDTH}] count = 0;"]
    return "\n".join([*head, *_lines(script.statements), ""])
