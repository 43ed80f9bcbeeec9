import numpy as np
import pytest

import qcheck

FLIP = "qreg q[3]; x q[2];"


@pytest.mark.parametrize("layout", [{0: 2, 1: 1, 2: 0}, {2, 1, 0}])
def test_a_layout_with_no_order_is_refused(layout):
    with pytest.raises(qcheck.InputError, match="--initial-layout"):
        qcheck.check(FLIP, FLIP, initial_layout=layout)


def test_numpy_values_are_options_too():
    assert qcheck.check(FLIP, FLIP, exact=np.True_, final_layout=np.arange(3)).exact


def test_parameters_that_do_not_pair_up_are_named():
    first, second = (f"OPENQASM 3; input float {name}; qubit q; rz({name}) q;" for name in ("alpha", "beta"))
    result = qcheck.check(first, second)
    assert result.verdict == "not_equivalent"
    assert "only <original> has alpha" in result.notes[0]
    assert "only <candidate> has beta" in result.notes[1]


def test_an_initial_layout_alone_is_explained():
    result = qcheck.check("qreg q[1]; x q[0];", FLIP, initial_layout=[2])
    assert result.verdict == "not_equivalent"
    assert any("no final layout" in note for note in result.notes)


def test_exact_on_rounded_angles_suggests_no_weaker_question():
    result = qcheck.check("qreg q[1]; rz(sin(1)) q[0];", "qreg q[1]; rz(cos(pi/2-1)) q[0];", exact=True)
    assert (result.verdict, result.accepting_flags) == ("undecided", ())
    assert any("--exact" in note for note in result.notes)
