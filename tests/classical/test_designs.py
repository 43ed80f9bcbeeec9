"""Whole checks of two designs of one function, and of measurement-based gadgets, at sizes that no matrix reaches."""

import math
import os
import random
import subprocess
import sys
import threading

import pytest
from classical import designs as d
from sop import generate as g

import qcheck
from qcheck.budget import MILLISECOND, SECOND, UNLIMITED, Budget, LimitReached
from qcheck.circuit.angle import Angle, Symbol
from qcheck.classical.decide import decide
from soundness.interference import promoted_stage

CLEAN = {"clean_ancillas": True}
GADGETS = CLEAN | {"discard": ["m"]}


def without(lines, line):
    """The lines less the first such one, and its number."""
    index = lines.index(line)
    return lines[:index] + lines[index + 1 :], index + 2


def holds(result, line):
    """Whether the first fault is short, and holds that line or ends next to it."""
    fault = result.faults[0]
    return fault.line_start - 1 <= line <= fault.line_end + 1 and len(fault.statements) < 30


def run_flips(lines, bits):
    bits = [int(bit) for bit in bits]
    for line in lines:
        *controls, target = (int(word.strip("q[],;")) for word in line.split()[3:])
        bits[target] ^= all(bits[wire] for wire in controls)
    return bits


@pytest.mark.parametrize("design", [d.by_increments, d.by_fourier])
def test_adders_are_proved_exactly_with_diagrams_of_linear_size(design):
    result = qcheck.check(d.source(96, design(48)), d.source(96, d.by_ripple(48), spare=1), exact=True, **CLEAN)
    assert (result.verdict, result.method, result.exact) == ("equivalent", "classical", True)
    nodes = [step["nodes"] for step in result.steps if step["step"].startswith("diagram")]
    assert len(nodes) == 2 and max(nodes) < 8 * 48


def test_decimals_are_taken_for_binary_fractions_and_their_gaps_are_counted():
    fourier = d.by_fourier(70, angle=lambda denominator: repr(math.pi / denominator))
    result = qcheck.check(d.source(140, fourier), d.source(140, d.by_ripple(70), spare=1), timeout=600, **CLEAN)
    assert (result.verdict, result.method, result.exact) == ("equivalent", "classical", False)
    assert 0 < result.distance_bound[1] < 1e-12


def test_a_multiplier_may_add_its_partial_products_in_any_order():
    result = qcheck.check(d.source(42, d.multiplier(14, 0)), d.source(42, d.multiplier(14, 1)))
    assert (result.verdict, result.method, result.exact) == ("equivalent", "classical", True)


@pytest.mark.parametrize("controls", [2, 5, 10])
def test_a_gate_missing_from_a_multiplier_has_a_witness_and_a_line(controls):
    original, candidate = d.multiplier(12, 0), d.multiplier(12, 1)
    candidate, line = without(candidate, d.flip(1, 13, *range(26, 25 + controls)))
    result = qcheck.check(d.source(36, original), d.source(36, candidate))
    assert result.verdict == "not_equivalent" and holds(result, line)
    if set(result.witness.input) <= set("01"):
        assert run_flips(original, result.witness.input) != run_flips(candidate, result.witness.input)
    assert result.witness.overlap < 0.999


@pytest.mark.parametrize(
    ("lost", "least"), [(d.gate("cx", 9, 33), 1.41), (d.gate("tdg", 9), 0.39), (d.gate("t", 33), 0.39)]
)
def test_a_gate_missing_from_a_decomposed_adder_has_a_witness_and_a_line(lost, least):
    candidate, line = without(d.by_ripple(24), lost)
    result = qcheck.check(d.source(48, d.by_increments(24)), d.source(48, candidate, spare=1), **CLEAN)
    assert result.verdict == "not_equivalent"
    assert result.distance_bound[0] > least and result.witness.overlap < 0.93
    assert holds(result, line)


def test_an_adder_with_measured_carries():
    original, lines = d.source(80, d.by_increments(40)), d.by_measured_carries(40)
    result = qcheck.check(original, d.source(80, lines, 39, 39), **GADGETS)
    assert (result.verdict, result.exact, result.steps[0]["released"]) == ("equivalent", True, 39)

    candidate, line = without(lines, "if (m[17]) cz q[17], q[57];")
    result = qcheck.check(original, d.source(80, candidate, 39, 39), **GADGETS)
    assert result.verdict == "not_equivalent"
    assert (result.faults[0].line_start, result.faults[0].line_end) == (line - 1, line)
    # Half the time the two branches of the one |+> get opposite signs, so what interference forbids becomes possible.
    assert result.witness.input.count("+") == 1
    assert min(result.witness.probabilities) < 1e-12 < 0.1 < max(result.witness.probabilities)


@pytest.mark.parametrize("ending", [[], ["bit[3] c;", "c = measure q[0:2];"]], ids=["unitary", "measured"])
def test_injected_t_gates_in_an_entangled_circuit(ending):
    plain, injected = (d.with_t_gates(40, 200, 0, injected) + ending for injected in (False, True))
    pair = d.source(40, plain), d.source(40, injected, 1, 200)
    for sides in pair, pair[::-1]:
        result = qcheck.check(*sides, **GADGETS)
        assert (result.verdict, result.exact) == ("equivalent", True)


def test_a_wrong_correction_deep_in_an_entangled_circuit():
    lines = d.with_t_gates(50, 150, 1, True)
    index = next(index for index, line in enumerate(lines) if line.startswith("if (m[30])"))
    lines[index] = lines[index].replace(") s ", ") sdg ")
    result = qcheck.check(d.source(50, d.with_t_gates(50, 150, 1, False)), d.source(50, lines, 1, 150), **GADGETS)
    assert result.verdict == "not_equivalent"
    assert [(fault.line_start, fault.line_end) for fault in result.faults] == [(index + 1, index + 3)]
    assert result.witness.probabilities[0] != pytest.approx(result.witness.probabilities[1])


def scrambler():
    """Its diagrams grow without end."""
    rng = random.Random(0)
    return g.question_of(60, *(g.random_gates(rng, 60, 1500, ["ccx"]) for _ in "ab"))


def test_each_limit_ends_it():
    comparison = scrambler()
    found = decide(comparison, Budget(), 50 * MILLISECOND, 0.0)
    assert (found.low, found.high) == (0, 2) and "time allowed" in found.note
    assert "--memory-limit" in decide(comparison, Budget(memory_limit=4), UNLIMITED, 0.0).note
    with pytest.raises(LimitReached, match="time"):
        decide(comparison, Budget(timeout=0.1), UNLIMITED, 0.0)


def test_unbound_parameters_are_left_to_others():
    angle = Angle(form=((Symbol("a"), 1),))
    found = decide(g.question_of(1, [g.gate("p", 0, angles=[angle])], []), Budget(), SECOND, 1e-7)
    assert (found.low, found.high) == (0, 2)


def test_the_deepest_diagram_fits_the_stack_of_a_small_thread():
    found = []
    sides = [[g.gate("x", *range(width))] for width in (8000, 9000)]
    thread = threading.Thread(
        target=lambda: found.extend(
            decide(g.question_of(len(gates[0].wires), gates, gates), Budget(), 10 * SECOND, 0.0).high for gates in sides
        )
    )
    old = threading.stack_size(4 << 20)
    thread.start()
    threading.stack_size(old)
    thread.join()
    assert found == [0, 2]


def test_without_cudd_it_gives_way(tmp_path):
    (tmp_path / "a.qasm").write_text(d.source(6, d.by_increments(3)))
    (tmp_path / "b.qasm").write_text(d.source(6, d.by_measured_carries(3), 2, 2))
    (tmp_path / "c.qasm").write_text(d.source(30, d.multiplier(10, 0)))
    (tmp_path / "d.qasm").write_text(d.source(30, d.multiplier(10, 1)))
    code = """if True:
        import qcheck
        result = qcheck.check("a.qasm", "b.qasm", clean_ancillas=True, discard=["m"])
        assert result and result.method != "classical", result
        result = qcheck.check("c.qasm", "d.qasm", timeout=1)
        assert result.verdict == "undecided" and any("QCHECK_LIBCUDD" in note for note in result.notes), result
    """
    environment = os.environ | {"QCHECK_LIBCUDD": str(tmp_path / "none")}
    subprocess.run([sys.executable, "-c", code], check=True, env=environment, cwd=tmp_path)


def test_a_witness_gives_no_figures_of_rounded_angles():
    head = "OPENQASM 2.0; qreg q[1]; creg c[1];"
    original, candidate = (f"{head} {gates} measure q -> c;" for gates in ("", "h q; rz(1.5708) q; h q;"))

    with promoted_stage("diagrams", False):
        result = qcheck.check(original, candidate, tolerance=1e-3)
    assert result.method == "classical"
    chance = math.sin(1.5708 / 2) ** 2
    figures = {"0": (1, 1 - chance), "1": (0, chance)}
    assert result.witness.input in figures
    assert result.witness.probabilities == pytest.approx(
        figures["01"[result.witness.input != result.witness.outcome]], abs=1e-7
    )


def test_a_rounded_global_phase_is_not_reported_as_the_fraction_beside_it():
    original, candidate = (f"OPENQASM 3; qubit q; gphase({angle});" for angle in ("7*pi/2", "10.9956"))
    result = qcheck.check(original, candidate, exact=True)
    assert result.global_phase in (None, pytest.approx(10.9956 - 3.5 * math.pi)) and result.exact
