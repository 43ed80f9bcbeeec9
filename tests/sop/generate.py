"""Seeded circuits for the exact method's tests, and dense answers to its questions."""

import cmath
import math
from fractions import Fraction

import numpy as np
from oracle import matrix_of

from qcheck.budget import SECOND, Budget
from qcheck.circuit.angle import Angle
from qcheck.circuit.circuit import Circuit, Gate, Register
from qcheck.circuit.gates import BASES, INVERSE, NAMES
from qcheck.native.ops import lower
from qcheck.question.comparison import Comparison
from qcheck.sop.decide import decide

CLIFFORD = ["h", "s", "sdg", "x", "y", "z", "sx", "cx", "cz", "swap", "iswap"]
CLIFFORD_T = [*CLIFFORD, "t", "tdg", "t", "h", "cx"]
REVERSIBLE = ["x", "cx", "ccx", "ccx", "c3x", "cswap"]
TOFFOLI = ["h", "h", "z", "x", "cz", "cx", "ccx", "ccz", "c3x", "t"]
ROTATIONS = ["h", "cx", "rz", "ry", "cp", "rzz", "x", "ccx"]
EVERY = list(NAMES)


def gate(name, *wires, angles=(), inverse=False):
    """An angle is a Fraction of pi, a float of radians, or an Angle. Extra leading wires are controls."""
    made = [a if isinstance(a, Angle) else Angle(radians=a) if isinstance(a, float) else Angle(a) for a in angles]
    return Gate(NAMES[name][0] | INVERSE * inverse, wires, tuple(made))


def rational(rng):
    return Fraction(rng.randrange(-12, 13), rng.choice([1, 2, 3, 4, 6]))


def radians(rng):
    return rng.uniform(-4, 4)


def random_gates(rng, width, count, names, angle=rational):
    gates = []
    while len(gates) < count:
        name = rng.choice(names)
        kind, controls = NAMES[name]
        if (arity := controls + BASES[kind].targets) <= width:
            angles = [angle(rng) for _ in range(BASES[kind].parameters)]
            gates.append(gate(name, *rng.sample(range(width), arity), angles=angles, inverse=rng.random() < 0.2))
    return gates


def inverse(gates):
    return [g._replace(kind=g.kind ^ INVERSE) for g in reversed(gates)]


def toffoli_in_t(a, b, c):
    steps = f"h {c};cx {b} {c};tdg {c};cx {a} {c};t {c};cx {b} {c};tdg {c};cx {a} {c};t {b};t {c};h {c};"
    steps += f"cx {a} {b};t {a};tdg {b};cx {a} {b}"
    return [gate(step.split()[0], *map(int, step.split()[1:])) for step in steps.split(";")]


def rewritten(rng, gates):
    """The same unitary up to a global phase, in other gates."""
    out = []
    for g in gates:
        name, w = g.name, g.wires
        if name == "ccx":
            out += toffoli_in_t(*w)
        elif name == "cx" and rng.random() < 0.5:
            out += [gate("h", w[0]), gate("h", w[1]), gate("cx", w[1], w[0]), gate("h", w[0]), gate("h", w[1])]
        elif name == "h":
            out += [gate("s", *w), gate("sx", *w), gate("s", *w)]
        elif name == "cp":
            half = g.angles[0].scaled(Fraction(1, 2))
            out += [gate("p", w[0], angles=[half]), gate("cx", *w), gate("p", w[1], angles=[half], inverse=True)]
            out += [gate("cx", *w), gate("p", w[1], angles=[half])]
        elif name == "rz":
            out += [gate("x", *w), gate("p", *w, angles=[g.angles[0].scaled(-1)]), gate("x", *w)]
        else:
            out.append(g)
    return out


def circuit_of(width, gates):
    circuit = Circuit("<test>")
    circuit.qubit_registers.append(Register("q", width))
    for g in gates:
        circuit.append(g)
    return circuit


def ops_of(width, gates):
    return lower(circuit_of(width, gates))


def question_of(width, a, b, **boundary):
    boundary = {name: value if isinstance(value, bool) else frozenset(value) for name, value in boundary.items()}
    return Comparison(ops_of(width, a), ops_of(width, b), **boundary)


def random_boundary(rng, width):
    roles = [rng.choice(rng.choice(["k", "m", "km", "kd", "kmd"])) for _ in range(width)]
    if rng.random() < 0.4:
        roles = ["k"] * width
    return {
        "zero": [wire for wire in range(width) if rng.random() < 0.4] if rng.random() < 0.5 else [],
        "measured": [wire for wire in range(width) if roles[wire] == "m"],
        "discarded": [wire for wire in range(width) if roles[wire] == "d"],
        "strict_phase": set(roles) == {"k"} and rng.random() < 0.3,
    }


def ask(comparison, tolerance=1e-7, work=2 * SECOND, **options):
    return decide(comparison, Budget(60, 1000), work, tolerance, **options)


def sizes(evidence, name):
    return next(step.sizes for step in evidence.steps if step.name == name)


def evaluate(closed_form):
    return eval(closed_form.replace("^", "**"), {"i": 1j, "pi": math.pi, "sqrt": math.sqrt, "exp": cmath.exp})


def dense_trace(comparison):
    return np.vdot(matrix_of(comparison.a), matrix_of(comparison.b)) / 2**comparison.width


def dense_bounds(comparison, values=None):
    """The correction W that is best in the Frobenius norm gives a bound on each side, and both are 0 if either is."""
    index = np.arange(2**comparison.width)

    def bits(wires):
        return index & sum(1 << wire for wire in wires)

    a, b = (matrix_of(ops, values)[:, bits(comparison.zero) == 0] for ops in (comparison.a, comparison.b))
    order = np.lexsort((index, bits(comparison.discarded), bits(comparison.measured)))
    shape = 2 ** len(comparison.measured), 2 ** len(comparison.discarded), -1
    left, right = a[order].reshape(shape), b[order].reshape(shape)
    if not comparison.strict_phase:
        u, _, v = np.linalg.svd(left @ right.conj().transpose(0, 2, 1))
        right = u @ v @ right
    difference = (left - right).reshape(a.shape)
    return np.linalg.norm(difference) / math.sqrt(a.shape[1]), np.linalg.norm(difference, 2)
