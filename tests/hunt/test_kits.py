"""Each SDK's circuits, from drawing to a saved regression test."""

import runpy
from random import Random

import pytest

import qcheck
from qcheck.hunt.draw import Drawer
from qcheck.hunt.fuzzer import make_palette
from qcheck.hunt.kits import kit_named
from qcheck.hunt.sketch import BLOCK, Instruction, Sketch

# Each mishandles the gate T, for as long as BUG is set.
COMPILERS = {
    "qiskit": """
def compile(circuit):
    circuit.data = [step for step in circuit.data if not (BUG and step.name == "t")]
    return circuit
""",
    "tket": """
def compile(circuit):
    for command in circuit.get_commands():
        if BUG and command.op.type.name == "T":
            circuit.S(command.qubits[0])
    return circuit
""",
    "cirq": """
def compile(circuit):
    return circuit.map_operations(lambda op: op**-1 if BUG and str(op.gate) == "T" else op)
""",
    "qasm": """
def compile(text):
    return text.replace("\\nt ", "\\ns ") if BUG else text
""",
}


@pytest.fixture(params=COMPILERS)
def sdk(request):
    pytest.importorskip({"tket": "pytket", "qasm": "qcheck"}.get(request.param, request.param))
    return request.param


def planted(sdk, folder, bug=True):
    (folder / "compiler.py").write_text(f"BUG = {bug}\n{COMPILERS[sdk]}")
    return runpy.run_path(str(folder / "compiler.py"))["compile"]


def run_saved_test(folder):
    (path,) = folder.glob("test_*.py")
    runpy.run_path(str(path))["test_the_compiler_keeps_this_circuit"]()


def test_the_saved_test_fails_until_the_compiler_is_corrected(sdk, tmp_path):
    found = qcheck.fuzz(planted(sdk, tmp_path), sdk=sdk, gates="h,t", features=[], jobs=1)
    folder = found.save(tmp_path / "find")
    assert len(kit_named(sdk).take_apart(found.original).instructions) == 1
    assert qcheck.check(folder / "original.qasm", folder / "candidate.qasm").verdict == "not_equivalent"
    assert "NOT EQUIVALENT" in (folder / "report.txt").read_text()
    with pytest.raises(AssertionError, match="NOT EQUIVALENT"):
        run_saved_test(folder)
    planted(sdk, tmp_path, bug=False)
    run_saved_test(folder)


def test_a_users_circuit_is_shrunk_in_its_own_form(sdk, tmp_path):
    kit = kit_named(sdk)
    palette = make_palette(kit, "h,t,swap", [], [6])
    sketches = (Drawer(kit, palette, Random(seed)).sketch() for seed in range(100))
    sketch = next(each for each in sketches if {part.name.lower() for part in each.instructions} == {"h", "t", "swap"})
    found = qcheck.shrink(circuit := kit.build(sketch), planted(sdk, tmp_path))
    small = kit_named(sdk).take_apart(found.original)
    assert type(found.original) is type(circuit) and (len(small.qubits), len(small.instructions)) == (1, 1)
    assert circuit == kit.build(sketch)


def test_taking_a_circuit_apart_and_building_it_again_keeps_its_meaning(sdk):
    drawing = kit_named(sdk)
    palette = make_palette(drawing, drawing.common, None, 4)
    for seed in range(8):
        circuit, kit = drawing.build(Drawer(drawing, palette, Random(seed)).sketch()), kit_named(sdk)
        assert qcheck.check(circuit, kit.build(kit.take_apart(circuit))).verdict == "equivalent"


def test_every_gate_can_be_built_and_read(sdk):
    kit = kit_named(sdk)
    for name in kit.forms:
        circuit = kit.build(Drawer(kit, make_palette(kit, [name], [], 5), Random(0), brief=True).sketch())
        assert qcheck.check(circuit, circuit).verdict == "equivalent", name


def test_saving_overwrites_nothing_and_a_nameless_compiler_leaves_its_output(tmp_path):
    found = qcheck.fuzz(lambda text: text.replace("\nt ", "\ns "), sdk="qasm", gates="t", jobs=1)
    (tmp_path / "original.qasm").write_text("mine")
    assert found.save(tmp_path) == tmp_path / "2" and (tmp_path / "original.qasm").read_text() == "mine"
    with pytest.raises(AssertionError, match="NOT EQUIVALENT"):
        run_saved_test(tmp_path / "2")


def test_the_report_shows_what_a_controlled_subcircuit_holds(sdk):
    kit, name = kit_named(sdk), "swap" if sdk in ("qiskit", "qasm") else "SWAP"
    block = Instruction(BLOCK, (0, 1, 2), controls=1, body=(Instruction(name, (0, 1)),))
    shown = kit.show(kit.build(Sketch(("q",) * 3, (), (block,), kit.versions[-1])))
    assert {"qiskit": "─X─", "cirq": "×"}.get(sdk, name) in shown
