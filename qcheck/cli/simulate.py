"""`qcheck amplitude`, `qcheck probability` and `qcheck sample`."""

from __future__ import annotations

from ..errors import InputError
from ..report.simulation import as_json, describe
from ..report.terminal import Progress, say, say_text
from ..report.words import defused_json
from ..simulate.results import Amplitude, Probability, Samples
from ..simulate.simulation import DEFAULT_PRECISION, DEFAULT_SEED, DEFAULT_SHOTS, Simulation
from .arguments import Parser, add_engine, add_limits, add_output, add_reading, options_from, source
from .guard import Guard

VERBS = {
    "amplitude": ("BITS", "Print the amplitude of one basis state in a circuit's output."),
    "probability": ("QUBIT=BIT...", "Print the probability that all the given qubits show the given bits."),
    "sample": ("--shots N --seed S", "Measure every qubit many times, and draw a histogram."),
}
EPILOG = "The leftmost character of a bit string or a state is qubit 0.\nexit codes: 0 done, 2 error, 3 limit reached"
START_STATE = "--start-state"


def _parser(verb: str) -> Parser:
    words, description = VERBS[verb]
    parser = Parser(f"qcheck {verb}", f"qcheck {verb} CIRCUIT {words} [options]", description, EPILOG)
    parser.add_argument("circuit", metavar="CIRCUIT", help="an OpenQASM, QPY, .real or .qc file, or - for stdin")
    add = parser.add_argument_group("simulation").add_argument
    if verb == "amplitude":
        parser.add_argument("bits", metavar="BITS", help="a 0 or a 1 for each qubit")
    elif verb == "probability":
        parser.add_argument("outcome", metavar="QUBIT=BIT", nargs="+", help="such as 0=1 or 'q[5]=0'")
    else:
        add("--shots", metavar="N", default=DEFAULT_SHOTS, help=f"how many to draw (default: {DEFAULT_SHOTS})")
        add("--seed", metavar="S", default=DEFAULT_SEED, help=f"fixes the draws (default: {DEFAULT_SEED})")
    add(START_STATE, metavar="01+", help="one of 0 1 + - r l for each qubit (default: all 0)")
    add("--precision", metavar="X", help=f"the error allowed for angles in radians (default: {DEFAULT_PRECISION:g})")
    add_reading(parser)
    add_limits(parser)
    add_output(parser, checks=False)
    add_engine(parser, checks=False)
    return parser


def _take_start_state(argv: list[str]) -> tuple[list[str], str | None]:
    """A state such as -0 or -- would be read as an option, so argparse never sees it."""
    others, state, words = [], None, iter(argv)
    for word in words:
        if word.startswith(START_STATE + "="):
            state = word.partition("=")[2]
        elif word == START_STATE and (following := next(words, None)) is not None:
            state = following
        else:
            others.append(word)
    return others, state


def _condition(word: str) -> tuple[str, str]:
    qubit, equals, bit = word.partition("=")
    if not equals:
        raise InputError(f"{word!r} is not of the form QUBIT=BIT", "Write 0=1 for qubit 0 showing 1.")
    return qubit, bit


def main(verb: str, argv: list[str], guard: Guard) -> int:
    argv, start_state = _take_start_state(argv)
    arguments = _parser(verb).parse_args(argv)
    result: Amplitude | Probability | Samples
    options = options_from(arguments)
    with Progress() as progress, guard.watching(options, progress):
        simulation = Simulation(source(arguments.circuit), options, start_state, arguments.precision, progress)
        if verb == "amplitude":
            result = simulation.amplitude(arguments.bits)
        elif verb == "probability":
            result = simulation.probability(map(_condition, arguments.outcome))
        else:
            result = simulation.sample(arguments.shots, arguments.seed)
    if arguments.format == "json":
        say(defused_json(as_json(result)))
    else:
        say_text(describe(result, arguments.verbose))
    return 0
