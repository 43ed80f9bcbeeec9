"""OpenQASM 3 text to a syntax tree. pyqasm's tree is that of the openqasm3 package, which alone is imported."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from antlr4 import PredictionMode
from openqasm3 import ast, parser

from ...errors import InputError
from ..limits import limit, too_long
from ..text import Piece, cut_short, stray_character
from .runs import PlainRun, runs_in

END_OF_TEXT = -1


class _Refuser:
    """An ANTLR error listener that stops at the first error."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece

    def syntaxError(self, recognizer: Any, token: Any, line: int, column: int, message: str, _: object) -> NoReturn:
        remedy = "Correct the statement."
        if token is None:
            character = self.piece.source().split("\n")[line - 1][column : column + 1]
            raise self.piece.locate(stray_character(character), line, column + 1)
        earlier = reversed(recognizer.getTokenStream().tokens[: token.tokenIndex])
        before = next((other for other in earlier if other.channel == token.channel), token)  # not a comment
        after_before = before.line, before.column + len(before.text) + 1
        if token.type == END_OF_TEXT:
            raise self.piece.locate(cut_short(), *after_before)
        if before.line < line and before.text not in ";{},":
            error = InputError("a ';' is missing here, or the statement is unfinished", "End the statement with ';'.")
            raise self.piece.locate(error, *after_before)
        if before.text == "/" and token.text.startswith("*"):
            raise self.piece.locate(InputError("this comment is never closed", "End it with */"), line, column)
        expected = message.partition(" expecting ")[2] or message.partition("missing ")[2].partition(" at ")[0]
        cause = f"expected {expected}, but found" if 0 < len(expected) < 40 else "unexpected"
        raise self.piece.locate(InputError(f"{cause} '{token.text[:40]}'", remedy), line, column + 1)

    def __getattr__(self, _: str) -> Callable[..., None]:
        return lambda *_: None  # the reports of ambiguity


class _Visitor(parser.QASMNodeVisitor):  # type: ignore[misc]
    """Keeps each decimal as written, since its digits say how it was rounded."""

    runs: dict[int, Piece]  # by the offset of the word that stands for each
    parse: Callable[[Piece], list[Any]]

    def visitStatement(self, context: Any) -> Any:
        if run := self.runs.get(context.start.start):
            return PlainRun(run, parser.get_span(context), self.parse)
        return super().visitStatement(context)

    def visitLiteralExpression(self, context: Any) -> Any:
        node = super().visitLiteralExpression(context)
        if isinstance(node, ast.FloatLiteral):
            node.text = context.getText()
        return node

    def visitAliasExpression(self, context: Any) -> Any:
        joined, *others = map(self.visit, context.expression())
        for other in others:
            joined = ast.Concatenation(joined, other)
        return joined


def parse(piece: Piece, tick: Callable[[], None], skipping: bool = False) -> Any:
    """The program in `piece`. Its spans count lines from 1. With `skipping`, it has PlainRuns among its statements."""
    source, runs, done = "", {}, piece.start
    for run in runs_in(piece) if skipping else ():
        source += piece.text.data[done : run.start].decode()
        runs[len(source)], done = run, run.end
        source += "run;"
    source = (source + piece.text.data[done : piece.end].decode()).replace("\f", " ").replace("\v", " ")
    try:
        tree = _tree(piece, source, runs, tick, quick=True)
    except InputError:  # the quick prediction refuses a few sound programs, and words errors worse
        tree = _tree(piece, source, runs, tick, quick=False)
    visitor = _Visitor()
    visitor.runs, visitor.parse = runs, lambda part: parse(part, tick).statements
    try:
        return visitor.visitProgram(tree)
    except parser.QASM3ParsingError as error:
        cause = str(error).partition(": ")[2] or str(error)
        line, column = getattr(error, "line", None) or 1, getattr(error, "column", None) or 0
        raise piece.locate(InputError(cause, "Correct the statement."), line, column + 1) from None


def _tree(piece: Piece, source: str, runs: dict[int, Piece], tick: Callable[[], None], quick: bool) -> Any:
    lexer = parser.qasm3Lexer(parser.InputStream(source))
    read_token, digits = lexer.nextToken, limit("DIGITS")

    def next_token() -> Any:
        tick()
        token = read_token()
        if token.stop - token.start >= digits and token.text[0] in "0123456789.$":
            raise piece.locate(too_long(), token.line, token.column + 1)
        if run := runs.get(token.start):
            text = run.source()
            lexer.line += text.count("\n")
            lexer.column = len(text.rpartition("\n")[2]) - 1 + (0 if "\n" in text else token.column)
        return token

    lexer.nextToken = next_token
    reader = parser.qasm3Parser(parser.CommonTokenStream(lexer))
    reader._interp.predictionMode = PredictionMode.SLL if quick else PredictionMode.LL
    consume = reader.consume  # it may run long after the lexer, which a prediction can send far ahead

    def consume_in_time() -> Any:
        tick()
        return consume()

    reader.consume = consume_in_time
    for recognizer in lexer, reader:
        recognizer.removeErrorListeners()
        recognizer.addErrorListener(_Refuser(piece))
    return reader.program()
