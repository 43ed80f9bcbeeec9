"""The scanner and the general readers must agree. QCHECK_FUZZ_ROUNDS multiplies the number of cases."""

import os
import random
import struct
import subprocess
import sys

import pytest
from qasm_samples import Generator, contents, damaged, read

from qcheck.budget import Budget
from qcheck.circuit.circuit import Circuit
from qcheck.circuit.ops import ANGLE_SIZE
from qcheck.circuit.record import LITERAL_FORMAT
from qcheck.errors import InputError
from qcheck.native import scan
from qcheck.native.run import Run
from qcheck.read.library import STANDARD_3

ROUNDS = int(os.environ.get("QCHECK_FUZZ_ROUNDS", "1"))


def outcome(text, scanning):
    try:
        return contents(read(text, scanning))
    except InputError as error:
        assert error.file and error.line and error.cause and error.remedy, text
        return error


def compare(text):
    """Returns whether both readers took the text."""
    scanned, general = outcome(text, True), outcome(text, False)
    if isinstance(scanned, InputError):
        assert isinstance(general, InputError), f"{scanned}\n{text}"
    if isinstance(general, InputError):
        return False
    assert scanned[0] == general[0], text
    assert scanned[1] == pytest.approx(general[1], rel=1e-6, abs=1e-12), text
    return True


@pytest.mark.parametrize("version, count", [(2, 250), (3, 60)])
def test_generated_programs(version, count):
    texts = [Generator(seed, version).program() for seed in range(count * ROUNDS)]
    accepted = 0
    for text in texts:
        agreed = compare(text)
        assert agreed or isinstance(outcome(text, True), InputError), text
        accepted += agreed
    assert accepted > 0.7 * len(texts)


@pytest.mark.parametrize("version, count", [(2, 500), (3, 100)])
def test_damaged_programs(version, count):
    generator = random.Random(version)
    results = [compare(damaged(Generator(seed, version).program(), generator)) for seed in range(count * ROUNDS)]
    assert any(results) and not all(results)


def test_decimals_become_the_nearest_double():
    generator = random.Random(0)
    texts = ["9007199254740993", "4.9e-324", "1.7976931348623157e308", "0." + "0" * 40 + "1", "0e999", "1e-999"]
    for _ in range(3000):
        digits = str(generator.getrandbits(generator.choice([10, 50, 57, 64, 140])))
        point = generator.randrange(len(digits) + 1)
        texts.append(f"{digits[:point]}.{digits[point:]}e{generator.randint(-40, 20)}")
    circuit = read("qreg q[1];" + "".join(f"rz({text}) q; rz({text}/4) q;" for text in texts))
    assert [gate.angles[0].radians for gate in circuit][::2] == [float(text) for text in texts]
    assert [gate.angles[0].radians for gate in circuit][13::2] == [float(text) / 4 for text in texts[6:]]


def test_a_long_file_with_unusual_statements_among_the_rest():
    flat = "cx q[0], q[1];\nif (c[0]) rz(0.12345) q[1];\nrz(t) q[0];\n" * 7000
    circuit = read(f"OPENQASM 3; input float t; qubit[2] q; bit[1] c;\n{flat}pow(2) @ t q[1];\n{flat}")
    assert list(circuit.lines) == list(range(2, 42003))
    assert [gate._replace(line=0) for gate in map(circuit.__getitem__, range(41998, 42001))] == [
        gate._replace(line=0) for gate in map(circuit.__getitem__, range(3))
    ]
    assert len(circuit.conditions) == len(circuit.literals) // struct.calcsize(LITERAL_FORMAT) == 14000


FLAT = """OPENQASM 2.0; include "qelib1.inc"; include "hqslib1.inc"; opaque delay(t) a;
gate g(a) u, v { rz(-a/2) u; cx u, v; } qreg q[2]; creg c[2];
g(pi*0.1487377097) q[0], q[1]; U1q(0.5*pi, 1.2345678901234567e-05*pi) q; delay(10.0) q[0]; barrier q;
measure q -> c; if(c==1) measure q[0] -> c[0]; if(c[1]==1) reset q[1];"""
FLAT_3 = """OPENQASM 3.0; include "stdgates.inc"; bit[2] c; gate g(p0) a { U(p0, -(pi/2), 0) a; gphase((-0.5)*p0); }
g(1e-3) $3; ctrl @ inv @ g(2.0) $0, $1; delay[100dt] $3; c[0] = measure $3;
if (!c[0]) { x $1; } else { if (c[1]) { y $1; } }"""
SYMBOLIC = "OPENQASM 3.0; input float[64] a; qubit q; rz(2*a + (sin(a))**2) q;"


@pytest.mark.parametrize("text, loaded", [(FLAT, []), (FLAT_3, []), (SYMBOLIC, ["fractions"])])
def test_compiler_output_needs_no_parser(text, loaded):
    script = (
        "import sys; from qcheck.read import read_circuit; from qcheck.options import Options;"
        "assert len(read_circuit('-', Options()));"
        "print([name for name in ('fractions', 'lark', 'numpy', 'openqasm3', 'pyqasm') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", script], input=text, capture_output=True, text=True)
    assert done.stdout.strip() == str(loaded), done.stderr


def test_the_scanner_survives_any_damage():
    """It runs alone here, stepping over what it does not know, so that a sanitizer sees many more cases."""
    generator, gates = random.Random(1), 0
    for seed in range(100 * ROUNDS):
        version = 2 + seed % 2
        text = Generator(seed, version).program()
        for _ in range(20):
            circuit, event = Circuit(""), scan.Event(data := damaged(text, generator).encode())
            with Run(Budget(10)) as run:
                scanner = scan.Scanner(run, circuit, version, STANDARD_3, (100, 1000, 1000, 1000))
                scanner.gates_left = scanner.wires_left = 10**6
                scanner.name_data("phi", scan.DATA_INPUT)
                while scanner.scan(event) or event.kind not in (scan.Stop.END, scan.Stop.TOO_MANY):
                    assert event.start < event.end <= len(data)
                    if event.kind in (scan.Stop.QUBITS, scan.Stop.BITS):
                        scanner.name_data(event.name, event.kind - scan.Stop.QUBITS, range(seed % 3, seed % 3 + 3))
                    elif event.kind == scan.Stop.DEFINITION:
                        scanner.name_gate(event.name, event.gate)
            assert (circuit.wire_starts[-1], circuit.angle_starts[-1]) == (
                len(circuit.wires),
                len(circuit.angles) // ANGLE_SIZE,
            )
            assert all(line <= data.count(b"\n") + 1 for line, _ in scan.layout_comments(data))
            gates += len(circuit)
    assert gates > 1000
