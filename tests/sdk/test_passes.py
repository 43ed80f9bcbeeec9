import pytest
from pytket import Circuit, OpType
from pytket import passes as tket
from pytket.architecture import Architecture
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate, RZGate
from qiskit.transpiler import AnalysisPass, CouplingMap, Layout, PassManager, TransformationPass
from qiskit.transpiler import generate_preset_pass_manager as preset
from qiskit.transpiler import passes as qiskit

import qcheck
from qcheck.result import Result


class DropLastCnot(TransformationPass):
    def run(self, dag):
        dag.remove_op_node(dag.named_nodes("cx")[-1])
        return dag


class Nudge(TransformationPass):
    def run(self, dag):
        dag.apply_operation_back(RZGate(8e-8), dag.qubits[:1])
        return dag


class ForgetRouting(AnalysisPass):
    def run(self, dag):
        self.property_set["final_layout"] = None


class ApplyQuietly(TransformationPass):
    def run(self, dag):
        inner = qiskit.ApplyLayout()
        inner.property_set = self.property_set
        return inner.run(dag)


def sample(measured=False):
    circuit = QuantumCircuit(4)
    for step, (a, b) in enumerate([(0, 1), (1, 2), (0, 2), (3, 0), (1, 3), (2, 3)]):
        circuit.ry(0.3 + step, a)
        circuit.cx(a, b)
        if step in (2, 3):
            circuit.swap(step, 1)
    if measured:
        circuit.measure_all()
    return circuit


def manager(level, width=6, **settings):
    return preset(
        level, coupling_map=CouplingMap.from_line(width), basis_gates=["rz", "sx", "cx"], seed_transpiler=1, **settings
    )


@pytest.mark.parametrize("level", [0, 1, 2, 3])
@pytest.mark.parametrize(
    "measured, settings",
    [
        (False, {}),
        (True, {}),
        (False, {"width": 4}),
        (False, {"width": 4, "initial_layout": [2, 0, 3, 1]}),
        (False, {"layout_method": "dense", "routing_method": "basic"}),
    ],
)
def test_preset_pass_managers_raise_no_alarm(level, measured, settings):
    assert qcheck.find_breaking_pass(sample(measured), manager(level, **settings)) is None


@pytest.mark.parametrize("stage", ["pre_init", "pre_layout", "post_routing", "post_optimization"])
def test_the_broken_pass_is_named_in_any_stage(stage):
    staged, names = manager(2), []
    setattr(staged, stage, PassManager([DropLastCnot()]))
    staged.run(sample(), callback=lambda pass_, **_: names.append(pass_.name()))
    found = qcheck.find_breaking_pass(sample(), staged)
    assert (found.name, names[found.index], found.result.verdict) == ("DropLastCnot", "DropLastCnot", "not_equivalent")
    assert "DropLastCnot, breaks the circuit" in str(found)


def test_an_analysis_pass_that_spoils_the_layout():
    staged = manager(1)
    staged.post_routing = PassManager([ForgetRouting()])
    assert qcheck.find_breaking_pass(sample(), staged).name == "ForgetRouting"


def test_a_layout_applied_by_a_pass_of_ones_own():
    circuit = sample()
    layout = Layout.from_intlist([1, 2, 3, 0], *circuit.qregs)
    assert qcheck.find_breaking_pass(circuit, [qiskit.SetLayout(layout), ApplyQuietly()]) is None


def test_a_pass_may_borrow_clean_ancillas():
    class UseAncilla(TransformationPass):
        def run(self, dag):
            dag.apply_operation_back(CXGate(), [dag.qubits[5], dag.qubits[0]])
            return dag

    staged = manager(0)
    staged.post_routing = PassManager([UseAncilla()])
    assert qcheck.find_breaking_pass(sample(), staged).name == "UseAncilla"
    assert qcheck.find_breaking_pass(sample(), staged, clean_ancillas=True) is None


def test_small_errors_add_up():
    assert qcheck.find_breaking_pass(sample(), [Nudge(), Nudge()]) is None
    assert qcheck.find_breaking_pass(sample(), [Nudge(), Nudge(), Nudge(), Nudge()]).index == 2


def test_undecided_is_not_a_pass(monkeypatch):
    monkeypatch.setattr(
        "qcheck.passes.check_sources", lambda *_: Result(verdict="undecided", original="", candidate="")
    )
    found = qcheck.find_breaking_pass(sample(), [Nudge(), Nudge()])
    assert (found.index, found.result.verdict) == (0, "undecided")


def test_tket_passes():
    def without_rz(circuit):
        result = Circuit()
        for qubit in circuit.qubits:
            result.add_qubit(qubit)
        for command in circuit.get_commands():
            if command.op.type != OpType.Rz:
                result.add_gate(command.op, command.args)
        return result

    circuit = Circuit(4).H(0).CX(0, 1).CX(1, 2).T(2).CX(0, 2).SWAP(0, 3).Rx(0.3, 0).CX(0, 1).CX(3, 1).CX(2, 3)
    before = circuit.copy()
    mapping = tket.DefaultMappingPass(Architecture([(node, node + 1) for node in range(5)]))
    rebase = tket.AutoRebase({OpType.Rz, OpType.SX, OpType.CX})
    sound = [tket.FullPeepholeOptimise(), mapping, tket.RepeatPass(tket.RemoveRedundancies()), rebase]
    assert qcheck.find_breaking_pass(circuit, sound) is None
    broken = tket.SequencePass([*sound, tket.CustomPass(without_rz, "NoRz"), tket.RemoveRedundancies()], strict=False)
    assert qcheck.find_breaking_pass(circuit, broken).name == "NoRz"
    assert circuit == before


@pytest.mark.parametrize(
    "circuit, passes", [("a.qasm", []), (sample(), [tket.SynthesiseTket()]), (Circuit(1), [Nudge()])]
)
def test_mismatched_arguments(circuit, passes):
    with pytest.raises(qcheck.InputError):
        qcheck.find_breaking_pass(circuit, passes)
