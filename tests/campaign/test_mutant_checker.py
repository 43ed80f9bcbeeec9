"""Checks of one edit to a checked pair, against dense matrices of the edited circuit."""

from random import Random

import pytest

import qcheck
from qcheck.campaign.mutants import MutantChecker
from qcheck.options import make_options
from qcheck.read import read_circuit
from soundness.case import Case
from soundness.circuits import GATE_SETS, Maker, decimal, dyadic
from soundness.oracle import Oracle
from soundness.program import Op, Program
from soundness.rewrites import routed, with_ancilla
from soundness.write import Style, to_qasm


def read(program, options):
    return read_circuit(to_qasm(program, Style()), options)


def edits(random, op, width):
    yield []
    yield [op, op]
    yield [op._replace(wires=op.wires[::-1])]
    yield [op._replace(wires=tuple(random.sample(range(width), len(op.wires))))]
    if op.angles:
        yield [op._replace(angles=(op.angles[0] + random.choice(("+1e-9", "+1e-5", "+2*pi")), *op.angles[1:]))]


def verdicts_of_edits(original, candidate, random, **keywords):
    """Edits each gate in each way, and holds every verdict and bound against the oracle's."""
    options = make_options(keywords)
    baseline = MutantChecker(read(original, options), read(candidate, options), options)
    assert baseline.result and len(baseline.candidate) == len(candidate.ops)
    verdicts = []
    for index, op in enumerate(candidate.ops):
        for ops in edits(random, op, candidate.width) if op.name != "measure" else ():
            result = baseline.check_edit(
                index, list(read(Program(candidate.width, tuple(ops), candidate.bits), options))
            )
            mutant = candidate.with_ops([*candidate.ops[:index], *ops, *candidate.ops[index + 1 :]])
            oracle = Oracle(Case((original, mutant), keywords))
            brackets = [oracle.distance(wiring) for wiring in oracle.wirings(oracle.declared[1])]
            low, high = result.distance_bound
            assert result.tolerance == baseline.result.tolerance
            assert any(true.low <= high and low <= true.high for true in brackets), (index, ops)
            if result.verdict == "equivalent":
                assert min(true.low for true in brackets) <= result.tolerance, (index, ops)
            else:
                assert result.verdict == "not_equivalent", (index, ops)
                assert min(true.high for true in brackets) > result.tolerance, (index, ops)
            verdicts.append(result.verdict)
    return verdicts


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("kind", "keywords"),
    [
        ("unitary", {}),
        ("unitary", {"strict_phase": True}),
        ("unitary", {"inputs": "zero"}),
        ("unitary", {"tolerance": 1e-3}),
        ("measured", {}),
        ("measured", {"ignore_unmeasured": True}),
        ("dynamic", {}),
    ],
    ids=str,
)
def test_edits_of_a_routed_circuit(kind, keywords, seed):
    random = Random(seed)
    original = getattr(Maker(random, GATE_SETS["rotations"], (dyadic, decimal)[seed % 2]), kind)(2, 6)
    candidate = original if kind == "dynamic" else routed(random, original, seed)
    assert set(verdicts_of_edits(original, candidate, random, **keywords)) == {"equivalent", "not_equivalent"}


@pytest.mark.parametrize("seed", range(3))
def test_edits_around_a_clean_ancilla(seed):
    random = Random(seed)
    original = Maker(random, ("cx", "cz", "ccx", "h", "t"), dyadic).unitary(3, 6)
    verdicts = verdicts_of_edits(original, with_ancilla(random, original), random, clean_ancillas=True)
    assert set(verdicts) == {"equivalent", "not_equivalent"}


@pytest.mark.parametrize("measure", [(), (Op("measure", (0,), bit=0),)], ids=["unitary", "measured"])
@pytest.mark.parametrize(
    "extra",
    [
        [Op("swap", (1, 2)), Op("swap", (2, 3))],
        [Op("h", (1,)), Op("swap", (1, 2)), Op("h", (2,))],
        [Op("h", (1,)), Op("h", (2,)), Op("swap", (1, 2)), Op("h", (1,)), Op("h", (2,))],
        [Op("cx", (1, 2)), Op("cx", (2, 1)), Op("cx", (2, 1)), Op("cx", (1, 2))],  # less one, it is a swap
    ],
)
def test_an_edit_that_only_permutes_extra_wires_is_harmless(extra, measure):
    original = Program(1, (Op("h", (0,)), *measure), len(measure))
    candidate = Program(4, (Op("h", (0,)), *extra, *measure), len(measure))
    assert "equivalent" in verdicts_of_edits(original, candidate, Random(0))


def test_a_mutant_is_asked_its_own_question():
    """Without its last swap the measurement is final, so it pairs the wires as it would in a fresh check."""
    head = "qreg q[2]; creg c[1];\nh q[0];\n"
    original, lines = head + "measure q[0] -> c[0];", ["swap q[0],q[1];", "measure q[1] -> c[0];", "swap q[0],q[1];"]
    found = qcheck.assert_mutants_killed(
        original, head + "\n".join(lines), mutants="all", operators=["missing"], ignore_unmeasured=True
    )
    assert {mutant.line: mutant.status for mutant in found.mutants} == {2: "killed", 3: "killed", 5: "harmless"}


def test_an_edit_onto_an_idle_ancilla_finds_it_clean():
    """There rz is only a phase, so the mutant is as near as one that drops the gate: 0.1 away, and not 0.2."""
    original = Program(2, (Op("cx", (0, 1)), Op("rz", (0,), ("0.2",))))
    candidate, keywords = original._replace(width=3), {"clean_ancillas": True, "tolerance": 0.15}
    options = make_options(keywords)
    checker = MutantChecker(read(original, options), read(candidate, options), options)
    moved = read(Program(3, (Op("rz", (2,), ("0.2",)),)), options)
    assert checker.check_edit(1, list(moved)).verdict == "equivalent"
    verdicts_of_edits(original, candidate, Random(0), **keywords)
