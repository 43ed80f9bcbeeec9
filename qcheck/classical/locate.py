"""Where a difference lies. Nothing here enters a verdict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from ..budget import LimitReached
from ..circuit.ops import PHASE, Ops, Span, X
from ..native.classical import Bdd, Diagrams, DyadicOps, Image, OpenPath
from ..question.comparison import Comparison
from ..question.evidence import Site
from .sides import Sides

SEARCH_OP_WORK, CUT_WORK = 1500, 10_000
MOST_DIFFERING = 2  # of a difference that is not one gate
Cut = tuple[int, tuple[int, ...]]  # 0 and the wires of the one gate that differs there, or else the wires that differ


class _Watch:
    """Follows which wires of an image a function is the product of. Most ops cannot change that."""

    def __init__(self, image: Image) -> None:
        self.image, self.f = image, 0
        self.found: list[int] | None = None

    def controls(self, f: Bdd, changed: Iterable[int]) -> list[int] | None:
        """f is 0 where there is no function to follow."""
        if not f:
            self.found = None
        elif f != self.f or any(wire in (self.found or ()) or self.image.fixes(f, wire) for wire in changed):
            self.found = self.image.controls(f)
        self.f = f
        return self.found


def site_of_flip(sides: Sides, a: Image, b: Image) -> Site | None:
    """For whole images with no paths. Undoing one side's ops on both carries the difference back to each of its cuts.

    At the fault it is one gate: a flip of one wire under a product of others.
    """
    return _site(_flips(a.branch(), b.branch(), sides.dyadic[0]), _flips(b.branch(), a.branch(), sides.dyadic[1]))


def site_of_phase(sides: Sides, diagrams: Diagrams, turned: Bdd) -> Site | None:
    """At the fault, the inputs whose phase is `turned`, or the others, are those where some wires have given values."""

    def cuts(dyadic: DyadicOps) -> Iterator[Cut]:
        image = diagrams.prepare(sides.inputs).apply(dyadic)
        watches = _Watch(image), _Watch(image)
        for changed in _undoing(dyadic, image):
            controls = max(watch.controls(turned ^ negated, changed) or [] for negated, watch in enumerate(watches))
            yield (0, tuple(controls)) if controls else (MOST_DIFFERING + 1, ())

    return _site(*map(cuts, sides.dyadic))


def _site(of_a: Iterable[Cut], of_b: Iterable[Cut]) -> Site | None:
    """The candidate's place is the one to correct, so it has the first claim on the work."""
    b_rank, in_b = _narrowest(list(of_b)[::-1])
    if not in_b:
        return None
    beside: list[Span] = []
    with suppress(LimitReached):
        a_rank, in_a = _narrowest(list(of_a)[::-1])
        beside = in_a if a_rank <= b_rank else []
    return Site((beside, in_b), None, 0 if b_rank else len(in_b[0].wires))


def _narrowest(cuts: Sequence[Cut]) -> tuple[int, list[Span]]:
    best, spans, start = min(rank for rank, _ in cuts), [], 0
    for (rank, wires), run in groupby(cuts):
        stop = start + len(list(run))
        if rank == best <= MOST_DIFFERING and wires:
            spans.append(Span(start - 1, stop - 1 if stop < len(cuts) else -1, wires))
        start = stop
    return best, spans


def _undoing(dyadic: DyadicOps, *images: Image) -> Iterator[Iterable[int]]:
    """Stops at each cut from the last back, with the wires that may have changed since the one before."""
    yield range(dyadic.ops.width)
    for index in reversed(range(len(dyadic.ops))):
        images[0].diagrams.run.spend(CUT_WORK)
        for image in images:
            image.undo(dyadic, index)
        op = dyadic.ops[index]
        yield () if op.kind == PHASE else op.wires[-1:] if op.kind == X else op.wires


def _flips(own: Image, other: Image, dyadic: DyadicOps) -> Iterator[Cut]:
    differing: set[int] = set()
    watch = _Watch(own)
    for wires in _undoing(dyadic, own, other):
        for wire in wires:
            if (f := own.wire(wire)) and (g := other.wire(wire)):  # in superposition, it is as it last was
                (differing.discard if f == g else differing.add)(wire)
        flipped = 0
        if len(differing) == 1 and (f := own.wire(min(differing))) and (g := other.wire(min(differing))):
            flipped = own.diagrams.xor(f, g)
        if (controls := watch.controls(flipped, wires)) is None:
            yield len(differing), tuple(sorted(differing))[: MOST_DIFFERING + 1]
        else:
            yield 0, tuple(sorted(differing.union(controls)))


def site_of_path(image: Image, side: int) -> Site | None:
    """Against a classical side, the oldest path is an outcome, or is of a Toffoli gate taken apart wrongly."""
    path = image.paths()[0]
    return None if path.outcome else _on_side(side, Span(path.first, path.last, (path.wire,)), 0)


def site_of_outcome(image: Image, side: int, comparison: Comparison) -> Site | None:
    """An outcome that stays tied to the inputs has a wrong correction. Later ones mostly follow from the first."""
    path = next((path for path in image.paths() if path.outcome), None)
    if path is None:
        return None
    ops = (comparison.a, comparison.b)[side]
    image.diagrams.run.spend(SEARCH_OP_WORK * len(ops))
    span = _corrections(ops, path, comparison)
    return _on_side(side, span, len(span.wires))


def _on_side(side: int, span: Span, width: int) -> Site:
    return Site(([], [span]) if side else ([span], []), None, width)


def _corrections(ops: Ops, path: OpenPath, comparison: Comparison) -> Span:
    """From the measurement to the last op that reads its bit."""
    last = ops[path.first]
    copied = last.kind == X and last.wires[-1] in comparison.discarded and last.wires[-1] != path.wire
    uses = [index for index, op in enumerate(ops) if last.wires[-1] in op.wires] if copied else []
    if uses[:1] != [path.first]:  # the wire is the bit's own, and not the qubit that was measured into it
        uses = [index for index, op in enumerate(ops) if path.wire in op.wires and index <= path.first]
    return Span(uses[0], uses[-1], tuple(sorted({wire for index in uses for wire in ops[index].wires})))
