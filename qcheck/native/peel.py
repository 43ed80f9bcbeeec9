"""The C side of peeling, and the simulations that share its blocks."""

from __future__ import annotations

from array import array
from collections.abc import Container, Sequence
from math import lcm

from ..budget import UNLIMITED, Budget, Reach
from ..circuit.ops import ANGLE_SIZE, OP_FIELDS, Ops, Span
from ..hints import TYPE_CHECKING, Any, NamedTuple, Self
from ._c import ffi, lib
from .ops import ints, view
from .run import Run, WorkShare

if TYPE_CHECKING:
    from ..circuit.angle import Form

FRONT: int = lib.QC_FRONT
BACK: int = lib.QC_BACK
KEPT: int = lib.QC_AS_KEPT
MEASURED: int = lib.QC_AS_MEASURED
DISCARDED: int = lib.QC_AS_DISCARDED
ZERO: int = lib.QC_AS_ZERO
MOST_GROUPS, MOST_POSITIONS = 32, 200


class PeelProgress(NamedTuple):
    blocks: int
    blocks_left: int
    ties: int
    wires_left: int
    error: float
    largest_loss: float
    forgone: float  # the weakest coupling that a larger threshold would have cut


class ClusterGroup(NamedTuple):
    """Connected clusters that are not the identity where the ends met."""

    wire: int
    width: int
    low: float
    high: float


class Closure(NamedTuple):
    low: float
    high: float
    phase: float | None  # unknown if it depends on parameters
    trace: complex | None
    groups: list[ClusterGroup]
    involved: Sequence[int]  # for each wire, whether it is in one of those groups


class Middle(NamedTuple):
    """`a` is to be compared with: `before` on each wire, `b`, moving wire sources[w] to w, and `after`."""

    a: Ops
    b: Ops
    before: list[list[complex]]
    sources: Sequence[int]
    after: list[list[complex]]


class Probe(NamedTuple):
    overlap: complex | None  # unknown when some wires grew too entangled, and `distance` is then a lower bound
    distance: float
    error: float
    phase_error: float


class Contact(NamedTuple):
    partner: int
    kind: int
    label: int
    strength: float
    crossed_strength: float
    turn: float


class Skeleton(NamedTuple):
    contacts: list[list[Contact]]  # by input wire
    travel: Sequence[int]  # the output that each input reaches
    rest: list[list[complex]]  # the single-wire gate after each input's last contact


def _single_wire_matrices(doubles: Sequence[float]) -> list[list[complex]]:
    entries = list(map(complex, doubles[::2], doubles[1::2]))
    return [entries[start : start + 4] for start in range(0, len(entries), 4)]


def _symbols(*sides: Ops) -> list[Any]:
    """Each side's forms as whole multiples of shared directions."""
    forms = list(dict.fromkeys(form for ops in sides for form in ops.forms))
    unit = lcm(*(form[0][1].denominator for form in forms))
    directions: dict[tuple[Form, bool], int] = {}
    entries = {}
    for form in forms:
        leading = form[0][1]
        fits = abs(leading * unit) < 2**31
        direction = tuple((symbol, weight / leading) for symbol, weight in form) if fits else form
        entries[form] = directions.setdefault((direction, fits), len(directions)), int(leading * unit) if fits else 1
    return [ffi.new("qc_symbol[]", [entries[form] for form in ops.forms]) for ops in sides]


class Tape(NamedTuple):
    """A+ B up to a phase, without the gates that cancel."""

    gates: list[tuple[list[int], bytes]]  # wires, the lowest bit first, and a complex matrix by rows
    ends: list[int]  # for each wire at the end, the wire that the gates call it
    error: float


class State:
    """The output of one circuit on one input. Events are strings of 01+-rl by wire, with x for any."""

    def __init__(self, run: Run, pointer: Any) -> None:
        self._run, self._pointer = run, pointer
        self.whole = not lib.qc_state_lost(pointer)

    @property
    def error(self) -> float:
        """Of the state and of all that has been read from it."""
        return float(lib.qc_state_error(self._pointer))

    def probability(self, event: str) -> float | None:
        probability = ffi.new("double *")
        known = self._run.call(lib.qc_state_probability, self._pointer, event.encode(), probability)
        return float(probability[0]) if known else None

    def likeliest(self, pattern: str) -> str:
        """The pattern with a likely value for each ?."""
        event = bytearray(pattern.encode())
        self._run.call(lib.qc_state_likeliest, self._pointer, ffi.from_buffer(event))
        return event.decode()

    def gap(self, other: State, roles: Sequence[int]) -> tuple[float, float]:
        bounds = self._run.call(lib.qc_state_gap, self._pointer, other._pointer, ints(roles))
        return bounds.low, bounds.high

    def release(self) -> None:
        lib.qc_state_free(self._run.pointer, self._pointer)


class Peel(Run):
    """Two circuits in blocks, and two ends that consume them. After a limit strikes in `advance`, restart it."""

    def __init__(self, budget: Budget, a: Ops, b: Ops, untangle: bool) -> None:
        super().__init__(budget)
        self.width, self._ops = a.width, (a, b)
        self._arguments = [part for pair in zip((view(a), view(b)), _symbols(a, b), strict=True) for part in pair]
        try:
            self._peel = self.call(lib.qc_peel_new, *self._arguments, untangle)
            self.restart(0.0)
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self._peel = None

    def within(self, work: int) -> WorkShare:
        return WorkShare(self, work)

    def restart(self, threshold: float) -> None:
        """Puts every block back. From now on, one split may throw away `threshold`."""
        self.allow(UNLIMITED)
        self.call(lib.qc_peel_restart, self._peel, threshold)

    def advance(self, end: int, largest: int, ties: int) -> None:
        self.call(lib.qc_peel_advance, self._peel, end, largest, ties)

    def lift_fence(self) -> bool:
        """If the front stands just before two flips of A under all the wires, takes them: they cancel."""
        return bool(lib.qc_peel_lift_fence(self._peel))

    def progress(self) -> PeelProgress:
        state = lib.qc_peel_progress(self._peel)
        return PeelProgress(*(getattr(state, name) for name in PeelProgress._fields))

    def close(
        self, notable: float, strict_phase: bool, roles: Sequence[int] | None = None, end: int = FRONT
    ) -> Closure:
        groups, count = ffi.new("qc_group[]", MOST_GROUPS), ffi.new("int32_t *", MOST_GROUPS)
        involved = array("i", [0]) * self.width
        boundary = ffi.NULL if roles is None else ints(roles)
        bounds = self.call(
            lib.qc_peel_close, self._peel, boundary, end, strict_phase, notable, groups, count, ints(involved)
        )
        known = bounds.whole and roles is None and bounds.phase_known
        trace = complex(bounds.trace_real, bounds.trace_imag) if known else None
        listed = [ClusterGroup(g.wire, g.width, g.low, g.high) for g in groups[0 : count[0]]]
        return Closure(bounds.low, bounds.high, bounds.phase if bounds.phase_known else None, trace, listed, involved)

    def matching(self) -> Sequence[int]:
        matching = array("i", range(self.width))
        lib.qc_peel_matching(self._peel, ints(matching))
        return matching

    def slide(self, group: ClusterGroup, side: int, growth: int) -> list[Span]:
        positions = ffi.new("qc_position[]", MOST_POSITIONS)
        count = self.call(lib.qc_peel_slide, self._peel, group.wire, side, growth, positions, MOST_POSITIONS)
        return [Span(p.before, p.after, tuple(p.wires[0 : p.width])) for p in positions[0:count]]

    def stops(self, end: int) -> list[tuple[Span, Span]]:
        stops = ffi.new("qc_stop[]", MOST_POSITIONS)
        count = self.call(lib.qc_peel_stops, self._peel, end, stops, MOST_POSITIONS)

        def span(stop: Any, side: int) -> Span:
            return Span(stop.first[side], stop.last[side], tuple(wire for wire in stop.wires[side] if wire >= 0))

        return [(span(stop, 0), span(stop, 1)) for stop in stops[0:count]]

    def middle(self) -> Middle:
        sides = [ops.copy() for ops in self._ops]
        room = lib.QC_MIDDLE_ROOM * self.width
        views = ffi.new("qc_ops[2]")
        for side, ops in enumerate(sides):
            ops.records.frombytes(bytes(room * OP_FIELDS * ops.records.itemsize))
            ops.wires.frombytes(bytes(room * ops.wires.itemsize))
            ops.angles += bytes(room * ANGLE_SIZE)
            views[side] = view(ops)[0]
        gauges, sources = array("d", [0]) * (16 * self.width), array("i", [0]) * self.width
        self.call(lib.qc_peel_middle, self._peel, views, ffi.from_buffer("double[]", gauges), ints(sources))
        for ops, used in zip(sides, views, strict=True):
            del ops.records[used.count * OP_FIELDS :], ops.wires[used.wire_count :]
            del ops.angles[used.angle_count * ANGLE_SIZE :]
        matrices = _single_wire_matrices(gauges)
        return Middle(sides[0], sides[1], matrices[: self.width], sources, matrices[self.width :])

    def probe(self, product: str, at_cut: bool, reach: Reach) -> Probe:
        found = self.call(lib.qc_peel_probe, self._peel, product.encode(), at_cut, reach)
        overlap = complex(found.real, found.imag) if found.whole else None
        return Probe(overlap, found.distance, found.error, found.phase_error)

    def tape(self) -> Tape | None:
        """None if a gate is too wide."""
        found = self.call(lib.qc_peel_tape, self._peel)
        if not found.whole:
            return None
        listed = (found.gates[index] for index in range(found.count))
        gates = [(list(g.wires[0 : g.arity]), ffi.buffer(g.matrix, 16 << 2 * g.arity)[:]) for g in listed]
        return Tape(gates, list(found.ends[0 : self.width]), found.error)

    def drift(self, product: str, widest: int) -> float:
        return float(self.call(lib.qc_peel_drift, self._peel, product.encode(), widest))

    def simulate(self, side: int, product: str, reach: Reach) -> State:
        return State(self, self.call(lib.qc_peel_simulate, self._peel, side, product.encode(), reach))

    def classical_input(self, bits: str) -> str:
        """The product input that the original's opening gates take nearest to these bits."""
        product = bytearray(self.width)
        self.call(lib.qc_classical_input, self._arguments[0], bits.encode(), ffi.from_buffer(product))
        return product.decode()


class Cones:
    """The past of each output, through what a peel has left. It holds until the peel moves."""

    def __init__(self, peel: Peel, fixed: Container[int]) -> None:
        self._run = peel
        self._cones = peel.call(lib.qc_cones_new, peel._peel, ints(wire in fixed for wire in range(peel.width)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._run.pointer:
            lib.qc_cones_free(self._run.pointer, self._cones)

    def width(self, output: int, measured: bool, negligible: float) -> int:
        return int(self._run.call(lib.qc_cones_width, self._cones, output, measured, negligible))

    def simulate(self, side: int, output: int | None, product: str, reach: Reach) -> State:
        """Only that output is right, unless it is None."""
        arguments = side, -1 if output is None else output, product.encode(), reach
        return State(self._run, self._run.call(lib.qc_cones_simulate, self._cones, *arguments))


def skeletons(budget: Budget, a: Ops, b: Ops, depth: int) -> list[Skeleton]:
    """Each wire's first `depth` contacts, on both sides."""
    found = []
    for ops, symbols in zip((a, b), _symbols(a, b), strict=True):
        contacts = ffi.new("qc_contact[]", (depth + 2) * ops.width)
        travel, rest = array("i", [0]) * ops.width, array("d", [0]) * (8 * ops.width)
        with Run(budget) as run:
            arguments = view(ops), symbols, depth, contacts, ints(travel), ffi.from_buffer("double[]", rest)
            count = run.call(lib.qc_skeleton, *arguments)
        by_wire: list[list[Contact]] = [[] for _ in range(ops.width)]
        for contact in contacts[0:count]:
            by_wire[contact.wire].append(Contact(*(getattr(contact, name) for name in Contact._fields)))
        found.append(Skeleton(by_wire, travel, _single_wire_matrices(rest)))
    return found


def apply_ops(budget: Budget, ops: Ops, vector: Any, bits: int) -> float:
    """Applies the ops in place to the low bits of a buffer of 2^bits complex doubles. Returns the relative error."""
    with Run(budget) as run:
        return float(run.call(lib.qc_apply_ops, view(ops), ffi.from_buffer("double[]", vector), bits))
