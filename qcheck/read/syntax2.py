"""OpenQASM 2 text to statements, by the lark grammar, which also words the syntax errors."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from ..errors import InputError
from .text import Piece, cut_short, missing_semicolon, stray_character

Code = list[tuple[str, Token]]  # an expression in postfix order, so that no length of it needs recursion
TOKEN_WORDS = {"NAME": "a name", "NUMBER": "a number", "STRING": "a file name in quotes", "COMPARISON": "'=='"}
TOKEN_WORDS |= {"POWER": "'^'", "SHIFT": "'<<'", "$END": "the end of the file"}
VERSION_3_WORDS = {"qubit", "bit", "for", "while", "def", "const", "let", "input", "ctrl", "negctrl", "inv", "pow"}


class _Postfix(Transformer[Token, Any]):
    def leaf(self, children: list[Token]) -> Code:
        return [(children[0].type, children[0])]

    def unary(self, children: list[Any]) -> Any:
        if children[0] == "-":
            children[1].append(("negate", children[0]))
        return children[1]

    def function(self, children: list[Any]) -> Any:
        children[1].append(("function", children[0]))
        return children[1]

    def binary(self, children: list[Any]) -> Any:
        left, operator, right = children
        left += [*right, ("binary", operator)]
        return left


@cache
def _parser() -> Lark:
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    path = os.path.join(package, "grammars", "qasm2.lark")
    if not os.path.exists(path):  # in a checkout the folder lies beside the package
        path = os.path.join(os.path.dirname(package), "grammars", "qasm2.lark")
    with open(path, encoding="utf-8") as grammar:
        return Lark(grammar.read(), parser="lalr", transformer=_Postfix())


def parse(piece: Piece, tick: Callable[[], None]) -> list[Tree[Any]]:
    """The statements of `piece`. Its tokens count lines from 1."""
    source, before = piece.source(), None
    parser: Any = _parser().parse_interactive(source)
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            tick()
            parser.feed_token(token)
            before = token
        return list(parser.feed_eof(before).children)
    except UnexpectedInput as error:
        raise piece.locate(*_explain(error, source, before)) from None


def _explain(error: UnexpectedInput, piece: str, before: Any) -> tuple[InputError, int, int]:
    words = piece.replace("[", " ").replace("(", " ").split(maxsplit=1)
    remedy = "Correct the statement."
    if words and words[0] in VERSION_3_WORDS:
        remedy = "This looks like OpenQASM 3. If it is, start the file with OPENQASM 3.0;"
    elif words and words[0].upper() == "OPENQASM":
        remedy = "Write the version as OPENQASM 2.0;"
    if piece.startswith("/*", error.pos_in_stream):
        return InputError("this comment is never closed", "End it with */"), error.line, error.column
    if isinstance(error, UnexpectedCharacters):
        modern = words and words[0] in VERSION_3_WORDS
        refusal = stray_character(error.char)
        return InputError(refusal.cause, remedy if modern else refusal.remedy), error.line, error.column
    assert isinstance(error, UnexpectedToken)
    token = error.token
    if token.type == "$END":
        return cut_short(), token.end_line or 1, token.end_column or 1
    accepted = error.accepts or error.expected
    if "SEMICOLON" in accepted and before is not None and before.end_line < error.line:
        return missing_semicolon(), before.end_line, before.end_column
    expected = sorted(TOKEN_WORDS.get(name) or f"'{_parser().get_terminal(name).pattern.value}'" for name in accepted)
    wanted = "a statement" if "RESET" in accepted or before is None else " or ".join(expected)
    return InputError(f"expected {wanted}, but found '{token[:40]}'", remedy), error.line, error.column
