"""The pipelines that fuzzing.py tests: for each SDK, a name -> (a function, the options of its check)."""

import math
import re
from functools import partial

ROUGH = {"tolerance": 1e-3}  # these SDKs all drop small angles on purpose


def qiskit_preset(circuit, level, basis, routed=False, **more):
    from qiskit import transpile
    from qiskit.transpiler import CouplingMap

    line = CouplingMap.from_line(circuit.num_qubits + 1) if routed else None
    settings = {"optimization_level": level, "basis_gates": basis, "coupling_map": line, "seed_transpiler": 0}
    return transpile(circuit, qubits_initially_zero=False, **settings, **more)


def qiskit_pass(circuit, name):
    from qiskit.transpiler import PassManager, passes

    return PassManager([getattr(passes, name)()]).run(circuit)


def qiskit_pipelines():
    ibm, other = ["rz", "sx", "x", "cx", "if_else"], ["rx", "ry", "rz", "rzz", "cz", "if_else"]
    found = {f"level {n}": partial(qiskit_preset, level=n, basis=ibm) for n in (1, 2, 3)}
    found["level 2, routed"] = partial(qiskit_preset, level=2, basis=ibm, routed=True)
    found["level 3, rzz, routed"] = partial(qiskit_preset, level=3, basis=other, routed=True)
    found["level 2, no basis"] = partial(qiskit_preset, level=2, basis=None)
    for name in (
        *(
            "CommutativeCancellation",
            "CommutativeInverseCancellation",
            "CommutativeOptimization",
            "InverseCancellation",
        ),
        *("Optimize1qGates", "OptimizeAnnotated", "RemoveIdentityEquivalent", "OptimizeCliffordT"),
        "RemoveDiagonalGatesBeforeMeasure",
    ):
        found[name] = partial(qiskit_pass, name=name)
    return {name: (function, ROUGH) for name, function in found.items()}


def tket_passes(circuit, names):
    from pytket import passes

    for name in names:
        getattr(passes, name)().apply(circuit)
    return circuit


def tket_pipelines():
    names = (
        *("FullPeepholeOptimise", "SynthesiseTket", "SynthesiseTK", "CliffordSimp", "KAKDecomposition"),
        *("RemoveRedundancies", "CommuteThroughMultis", "PauliSimp", "GreedyPauliSimp", "OptimisePhaseGadgets"),
    )
    found = {name: (partial(tket_passes, names=("DecomposeBoxes", name)), ROUGH) for name in names}
    return {"DecomposeBoxes": (partial(tket_passes, names=("DecomposeBoxes",)), ROUGH)} | found


def cirq_gateset(circuit, name):
    import cirq

    return cirq.optimize_for_target_gateset(circuit, gateset=getattr(cirq, name)())


def cirq_decompose(circuit):
    import cirq

    return cirq.Circuit(cirq.decompose(circuit))


def cirq_transformer(circuit, name, **settings):
    import cirq

    return getattr(cirq, name)(circuit, **settings)


def cirq_pipelines():
    found = {name: partial(cirq_gateset, name=name) for name in ("CZTargetGateset", "SqrtIswapTargetGateset")}
    found["decompose"] = cirq_decompose
    for name in (
        *("eject_phased_paulis", "merge_single_qubit_gates_to_phxz", "drop_negligible_operations"),
        *("stratified_circuit", "unroll_circuit_op"),
    ):
        found[name] = partial(cirq_transformer, name=name, **({"tags_to_check": None} if "unroll" in name else {}))
    found["eject_z"] = partial(cirq_transformer, name="eject_z", eject_parameterized=True)
    found["merge_k_qubit_unitaries"] = partial(cirq_transformer, name="merge_k_qubit_unitaries", k=2)
    return {name: (function, ROUGH) for name, function in found.items()}


def summed(found):
    """PyZX misreads a sum such as 1.0+pi. All but its first pipeline get the value, so that this hides nothing else."""
    decimal, sign, times, over = found.groups()
    return f"{float(decimal) + (sign is not None) * int(f'{sign or 0}{times or 1}') * math.pi / int(over or 1):.15f}"


def pyzx_route(text, name):
    import pyzx

    if name != "to_basic_gates":
        text = re.sub(r"(?<=[(,])(-?\d+\.\d+(?:e-\d+)?)(?:([+-])(?:(\d+)\*)?pi(?:/(\d+))?)?", summed, text)
    circuit = pyzx.Circuit.from_qasm(text).to_basic_gates()
    if name == "full_reduce":
        pyzx.full_reduce(graph := circuit.to_graph())
        circuit = pyzx.extract_circuit(graph)
    elif name == "teleport_reduce":
        circuit = pyzx.Circuit.from_graph(pyzx.teleport_reduce(circuit.to_graph()))
    elif name != "to_basic_gates":
        circuit = getattr(pyzx.optimize, name)(circuit)
    return circuit.to_basic_gates().to_qasm()


def pyzx_pipelines():
    names = "to_basic_gates", "basic_optimization", "full_optimize", "full_reduce", "teleport_reduce"
    unitary = {"features": ["qasm2", "blocks", "registers", "barriers"]}
    return {name: (partial(pyzx_route, name=name), ROUGH | unitary) for name in names}


def pyqasm_route(text, name):
    import pyqasm

    module = pyqasm.loads(text)
    module.unroll()
    if name == "rebase":
        module = module.rebase(pyqasm.elements.BasisSet.ROTATIONAL_CX)
    return pyqasm.dumps(module)


def pyqasm_pipelines():
    return {name: (partial(pyqasm_route, name=name), {}) for name in ("unroll", "rebase")}


# a package -> (the form of its circuits, its pipelines)
COMPILERS = {
    "qiskit": ("qiskit", qiskit_pipelines),
    "pytket": ("tket", tket_pipelines),
    "cirq": ("cirq", cirq_pipelines),
    "pyzx": ("qasm", pyzx_pipelines),
    "pyqasm": ("qasm", pyqasm_pipelines),
}
