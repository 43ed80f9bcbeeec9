"""QPY files, sound and damaged."""

import io
import os
import random

import pytest

import qcheck
from qcheck.native.process import resident

qiskit = pytest.importorskip("qiskit")
qpy = pytest.importorskip("qiskit.qpy")
pytestmark = pytest.mark.skipif(not resident(), reason="the size of the process is not known")


def saved(circuit):
    stream = io.BytesIO()
    qpy.dump(circuit, stream)
    return stream.getvalue()


def sample():
    circuit = qiskit.QuantumCircuit(3, 1, name="sample")
    circuit.h(0)
    circuit.rz(2 * qiskit.circuit.Parameter("t"), 1)
    circuit.cx(0, 2)
    circuit.measure(2, 0)
    with circuit.if_test((0, 1)):
        circuit.x(1)
    return circuit


def test_the_circuit_and_its_instructions_come_back_from_the_child():
    assert qcheck.check(sample(), saved(sample()))
    faulty = qiskit.QuantumCircuit(2)
    faulty.h(0)
    faulty.rz(0.5, 1)
    assert qcheck.check("qreg q[2]; h q[0];", saved(faulty)).faults[0].statements == ((1, "rz(0.5) q[1]"),)


def test_a_header_that_asks_for_millions_of_qubits():
    data = saved(qiskit.QuantumCircuit(0x123, name="c")).replace(b"\0\0\x01\x23", b"\x02\0\x01\x23", 1)
    with pytest.raises(qcheck.InputError, match="(?s)cannot load this QPY file.*damaged"):
        qcheck.check(data, data)


def test_damage_never_gives_anything_but_a_verdict_or_a_refusal():
    sound, generator, refused = saved(sample()), random.Random(0), 0
    for _ in range(int(os.environ.get("QCHECK_FUZZ_ROUNDS", "1")) * 20):
        data = bytearray(sound)
        data[generator.randrange(6, len(data))] = generator.randrange(256)
        try:
            qcheck.check(sample(), bytes(data[: generator.choice([None, None, None, len(data) // 2])]))
        except qcheck.InputError as error:
            refused += 1
            assert error.remedy
    assert refused > 5


def test_a_loader_that_crashes_or_hangs(monkeypatch):
    data = saved(sample())
    monkeypatch.setattr(qpy, "load", lambda _: os.kill(os.getpid(), 9))
    with pytest.raises(qcheck.InputError, match="it crashed"):
        qcheck.check(data, data)
    monkeypatch.setattr(qpy, "load", lambda _: os.read(os.pipe()[0], 1))
    assert "--timeout" in qcheck.check(data, data, timeout=0.1).notes[-1]
