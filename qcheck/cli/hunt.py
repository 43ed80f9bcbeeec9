"""`qcheck fuzz` and `qcheck shrink`."""

from __future__ import annotations

from argparse import Namespace
from functools import cache

from ..hunt.folder import prepare_folder
from ..hunt.kits.kit import FEATURES
from ..hunt.reporting import data_of, document_of
from ..hunt.runs import FuzzPlan, HuntResult, run_fuzz, run_shrink
from ..report.terminal import Progress
from ..verdict import EXIT_CODES
from .arguments import Parser, add_check_options, given_options, source
from .outputs import Outputs

FUZZ = "Compile random OpenQASM until a circuit is proved to be miscompiled, then shrink that circuit."
SHRINK = "Find the smallest circuit, made from this one, that the compiler still breaks."
EXITS = "exit codes: 0 nothing was miscompiled, 1 a miscompilation was found, 2 error, 3 nothing was decided"


def fuzz(argv: list[str]) -> int:
    parser = Parser("qcheck fuzz", "qcheck fuzz --transpile COMMAND [options]", FUZZ, EXITS)
    _add_compiler(parser, f"how long to look (default: {FuzzPlan().seconds})")
    add_drawing(parser)
    add_check_options(parser)
    arguments = parser.parse_args(argv)
    with Outputs(arguments) as outputs:
        _prepare(outputs, arguments, None)
        with Progress() as progress:
            run = run_fuzz(arguments.transpile, "qasm", plan_from(arguments), given_options(arguments), progress)
        return _publish(outputs, run, arguments.keep)


def shrink(argv: list[str]) -> int:
    parser = Parser("qcheck shrink", "qcheck shrink ORIGINAL --transpile COMMAND [options]", SHRINK, EXITS)
    parser.add_argument("original", metavar="ORIGINAL", help="an OpenQASM or QPY file that the compiler breaks")
    _add_compiler(parser, "stop then, with the smallest so far (default: no limit)")
    add_check_options(parser)
    arguments = parser.parse_args(argv)
    with Outputs(arguments) as outputs:
        _prepare(outputs, arguments, arguments.original)
        with Progress() as progress:
            circuit, options = source(arguments.original), given_options(arguments)
            run = run_shrink(circuit, arguments.transpile, arguments.seconds, options, progress)
        return _publish(outputs, run, arguments.keep)


def _add_compiler(parser: Parser, seconds: str) -> None:
    add = parser.add_argument_group("the compiler").add_argument
    add("--transpile", metavar="COMMAND", required=True, help='bash that reads "$INPUT" and writes "$OUTPUT"')
    add("--seconds", metavar="S", help=seconds)
    add("--keep", metavar="DIR", help="write both circuits, the report and a regression test there")


def add_drawing(parser: Parser) -> None:
    add = parser.add_argument_group("the circuits").add_argument
    add("--seed", metavar="N", help="chooses the circuits (default: 0)")
    add("--gates", metavar="A,B", help="draw only these gates")
    add("--features", metavar="A,B", help=f"only these of {', '.join(FEATURES)}, qasm2 and qasm3")
    add("--qubits", metavar="N", type=int, help="the most qubits (default: 24)")
    add("--jobs", metavar="N", help="how many processes (default: one for each core)")


def plan_from(arguments: Namespace) -> FuzzPlan:
    given = {name: getattr(arguments, name, None) for name in FuzzPlan._fields}
    return FuzzPlan(**{name: value for name, value in given.items() if value is not None})


def _prepare(outputs: Outputs, arguments: Namespace, original: str | None) -> None:
    outputs.prepare([original])
    if arguments.keep is not None:
        prepare_folder(arguments.keep)


def _publish(outputs: Outputs, run: HuntResult, keep: str | None) -> int:
    folder = run.found.save(keep) if run.found and keep is not None else None
    outputs.publish(lambda: data_of(run, folder), cache(lambda: document_of(run, folder)))
    return EXIT_CODES[run.verdict]
