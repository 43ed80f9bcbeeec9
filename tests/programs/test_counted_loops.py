"""Long `for` loops, against closed formulas."""

import math

import pytest
from pairs import check_programs as check


def repeated(rounds, body):
    return f"for int[64] i in [1:{rounds}] {{ {body} }}"


def turned(rounds):
    return "h q[0];" + repeated(rounds - 1, "t q[0]; cx q[0], q[1]; h q[0];") + "t q[0]; cx q[0], q[1];"


@pytest.mark.parametrize("rounds", [10**5, 10**12])
def test_a_turned_loop_is_proved_whatever_the_count(rounds):
    loop = repeated(rounds, "h q[0]; t q[0]; cx q[0], q[1];")
    assert check(loop, turned(rounds), exact=True).verdict == "equivalent"
    assert check(loop, turned(rounds - 1)).verdict == "not_equivalent"


def test_the_bounds_count_every_round():
    result = check(repeated(10**6, "rz(0.5) q[0];"), repeated(10**6, "rz(0.5) q[0]; rz(1e-8) q[0];"))
    low, high = result.distance_bound
    assert result.verdict == "not_equivalent" and 0.004 < low <= 2 * math.sin(0.01 / 4) <= high < 0.01


def test_a_phase_in_each_round_counts_only_when_asked():
    a, b = repeated(100_001, "x q[0]; gphase(pi);"), repeated(100_001, "x q[0];")
    assert check(a, b).verdict == "equivalent"
    assert check(a, b, strict_phase=True).verdict == "not_equivalent"


def test_a_test_of_a_bit_that_is_never_measured_hides_no_phase():
    a, b = (repeated(17, "if (c[0]) x q[1];" + repeated(20_001, "x q[0];") + end) for end in ("gphase(pi);", ""))
    assert check(a, b, strict_phase=True, memory_limit=64, method="sop").verdict != "equivalent"


def test_a_loop_may_fill_a_qubit_that_starts_in_zero():
    flips = repeated(100_001, "x q[0];")
    assert check(flips + "cx q[0], q[1];", flips, zero=["q[0]"]).verdict == "not_equivalent"
    assert check("cx q[0], q[1];" + flips, flips, zero=["q[0]"]).verdict == "equivalent"


def test_an_inner_loop_may_be_turned_and_have_the_same_index():
    inner = repeated(10**5, "h q[0]; t q[0]; cx q[0], q[1];")
    assert check(repeated(1000, inner + "s q[1];"), repeated(1000, turned(10**5) + "s q[1];")).exact


def test_the_last_round_loses_its_final_measurement_however_many_rounds_there_are():
    def verdict(a, b):
        return check(a, b, ignore_measurements=True).verdict

    plain, phased = "h q[0]; c[0] = measure q[0];", "h q[0]; z q[0]; c[0] = measure q[0];"
    for rounds in 3, 10**9:
        assert verdict(repeated(rounds, plain), repeated(rounds, phased)) == "not_equivalent"
        assert verdict(repeated(rounds, plain), repeated(rounds - 1, plain) + "h q[0];") == "equivalent"
        watching = repeated(rounds, "t q[0]; c[1] = measure q[1];")
        assert verdict(watching, repeated(rounds, "t q[0];")) == "equivalent"
    nested = (repeated(20, repeated(20_000, each)) for each in (plain, phased))
    assert verdict(*nested) == "not_equivalent"
