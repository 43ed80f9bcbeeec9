"""The state-vector and dense stages beside Qiskit Aer, on circuits that entangle every qubit.

Both run in this process, in double precision, on the same number of threads, and Aer fuses gates as it does by default.
Reading and compiling are not timed. Exits 1 if the two disagree on a probability or on a unitary.
"""

import os
import random
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import circuits
import numpy as np
from measure import finish, parser_for, print_table, progress
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import RYYGate

from qcheck.budget import Budget, Reach
from qcheck.circuit.ops import Ops
from qcheck.native.ops import lower
from qcheck.native.peel import Peel, apply_ops
from qcheck.options import Options
from qcheck.read import read_circuit

GATES = [*qasm2.LEGACY_CUSTOM_INSTRUCTIONS, qasm2.CustomInstruction("ryy", 1, 2, RYYGate, builtin=True)]


def random_pairs(width: int, depth: int) -> Iterator[str]:
    """As in quantum volume: each layer pairs the qubits at random."""
    rng = random.Random(width)
    for _ in range(depth):
        order = rng.sample(range(width), width)
        for pair in zip(order[::2], order[1::2], strict=False):
            for _ in range(3):
                yield from (circuits.gate(f"u3{tuple(rng.uniform(-3, 3) for _ in range(3))}", wire) for wire in pair)
                yield circuits.gate("cx", *pair)


def families(width: int) -> dict[str, QuantumCircuit]:
    turns = [circuits.gate(f"ry({0.3 + wire / 10})", wire) for wire in range(width)]
    entangled = turns + [circuits.gate("cx", wire, wire + 1) for wire in range(width - 1)]
    bodies = {
        "random pairs": [*random_pairs(width, 12)],
        "Fourier transform": entangled + circuits.qft(width).splitlines()[3:],
        "spin chain": turns + circuits.spin_chain(width, 6).splitlines()[3:],
    }
    return {
        name: qasm2.loads(circuits.program(width, body), custom_instructions=GATES) for name, body in bodies.items()
    }


def our_probability(ops: Ops) -> float | None:
    with Peel(Budget(), ops, Ops(ops.width), False) as peel:
        return peel.simulate(0, "0" * ops.width, Reach(widest=ops.width)).probability("0" * ops.width)


def aer_probability(aer: Any, circuit: QuantumCircuit) -> float:
    circuit = circuit.copy()
    circuit.save_amplitudes_squared([0])
    return aer(method="statevector").run(circuit, shots=1).result().data()["amplitudes_squared"][0]


def our_unitary(ops: Ops) -> np.ndarray:
    columns = np.eye(2**ops.width, dtype=complex)
    apply_ops(Budget(), ops, columns, 2 * ops.width)
    return columns.T


def aer_unitary(aer: Any, circuit: QuantumCircuit) -> np.ndarray:
    circuit = circuit.copy()
    circuit.save_unitary()
    return np.asarray(aer(method="unitary").run(circuit, shots=1).result().get_unitary())


def timed(work: Callable[[], object], repeats: int) -> tuple[float, float, object]:
    """The fastest run's seconds, those of all its threads together, and its answer. One of over 2 s is not repeated."""
    runs = []
    while len(runs) < repeats and not (runs and runs[0][0] > 2):
        wall, processor = time.perf_counter(), time.process_time()
        answer = work()
        runs.append((time.perf_counter() - wall, time.process_time() - processor, answer))
    return min(runs, key=lambda run: run[0])


def main() -> int:
    parser = parser_for(__doc__, timeout=0)
    parser.add_argument("--qubits", type=int, nargs="+", default=[20, 24], help="the widths of the state vectors")
    parser.add_argument("--threads", type=int, default=2, help="for each simulator (default %(default)s)")
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = str(arguments.threads)
    from qiskit_aer import AerSimulator  # it reads that variable as it loads

    tasks = [
        ("state", width, our_probability, aer_probability) for width in ([14] if arguments.quick else arguments.qubits)
    ]
    tasks.append(("unitary", 6 if arguments.quick else 10, our_unitary, aer_unitary))

    rows, agree = [], True
    for task, width, ours, theirs in tasks:
        for name, circuit in families(width).items():
            *our_times, found = timed(partial(ours, lower(read_circuit(circuit, Options()))), arguments.repeats)
            *aer_times, expected = timed(partial(theirs, AerSimulator, circuit), arguments.repeats)
            agree &= bool(np.allclose(found, expected, rtol=1e-6, atol=1e-12 if task == "unitary" else 1e-20))
            rows.append([f"{name}, {task}", width, circuit.size(), *our_times, *aer_times])
            progress(*rows[-1])
    print_table(["circuit", "qubits", "gates", "qcheck s", "qcheck CPU s", "Aer s", "Aer CPU s"], rows)
    finish(arguments, rows)
    return not agree


if __name__ == "__main__":
    sys.exit(main())
