"""Checks every find of fuzzing.py again, with the SDK's own matrix for each gate and nothing of qcheck.

    python benchmarks/confirm.py finds/cirq.pickle

Both circuits run on one random state, with random values for their symbols. Each measurement splits the run in two.
OpenQASM is read by Qiskit. Exits with 1 if a find does not hold, or cannot be run.
"""

import pickle
import sys
import zlib
from collections import Counter
from typing import NamedTuple

import numpy as np

MOST_WIRES = 16
PROJECTORS = np.diag([1, 0]), np.diag([0, 1])
RESETS = np.diag([1, 0]), np.array([[0, 1], [0, 0]])
SWAP = np.eye(4)[[0, 2, 1, 3]]


class Step(NamedTuple):
    matrices: tuple  # one for each outcome. The first wire is the most significant.
    wires: tuple
    bit: object = None  # gets the number of the outcome
    condition: tuple = ()  # (bit, value)


def value_of(symbol):
    return np.random.default_rng(zlib.crc32(str(symbol).encode())).uniform(0.3, 1.3)


def qiskit_steps(circuit):
    from qiskit import qasm2, qasm3

    if isinstance(circuit, str) and "OPENQASM 2" in circuit:
        circuit = qasm2.loads(circuit, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    elif isinstance(circuit, str):
        circuit = qasm3.loads(circuit)
    layout, wires = circuit.layout, list(range(circuit.num_qubits))
    initial, final = (layout.initial_index_layout(), layout.final_index_layout(False)) if layout else (wires, wires)
    names = [initial.index(wire) for wire in wires]
    bound = circuit.assign_parameters({symbol: value_of(symbol) for symbol in circuit.parameters})
    yield from qiskit_block(bound, names, range(circuit.num_clbits), ())
    held = [final.index(wire) for wire in initial]
    for wire in wires:
        if (other := held.index(wire)) != wire:
            held[wire], held[other] = held[other], held[wire]
            yield Step((SWAP,), (wire, other))


def qiskit_block(circuit, wires, bits, condition):
    from qiskit.quantum_info import Operator

    names = dict(zip([*circuit.qubits, *circuit.clbits], [*wires, *bits], strict=True))
    for each in circuit.data:
        on, written = tuple(names[qubit] for qubit in each.qubits), [names[bit] for bit in each.clbits]
        if each.name == "if_else":
            (body,), (target, value) = each.operation.blocks, each.operation.condition
            tested = list(target) if hasattr(target, "size") else [target]
            more = tuple((names[bit], int(value) >> k & 1) for k, bit in enumerate(tested))
            yield from qiskit_block(body, on, written, condition + more)
        elif each.name in ("measure", "reset"):
            yield Step(PROJECTORS if written else RESETS, on, *written or [None], condition)
        elif each.name != "barrier" and len(on) > 8:
            yield from qiskit_block(each.operation.definition, on, written, condition)
        elif each.name != "barrier":
            yield Step((Operator(each.operation).data,), on[::-1], None, condition)


def tket_steps(circuit):
    from pytket import Circuit

    circuit = circuit.copy()
    circuit.replace_implicit_wire_swaps()
    circuit.symbol_substitution({symbol: value_of(symbol) for symbol in circuit.free_symbols()})
    for command in circuit.get_commands():
        op, units, condition = command.op, command.args, ()
        while op.type.name == "Conditional":
            condition += tuple((bit, op.value >> k & 1) for k, bit in enumerate(units[: op.width]))
            op, units = op.op, units[op.width :]
        if op.type.name in ("Measure", "Reset"):
            yield Step(PROJECTORS if units[1:] else RESETS, (units[0],), *units[1:] or [None], condition)
        elif op.type.name not in ("Barrier", "Phase"):
            alone = Circuit(len(units)).add_gate(op, list(range(len(units))))
            yield Step((alone.get_unitary(),), tuple(units), None, condition)


def cirq_steps(circuit):
    import cirq

    bound = cirq.resolve_parameters(circuit, {name: value_of(name) for name in cirq.parameter_names(circuit)})
    for op in bound.all_operations():
        # The fuzzer tests a key for 1, or writes an equation that tests it for 0.
        condition = tuple((str(test.keys[0]), isinstance(test, cirq.KeyCondition)) for test in op.classical_controls)
        op = op.without_classical_controls()
        if isinstance(op.gate, cirq.MeasurementGate):
            yield Step(PROJECTORS[:: -1 if any(op.gate.invert_mask) else 1], op.qubits, op.gate.key, condition)
        else:
            yield Step(cirq.kraus(op), op.qubits, None, condition)


def outcomes(steps, wires, state):
    """For each set of bits that are 1, the states that end with it. A state's squared norm is its probability."""
    runs = [(frozenset(), state)]
    for step in steps:
        axes, after = [wires.index(wire) for wire in step.wires], []
        for ones, state in runs:
            if any((bit in ones) != value for bit, value in step.condition):
                after.append((ones, state))
                continue
            front = np.moveaxis(state, axes, range(len(axes)))
            for outcome, matrix in enumerate(step.matrices):
                new = (matrix @ front.reshape(len(matrix), -1)).reshape(front.shape)
                written = ones if step.bit is None else ones | {step.bit} if outcome else ones - {step.bit}
                after += [(written, np.moveaxis(new, range(len(axes)), axes))] * bool(np.linalg.norm(new) > 1e-12)
        runs = after
    return {key: [state.ravel() for ones, state in runs if ones == key] for key in {ones for ones, _ in runs}}


def gap(original, candidate):
    """The Frobenius distance between the two mixed states that come out, or None if there are too many wires."""
    reader = {"pytket": tket_steps, "cirq": cirq_steps}.get(type(original).__module__.split(".")[0], qiskit_steps)
    sides = list(reader(original)), list(reader(candidate))
    wires = list({wire: None for steps in sides for step in steps for wire in step.wires})
    if len(wires) > MOST_WIRES:
        return None
    real, imaginary = np.random.default_rng(0).normal(size=(2, *[2] * len(wires)))
    state = (real + 1j * imaginary) / np.linalg.norm(real + 1j * imaginary)
    a, b = (outcomes(steps, wires, state) for steps in sides)
    total = 0.0
    for key in a.keys() | b.keys():
        signs = [1] * len(a.get(key, [])) + [-1] * len(b.get(key, []))
        small = np.linalg.qr(np.array(a.get(key, []) + b.get(key, [])).T, mode="r")
        total += np.linalg.norm(small * signs @ small.conj().T) ** 2
    return total**0.5


def main(path):
    counts = Counter()
    with open(path, "rb") as file:
        while file.peek(1):
            name, original, candidate, result = pickle.load(file)
            try:
                found = gap(original, candidate)
            except Exception as error:
                counts[name, f"NOT RUN, for {error!r}"[:150]] += 1
                continue
            # qcheck's distance is that of the worst input. A random one shows a part of it.
            word = "too wide" if found is None else "holds" if found > result["tolerance"] / 20 else "DOES NOT HOLD"
            counts[name, word] += 1
            if word == "DOES NOT HOLD":
                print(f"{name}: {found:.2g} against {result['distance_bound']}\n{original}\n{candidate}\n")
    for (name, word), count in counts.items():
        print(f"{name}: {count} {word}")
    return any("NOT" in word for _, word in counts)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
