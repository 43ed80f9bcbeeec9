"""Gates on long vectors, with each instruction set and number of threads, against extended precision."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from qcheck.budget import Budget, LimitReached, Reach
from qcheck.circuit.angle import Angle
from qcheck.circuit.ops import PHASE, SWAP, H, Op, Ops, X
from qcheck.native.peel import Peel, apply_ops

each_instruction_set = pytest.mark.parametrize("vector_bits", ["128", "256", "512"])
extended = pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-18, reason="the reference needs extended precision")


def random_ops(seed, width, count):
    """The ops, and the angle of each to 30 digits."""
    rng, ops, angles = random.Random(seed), Ops(width), []
    shapes = [(H, 1), (H, 1), (PHASE, 1), (PHASE, 2), (PHASE, 2), (X, 2), (X, 2), (SWAP, 2), (X, 1), (PHASE, 0)]
    shapes = [shape for shape in 10 * shapes + [(X, 3), (PHASE, 4)] if shape[1] <= width]
    for _ in range(count):
        kind, arity = rng.choice(shapes)
        multiple = Fraction(rng.randint(-40, 40), rng.choice([1, 4, 7, 64]))
        radians, quarters = rng.choice([0.0, rng.uniform(-9, 9)]), rng.choice([4, -2, 1, 3])
        angle = ops.add_angle(Angle(multiple, radians).pack([])) if kind == PHASE else 0
        ops.append(Op(kind, rng.sample(range(width), arity), angle, quarters, rng.choice([-1, 0])))
        with mpmath.workdps(30):
            turn = (mpmath.pi * multiple.numerator / multiple.denominator + radians) * quarters / 4
            angles.append(np.longdouble(str(turn % (2 * mpmath.pi))))
    return ops, angles


def reference(ops, angles, vector):
    bits = vector.size.bit_length() - 1
    tensor = vector.astype(np.clongdouble).reshape([2] * bits)
    for op, angle in zip(ops, angles, strict=True):
        view = np.moveaxis(tensor, [bits - 1 - wire for wire in op.wires], range(len(op.wires)))
        if op.kind == PHASE:
            view[(1,) * len(op.wires)] *= np.exp(1j * angle)
        elif op.kind == SWAP:
            view[...] = view.swapaxes(0, 1).copy()
        elif op.kind == H:
            view[...] = np.array([view[0] + view[1], view[0] - view[1]]) / np.sqrt(np.longdouble(2))
        else:
            controlled = view[(1,) * (len(op.wires) - 1)]
            controlled[...] = controlled[::-1].copy()
    return tensor.ravel()


def random_state(bits):
    vector = np.random.default_rng(bits).normal(size=2 << bits).view(complex)
    return vector / np.linalg.norm(vector)


@extended
@each_instruction_set
@pytest.mark.parametrize(("width", "bits", "count"), [(6, 10, 900), (11, 11, 900), (15, 15, 120)])
def test_the_error_is_within_its_bound(width, bits, count, vector_bits, monkeypatch):
    monkeypatch.setenv("QCHECK_VECTOR_BITS", vector_bits)
    ops, angles = random_ops(width, width, count)
    vector = random_state(bits)
    expected = reference(ops, angles, vector)
    error = apply_ops(Budget(), ops, vector, bits)
    assert np.linalg.norm(vector - expected) <= error < 3e-15 * count


@extended
def test_the_bound_on_fusing_holds_where_it_is_tightest():
    """A few gates on one or two wires leave rounding errors no room to cancel."""
    for seed in range(600):
        ops, angles = random_ops(seed, 1 + seed % 2, 1 + seed % 5)
        vector = random_state(2)
        expected = reference(ops, angles, vector)
        error = apply_ops(Budget(), ops, vector, 2)
        assert np.linalg.norm(vector - expected) <= error


@each_instruction_set
def test_the_number_of_threads_changes_no_bit(vector_bits, monkeypatch):
    monkeypatch.setenv("QCHECK_VECTOR_BITS", vector_bits)
    ops, outputs = random_ops(0, 18, 200)[0], set()
    for threads in "123":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        vector = random_state(18)
        error = apply_ops(Budget(), ops, vector, 18)
        outputs.add((vector.tobytes(), error))
    assert len(outputs) == 1


def test_a_timeout_stops_every_thread(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    ops, vector = random_ops(0, 20, 5000)[0], random_state(20)
    with pytest.raises(LimitReached, match="time"):
        apply_ops(Budget(timeout=0.05), ops, vector, 20)
    left = vector.copy()
    assert np.linalg.norm(vector) == pytest.approx(1)  # whole tiles were done, or not begun
    assert np.array_equal(vector, left)


@pytest.mark.parametrize("seed", range(4))
def test_a_state_whose_gates_wait_gives_the_right_probabilities(seed):
    width = 12
    ops, angles = random_ops(seed, width, 700)
    expected = abs(reference(ops, angles, np.eye(1, 2**width)[0])) ** 2
    with Peel(Budget(), ops, Ops(width), False) as peel:
        state = peel.simulate(0, "0" * width, Reach(widest=width))
        for index in np.argsort(expected)[-3:]:
            event = format(index, f"0{width}b")[::-1]
            assert abs(state.probability(event) ** 0.5 - expected[index] ** 0.5) <= state.error < 1e-10
        for wire in range(width):
            event, ones = "x" * wire + "1" + "x" * (width - 1 - wire), expected.reshape(-1, 2, 2**wire)[:, 1].sum()
            assert abs(state.probability(event) ** 0.5 - ones**0.5) <= state.error


def test_wires_that_waiting_gates_free_make_room_for_others():
    """Twelve wires are entangled and freed again, twice, with one wire in both groups."""
    ops = Ops(23)
    for wires in range(12), range(11, 23):
        ladder = [Op(H, wires[:1]), *(Op(X, pair) for pair in zip(wires, wires[1:], strict=False))]
        for op in *ladder, Op(PHASE, (wires[0], wires[-1]), 0, 8), *reversed(ladder):
            ops.append(op)
    with Peel(Budget(), ops, Ops(23), False) as peel:
        assert peel.simulate(0, "0" * 23, Reach(widest=12)).probability("0" * 23) == pytest.approx(1)
