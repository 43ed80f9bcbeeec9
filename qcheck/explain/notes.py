"""What a report adds in words: likely causes, and what to try."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import atan2, ceil, floor, log10

from ..errors import NEEDS_CUDD
from ..layout.orders import open_orders
from ..layout.search import Search
from ..question.names import parameters_of
from ..unfinished import limit_note
from ..verdict import Verdict

USELESS_BOUND = 1.9  # rounded up, it would be the largest distance that there is


def notes_on(search: Search, accepting_flags: Sequence[str] = ()) -> list[str]:
    notes = []
    if search.question.strict_phase and search.best.task.comparison.free_output:
        notes.append("--strict-phase has no effect: what is measured or discarded has no global phase.")
    if search.verdict != Verdict.EQUIVALENT:
        notes += _likely_causes(search)
    if search.verdict == Verdict.UNDECIDED:
        notes += _why_undecided(search, "--tolerance" in accepting_flags)
    return notes


def _likely_causes(search: Search) -> Iterator[str]:
    bounds, question = search.best.bounds, search.question
    if question.one_sided:
        measuring = question.circuits[bool(question.kept_bits(1))].name
        stripping = (
            "" if search.options.ignore_measurements else " --ignore-measurements strips final measurements, and"
        )
        yield f"Only {measuring} measures.{stripping} --discard throws scratch bits away."
    names = [parameters_of(circuit) for circuit in question.circuits]
    names = [names[0].difference(question.parameters.values()), names[1].difference(question.parameters)]
    for circuit, own, other in zip(question.circuits, names, names[::-1], strict=True):
        if unmatched := sorted(own - other):
            listed = ", ".join(unmatched[:5]) + ", ..." * (len(unmatched) > 5)
            yield f"Parameters pair up by name, and only {circuit.name} has {listed}."
    moved = question.placements[question.owner].initial != tuple(range(question.qubits))
    if moved and question.declared == (True, False) and not (question.pins or question.inferring):
        yield "With no final layout, qubit k must end on wire k, not on the wire where it began."
    if search.best.task.comparison.strict_phase and search.verdict == Verdict.NOT_EQUIVALENT:
        trace = bounds.latest("trace")
        if isinstance(trace, complex) and abs(trace) > 1 - 1e-12:
            turn = atan2(trace.imag, trace.real)
            yield f"The candidate has a global phase of {turn:.6g}, which counts under --strict-phase."
        elif not bounds.witness:
            yield "The global phase counts under --strict-phase, and may be the whole difference."


def _why_undecided(search: Search, named_tolerance: bool) -> Iterator[str]:
    bounds, options = search.best.bounds, search.options
    wanting = {each.note for each in bounds.evidence if each.note and each.note.startswith(NEEDS_CUDD)}
    yield from wanting
    if bounds.verdict == Verdict.NOT_EQUIVALENT and search.question.inferring:
        ends = ["--initial-layout"] * search.question.open_input + ["--final-layout"] * search.question.open_output
        yield (
            "They differ under the best layout found, but others were not ruled out. "
            f"Give the layout with {' and '.join(ends)}."
        )
    elif bounds.verdict == Verdict.NOT_EQUIVALENT:
        yield (
            "They differ with the extra wires in the order that their swaps suggest, but another order was not "
            "ruled out." + " Try --clean-ancillas." * (not options.clean_ancillas)
        )
    elif options.exact and bounds.high < 2:
        yield "These bounds come from floating point, which --exact does not accept. Try without it."
    elif search.best.task.differs_inside:
        yield _differs_inside(search)
    else:  # two notes are kept beside the last: one may ask for more memory, and one name a wrong construction
        own = {each.method: each.note for each in bounds.evidence if each.method in ("classical", "unfold")}.values()
        yield from dict.fromkeys(str(note) for note in (bounds.latest("note"), *own) if note and note not in wanting)
    if bounds.high < USELESS_BOUND and not (options.exact or named_tolerance):
        yield _proved_within(bounds.high)
    if bounds.out_of_memory:
        yield limit_note(MemoryError(), options, search.budget)


def _differs_inside(search: Search) -> str:
    fit, comparison = search.best, search.best.task.comparison
    orders = open_orders(fit)
    guessed = search.question.inferring or orders.count_of_orders > 1
    subject = "Under the best layout found, they" if guessed else "They"
    apart = min([fit.task.peels.unitaries_apart, *(other.low for other in orders.beyond)])
    claim = f"{subject} differ by at least {_two_digits(apart, floor)}"
    if comparison.measured and not comparison.zero:
        return f"{claim} before measurement. Whether the outcomes show that was not decided."
    # The peel tried all states of the wires in |0> too, so on the allowed inputs there may be no difference at all.
    causes = {
        "starting in |0>": comparison.zero,
        "measuring": comparison.measured,
        "what is thrown away": comparison.discarded,
    }
    hiding = " or ".join(cause for cause, wires in causes.items() if wires)
    deferred = ", with measurements and resets deferred" * (comparison.width > fit.wiring.extra.stop)
    return f"{claim} as whole unitaries{deferred}. Whether {hiding} hides that was not decided."


def _proved_within(high: float) -> str:
    from .flags import LARGEST_SUGGESTION

    tolerance = _two_digits(high * 1.001, ceil)
    warning = ", but so much can hide a fault" * (high > LARGEST_SUGGESTION)
    return f"They are proved to be within {tolerance}, which --tolerance {tolerance} allows{warning}."


def _two_digits(value: float, rounding: Callable[[float], int]) -> str:
    step = 10.0 ** (floor(log10(value)) - 1)
    return f"{rounding(value / step) * step:.2g}"
