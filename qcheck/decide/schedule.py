"""The order of the stages, cheapest first, and the work that each may do. A new method is one row of SCHEDULE."""

from __future__ import annotations

from functools import partial

from ..budget import MILLISECOND, SECOND, UNLIMITED
from .methods import ARITHMETIC_WORK, count, diagrams, lazy, method, multiply_out, peel_narrowly
from .stage import FEW_WIRES, MOST_WIRES, SOME_WIRES, TEN_WIRES, Effort, Mode, Stage, Task, Work

SKIM, GLANCE, QUICK, FULL = Effort.SKIM, Effort.GLANCE, Effort.QUICK, Effort.FULL

# The modes that a row serves.
NUMERIC = Mode.ANY_PROOF | Mode.NUMERIC_ALONE  # a method in floating point
EXACT = Mode.ANY_PROOF | Mode.EXACT_PROOF  # a method whose proofs can be exact
DEFAULT = Mode.ANY_PROOF  # only when nothing else was asked for
SOP_FIRST = Mode.EXACT_PROOF | Mode.SOP_ALONE  # counting is what was asked for, so it need not take turns
INEXACT = NUMERIC | Mode.SOP_ALONE  # a step in floating point that leaves the proof to the mode's own methods


def always(task: Task) -> bool:
    return True


def rational(task: Task) -> bool:
    return task.rational


def irrational(task: Task) -> bool:
    return not task.rational


def symbolic(task: Task) -> bool:
    return task.symbolic


def bound(task: Task) -> bool:
    """No parameter is left unbound."""
    return not task.symbolic


def whole(task: Task) -> bool:
    return not task.symbolic and task.comparison.plain


def unconfined(task: Task) -> bool:
    """The ends of a peel have not met, as they do around one fault."""
    return not (task.symbolic or task.peels.meeting)


def channel(task: Task) -> bool:
    """Counting is quick on whole Clifford unitaries, but slow once many wires are fresh or measured."""
    return not (task.symbolic or task.comparison.plain)


def read_out(task: Task) -> bool:
    """Something is measured or discarded, and some input is free."""
    return not task.symbolic and task.comparison.free_output and not one_input(task)


def wide_read_out(task: Task) -> bool:
    return read_out(task) and task.comparison.width > FEW_WIRES[0].widest


def one_input(task: Task) -> bool:
    """Then simulating that input is a proof."""
    return not task.symbolic and len(task.comparison.zero) == task.comparison.width


def one_side_wide(task: Task) -> bool:
    """One side has gates with many controls, if only as definitions, and the other has taken them apart."""
    from ..unfold.fold import fold

    return task.comparison.wide_side is not None or fold(task.comparison) is not None


def clean_ancillas(task: Task) -> bool:
    return 0 < len(task.comparison.zero) < task.comparison.width and one_side_wide(task)


def nearly_equal(task: Task) -> bool:
    return not task.symbolic and task.comparison.plain and task.bounds.high <= 0.1


def close(task: Task) -> bool:
    return not task.rational and task.bounds.high <= 0.1


def not_yet_close(task: Task) -> bool:
    return not task.rational and task.bounds.high > 0.1


def middle_may_match(task: Task) -> bool:
    return not (task.symbolic or task.comparison.strict_phase or task.differs_inside)


def too_wide(task: Task) -> bool:
    """For a state vector, and with angles that no diagram can hold."""
    return task.comparison.width > MOST_WIRES[0].widest and not (one_input(task) or task.nearly_rational)


def within_reach(task: Task) -> bool:
    """Otherwise only a refutation is likely, and no method that takes the circuits whole could find it."""
    return not (task.differs_inside and too_wide(task))


def simulable(task: Task) -> bool:
    """Faults that patching has found were simulated where they lie, as far as that can be done."""
    patched = any(each.method == "patch" for each in task.bounds.evidence)
    return bound(task) and not ((patched or task.differs_inside) and too_wide(task))


def worth_unrounding(task: Task) -> bool:
    return irrational(task) and within_reach(task)


def countable(task: Task) -> bool:
    """With arbitrary angles no diagram stays small, so a count that was too large for seconds is so for minutes."""
    return task.symbolic or task.nearly_rational


def gadgets(task: Task) -> bool:
    """Ancillas are measured and thrown away, and no bit is kept."""
    comparison = task.comparison
    return not (task.symbolic or comparison.measured or comparison.discarded.isdisjoint(comparison.zero))


def maybe_rewritten(task: Task) -> bool:
    """Peeling stuck, and the likely reason is a global rewrite. With rational angles, exact proofs go first."""
    return not (task.rational or task.comparison.zero or task.peels.meeting)


def not_reframed(task: Task) -> bool:
    return all(each.method != "frame" for each in task.bounds.evidence)


def one_side_classical(task: Task) -> bool:
    return untried_by_diagrams(task) and not (task.comparison.a.has_hadamard() and task.comparison.b.has_hadamard())


def untried_by_diagrams(task: Task) -> bool:
    return not task.symbolic and all(each.method != "classical" for each in task.bounds.evidence)


def nearly_classical(task: Task) -> bool:
    """The last try with decision diagrams ran out of work, and not of rules."""
    return bool(next((each.note for each in reversed(task.bounds.evidence) if each.method == "classical"), None))


MS = MILLISECOND
# Circuits that cancel or reduce do so in a few hundred units an op. Past a million ops, peeling is the faster.
REDUCING = Work(10 * MS, 500, most=510 * MS)
REDUCING_THOROUGHLY = Work(200 * MS, 2000)  # enough for every rule to run to its end
OWN_ALLOWANCE = Work(0)  # every peel gets work in proportion to its size anyway: see Peels.move
ONE_PASS = Work(20 * MS, 100)  # follows one input through circuits that stay nearly classical
TEN_PASSES = Work(20 * MS, 1000)
TWELVE_NARROW_INPUTS = Work(30 * MS, 500)  # most faults show on one of these
SIX_INPUTS = Work(60 * MS, 1000)
SEARCHING = Work(SECOND, 20_000)  # seldom spent: most first guesses are right
BRIEF_ARITHMETIC = Work(40 * MS, 2000, most=300 * MS)  # where nothing says that the circuits are classical
BLINK = Work(100 * MS)  # the quick stages together stay near a second
EVERY_PLAN = Work(50 * MS, 3000)  # a frame's plans each cost a few hundred units an op
FOUR_PASSES = Work(2 * SECOND, 10_000)  # each over a Clifford circuit: any other is refused at its second odd gate
ALL_THE_REST = Work(UNLIMITED)

simulate = partial(lazy, "simulating.simulate")
try_values = partial(lazy, "nested.try_values")
from_outcomes = partial(lazy, "faults.from_outcomes")
at_the_cut = lazy("faults.through_cones")
across_the_middle = lazy("faults.across_the_middle")
across_the_wires = lazy("faults.across_the_wires")
by_patches = lazy("patching.weigh_patches")
peel_widely = lazy("peeling.widely")
weigh_losses = lazy("peeling.weigh_losses")
count_middle = lazy("peeling.count_middle")
from_gate_edge = lazy("unfolding.from_gate_edge", proving=True)
UNFOLD = method("unfold.decide", proving=True)
UNROUND = method("unround", proving=True)
IN_A_FRAME, IN_ANOTHER_FRAME = method("frame.match"), method("frame.match", "decide_otherwise")

# fmt: off
SCHEDULE = (
    #     effort  name               modes      applies         work                  run
    Stage(SKIM,   "diagrams",        EXACT,     gadgets,        ARITHMETIC_WORK,           diagrams),
    Stage(SKIM,   "counting",        DEFAULT,   rational,       REDUCING,             count),
    Stage(SKIM,   "peeling",         NUMERIC,   always,         OWN_ALLOWANCE,        peel_narrowly),
    Stage(GLANCE, "diagrams",        EXACT,     one_side_classical, ARITHMETIC_WORK,       diagrams),
    Stage(GLANCE, "unfolding",       EXACT,     one_side_wide,  SEARCHING,            UNFOLD),
    Stage(GLANCE, "simulating",      NUMERIC,   one_input,      ONE_PASS,             simulate(1, FEW_WIRES)),
    Stage(GLANCE, "reframing",       NUMERIC,   maybe_rewritten, EVERY_PLAN,          IN_A_FRAME),

    Stage(QUICK,  "carrying Paulis", EXACT,     channel,        FOUR_PASSES,          method("clifford.decide")),
    Stage(QUICK,  "counting",        SOP_FIRST, always,         REDUCING_THOROUGHLY,  count),
    Stage(QUICK,  "unrounding",      INEXACT,   close,          REDUCING_THOROUGHLY,  UNROUND),
    # This cannot decide under --exact, but it tells the user how near the circuits are.
    Stage(QUICK,  "peeling",  Mode.EXACT_PROOF, always,         OWN_ALLOWANCE,        peel_narrowly),
    Stage(QUICK,  "simulating",      NUMERIC,   one_input,      Work(600 * MS),       simulate(1, SOME_WIRES)),
    Stage(QUICK,  "peeling",         NUMERIC,   nearly_equal,   TEN_PASSES,           weigh_losses),
    Stage(QUICK,  "counting",        DEFAULT,   symbolic,       REDUCING_THOROUGHLY,  count),
    Stage(QUICK,  "trying values",   NUMERIC,   symbolic,       OWN_ALLOWANCE,        try_values(QUICK)),
    Stage(QUICK,  "simulating",      NUMERIC,   bound,          TWELVE_NARROW_INPUTS, simulate(12, TEN_WIRES)),
    Stage(QUICK,  "diagrams",        EXACT,     untried_by_diagrams, BRIEF_ARITHMETIC, diagrams),
    Stage(QUICK,  "simulating",      NUMERIC,   bound,          SIX_INPUTS,           simulate(6, FEW_WIRES)),
    Stage(QUICK,  "running backwards", NUMERIC, read_out,       SIX_INPUTS,           from_outcomes(FEW_WIRES)),
    Stage(QUICK,  "following cones", NUMERIC,   read_out,       SIX_INPUTS,           at_the_cut),
    Stage(QUICK,  "contracting",     NUMERIC,   wide_read_out,  Work(600 * MS),       across_the_wires),
    Stage(QUICK,  "isolating a gate", DEFAULT,  clean_ancillas, SEARCHING,            from_gate_edge),
    Stage(QUICK,  "counting",        DEFAULT,   rational,       Work(300 * MS),       count),
    Stage(QUICK,  "reframing",       NUMERIC,   not_reframed,   EVERY_PLAN,           IN_A_FRAME),
    Stage(QUICK,  "counting",        DEFAULT,   irrational,     Work(50 * MS),        count),  # it seldom wins
    Stage(QUICK,  "counting",        DEFAULT,   middle_may_match, BLINK,                count_middle),
    Stage(QUICK,  "peeling",         NUMERIC,   always,         Work(150 * MS),       peel_widely),
    Stage(QUICK,  "reframing",       NUMERIC,   always,         EVERY_PLAN,           IN_ANOTHER_FRAME),
    Stage(QUICK,  "multiplying out", NUMERIC,   bound,          BLINK,                multiply_out),
    Stage(QUICK,  "patching",        NUMERIC,   unconfined,     BLINK,                by_patches),
    Stage(QUICK,  "unrounding",      INEXACT,   not_yet_close,  REDUCING_THOROUGHLY,  UNROUND),

    # The same again with ten to a hundred times the work. Those that apply to one pair fit in the default timeout.
    Stage(FULL,   "diagrams",        EXACT,     nearly_classical, Work(2 * SECOND),     diagrams),
    Stage(FULL,   "patching",        NUMERIC,   whole,          Work(20 * SECOND),    by_patches),
    Stage(FULL,   "simulating the middle", NUMERIC, whole,      Work(10 * SECOND),    across_the_middle),
    Stage(FULL,   "following cones", NUMERIC,   bound,          Work(SECOND),         at_the_cut),
    Stage(FULL,   "contracting",     NUMERIC,   read_out,       Work(10 * SECOND),    across_the_wires),
    Stage(FULL,   "running backwards", NUMERIC, read_out,       Work(SECOND),         from_outcomes(SOME_WIRES)),
    Stage(FULL,   "simulating",      NUMERIC,   bound,          Work(2 * SECOND),     simulate(12, SOME_WIRES)),
    Stage(FULL,   "counting",        DEFAULT,   within_reach,   Work(3 * SECOND),     count),
    Stage(FULL,   "counting",        DEFAULT,   middle_may_match, Work(SECOND),         count_middle),
    Stage(FULL,   "peeling",         NUMERIC,   always,         Work(2 * SECOND),     peel_widely),
    Stage(FULL,   "multiplying out", NUMERIC,   bound,          Work(10 * SECOND),    multiply_out),
    Stage(FULL,   "unrounding",      INEXACT,   worth_unrounding, Work(2 * SECOND),     UNROUND),
    Stage(FULL,   "trying values",   NUMERIC,   symbolic,       OWN_ALLOWANCE,        try_values(FULL)),
    Stage(FULL,   "simulating",      NUMERIC,   simulable,      Work(10 * SECOND),    simulate(36, MOST_WIRES)),
    Stage(FULL,   "diagrams",        EXACT,     nearly_classical, Work(20 * SECOND),    diagrams),
    Stage(FULL,   "simulating the middle", NUMERIC, whole,      ALL_THE_REST,         across_the_middle),
    Stage(FULL,   "counting",        DEFAULT,   countable,      ALL_THE_REST,         count),
    Stage(FULL,   "counting",        SOP_FIRST, always,         ALL_THE_REST,         count),
)
# fmt: on
