"""Pauli networks, and compilers that rewrite them as a whole."""

import math

from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Clifford, Pauli

from qcheck.budget import SECOND, Budget
from qcheck.frame.match import decide, decide_otherwise
from qcheck.native.ops import lower
from qcheck.options import Options
from qcheck.question.comparison import Comparison
from qcheck.read import read_pair

ANGLES = {
    "generic": lambda random: random.uniform(-7, 7),
    "eighths": lambda random: random.choice([-3, -1, 1, 3]) * math.pi / 4,
    "repeated": lambda random: random.choice([0.3, -0.3, 0.6, math.pi / 2 - 0.3]),
    "near Clifford": lambda random: (
        random.randrange(4) * math.pi / 2 + random.choice([-1, 1]) * 10 ** random.uniform(-13, -1)
    ),
}


def network(random, width, count, angle=ANGLES["generic"]):
    """(Pauli, angle) pairs. Some Paulis come up again."""
    labels = []
    while len(labels) < count:
        label = "".join(random.choice("IIXYZ") for _ in range(width))
        if label.strip("I"):
            labels.append(random.choice(labels[-3:]) if labels and random.random() < 0.2 else label)
    return [(Pauli(label), angle(random)) for label in labels]


def _gathered(random, pauli):
    """A Clifford that takes the Pauli to Z on one wire, and that wire."""
    step = QuantumCircuit(pauli.num_qubits)
    wires = [wire for wire in range(pauli.num_qubits) if pauli.x[wire] or pauli.z[wire]]
    for wire in wires:
        if pauli.x[wire]:
            (step.sx if pauli.z[wire] else step.h)(wire)
    random.shuffle(wires)
    while len(wires) > 1:
        step.cx(wires.pop(), random.choice(wires))
    return step, wires[0]


def synthesised(random, rotations, lazily):
    """Each rotation's Clifford is undone at once, or `lazily`, all of them at the end."""
    circuit = QuantumCircuit(rotations[0][0].num_qubits)
    frame = Clifford(circuit)
    for pauli, angle in rotations:
        seen = pauli.evolve(frame, frame="s") if lazily else pauli
        step, wire = _gathered(random, seen)
        circuit.compose(step, inplace=True)
        circuit.rz(-angle if seen.evolve(step, frame="s").phase else angle, wire)
        if lazily:
            frame = frame.compose(step)
        else:
            circuit.compose(step.inverse(), inplace=True)
    return circuit.compose(frame.adjoint().to_circuit())


def blurred(circuit, level=2):
    """Resynthesis leaves arbitrary single-wire gates around the blocks. Swaps stay in the circuit."""
    basis = ["cz", "rz", "sx", "x"]
    return transpile(circuit, basis_gates=basis, optimization_level=level, routing_method="none", seed_transpiler=0)


def rewritten_pair(random, width, count, angle=ANGLES["generic"]):
    rotations = network(random, width, count, angle)
    return synthesised(random, rotations, False), blurred(synthesised(random, rotations, True))


def spliced(circuit, index, remove=0, gate=None, wires=()):
    edited = circuit.copy_empty_like()
    for place, instruction in enumerate(circuit.data):
        if place == index and gate:
            edited.append(gate, wires)
        if not index <= place < index + remove:
            edited.append(instruction)
    return edited


def comparison(a, b, **boundary):
    return Comparison(*map(lower, read_pair(a, b, Options(), Budget())), **boundary)


def evidence(compared, tolerance=1e-7):
    found = decide(compared, Budget(), SECOND, tolerance)
    if found.low <= tolerance < found.high:
        other = decide_otherwise(compared, Budget(), SECOND, tolerance)
        return min(found, other, key=lambda each: (each.high, -each.low, not each.sites))
    return found
