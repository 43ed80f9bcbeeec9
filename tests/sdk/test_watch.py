"""The watch on real passes. tests/plugin has its part in pytest."""

from functools import partial

import cirq
import networkx
import pytest
import pytket
from pytket import passes as tket
from pytket.architecture import Architecture
from pytket.predicates import CompilationUnit
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import QFTGate
from qiskit.converters import circuit_to_dag
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import AnalysisPass, CouplingMap, Layout, PassManager, PropertySet, TransformationPass
from qiskit.transpiler import generate_preset_pass_manager as preset
from qiskit.transpiler import passes as qiskit

import qcheck
from qcheck.options import Options
from qcheck.watch import cirq_hook, qiskit_hook, tket_hook
from qcheck.watch.allowances import parse_rule
from qcheck.watch.watcher import Watcher

LINE = CouplingMap.from_line(4)
DEVICE = GenericBackendV2(6, coupling_map=CouplingMap.from_line(6), control_flow=True, seed=1)


@pytest.fixture
def watcher(monkeypatch):
    watcher = Watcher(Options(), [])
    for hook in qiskit_hook, tket_hook, cirq_hook:
        hook.install(watcher, monkeypatch)
    return watcher


def found(watcher):
    """(status, name) for each run that changed something. The presets use FilterOpNodes to remove a barrier."""
    return [each[:2] for each in watcher.take() if each.status != "unchanged" and each.name != "FilterOpNodes"]


def statuses(watcher):
    return {status for status, _ in found(watcher)}


def tangle():
    circuit = QuantumCircuit(4, 2)
    for step, (a, b) in enumerate([(0, 1), (1, 2), (0, 2), (3, 0), (1, 3)]):
        circuit.ry(0.3 + step, a)
        circuit.cx(a, b)
    circuit.swap(0, 3)
    circuit.cp(1e-6, 1, 2)  # which levels 2 and 3 drop
    return circuit


def dynamic():
    circuit = tangle()
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cx(1, 3)
        circuit.cx(2, 3)
    circuit.reset(0)
    circuit.measure(3, 1)
    return circuit


class DropCnot(TransformationPass):
    def run(self, dag):
        dag.remove_op_node(dag.named_nodes("cx")[-1])
        return dag


@pytest.mark.parametrize("level", range(4))
@pytest.mark.parametrize("make", [tangle, dynamic])
def test_presets_raise_no_alarm_and_compile_as_before(watcher, monkeypatch, level, make):
    compile = partial(transpile, make(), DEVICE, optimization_level=level, seed_transpiler=1)
    watched = compile()
    assert statuses(watcher) == {"proved"}
    monkeypatch.undo()
    assert compile() == watched and found(watcher) == []


@pytest.mark.parametrize("stage", ["pre_init", "post_layout", "post_optimization"])
def test_only_the_planted_pass_is_blamed(watcher, stage):
    staged = preset(2, DEVICE, seed_transpiler=1)
    setattr(staged, stage, PassManager([DropCnot()]))
    staged.run(dynamic())
    assert [each for each in found(watcher) if each[0] != "proved"] == [("broken", "DropCnot")]


def test_passes_that_are_run_by_hand_with_a_layout_that_is_applied_late(watcher):
    circuit, properties = tangle(), PropertySet()
    dag, layout = circuit_to_dag(circuit), Layout.from_intlist([2, 0, 5, 1], *circuit.qregs)
    steps = [qiskit.SetLayout(layout), qiskit.Decompose(), qiskit.FullAncillaAllocation(DEVICE.coupling_map)]
    for step in [*steps, qiskit.EnlargeWithAncilla(), qiskit.ApplyLayout(), qiskit.BasicSwap(DEVICE.coupling_map)]:
        step.property_set = properties
        dag = step.run(dag) or dag
    assert found(watcher) == [("proved", n) for n in ("Decompose", "EnlargeWithAncilla", "ApplyLayout", "BasicSwap")]


def test_faults_in_the_layout_alone(watcher):
    class ForgetRouting(AnalysisPass):
        def run(self, dag):
            self.property_set["final_layout"] = None

    class ApplyNothing(qiskit.ApplyLayout):
        def run(self, dag):
            return dag

    circuit = tangle()
    PassManager([qiskit.BasicSwap(LINE), ForgetRouting()]).run(circuit)
    PassManager([qiskit.SetLayout([1, 2, 3, 0]), ApplyNothing()]).run(circuit)
    assert found(watcher) == [("proved", "BasicSwap"), ("broken", "ForgetRouting"), ("broken", "ApplyNothing")]


def test_an_inner_pass_is_blamed_only_for_a_fault_that_shows(watcher):
    class Outer(TransformationPass):
        def run(self, dag):
            return DropCnot().run(qiskit.Decompose("swap").run(dag))

    class OnlyLooks(TransformationPass):
        def run(self, dag):
            DropCnot().run(circuit_to_dag(tangle()))
            return dag

    PassManager([OnlyLooks(), Outer()]).run(tangle())
    assert [each[:3] for each in watcher.take()] == [
        ("unchanged", "OnlyLooks", ""),
        ("broken", "DropCnot", "inside Outer"),
    ]


def test_a_pass_that_runs_itself_in_an_inner_pass_manager(watcher):
    class Recursive(TransformationPass):
        def run(self, dag):
            if dag.size():
                PassManager([self]).run(QuantumCircuit(1))
            return dag

    PassManager([qiskit.BasicSwap(LINE), Recursive()]).run(tangle())
    assert found(watcher) == [("proved", "BasicSwap")]


def test_a_pass_may_remove_idle_qubits(watcher):
    class RemoveFirstQubit(TransformationPass):
        def run(self, dag):
            dag.remove_all_ops_named("x")
            dag.remove_qubits(dag.qubits[0])
            return dag

    circuit = QuantumCircuit(3)
    circuit.cx(1, 2)
    RemoveFirstQubit().run(circuit_to_dag(circuit))
    circuit.x(0)
    RemoveFirstQubit().run(circuit_to_dag(circuit))
    assert [each.status for each in watcher.take()] == ["proved", "broken"]


def test_qiskit_s_deliberate_changes(watcher):
    class RemoveResetInZeroState(qiskit.RemoveResetInZeroState):
        def run(self, dag):
            return DropCnot().run(dag)

    class LightCone(DropCnot):
        """Only a namesake."""

    circuit = QuantumCircuit(2, 1)
    circuit.reset(0)
    circuit.h(0)
    circuit.cx(0, 1)
    circuit.measure(1, 0)
    for step in (
        qiskit.RemoveResetInZeroState(),
        qiskit.RemoveFinalMeasurements(),
        RemoveResetInZeroState(),
        LightCone(),
    ):
        step(circuit)
    assert [status for status, _ in found(watcher)] == ["proved", "exempt", "broken", "broken"]
    transpile(tangle(), basis_gates=["u", "cx"], approximation_degree=0.7)
    assert statuses(watcher) == {"proved", "exempt"}
    circuit.append(QFTGate(2), [0, 1])
    qiskit.HighLevelSynthesis(qiskit.HLSConfig(qft=[("full", {"reverse_qubits": True})]))(circuit)
    assert statuses(watcher) == {"exempt"}


def test_rules_loosen_and_exempt(watcher):
    class Nudge(TransformationPass):
        def run(self, dag):
            circuit = tangle()
            circuit.rz(0.01, 0)
            return circuit_to_dag(circuit)

    outcomes = {"Other": "broken", "Nud*": "exempt", "Nudge tolerance=0.006": "proved", "* tolerance=0.004": "broken"}
    for line, status in outcomes.items():
        watcher.rules = [parse_rule(line)]
        Nudge()(tangle())
        assert found(watcher) == [(status, "Nudge")]


def test_a_pass_that_raises_or_is_given_no_circuit(watcher):
    class Echo(TransformationPass):
        def run(self, dag):
            return dag

    with pytest.raises(IndexError):
        DropCnot()(QuantumCircuit(1))
    assert Echo().run("text") == "text"
    DropCnot()(tangle())
    assert found(watcher) == [("unreadable", "Echo"), ("broken", "DropCnot")]


def tket_tangle():
    return pytket.Circuit(4).H(0).CX(0, 1).CX(1, 2).T(2).CX(0, 2).SWAP(0, 3).Rx(0.3, 0).CX(3, 1).CX(2, 3)


@pytest.mark.parametrize("wrap", [pytket.Circuit.copy, CompilationUnit])
def test_tket_names_the_member_of_a_sequence(watcher, monkeypatch, wrap):
    mapping = tket.DefaultMappingPass(Architecture([(node, node + 1) for node in range(5)]))
    broken = tket.CustomPass(lambda circuit: circuit.copy().X(circuit.qubits[0]), "AddX")
    steps = [tket.CliffordSimp(), mapping, broken, tket.RepeatPass(tket.RemoveRedundancies()), tket.RoundAngles(2)]
    watched, unwatched = wrap(tket_tangle()), wrap(tket_tangle())
    assert tket.SequencePass(steps, strict=False).apply(watched) is True
    runs = found(watcher)
    assert [each for each in runs if each[0] != "proved"] == [("broken", "AddX"), ("exempt", "RoundAngles")]
    assert ("proved", "RoutingPass") in runs
    monkeypatch.undo()
    tket.SequencePass(steps, strict=False).apply(unwatched)
    assert getattr(watched, "circuit", watched) == getattr(unwatched, "circuit", unwatched)


def test_tket_keeps_a_test_s_callbacks_and_honours_created_qubits(watcher):
    circuit, seen = pytket.Circuit(2).CX(0, 1).H(0), []
    circuit.qubit_create(circuit.qubits[0])
    without_cnot = tket.CustomPass(lambda _: pytket.Circuit(2).H(0), "Simplify")
    without_cnot.apply(circuit, lambda *_: seen.append("before"), lambda *_: seen.append("after"))
    without_cnot.apply(pytket.Circuit(2).CX(0, 1).H(0))
    assert seen == ["before", "after"] and found(watcher) == [("proved", "Simplify"), ("broken", "Simplify")]


def test_a_custom_tket_pass_may_rename_qubits(watcher):
    def reverse_names(circuit):
        circuit.rename_units({qubit: pytket.Qubit("z", 3 - k) for k, qubit in enumerate(circuit.qubits)})
        return circuit

    tket.CustomPass(reverse_names, "Sound").apply(tket_tangle())
    tket.CustomPass(lambda circuit: reverse_names(circuit.T(0)), "Broken").apply(tket_tangle())
    assert found(watcher) == [("proved", "Sound"), ("broken", "Broken")]
    with pytest.raises(qcheck.InputError, match="reverse_names renamed qubits"):
        qcheck.find_breaking_pass(tket_tangle(), reverse_names)


def test_a_panic_while_copying_never_reaches_the_test(watcher, monkeypatch):
    class PanicException(BaseException):
        pass

    def panic(*_):
        raise PanicException

    monkeypatch.setattr(qiskit_hook, "Snapshot", panic)
    DropCnot()(tangle())
    assert found(watcher) == [("unreadable", "DropCnot")]


def test_cirq_transformers(watcher):
    @cirq.transformer
    def drop_first_moment(circuit, *, context=None):
        return circuit[1:]

    class Gateset(cirq.CZTargetGateset):
        postprocess_transformers = [drop_first_moment]

    a, b, c = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(cirq.H(a), cirq.CX(a, b), cirq.T(b), cirq.CX(b, c), cirq.CX(c, a), cirq.measure(a, b))
    routed = cirq.RouteCQC(networkx.path_graph(cirq.GridQubit.rect(1, 4)))(circuit)
    cirq.optimize_for_target_gateset(routed, gateset=cirq.CZTargetGateset())
    cirq.defer_measurements(circuit)
    cirq.expand_composite(circuit.with_noise(cirq.depolarize(0.1)))
    cirq.optimize_for_target_gateset(circuit, gateset=Gateset())
    assert found(watcher) == [
        ("proved", "RouteCQC"),
        ("proved", "optimize_for_target_gateset"),
        ("exempt", "defer_measurements"),
        ("unreadable", "expand_composite"),
        ("broken", "drop_first_moment"),
    ]
