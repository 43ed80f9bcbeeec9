"""Each construction is its gate by dense matrices, its claim says so, and it is the one that Qiskit builds."""

from fractions import Fraction

import numpy as np
import pytest
from oracle import matrix_of
from qiskit import synthesis, transpile
from qiskit.circuit.library import RZGate

from qcheck.budget import SECOND, Budget
from qcheck.circuit.angle import Angle
from qcheck.circuit.ops import Ops
from qcheck.native.ops import lower
from qcheck.native.peel import FRONT, Peel
from qcheck.options import Options
from qcheck.read import read_pair
from qcheck.sop.decide import decide
from qcheck.unfold.claims import claim
from qcheck.unfold.constructions import CONSTRUCTIONS, Construction, Shape, by_counting
from qcheck.unfold.templates import Templates, suits
from qcheck.unfold.timeline import HALF_TURN, Meaning
from qcheck.unfold.writer import phase

BY_NAME = {construction.name: construction for construction in CONSTRUCTIONS}
NARROW = [name for name, construction in BY_NAME.items() if construction.controls.start <= 4]
TURN = 0.7
QISKIT = {
    "two clean": synthesis.synth_mcx_2_clean_kg24,
    "one clean": synthesis.synth_mcx_1_clean_kg24,
    "two borrowed": synthesis.synth_mcx_2_dirty_kg24,
    "one borrowed": synthesis.synth_mcx_1_dirty_kg24,
    "borrowed chain": synthesis.synth_mcx_n_dirty_i15,
    "halves": lambda controls: RZGate(TURN).control(controls, annotated=False).definition,
    "counting": lambda controls: synthesis.synth_mcp_noaux_sp22(controls, TURN),
    "rotations": lambda controls: synthesis.synth_mcp_noaux_v24(controls, TURN),
    "borrowed pairs": lambda controls: synthesis.synth_mcx_n_dirty_m15(controls),
    "clean pairs": synthesis.synth_mcx_n_clean_m15,
    "increments": lambda controls: synthesis.synth_mcx_noaux_hp24(controls),
}


def meanings(construction, controls):
    turned = [Meaning(shape, controls, Angle(radians=TURN)) for shape in (Shape.PHASE, Shape.ROTATION)]
    every = [Meaning(Shape.FLIP, controls), Meaning(Shape.PHASE, controls), *turned]
    return [meaning for meaning in every if suits(construction, meaning)]


def gate_matrix(meaning, width):
    index, target = np.arange(2**width), 1 << meaning.controls
    on, turn = index % target == target - 1, meaning.angle.value()
    if meaning.shape == Shape.FLIP:
        return np.eye(2**width)[index ^ (on * target)]
    share = (index & target > 0) - (meaning.shape == Shape.ROTATION) / 2
    return np.diag(np.exp(1j * turn * on * share))


def is_proved(comparison):
    found = decide(comparison, Budget(), SECOND, 0.0)
    return found.exact and found.high == 0


@pytest.mark.parametrize("name", NARROW)
def test_a_construction_is_its_gate(name):
    construction = BY_NAME[name]
    sizes = [controls for controls in (3, 4, 5, 6) if controls + 1 + construction.ancillas(controls) <= 7]
    cases = [meaning for controls in sizes for meaning in meanings(construction, controls)]
    assert cases
    for meaning in cases:
        template = Templates(Ops(1)).get(construction, meaning)
        allowed = slice(2 << meaning.controls if construction.clean else None)
        assert np.allclose(matrix_of(template)[:, allowed], gate_matrix(meaning, template.width)[:, allowed])


@pytest.mark.parametrize("name", NARROW)
def test_its_claim_is_proved(name):
    construction = BY_NAME[name]
    cases = [meaning for controls in (3, 4, 9, 14) for meaning in meanings(construction, controls)]
    assert cases
    assert all(is_proved(claim(construction, meaning)) for meaning in cases)


@pytest.mark.parametrize("name", QISKIT)
@pytest.mark.parametrize("controls", [6, 11])
def test_it_matches_qiskits_block_for_block(name, controls):
    construction = BY_NAME[name]
    controls += 0 if name in NARROW else construction.controls.start
    try:
        built = QISKIT[name](controls)
    except AttributeError:
        pytest.skip("this Qiskit does not have it")
    built = transpile(built, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False)
    angle = HALF_TURN if construction.shape == Shape.FLIP else Angle(radians=TURN)
    template = Templates(Ops(1)).get(construction, Meaning(construction.shape, controls, angle))
    with Peel(Budget(), template, lower(read_pair(built, built, Options(), Budget())[0]), True) as peel:
        peel.restart(1e-9)
        peel.advance(FRONT, 2, 0)
        assert peel.progress().blocks_left == 0


def test_a_clean_construction_is_not_claimed_on_borrowed_wires():
    assert not is_proved(claim(BY_NAME["one clean"]._replace(clean=False), Meaning(Shape.FLIP, 5)))


def test_two_borrowed_wires_do_not_serve_twenty_controls():
    """The inner gate then stores a value on the outer one's flag, which only a clean flag allows."""
    assert decide(claim(BY_NAME["two borrowed"], Meaning(Shape.FLIP, 20)), Budget(), SECOND, 0.0).low > 0


@pytest.mark.parametrize("turns", [2, 6, 18, 54])
def test_a_construction_that_is_right_at_some_angles_only_is_not_claimed(turns):
    def moves(controls, target, _):
        return by_counting(controls, target) + phase(Fraction(turns), target, own=True)

    assert not is_proved(claim(Construction("right at pi", Shape.PHASE, moves), Meaning(Shape.PHASE, 3)))
