"""The C side of peeling in a Clifford frame."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Sequence
from math import lcm

from ..circuit.ops import Ops, Span
from ..hints import TYPE_CHECKING, Any, NamedTuple
from ._c import ffi, lib
from .ops import ints, view
from .run import Run

if TYPE_CHECKING:
    from fractions import Fraction

    from ..circuit.angle import Symbol

WHOLE, BIT, IGNORED, SHUFFLED = range(4)  # what is compared at an output
MOST_SPANS = 200
WEIGHT_BITS = 100


class FramePlan(NamedTuple):
    listed: int  # the side that becomes a list of rotations. The other is passed through it.
    threshold: float  # the most that one step may throw away
    snap: float  # a smaller angle is thrown away at once
    listed_by_blocks: bool = False
    passed_by_blocks: bool = True
    one_ended: bool = False
    cut: int = -1  # if set, the front passes no more blocks than this


class FrameBounds(NamedTuple):
    low: float
    high: float
    low_in_any_order: float
    rotations: int
    rotations_left: int
    blocks: int
    blocks_left: int


class FramePlace(NamedTuple):
    passed: list[Span]
    listed: list[Span]  # the rotations that were matched last
    width: int  # of the difference, or 0 if the spans are only where the ends stopped
    cut: int  # where the ends meet at the fault, or -1


def rotation_count(ops: Ops) -> int | None:
    """About how many rotations the ops make that are no Cliffords. None if one has too many wires."""
    count = int(lib.qc_frame_rotations(view(ops)))
    return None if count < 0 else count


def _whole_weights(sides: Sequence[Ops]) -> dict[tuple[Symbol, Fraction], tuple[int, int]]:
    """Each term of a form as a numbered symbol and a whole weight. One that is too long becomes a symbol of its own."""
    terms = dict.fromkeys(term for ops in sides for form in ops.forms for term in form)
    units: dict[Symbol, int] = {}
    for symbol, weight in terms:
        if (unit := lcm(units.get(symbol, 1), weight.denominator)).bit_length() < WEIGHT_BITS or symbol not in units:
            units[symbol] = unit
    numbers: dict[tuple[Symbol, Fraction | None], int] = {}
    whole = {}
    for symbol, weight in terms:
        scaled = weight * units[symbol]
        fits = scaled.denominator == 1 and scaled.numerator.bit_length() < WEIGHT_BITS
        number = numbers.setdefault((symbol, None if fits else abs(weight)), len(numbers))
        whole[symbol, weight] = number, scaled.numerator if fits else 1 if weight > 0 else -1
    return whole


def _spans(found: Any) -> list[Span]:
    return [Span(s.first, s.last, tuple(wire for wire in s.wires if wire >= 0)) for s in found if s.wires[0] >= 0]


class FramePair:
    """Two unitaries, ready for any number of plans."""

    def __init__(self, a: Ops, b: Ops) -> None:
        whole = _whole_weights((a, b))
        self._parts = []  # what the sides point to
        for ops in (a, b):
            starts, weights = array("i", [0]), array("q")
            for form in ops.forms:
                for number, weight in sorted(whole[term] for term in form):
                    weights.extend((number, *divmod(weight, 1 << 62)))
                starts.append(len(weights) // 3)
            self._parts.append([view(ops), ints(starts), ffi.from_buffer("qc_weight[]", weights)])
        self._sides = [ffi.new("qc_frame_side *", parts) for parts in self._parts]

    def _arguments(self, plan: FramePlan) -> tuple[Any, Any, dict[str, Any]]:
        settings = plan._asdict()
        del settings["listed"]
        return self._sides[plan.listed], self._sides[1 - plan.listed], settings

    def compare(self, run: Run, plan: FramePlan, outputs: Sequence[int], clean: Collection[int] = ()) -> FrameBounds:
        """The `clean` wires start in 0, and the listed side must leave them idle."""
        found = run.call(lib.qc_frame_compare, *self._arguments(plan), ints(outputs), ints(clean), len(clean))
        return FrameBounds(*(getattr(found, field) for field in FrameBounds._fields))

    def locate(self, run: Run, plan: FramePlan) -> FramePlace:
        spans = ffi.new("qc_frame_span[]", MOST_SPANS)
        place = run.call(lib.qc_frame_locate, *self._arguments(plan), spans, MOST_SPANS)
        return FramePlace(_spans(spans[0 : place.count]), _spans(place.nearest), place.width, place.cut)

    def outline(self, run: Run, side: int, by_blocks: bool, threshold: float) -> list[bytes]:
        """Z on each output, carried back through one side's Clifford part. On each input X is 1, Z 2 and Y 3."""
        width = self._sides[side].ops.width
        strings = bytearray(width * width)
        run.call(lib.qc_frame_outline, self._sides[side], by_blocks, threshold, ffi.from_buffer("uint8_t[]", strings))
        return [bytes(strings[width * output : width * (output + 1)]) for output in range(width)]
