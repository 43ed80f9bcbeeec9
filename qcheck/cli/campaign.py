"""`qcheck mutate` and `qcheck batch`."""

from __future__ import annotations

import os
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from .. import __version__
from ..campaign.files import inputs_of
from ..campaign.journal import Journal, default_path
from ..campaign.operators import OPERATORS, Plan, make_plan
from ..campaign.records import Case, gravest
from ..campaign.runner import Runner
from ..campaign.workers import cores
from ..report import document
from ..report.terminal import Progress, complain, say_text
from ..result import SCHEMA
from ..verdict import EXIT_CODES
from .arguments import Parser, add_check_options, given_options, options_from, source
from .outputs import Outputs

MUTATE = "Check a pair, then put one fault at a time into the candidate and show that the check catches it."
MUTATE_EXITS = "exit codes: 0 passed, 1 the pair differs or too few were killed, 2 error, 3 something is undecided"
BATCH_HELP = "Check two folders of circuits, paired by relative name, or the pairs of a TOML manifest."
BATCH_EXITS = "exit code: the gravest among the pairs: 2 error, then 1 not equivalent, then 3 undecided, or else 0"


def mutate(argv: list[str]) -> int:
    from ..campaign.mutate import mutate

    parser = Parser("qcheck mutate", "qcheck mutate ORIGINAL [CANDIDATE] [options]", MUTATE, MUTATE_EXITS)
    parser.add_argument("original", metavar="ORIGINAL", help="the circuit to compare with")
    parser.add_argument("candidate", metavar="CANDIDATE", nargs="?", help="the one to mutate (default: ORIGINAL)")
    group = parser.add_argument_group("mutants")
    group.add_argument("--operators", metavar="A,B", help=f"some of {','.join(OPERATORS)} (default: all)")
    group.add_argument("--count", metavar="N", help=f"how many in all (default: {Plan().mutants})")
    group.add_argument("--all", action="store_true", help="one for every place that an operator applies to")
    group.add_argument("--seed", metavar="S", help="chooses the mutants (default: 0)")
    group.add_argument("--min-killed", metavar="SHARE", help="fail unless this share, from 0 to 1, is killed")
    group.add_argument("--keep", metavar="DIR", help="write each mutant there, with the command that replays it")
    _add_running(parser)
    add_check_options(parser)
    arguments = parser.parse_intermixed_args(argv)
    if arguments.all and arguments.count is not None:
        parser.error("--all and --count cannot both be given")
    with Outputs(arguments) as outputs:
        outputs.prepare([arguments.original, arguments.candidate])
        settings = {name: getattr(arguments, name) for name in ("operators", "seed", "min_killed")}
        plan = make_plan(settings | {"mutants": "all" if arguments.all else arguments.count})
        options = options_from(arguments)
        with _running(arguments, ["mutate", arguments.original, arguments.candidate or ""]) as (runner, _):
            candidate = None if arguments.candidate is None else source(arguments.candidate)
            mutation = mutate(source(arguments.original), candidate, options, plan, runner, arguments.keep)
        outputs.publish(mutation.to_dict, cache(lambda: document.of_mutation(mutation, arguments.verbose)))
    return EXIT_CODES[mutation.verdict]


def batch(argv: list[str]) -> int:
    from ..campaign.batch import run_batch
    from ..campaign.folders import pair_folders
    from ..campaign.manifest import read_manifest

    usage = "qcheck batch ORIGINALS CANDIDATES [options]\n       qcheck batch MANIFEST [options]"
    parser = Parser("qcheck batch", usage, BATCH_HELP, BATCH_EXITS)
    parser.add_argument("first", metavar="ORIGINALS or MANIFEST", help="a folder of circuits, or a TOML file")
    parser.add_argument("second", metavar="CANDIDATES", nargs="?", help="a folder with the same names")
    _add_running(parser)
    add_check_options(parser)
    arguments = parser.parse_intermixed_args(argv)
    with Outputs(arguments) as outputs:
        pairs = []
        try:
            options = options_from(arguments)
            if arguments.second is None:
                pairs = read_manifest(arguments.first, given_options(arguments))
            else:
                pairs = pair_folders(arguments.first, arguments.second, options)
        finally:
            files, folders = inputs_of(pairs)
            outputs.prepare([arguments.first, *files], folders, all_known=bool(pairs))
        with _running(arguments, ["batch", arguments.first, arguments.second or ""]) as (runner, progress):

            def show(case: Case) -> None:
                progress.wipe()
                say_text(document.case_line(case))

            cases = run_batch(pairs, runner, show if arguments.format in ("text", "github") else None)
        verdict = gravest(case.verdict for case in cases)
        report = cache(lambda: document.of_batch(cases, arguments.verbose))
        outputs.publish(
            lambda: {"schema": SCHEMA, "verdict": verdict, "results": [case.to_dict() for case in cases]},
            report,
            lambda: "\n" + report().text,
        )
    return EXIT_CODES[verdict]


def _add_running(parser: Parser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--jobs", metavar="N", type=_jobs, help="how many processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--resume", action="store_true", help="reuse the last run's results where files and options are unchanged")
    add("--results", metavar="F", help="where results are stored as they come (default: in ~/.cache/qcheck)")


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"give a whole number above 0, not {text!r}")
    return int(text)


@contextmanager
def _running(arguments: Namespace, command: list[str]) -> Iterator[tuple[Runner, Progress]]:
    path = arguments.results or default_path([os.path.normpath(word) for word in command])
    journal = Journal(path, __version__, arguments.resume, complain, needed=bool(arguments.results))
    with journal, Progress() as progress:
        yield Runner(arguments.jobs or cores(), arguments.scheduler, journal, progress), progress
