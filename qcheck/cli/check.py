"""`qcheck ORIGINAL CANDIDATE`."""

from __future__ import annotations

import os

from .. import __version__
from ..errors import InputError, LimitReached
from ..hints import TYPE_CHECKING
from ..report.terminal import Progress
from ..report.text import describe
from ..result import Result
from ..unfinished import overran
from ..verdict import EXIT_CODES
from . import CAMPAIGNS, HUNTS, SIMULATIONS
from .arguments import Parser, add_check_options, options_from, source
from .guard import Guard
from .outputs import Outputs

if TYPE_CHECKING:
    from ..report.document import Document

USAGE = "qcheck ORIGINAL CANDIDATE [options]"
DESCRIPTION = """\
Prove that two quantum circuits do the same thing, or show where they differ.

other commands, each with its own --help:
  qcheck mutate ORIGINAL [CANDIDATE]       show that the check catches faults put into the candidate
  qcheck batch ORIGINALS CANDIDATES        check two folders, paired by name
  qcheck batch MANIFEST                    check the pairs of a TOML file
  qcheck fuzz --transpile COMMAND          look for a circuit that a compiler breaks
  qcheck shrink ORIGINAL --transpile ...   make such a circuit as small as it can be
  qcheck amplitude CIRCUIT BITS            one amplitude of the output state
  qcheck probability CIRCUIT QUBIT=BIT...  the probability of an outcome
  qcheck sample CIRCUIT --shots N          draw outcomes"""
EPILOG = "exit codes: 0 equivalent, 1 not equivalent, 2 error, 3 undecided"


def main(argv: list[str], guard: Guard) -> int:
    parser = Parser("qcheck", USAGE, DESCRIPTION, EPILOG)
    parser.add_argument("original", metavar="ORIGINAL", help="an OpenQASM, QPY, .real or .qc file, or - for stdin")
    parser.add_argument("candidate", metavar="CANDIDATE", help="the circuit that should do the same")
    parser.add_argument("--version", action="version", version=_version() if "--version" in argv else "")
    parser.add_argument("--reproducer", metavar="DIR", help="cut a failing pair down to one fault, as two files there")
    add_check_options(parser)
    try:
        arguments = parser.parse_args(argv)
    except InputError as error:
        raise _as_unknown_command(argv[0] if argv else "") or error from None
    with Outputs(arguments) as outputs:
        outputs.prepare([arguments.original, arguments.candidate])
        if arguments.reproducer is not None:
            from ..hunt.folder import prepare_folder

            prepare_folder(arguments.reproducer)
        with Progress() as progress:
            original, candidate = source(arguments.original), source(arguments.candidate)
            options = options_from(arguments)
            try:
                guard.stop_if_reached(progress)
                from ..checking import read_and_check

                with guard.watching(options, progress, "reading"):
                    result, search, circuits = read_and_check(
                        original, candidate, options, progress, guard.done_reading
                    )
            except LimitReached as reached:
                result = overran(original, candidate, options, reached, guard.start, guard.stage)
                search, circuits = None, ()
            if arguments.reproducer is not None and not result:
                from ..hunt.cut.reproducer import write_reproducer

                progress("cutting out a reproducer")
                note = write_reproducer(
                    arguments.reproducer, circuits, search.best.wiring if search else None, result, options
                )
                result = Result(**vars(result) | {"notes": (*result.notes, note)})

        def document() -> Document:
            from ..report.document import of_check

            return of_check(result, arguments.verbose)

        outputs.publish(result.to_dict, document, lambda: describe(result, arguments.verbose))
    return EXIT_CODES[result.verdict]


def _version() -> str:
    from ..native.cudd import bound_cudd, how_to_get_cudd

    if (place := bound_cudd()) is None:
        return f"qcheck {__version__}\nCUDD: not found. {how_to_get_cudd()}"
    return f"qcheck {__version__}\nCUDD: found at {place}" + (
        "" if os.sep in place else ", among the system's libraries"
    )


def _as_unknown_command(word: str) -> InputError | None:
    from .usage import meant_by

    if os.path.exists(word) or not word.isalpha():
        return None
    if word in ("check", "verify", "compare", "help"):
        remedy = f"A check needs no command: {USAGE}\n'qcheck --help' lists the others."
    elif meant := meant_by(word, CAMPAIGNS + HUNTS + SIMULATIONS) if len(word) > 2 else []:
        remedy = f"Did you mean 'qcheck {meant[0]}'?"
    else:
        return None
    return InputError(f"'{word}' is neither a command nor a file", remedy)
