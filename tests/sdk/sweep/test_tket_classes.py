from contextlib import suppress

import numpy as np
import pytest
import sympy
from pytket import Circuit, OpType
from pytket import circuit as tk
from pytket.pauli import Pauli
from pytket.qasm import circuit_to_qasm_str
from pytket.tableau import UnitaryTableau, UnitaryTableauBox
from sweeping import ANGLES, assert_export, assert_object, assert_refused, unitary, words

X, Y, Z = Pauli.X, Pauli.Y, Pauli.Z
RY, H = tk.Op.create(OpType.Ry, 0.3), tk.Op.create(OpType.H)
A = sympy.Symbol("a")
BOXES = {
    "CircBox": lambda: tk.CircBox(Circuit(2).H(0).CX(0, 1).add_phase(0.3)),
    "Unitary1qBox": lambda: tk.Unitary1qBox(unitary(1)),
    "Unitary2qBox": lambda: tk.Unitary2qBox(unitary(2)),
    "Unitary3qBox": lambda: tk.Unitary3qBox(unitary(3)),
    "ExpBox": lambda: tk.ExpBox(unitary(2) + unitary(2).conj().T, 0.3),
    "PauliExpBox": lambda: tk.PauliExpBox([X, Y, Z], 0.3),
    "PauliExpPairBox": lambda: tk.PauliExpPairBox([X, Y], 0.3, [Z, Y], 0.7),
    "PauliExpCommutingSetBox": lambda: tk.PauliExpCommutingSetBox([([X, X], 0.3), ([Z, Z], 0.7)]),
    "TermSequenceBox": lambda: tk.TermSequenceBox([([X, X], 0.3), ([Z, Y], 0.7)]),
    "QControlBox": lambda: tk.QControlBox(RY, 2, [False, True]),
    "CustomGate": lambda: tk.CustomGate(tk.CustomGateDef.define("g", Circuit(2).CRz(A, 1, 0), [A]), [0.3]),
    "PhasePolyBox": lambda: tk.PhasePolyBox(Circuit(2).CX(0, 1).Rz(0.3, 1)),
    "ToffoliBox": lambda: tk.ToffoliBox(
        {(False, False): (True, True), (True, True): (False, True), (False, True): (False, False)},
        tk.ToffoliBoxSynthStrat.Matching,
    ),
    "MultiplexorBox": lambda: tk.MultiplexorBox({(False, True): RY, (True, True): H}),
    "MultiplexedRotationBox": lambda: tk.MultiplexedRotationBox([0.1, 0.2, 0.4, 0.8], OpType.Ry),
    "MultiplexedU2Box": lambda: tk.MultiplexedU2Box({(False, True): RY, (True, True): H}),
    "MultiplexedTensoredU2Box": lambda: tk.MultiplexedTensoredU2Box({(False,): [RY, H], (True,): [H, RY]}),
    "StatePreparationBox": lambda: tk.StatePreparationBox(unitary(2)[0]),
    "DiagonalBox": lambda: tk.DiagonalBox(np.exp(1j * np.arange(4) ** 2)),
    "UnitaryTableauBox": lambda: UnitaryTableauBox(UnitaryTableau(Circuit(2).H(0).CX(0, 1).S(1))),
    "ConjugationBox": lambda: tk.ConjugationBox(H, RY),
}
NO_GATES = words(
    python_cannot_make_one="CliffBox",
    a_vertex_of_the_graph="Input Output Create Discard ClInput ClOutput WASMInput WASMOutput RNGInput RNGOutput",
    tested_with_the_conditions="Barrier Measure Reset Conditional SetBits CopyBits RangePredicate MultiBit ClExpr "
    "ExplicitPredicate ExplicitModifier ClassicalTransform ClassicalExpBox",
    refused_as_outside_the_circuit="WASM RNGSeed RNGBound RNGIndex RNGNum JobShotNum Label Branch Goto Stop",
    refused_as_not_unitary="Collapse DummyBox ProjectorAssertionBox StabiliserAssertionBox",
)
NAMES = [name for name in OpType.__members__ if name not in NO_GATES]


def example(name):
    """A gate has as many angles as TKET will take."""
    if name in BOXES:
        return Circuit(3).add_gate(box := BOXES[name](), [2, 0, 1][: box.n_qubits])
    for count in range(4):
        with suppress(RuntimeError):
            op = tk.Op.create(getattr(OpType, name), ANGLES[:count])
            width = 3 if name.startswith(("Cn", "NPhased", "PhaseGadget")) else op.n_qubits
            return Circuit(3).add_gate(op.type, ANGLES[:count], [2, 0, 1][:width])
    raise AssertionError(f"no example of {name}")


@pytest.mark.parametrize("name", NAMES)
def test_object(name):
    assert_object(example(name), example(name).get_unitary())


@pytest.mark.parametrize("header", ["qelib1", "hqslib1"])
@pytest.mark.parametrize("name", NAMES)
def test_export(name, header):
    circuit = example(name)
    assert_export(lambda: circuit_to_qasm_str(circuit, header=header), circuit.get_unitary())


def test_what_is_not_unitary_is_refused():
    if hasattr(OpType, "Collapse"):
        assert_refused(Circuit(1).add_gate(OpType.Collapse, [0]), "Collapse")
    assert_refused(Circuit(1).add_assertion(tk.ProjectorAssertionBox(np.diag([1, 0])), [0]), "AssertionBox")
