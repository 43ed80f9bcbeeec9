"""The groups of options that the verbs share."""

from __future__ import annotations

from ..hints import TYPE_CHECKING, Any
from ..options import CHOICES, Options, make_options
from .parser import Parser as Parser

if TYPE_CHECKING:
    import argparse

DEFAULT_OPTIONS = Options()


def source(word: str) -> object:
    """The circuit that a word of the command line names."""
    from ..read.text import File

    return word if word == "-" else File(word)


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were typed, as keywords."""
    typed = {name: getattr(arguments, name, None) for name in Options._fields}
    return {name: value for name, value in typed.items() if value is not None and value is not False}


def options_from(arguments: argparse.Namespace) -> Options:
    return make_options(given_options(arguments))


def add_check_options(parser: Parser) -> None:
    for add in (add_meaning, add_layout, add_reading, add_limits, add_output, add_engine):
        add(parser)


def add_meaning(parser: Parser) -> None:
    add = parser.add_argument_group("meaning").add_argument
    add("--tolerance", metavar="X", help="the largest distance to accept (default: 1e-7 plus the files' rounding)")
    add("--exact", action="store_true", help="tolerance 0, and only proofs in integer arithmetic")
    add("--strict-phase", action="store_true", help="the global phase must match too")
    add("--clean-ancillas", action="store_true", help="extra wires start in |0> and must end in it")
    add("--zero", metavar="NAMES", action="append", help="these qubits start in |0>, as in anc,q[5],q[7:9]")
    add("--discard", metavar="NAMES", action="append", help="these qubits or bits are thrown away at the end")
    add("--inputs", choices=CHOICES["inputs"], help="zero: compare on the all-zero input only")
    add("--ignore-unmeasured", action="store_true", help="compare the classical bits alone")
    add("--ignore-measurements", action="store_true", help="strip final measurements from both circuits")


def add_layout(parser: Parser) -> None:
    add = parser.add_argument_group("layout").add_argument
    add("--initial-layout", metavar="2,0,1", help="the wire that holds each qubit at the input")
    add("--final-layout", metavar="0,1,2", help="the wire that holds each qubit at the output")
    add("--layout", choices=CHOICES["layout"], help="infer: find the layouts that are not given")


def add_reading(parser: Parser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--gate-set", metavar="FILE", action="append", help="more gates, defined in TOML (may be repeated)")
    add("--include-path", metavar="DIR", action="append", help="where else `include` may read (may be repeated)")


def add_limits(parser: Parser) -> None:
    add = parser.add_argument_group("limits").add_argument
    add("--timeout", metavar="S", help=f"seconds before giving up (default: {DEFAULT_OPTIONS.timeout:g})")
    add("--memory-limit", metavar="MB", help=f"megabytes before giving up (default: {DEFAULT_OPTIONS.memory_limit:g})")


def add_output(parser: Parser, checks: bool = True) -> None:
    """Without `checks`, only what makes sense where there is no verdict."""
    add = parser.add_argument_group("output").add_argument
    formats = ("text", "json", "github", "markdown") if checks else ("text", "json")
    add("--format", choices=formats, default="text", help="what to print (default: text)")
    if checks:
        add("--junit", metavar="F", help="also write JUnit XML to this file")
        add("--html", metavar="F", help="also write a self-contained page to this file")
    add("--verbose", action="store_true", help="show everything, with what each step left")


def add_engine(parser: Parser, checks: bool = True) -> None:
    add = parser.add_argument_group("engine, for experts").add_argument
    if checks:
        add("--method", choices=CHOICES["method"], help="sop: the exact method alone; peel: the numeric methods alone")
    add("--order", choices=CHOICES["order"], help="the variable order of decision diagrams")
    add("--sift", action="store_true", help="reorder the variables while a diagram grows")
    add("--no-reduce", action="store_true", help="count without cancelling, reducing or splitting first")
