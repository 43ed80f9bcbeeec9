"""The ways in which compilers build a gate with many controls. None is trusted: see claims.py.

Each function takes the controls, the target and the ancillas. A flip's construction is the X gate, a phase's is the
phase on all its wires, and a rotation's is RZ on the target.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from .writer import QUARTER, Move, around, h, ladder, loose_toffoli, loose_triple, phase, rz, undone, x

WireList = Sequence[int]
ONE, HALF = Fraction(1), Fraction(1, 2)


def _linear_ladder(controls: WireList) -> tuple[list[Move], int]:
    """Khattar and Gidney: where the first two controls are 1, each pair's AND is stored on a wire known to be 1.

    Also gives the wire that ends with the AND of all the other controls.
    """
    moves, held = [], []
    for at in range(2, len(controls) - 1, 2):
        moves += loose_toffoli(controls[at], controls[at + 1], controls[at - 1]) + x(controls[at - 1])
        held.append(at - 1)
    carry = len(controls) - 1 if len(controls) % 2 else held.pop()
    for at in reversed(held):
        moves += loose_toffoli(controls[carry], controls[at], controls[at - 1]) + x(controls[at - 1])
        carry = at - 1
    return moves, controls[carry]


def _tree_ladder(controls: WireList) -> tuple[list[Move], list[int]]:
    """The same in logarithmic depth. It leaves the AND of the other controls spread over several wires."""
    moves, known, roots, start = [], [0, 1], [], 2
    while start < len(controls):
        layer = list(range(start, min(start + len(known) + 1, len(controls))))
        start, spent = start + len(layer), []
        while len(layer) > 1:
            pairs, odd = divmod(len(layer), 2)
            known, stores = known[:-pairs], known[-pairs:]
            for first, second, store in zip(layer[odd:], layer[odd + pairs :], stores, strict=False):
                moves += x(controls[store]) + loose_toffoli(controls[first], controls[second], controls[store])
            spent += layer[odd:]
            layer = stores + layer[:odd]
        known = sorted(known + spent)
        roots += layer
    return moves, [controls[root] for root in sorted(roots)]


def _under_flag(controls: WireList, flag: int, body: list[Move], clean: bool) -> list[Move]:
    """A borrowed flag needs the body twice, so that only its change counts."""
    return around(loose_toffoli(controls[0], controls[1], flag), body) + ([] if clean else body)


def one_ancilla(controls: WireList, target: int, ancillas: WireList, clean: bool = True) -> list[Move]:
    moves, root = _linear_ladder(controls)
    return _under_flag(controls, ancillas[0], around(moves, x(ancillas[0], root, target)), clean)


def two_ancillas(controls: WireList, target: int, ancillas: WireList, clean: bool = True) -> list[Move]:
    moves, roots = _tree_ladder(controls)
    roots.insert(0, ancillas[0])
    core = x(*roots, target) if len(roots) == 2 else one_ancilla(roots, target, ancillas[1:])
    return _under_flag(controls, ancillas[0], around(moves, core), clean)


def _one_more(moves: list[Move], control: int, below: int, above: int) -> list[Move]:
    """Up to phases, adds to `above` the change that the moves make to `below`, under the control."""
    return around(h(above) + ladder(above, None, control) + x(below, above), moves)


def _two_more(moves: list[Move], first: int, second: int, below: int, above: int) -> list[Move]:
    frame = around(h(above), ladder(above, None, second))
    return around(frame + ladder(above, below, first) + x(below, above), moves)


def _loosely(controls: WireList, target: int) -> list[Move]:
    first, second, *third = controls
    return loose_triple(first, second, third[0], target) if third else loose_toffoli(first, second, target)


def borrowed_chain(controls: WireList, target: int, ancillas: WireList) -> list[Move]:
    """Iten and others: one borrowed wire for each control past the second."""
    moves = loose_toffoli(controls[0], controls[1], ancillas[0])
    for control, below, above in zip(controls[2:-1], ancillas, ancillas[1:], strict=False):
        moves = _one_more(moves, control, below, above)
    return 2 * (x(controls[-1], ancillas[len(controls) - 3], target) + moves)


def borrowed_pairs(controls: WireList, target: int, ancillas: WireList) -> list[Move]:
    """Maslov: one borrowed wire for every two controls."""
    *rest, last = controls
    moves = _loosely(rest[:3], ancillas[0])
    for level, at in enumerate(range(3, len(rest), 2)):
        joined = rest[at : at + 2]
        moves = (_one_more if len(joined) == 1 else _two_more)(moves, *joined, *ancillas[level : level + 2])
    probe = h(target) + [move._replace(share=-move.share) for move in ladder(ancillas[-1], target, last, target, last)]
    return around(probe, moves) + undone(moves)


def clean_chain(controls: WireList, target: int, ancillas: WireList) -> list[Move]:
    moves = loose_toffoli(controls[0], controls[1], ancillas[0])
    for control, below, above in zip(controls[2:-1], ancillas, ancillas[1:], strict=False):
        moves += loose_toffoli(control, below, above)
    return around(moves, x(controls[-1], ancillas[-1], target))


def clean_pairs(controls: WireList, target: int, ancillas: WireList) -> list[Move]:
    taken = 3 - len(controls) % 2
    moves = _loosely(controls[:taken], ancillas[0])
    for at, below, above in zip(range(taken, len(controls) - 1, 2), ancillas, ancillas[1:], strict=False):
        moves += loose_triple(below, controls[at], controls[at + 1], above)
    return around(moves, x(ancillas[-1], controls[-1], target))


def _parities(wires: WireList, turn: Callable[[int, int], list[Move]], singles_first: bool) -> list[Move]:
    """Visits every parity of the wires. `turn` gets its sign in the expansion of their AND, and the wire with it."""
    moves = []
    for top, wire in enumerate(wires):
        chain = []
        for step in range(1, (1 << top) + 1 if top else 0):
            chain += x(wires[max(top - (step & -step).bit_length(), 0)], wire)
            chain += turn(-1 if step % 2 else 1, wire) if step < 1 << top else []
        moves += turn(1, wire) + chain if singles_first else chain + turn(1, wire)
    return moves


def by_parities(controls: WireList, target: int, _: WireList = ()) -> list[Move]:
    share = Fraction(1, 2 ** len(controls))
    return around(h(target), _parities([*controls, target], lambda sign, wire: phase(sign * share, wire), True))


def by_roots(controls: WireList, target: int, _: WireList = ()) -> list[Move]:
    """Barenco and others, for four controls: square roots of X under the last control, and under the others."""
    *rest, last = controls
    tail = _parities(rest, lambda sign, wire: phase(sign * QUARTER / 2, wire, target), False)
    head = phase(HALF, last, target) + around(_loosely(rest, last), phase(-HALF, last, target))
    return around(h(target), head + tail)


def by_counting(controls: WireList, target: int, _: WireList = ()) -> list[Move]:
    """Da Silva and Park: adding 1 to the controls, read as a number, overflows only when all are 1."""

    def weighed(sign: int, at: int, lower: Sequence[int]) -> list[Move]:
        shares = [(sign * Fraction(1, 2 ** (at - max(low, 1))), controls[low]) for low in lower]
        if at == len(controls):
            return [move for share, wire in shares for move in phase(share, wire, target, own=True)]
        return around(h(controls[at]), [move for share, wire in shares for move in rz(share, wire, controls[at])])

    def counted(size: int, sign: int) -> list[Move]:
        moves = []
        for at in range(size, 0, -1):
            moves += weighed(1, at, range(at - 1, 0, -1)) + weighed(sign, at, [0])
        for at in range(2, size + 1):
            moves += weighed(-1, at, range(1, at))
        return moves

    return counted(len(controls), 1) + counted(len(controls) - 1, -1)


def _borrowing(controls: WireList, target: int, ancillas: WireList) -> list[Move]:
    if len(controls) < 3:
        return x(*controls, target)
    return (by_parities if len(controls) == 3 else borrowed_chain)(controls, target, ancillas)


def by_halves(controls: WireList, target: int, _: WireList = (), share: Fraction = ONE) -> list[Move]:
    """Vale and others: quarter turns between flips under each half of the controls, which borrow the other half."""
    if len(controls) == 1:
        return rz(share, controls[0], target, own=True)
    first, second = controls[: (len(controls) + 1) // 2], controls[(len(controls) + 1) // 2 :]
    moves = _borrowing(first, target, second) + rz(-share / 4, target, own=True)
    moves += _borrowing(second, target, first[len(first) - len(second) + 2 :]) + rz(share / 4, target, own=True)
    return 2 * moves


def by_halves_about_y(controls: WireList, target: int, _: WireList = ()) -> list[Move]:
    """The same with flips along the other axis, as it comes out for RY."""
    return around(phase(-HALF, target), by_halves(controls, target))


def by_rotations(controls: WireList, target: int, _: WireList = ()) -> list[Move]:
    """A phase is a rotation of the last wire, and half the phase on the others."""
    wires, moves, share = [*controls, target], [], ONE
    while len(wires) > 1:
        last = wires.pop()
        moves += by_halves(wires, last, (), share)
        share /= 2
    return moves + phase(share, wires[0], own=True)


def _plus_one(number: WireList, borrowed: WireList) -> list[Move]:
    """Gidney: taking away a borrowed number and then its complement adds 1, whatever that number is."""
    carry, *other = borrowed[: len(number)]
    ripple = x(carry, number[-1])
    for own, their in reversed([*zip(number, other, strict=False)]):
        up = x(carry, own) + x(carry, their) + x(their, own, carry)
        ripple = up + ripple + x(their, own, carry) + x(carry, their) + x(their, own)
    negated = around(x(carry), [move for wire in number for move in x(carry, wire)])
    return negated + ripple + around(_flips(other), ripple) + x(number[-1]) + negated


def _plus_one_by_halves(number: WireList, borrowed: WireList) -> list[Move]:
    """Each half borrows the other, and the carry between them passes through one borrowed wire."""
    low, high, carry = number[: len(number) // 2 + 1], number[len(number) // 2 + 1 :], borrowed[0]
    upper, overflow = _plus_one([carry, *high], low) + x(carry), borrowed_chain(low, carry, high)
    spread = [move for wire in high for move in x(carry, wire)]
    return upper + spread + overflow + upper + overflow + spread + _plus_one(low, [*high, carry])


def _flips(wires: WireList) -> list[Move]:
    return [move for wire in wires for move in x(wire)]


def by_increments(controls: WireList, target: int, _: WireList = ()) -> list[Move]:
    """Huang and Palsberg: counting in linear size, on an odd number of the controls. The other wires are borrowed."""
    odd = len(controls) - 1 + len(controls) % 2
    number, others = controls[:odd], [*controls[odd:], target]

    def turn(share: Fraction, wire: int) -> list[Move]:
        if len(others) == 1:
            return phase(share, wire, target)
        steps = zip((wire, others[0]) * 2, (-share / 4, share / 4) * 2, strict=True)
        moves = [move for control, part in steps for move in x(control, target) + phase(part, target)]
        return moves + phase(share / 2, wire, others[0])

    def weighed(sign: int) -> list[Move]:
        return [move for at in range(odd - 1, 0, -1) for move in turn(Fraction(sign, 2 ** (odd - at)), number[at])]

    step = _plus_one_by_halves(number, others)
    moves = step + weighed(-1) + around(_flips(number), step) + weighed(1)
    return around(h(target), moves + turn(Fraction(1, 2 ** (odd - 1)), number[0]))


class Shape(Enum):
    FLIP = auto()
    PHASE = auto()
    ROTATION = auto()


class Construction(NamedTuple):
    name: str
    shape: Shape
    moves: Callable[[WireList, int, WireList], list[Move]]
    ancillas: Callable[[int], int] = lambda _: 0  # by the number of controls
    clean: bool = False
    controls: range = range(3, 1 << 30)
    extends: str = ""  # the construction that it begins with


def _with_dirty(
    build: Callable[[WireList, int, WireList, bool], list[Move]],
) -> Callable[[WireList, int, WireList], list[Move]]:
    return lambda controls, target, ancillas: build(controls, target, ancillas, False)


# In the order in which Qiskit prefers them.
CONSTRUCTIONS = (
    Construction("two clean", Shape.FLIP, two_ancillas, lambda k: 1 + (k > 5), True),
    Construction("one clean", Shape.FLIP, one_ancilla, lambda _: 1, True),
    Construction("parities", Shape.FLIP, by_parities, controls=range(3, 4)),
    Construction("borrowed pairs", Shape.FLIP, borrowed_pairs, lambda k: (k - 1) // 2),
    Construction("two borrowed", Shape.FLIP, _with_dirty(two_ancillas), lambda k: 1 + (k > 5), extends="two clean"),
    Construction("one borrowed", Shape.FLIP, _with_dirty(one_ancilla), lambda _: 1, extends="one clean"),
    Construction("roots", Shape.FLIP, by_roots, controls=range(4, 5)),
    Construction("counting", Shape.PHASE, by_counting, controls=range(3, 49)),
    Construction("increments", Shape.FLIP, by_increments, controls=range(22, 61)),
    Construction("halves", Shape.ROTATION, by_halves),
    Construction("halves about y", Shape.ROTATION, by_halves_about_y),
    Construction("rotations", Shape.PHASE, by_rotations, controls=range(3, 49)),
    Construction("clean pairs", Shape.FLIP, clean_pairs, lambda k: (k - 1) // 2, True),
    Construction("clean chain", Shape.FLIP, clean_chain, lambda k: k - 2, True),
    Construction("borrowed chain", Shape.FLIP, borrowed_chain, lambda k: k - 2),
)
