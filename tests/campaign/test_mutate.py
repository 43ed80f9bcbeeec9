import shlex
from collections import Counter
from pathlib import Path

import pytest
from command import BROKEN, OPTIMIZED, ORIGINAL, qasm, run, run_json, write
from oracle import distance
from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.random import random_circuit
from qiskit.qasm2 import dumps
from qiskit.quantum_info import Operator

import qcheck
from qcheck.campaign.mutate import mutate
from qcheck.campaign.operators import Plan, choose_edits
from qcheck.cli import main
from qcheck.options import Options
from qcheck.read import read_circuit

EXIT_CODES = {"harmless": 0, "killed": 1}


def test_edits_are_distinct_seeded_and_shared_among_operators():
    circuit = read_circuit(OPTIMIZED, Options())
    everything, idle = choose_edits(circuit, Plan(None))
    assert len(set(everything)) == len(everything) and idle == ()
    text = OPTIMIZED.read_text()
    flips, turns, roots = text.count("\ncx "), text.count("\nrz("), text.count("\nsx ")
    sites = {"missing": flips + turns + roots, "reversed": flips, "angle": turns, "wire": 2 * flips + turns + roots}
    assert Counter(edit.operator for edit in everything) == sites
    assert all(edit.replacement != (circuit[edit.position],) for edit in everything)
    some = choose_edits(circuit, Plan(60, seed=1))[0]
    assert Counter(edit.operator for edit in some) == {"missing": 16, "reversed": 12, "angle": 16, "wire": 16}
    assert some == choose_edits(circuit, Plan(60, seed=1))[0] != choose_edits(circuit, Plan(60, seed=2))[0]


@pytest.mark.parametrize("seed", range(4))
def test_dense_matrices_confirm_every_mutant(tmp_path, seed):
    original = transpile(random_circuit(3, 3, seed=seed), basis_gates=["u3", "cx", "ccx", "cz", "h", "cp", "swap"])
    candidate = transpile(original, basis_gates=["rz", "sx", "cx"], optimization_level=1)
    candidate.rz(1e-9, 0)  # dropping it, or moving it, is harmless
    write(tmp_path, {"a.qasm": dumps(original), "b.qasm": dumps(candidate)})
    found = mutate(tmp_path / "a.qasm", tmp_path / "b.qasm", Options(), Plan(None), keep_in=str(tmp_path / "kept"))
    assert found.killed > 20 and found.harmless >= 2 and found.undecided == 0
    for mutant in found.mutants:
        apart = distance(Operator(original).data, Operator(QuantumCircuit.from_qasm_file(mutant.kept)).data)
        assert mutant.status == ("killed" if apart > found.pair.tolerance else "harmless"), mutant
        assert mutant.distance_bound[0] - 1e-9 <= apart <= mutant.distance_bound[1] + 1e-9, mutant


BELL = "h q[0]; cx q[0],q[1]; t q[1];"
MEASURED = "creg c[2]; " + BELL + " measure q -> c;"
ROUTED = "h q[2]; cx q[2],q[0]; t q[0]; swap q[0],q[1];"
SYMBOLIC = 'OPENQASM 3; include "stdgates.inc"; input float a; qubit[2] q; rz(a) q[0]; cx q[0], q[1]; rx(2*a) q[1];'
REPLAYS = {
    "comments": (qasm(2, BELL), "// i 2 0 1\n// o 2 1 0\n" + qasm(3, ROUTED), []),
    "flags": (qasm(2, BELL), qasm(3, ROUTED), ["--initial-layout", "2,0", "--final-layout", "2,1"]),
    "inferred": (qasm(2, BELL), qasm(3, ROUTED), ["--layout", "infer"]),
    "wider original": (qasm(3, ROUTED), qasm(2, BELL), ["--layout", "infer"]),
    "measured": (qasm(2, MEASURED), qasm(3, f"creg c[2]; {ROUTED} measure q[2] -> c[0]; measure q[1] -> c[1];"), []),
    "dynamic": (qasm(2, "creg c[1]; h q[0]; measure q[0] -> c[0]; if(c==1) x q[1]; reset q[0];"), None, []),
    "rounded": (qasm(1, "rx(pi/3) q[0];"), qasm(1, "rx(1.0472) q[0]; rz(0.00000001) q[0];"), []),
    "parameters": (SYMBOLIC, None, []),
    "renamed": (qasm(1, "qreg in[1]; h q; cx q,in;"), qasm(1, "h q; cx q,in;").replace("qreg", "qreg in[1]; qreg"), []),
    "Cirq's names": (
        qasm(3, "h q[2]; t q[0];"),
        "// From Cirq\n// Qubits: [q_2, q_0]\n" + qasm(2, "h q[0]; t q[1]; cz q[0],q[1]; cz q[0],q[1];"),
        [],
    ),
    "renamed bits": (
        qasm(2, "creg z[1]; creg a[1]; h q[0]; measure q[0] -> z[0]; measure q[1] -> a[0];"),
        qasm(2, "creg m_a[1]; creg m_z[1]; h q[0]; t q; measure q[0] -> m_z[0]; measure q[1] -> m_a[0];"),
        [],
    ),
    "renamed qubits": (
        "qreg in[2]; h in[0]; t in[1];",
        "qreg in_1[1]; qreg in_0[1]; h in_0; t in_1; rz(0.000000001) in_0;",
        [],
    ),
    "renamed and named": (qasm(1, "qreg in[2]; h q; cx in[1],q[0];"), None, ["--zero", "in[1]"]),
    "exact": (qasm(2, BELL), None, ["--exact", "--strict-phase", "--inputs", "zero"]),
}


@pytest.mark.parametrize("kind", REPLAYS)
def test_kept_mutants_replay(tmp_path, monkeypatch, kind):
    original, candidate, flags = REPLAYS[kind]
    write(tmp_path, {"a b.qasm": original, "b.qasm": candidate or original})
    code, report = run_json(tmp_path, "mutate", "a b.qasm", "b.qasm", "--all", "--keep", "kept $x", *flags)
    assert code == 0 and report["killed"] > 0
    monkeypatch.chdir(tmp_path)
    for mutant in report["mutants"]:
        assert main(shlex.split(mutant["replay"])[1:]) == EXIT_CODES[mutant["status"]], mutant
        assert mutant["replay"] in (tmp_path / mutant["kept"]).read_text()


@pytest.mark.parametrize(
    "ending, options",
    [
        ("h q[0]; measure q[0] -> rec[0]; h q[0];", {}),
        ("h q[0]; measure q[0] -> rec[0];", {}),
        ("measure q[0] -> rec[0];", {"ignore_measurements": True}),
    ],
)
@pytest.mark.parametrize("swapped", [False, True])
def test_kept_mutants_turn_a_qubit_back_after_a_measurement_in_another_basis(tmp_path, ending, options, swapped):
    stim = pytest.importorskip("stim")
    pair = (
        qasm(2, f"creg rec[1]; cx q[0],q[1]; rz(1e-9) q[1]; {ending}"),
        stim.Circuit("CX 0 1\nI 1\nS 1\nS_DAG 1\nMX 0"),
    )
    found = mutate(*pair[:: -1 if swapped else 1], Options(**options), Plan(None), keep_in=str(tmp_path))
    assert found.killed
    for mutant in found.mutants:
        assert main(shlex.split(mutant.replay)[1:]) == EXIT_CODES[mutant.status], mutant
    text = Path(found.mutants[0].kept).read_text()
    unmutated = text.replace("// was: ", "")
    assert found.mutants[0].operator == "missing"
    assert qcheck.check(tmp_path / "0000-original.qasm", unmutated, **options)


def test_the_report_gives_lines_score_and_idle_operators(tmp_path):
    write(tmp_path, {"m.qasm": qasm(2, MEASURED)})
    done = run(tmp_path, "mutate", "m.qasm", "--operators", "missing,angle")
    assert done.returncode == 0
    assert "harmless   m.qasm:7  missing: t q[1]" in done.stdout and "2 of 3 mutants killed (66.6%)" in done.stdout
    assert "nothing to change: angle." in done.stdout


def test_exit_codes(tmp_path):
    write(tmp_path, {"m.qasm": qasm(2, MEASURED)})
    assert run(tmp_path, "mutate", "m.qasm", "--operators", "missing", "--min-killed", "0.7").returncode == 1
    code, report = run_json(tmp_path, "mutate", ORIGINAL, BROKEN)
    assert (code, report["mutants"]) == (1, [])
    done = run(tmp_path, "mutate", "m.qasm", "--operators", "angle")
    assert done.returncode == 2 and "no mutant to make" in done.stderr


def with_edits(statement):
    return f"""
import os, qcheck, qcheck.campaign.mutants as module
real = module.MutantChecker.check_edit
def check_edit(self, index, replacement):
    {statement}
    return real(self, index, replacement)
module.MutantChecker.check_edit = check_edit
"""


def test_an_undecided_or_crashed_mutant_is_never_a_pass_and_resume_retries_the_crash(tmp_path):
    command = ["mutate", ORIGINAL, "--operators", "missing", "--resume"]
    open_ = with_edits("if index == 3: return qcheck.Result(verdict='undecided', original='', candidate='')")
    code, report = run_json(tmp_path, *command[:-1], before=open_)
    assert (code, report["killed"], report["undecided"]) == (3, 9, 1)
    code, report = run_json(tmp_path, *command[:-1], before=with_edits("if index == 3: os.abort()"))
    assert (code, report["killed"], report["undecided"]) == (2, 9, 1)
    code, report = run_json(tmp_path, *command, before=with_edits("assert index == 3"))
    assert (code, report["killed"]) == (0, 10)


def test_keep_copies_a_stream_and_spares_other_files(tmp_path):
    command = ["mutate", "-", "--count", "1", "--keep", "kept"]
    (mutant,) = run_json(tmp_path, *command, text=ORIGINAL.read_text())[1]["mutants"]
    assert run(tmp_path, *shlex.split(mutant["replay"])[1:]).returncode == 1
    write(tmp_path, {mutant["kept"]: "mine"})
    assert run(tmp_path, *command, text=ORIGINAL.read_text()).returncode == 2
    assert (tmp_path / mutant["kept"]).read_text() == "mine"


def test_kept_mutants_replay_with_an_sdks_ancilla_register(tmp_path):
    circuit = QuantumCircuit(QuantumRegister(1, "q"), AncillaRegister(1, "anc"))
    circuit.cx(1, 0)
    mutation = mutate(circuit, None, Options(clean_ancillas=True), Plan(None), keep_in=str(tmp_path))
    assert {mutant.status for mutant in mutation.mutants} == EXIT_CODES.keys()
    for mutant in mutation.mutants:
        assert main(shlex.split(mutant.replay)[1:]) == EXIT_CODES[mutant.status], mutant
