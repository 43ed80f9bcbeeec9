"""Opaque gates: a pass holds for every meaning, and a failure for some."""

import pytest
from pairs import check_programs

import qcheck

DECLARED = "opaque g(t) a; opaque k a, b; opaque w a, b, c;"


def check(a, b, **options):
    return check_programs(DECLARED + a, DECLARED + b, **options)


@pytest.mark.parametrize(
    ("a", "b", "verdict"),
    [
        ("pi/2", "1.5707963267948966", "equivalent"),
        ("pi/2", "1.5707963268", "equivalent"),
        ("0.1+0.2", "0.3", "equivalent"),
        ("sin(1)", "sin(1)", "equivalent"),
        ("pi/2", "1.5708", "not_equivalent"),
        ("0", "4*pi", "not_equivalent"),
        ("1.0e-8", "1.04e-8", "not_equivalent"),
        ("1000000000000000", "1000000000000001", "not_equivalent"),
        ("arccos(cos(1e-4))", "1e-4", "undecided"),
        ("arccos(cos(1e-9))", "0", "undecided"),
        ("10**20+1", "10**20+2", "undecided"),
        ("2**63*pi", "0", "not_equivalent"),
    ],
)
def test_which_arguments_are_the_same(a, b, verdict):
    assert check(f"g({a}) q[0];", f"g({b}) q[0];").verdict == verdict


@pytest.mark.parametrize(
    ("a", "b", "verdict"),
    [
        ("0.1+1e-50", "0.1+2e-50", "undecided"),
        ("sqrt(2)+1e-50", "sqrt(2)+2e-50", "undecided"),
        ("sqrt(2)", "sqrt(2)", "equivalent"),
        ("1.0/3", "2.0/6", "equivalent"),
    ],
)
def test_exact_needs_arguments_that_are_truly_equal(a, b, verdict):
    assert check(f"g({a}) q[0];", f"g({b}) q[0];", exact=True).verdict == verdict


def test_arguments_that_lost_their_digits_are_not_taken_for_the_same():
    with pytest.raises(qcheck.InputError, match="cannot be computed accurately"):
        check("g((exp(1e-20)-1)*1e20) q[0];", "g((exp(2e-20)-1)*1e20) q[0];")


@pytest.mark.parametrize(
    ("a", "b", "options"),
    [
        ("w q[0], q[1], q[2];", "swap q[0], q[2]; w q[2], q[1], q[0]; swap q[0], q[2];", {"exact": True}),
        ("g(1) q[0]; inv @ g(1) q[0];", "", {}),
        ("t q[1]; ctrl @ g(1) q[1], q[0];", "ctrl @ g(1) q[1], q[0]; t q[1];", {}),
        ("z q[0]; g(1) q[0];", "g(1) q[0];", {"inputs": "zero"}),
    ],
)
def test_what_holds_for_every_meaning(a, b, options):
    assert check(a, b, **options).verdict == "equivalent"


@pytest.mark.parametrize(
    ("a", "b", "options"),
    [
        ("k q[0], q[1];", "k q[1], q[0];", {}),
        ("g(1) q[0]; g(2) q[0];", "g(2) q[0]; g(1) q[0];", {}),
        ("g(-1) q[0];", "inv @ g(1) q[0];", {}),
        ("g(1) q[0]; z q[0];", "g(1) q[0];", {"inputs": "zero"}),
    ],
)
def test_a_failure_gives_a_meaning(a, b, options):
    result = check(a, b, **options)
    assert result.verdict == "not_equivalent" and "for some meaning" in result.notes[0]


def test_a_fractional_power_is_refused():
    with pytest.raises(qcheck.InputError, match="fractional power of an opaque gate"):
        check("pow(0.5) @ g(1) q[0];", "")
