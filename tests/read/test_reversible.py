import math
import random
import shlex
from contextlib import suppress

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CCXGate, CSwapGate, CXGate, CYGate, CZGate, GlobalPhaseGate, PhaseGate, SXdgGate
from qiskit.quantum_info import Operator

import qcheck
from qcheck.errors import InputError

REAL = """\
# a comment
.version 1.0
.numvars 4
.variables a b c d
.inputs a b c 0
.outputs g g f d
.constants ---0
.garbage 11--
.begin
t1 a
t4 a -b c d  # trailing
F3 d a b
p3 c a b
pi3 a b d
v a c
v+ b c
.end
"""
QC = """\
.v 1 x2 anc
.i 1,x2
BEGIN twice (p q)
H p; tof p q
END
BEGIN
T* 1
P x2
Zd 1 x2 anc
tof 1' anc
twice^2 anc 1
Rz(-3pi/2^2) x2
Rx(0.25) 1
t2 x2 1
END
"""


def test_real(assert_reads_as):
    expected = QuantumCircuit(4)
    expected.x(0)
    expected.mcx([0, 1, 2], 3, ctrl_state=0b101)
    expected.cswap(3, 0, 1)
    expected.ccx(2, 0, 1)
    expected.cx(2, 0)
    expected.cx(0, 1)
    expected.ccx(0, 1, 3)
    expected.csx(0, 2)
    expected.append(SXdgGate().control(1, annotated=True), [1, 2])
    circuit = assert_reads_as(REAL, Operator(expected).data)
    assert circuit.source_line(circuit[0].line) == "t1 a"
    assert "--zero d --discard a,b would" in circuit.notes[0]


def test_qc(assert_reads_as):
    expected = QuantumCircuit(3)
    expected.tdg(0)
    expected.s(1)
    expected.ccz(0, 1, 2)
    expected.cx(0, 2, ctrl_state=0)
    for _ in range(2):
        expected.h(2)
        expected.cx(2, 0)
    expected.p(-3 * math.pi / 4, 1)
    expected.rx(0.25, 0)
    expected.global_phase = 0.125
    expected.cx(1, 0)
    assert_reads_as(QC, Operator(expected).data)


@pytest.mark.parametrize(
    "line, gate, wires",
    [
        ("Rz(pi*1/2²) a b", PhaseGate(math.pi / 4).control(1), [0, 1]),
        ("Rz(pi*3/2¹) a b c", PhaseGate(3 * math.pi / 2).control(2), [0, 1, 2]),
        ("Rz(pi*1023/2¹⁰) c", PhaseGate(1023 * math.pi / 1024), [2]),
        ("Rz(2pi*1/2³) a", PhaseGate(math.pi / 4), [0]),
        ("Rz(pi) b a", CZGate(), [0, 1]),
        ("Rz(0) a", PhaseGate(0), [0]),
        ("Rz(-1.0e-2) a", PhaseGate(-0.01), [0]),
        ("Rz(pi*1/2¹) ", GlobalPhaseGate(math.pi / 2), []),
        ("Rx(pi) a c", CXGate(), [0, 2]),
        ("Ry(pi) a c", CYGate(), [0, 2]),
        ("ctrl a | X b", CXGate(), [0, 1]),
        ("ctrl c | ctrl a | CNOT b", CCXGate(), [2, 0, 1]),
        ("ctrl b | swap a c", CSwapGate(), [1, 0, 2]),
        ("ctrl b | T*^2 a", PhaseGate(-math.pi / 2).control(1), [1, 0]),
    ],
)
def test_what_feynman_prints(line, gate, wires, assert_reads_as):
    expected = QuantumCircuit(3)
    expected.append(gate, wires)
    assert_reads_as(f".v a b c\n.i a b c\n.o a b c\nBEGIN\n{line}\nEND\n", Operator(expected).data)


@pytest.mark.parametrize(
    "header, notes",
    [
        (".variables a b c\n.constants ---\n.garbage ---", []),
        (".constants 01-\n.garbage -11\n.variables a b c", ["--zero a --discard b,c would", "header does b:"]),
        (".v 1 2 x\n.i 1", ["--zero '2[0],x' would"]),
        (".v a b c\n.i a\n.o c\n.c 1 0", ["--zero c --discard a,b would", "header does b:"]),
    ],
)
def test_a_header_is_named_as_flags(header, notes, read):
    found = read(header + ("\n.begin\n.end" if ".variables" in header else "\nBEGIN\nEND")).notes
    assert len(found) == len(notes) and all(part in note for part, note in zip(notes, found, strict=True))


def test_the_flags_that_a_note_gives_apply_the_header():
    head = ".v 1 2 3\n.i 1 3\n.o 1 2\nBEGIN\n"
    original, candidate = head + "tof 1 2\nEND", head + "tof 1 2\nZ 1 2\nZ 1\nH 3\nEND"
    failed = qcheck.check(original, candidate)
    note = next(note for note in failed.notes if "header" in note)
    _, zero, _, discard = shlex.split(note.partition("applied. ")[2].removesuffix(" would."))
    passed = qcheck.check(original, candidate, zero=[zero], discard=[discard])
    assert failed.verdict == "not_equivalent" and passed and not any("header" in note for note in passed.notes)


def test_lines_pair_up_by_name_however_the_file_was_saved(tmp_path):
    (tmp_path / "a.real").write_bytes(".variables a b\r\n.begin\r\nt2 a b\r\n.end".encode("utf-16"))
    assert qcheck.check(tmp_path / "a.real", ".v b a\nBEGIN\ntof a b\nEND\n").verdict == "equivalent"
    assert qcheck.check(tmp_path / "a.real", ".v b a\nBEGIN\ntof b a\nEND\n").verdict == "not_equivalent"


@pytest.mark.parametrize(
    "text, old, new, line, cause",
    [
        (REAL, "t1 a", "t1 e", 10, "no line 'e'"),
        (REAL, "t1 a", "t2 a", 10, "takes 2 lines"),
        (REAL, "t1 a", "t2 a a", 10, "twice"),
        (REAL, "t1 a", "t1 -a", 10, "no line '-a'"),
        (REAL, "t1 a", "w a", 10, "no gate 'w'"),
        (REAL, ".end\n", "", 16, "does not end"),
        (REAL, ".end\n", ".end\nt1 a", 18, "cannot be read"),
        (REAL, "numvars 4", "numvars 5", 9, "numvars"),
        (REAL, "a b c d\n.in", "a b c c\n.in", 4, "declared twice"),
        (QC, "P x2", "swap x2", 8, "needs 2 lines"),
        (QC, "P x2", "H(2) x2", 8, "not a rotation"),
        (QC, "P x2", "ctrl 1 | swap x2", 8, "needs 2 lines"),
        (QC, "P x2", "ctrl 1 X x2", 8, "no gate after"),
        (QC, "tof p q", "twice p q", 4, "no gate 'twice'"),
        (QC, "twice^2", "twice^999999999999", 11, "limit"),
    ],
)
def test_errors_name_the_line(text, old, new, line, cause, read):
    with pytest.raises(InputError, match=cause) as caught:
        read(text.replace(old, new))
    assert caught.value.line == line


@pytest.mark.parametrize("text", [REAL, QC], ids=["real", "qc"])
def test_damage_gives_a_circuit_or_a_clear_error(text, read):
    rng, words, survivors = random.Random(1), text.replace("\n", " \n ").split(" "), 0
    for _ in range(1000):
        damaged = words[:]
        for _ in range(rng.randint(1, 3)):
            damaged[rng.randrange(len(words))] = rng.choice([*words, "", "(", "²", "-", "'", "t0", "^0", "()"])
        with suppress(InputError):
            read(" ".join(damaged))
            survivors += 1
    assert 20 < survivors < 900


def test_an_angle_may_have_spaces():
    assert qcheck.check(
        ".v a b\nBEGIN\nctrl a | Rz( 3 * pi / 4 ) b\nEND", "qreg q[2]; cp(3*pi/4) q[0],q[1];", exact=True
    )
