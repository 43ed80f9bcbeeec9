import json
from functools import partial

import cirq
import networkx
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
        "qcheck.passes.trail.check_sources", lambda *_: Result(verdict="undecided", original="", candidate="")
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
    "circuit, passes",
    [
        ("a.qasm", []),
        (sample(), [tket.SynthesiseTket()]),
        (Circuit(1), [Nudge()]),
        (sample(), [Nudge]),
        *((circuit, [str]) for circuit in (sample(), Circuit(1), cirq.Circuit())),
    ],
)
def test_mismatched_arguments(circuit, passes):
    with pytest.raises(qcheck.InputError):
        qcheck.find_breaking_pass(circuit, passes)


def test_the_input_and_output_reproduce_the_failure():
    staged = manager(1)
    staged.post_routing = PassManager([DropLastCnot()])
    found = qcheck.find_breaking_pass(sample(), staged)
    assert found.input.count_ops()["cx"] == found.output.count_ops()["cx"] + 1
    assert qcheck.check(sample(), found.input) and qcheck.check(found.input, found.output).verdict == "not_equivalent"
    assert repr(found) == f"<BreakingPass not_equivalent: pass {found.index}, 'DropLastCnot'>"
    assert json.loads(json.dumps(found.to_dict()))["name"] == "DropLastCnot" and "<svg" in found._repr_html_()


def test_functions_among_qiskit_passes_keep_track_of_layouts():
    def flip_in_place(circuit):
        circuit.x(0)

    circuit = sample()
    sound = [QuantumCircuit.decompose, manager(2, 5), QuantumCircuit.copy, manager(1, 6).run, qiskit.RemoveBarriers()]
    assert qcheck.find_breaking_pass(circuit, sound) is None
    found = qcheck.find_breaking_pass(circuit, [*sound, flip_in_place])
    assert (found.name, len(found.output) - len(found.input), circuit) == ("flip_in_place", 1, sample())


def test_functions_on_tket_circuits_and_on_text():
    def add_x(circuit):
        return circuit.X(0)

    found = qcheck.find_breaking_pass(Circuit(2).H(0).CX(0, 1), [tket.SynthesiseTket(), Circuit.copy, add_x])
    assert (found.name, found.index, found.output.n_gates - found.input.n_gates) == ("add_x", 2, 1)
    text = "OPENQASM 2.0; qreg q[1]; s q[0];"
    found = qcheck.find_breaking_pass(text, [lambda it: it + "x q[0]; x q[0];", lambda it: it.replace("s q", "t q")])
    assert found.index == 1 and "s q" in found.input and "t q" in found.output


def test_cirq_transformers():
    def drop_last_moment(circuit):
        return circuit[:-1]

    a, b, c, idle = cirq.LineQubit.range(4)
    circuit = cirq.Circuit(cirq.H(a), cirq.CX(a, b), cirq.CX(b, c), cirq.CX(c, a), cirq.T(a), cirq.Z(idle) ** 1e-12)
    routers = [cirq.RouteCQC(networkx.path_graph(cirq.GridQubit.rect(1, width))) for width in (4, 5)]
    to_cz = partial(cirq.optimize_for_target_gateset, gateset=cirq.CZTargetGateset())
    sound = [cirq.drop_negligible_operations, routers[0], cirq.eject_z, routers[1], to_cz]
    assert qcheck.find_breaking_pass(circuit, sound) is None
    found = qcheck.find_breaking_pass(circuit.freeze(), [*sound, drop_last_moment, cirq.align_left])
    assert (found.name, found.index, found.output) == ("drop_last_moment", 5, found.input[:-1])


@pytest.mark.parametrize("block", ["if_test", "while_loop", "for_loop"])
def test_a_fault_inside_a_block(block):
    class DropTInBlocks(TransformationPass):
        def run(self, dag):
            for node in dag.control_flow_op_nodes():
                bodies = [qiskit.FilterOpNodes(lambda each: each.name != "t")(body) for body in node.op.blocks]
                dag.substitute_node(node, node.op.replace_blocks(bodies))
            return dag

    circuit = QuantumCircuit(3, 1)
    circuit.h(0)
    circuit.measure(0, 0)
    with getattr(circuit, block)(range(3) if block == "for_loop" else (0, 1)):
        circuit.t(1)
        circuit.cx(1, 2)
        circuit.cx(0, 2)
        circuit.cx(0, 1)
        circuit.h(0)
        circuit.measure(0, 0)
    basis = ["rz", "sx", "cx", "if_else", "while_loop", "for_loop"]
    staged = preset(1, coupling_map=CouplingMap.from_line(4), basis_gates=basis, seed_transpiler=1)
    assert qcheck.find_breaking_pass(circuit, staged) is None
    staged.post_routing = PassManager([DropTInBlocks()])
    found = qcheck.find_breaking_pass(circuit, staged)
    assert (found.name, found.result.verdict) == ("DropTInBlocks", "not_equivalent")


def test_the_total_timeout_stops_the_pipeline(monkeypatch):
    clock, ran = [0.0], []
    monkeypatch.setattr("qcheck.passes.trail.Budget.seconds_left", lambda _: 100 - clock[0])

    def slow(circuit):
        clock[0] += 60
        ran.append(circuit)

    found = qcheck.find_breaking_pass(sample(), [slow] * 5, total_timeout=100)
    assert (found.index, found.result.verdict, len(ran)) == (1, "undecided", 2)
    assert "total_timeout=100 ran out at pass 1, slow" in str(found)
    with pytest.raises(qcheck.InputError, match="total_timeout cannot be 0"):
        qcheck.find_breaking_pass(sample(), [], total_timeout=0)
