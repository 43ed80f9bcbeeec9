"""Where a difference lies. Nothing here enters a verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from ..circuit.ops import SWAP, Ops, Span, X
from ..native.classical import Bdd, DyadicOps, Image, OpenPath
from ..question.comparison import Comparison
from ..question.evidence import Site

OP_WORK, CUT_WORK = 1500, 10_000
MOST_WIRES = 2  # of a difference that is not one gate
Wires = tuple[int, ...]


def site_of_gate(a: Image, b: Image, dyadic: Sequence[DyadicOps], turned: Bdd) -> Site | None:
    """For whole images with no paths. Undoing one side's ops on both carries the difference back to each of its cuts.

    At the fault it is one gate: a flip of one wire, or the phase `turned`, under a product of other wires.
    """
    (a_rank, in_a), (b_rank, in_b) = (
        _narrowest(list(_differences(own.branch(), other.branch(), ops, turned))[::-1])
        for own, other, ops in ((a, b, dyadic[0]), (b, a, dyadic[1]))
    )
    if not in_b:
        return None
    return Site((in_a if a_rank <= b_rank else [], in_b), None, 0 if b_rank else len(in_b[0].wires))


def _narrowest(cuts: Sequence[tuple[int, Wires]]) -> tuple[int, list[Span]]:
    best, spans, start = min(rank for rank, _ in cuts), [], 0
    for (rank, wires), run in groupby(cuts):
        stop = start + len(list(run))
        if rank == best <= MOST_WIRES and wires:
            spans.append(Span(start - 1, stop - 1 if stop < len(cuts) else -1, wires))
        start = stop
    return best, spans


def _differences(own: Image, other: Image, dyadic: DyadicOps, turned: Bdd) -> Iterator[tuple[int, Wires]]:
    """For each cut from the last back, 0 and the wires of the one gate, or else the number of wires that differ."""
    diagrams, ops = own.diagrams, dyadic.ops
    differing = {wire for wire in range(ops.width) if own.wire(wire) != other.wire(wire)}
    for cut in reversed(range(len(ops) + 1)):
        diagrams.run.spend(CUT_WORK)
        if cut < len(ops):
            own.undo(dyadic, cut)
            if not turned:
                other.undo(dyadic, cut)
                op = ops[cut]
                for wire in op.wires if op.kind == SWAP else op.wires[-1:]:
                    if (f := own.wire(wire)) and (g := other.wire(wire)):  # in superposition, it is as it last was
                        (differing.discard if f == g else differing.add)(wire)
        controls = None
        if turned:
            controls = own.controls(turned) or own.controls(turned ^ 1)
        elif len(differing) == 1 and (f := own.wire(min(differing))) and (g := other.wire(min(differing))):
            controls = own.controls(diagrams.xor(f, g))
        if controls is None:
            yield len(differing), tuple(sorted(differing))[: MOST_WIRES + 1]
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
    image.diagrams.run.spend(OP_WORK * len(ops))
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
