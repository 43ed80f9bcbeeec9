import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qcheck.report.text import describe
from qcheck.report.words import bound
from qcheck.result import Fault, Result, Witness

SOURCE = Fault(file="a.qasm", line_start=41, line_end=41, qubits=(3, 5), statements=((41, "cp(pi/4) q[3],q[5];"),))
LINES = ((388, "rz(pi/8) q[12];"), (389, "  cx q[12],q[13];"))
FAULT = Fault(file="b.qasm", line_start=388, line_end=389, qubits=(12, 13), statements=LINES, original=SOURCE)


def result(verdict="not_equivalent", **fields):
    defaults = {"original": "a.qasm", "candidate": "b.qasm", "tolerance": 1e-7, "distance_bound": (0.7701, 0.7702)}
    return Result(verdict=verdict, **defaults | fields)


def test_a_fault_is_shown_side_by_side():
    assert describe(result(faults=(FAULT,), witness=Witness(input="0+0", overlap=0.8512))).splitlines() == [
        "NOT EQUIVALENT  a.qasm and b.qasm differ by 0.77 (tolerance 1e-07)",
        "",
        "They match up to here, and again afterwards, on qubits 3 and 5 (wires 12 and 13):",
        "",
        "  a.qasm                          b.qasm",
        "  41 | cp(pi/4) q[3],q[5];        388 | rz(pi/8) q[12];",
        "                                  389 | cx q[12],q[13];",
        "",
        "Input 0+0 shows it: the two outputs overlap by 0.85.",
    ]


@pytest.mark.parametrize("verdict", ["equivalent", "not_equivalent", "undecided"])
def test_an_inferred_layout_is_in_the_headline(verdict):
    lines = describe(result(verdict, layout_inferred=True, initial_layout=(2, 0), final_layout=(0, 2))).splitlines()
    assert "up to this layout" in lines[0]
    assert lines[2:4] == ["  --initial-layout 2,0", "  --final-layout 0,2"]
    assert "layout" not in describe(result(verdict, initial_layout=(2, 0)))


def test_the_accepting_flags_are_named():
    found = result(accepting_flags=("--tolerance", "2.1e-05", "--inputs", "zero", "--clean-ancillas"))
    assert "They pass with --tolerance 2.1e-05 --inputs zero --clean-ancillas." in describe(found)
    assert 'tolerance=2.1e-05, inputs="zero", clean_ancillas=True' in describe(found, keywords=True)


def test_undecided_gives_bounds_places_and_advice():
    report = describe(result("undecided", distance_bound=(0.0, 1.234), faults=(FAULT, FAULT)))
    assert "between 0 and 1.3 apart" in report and "Place 2 of 2: matching stopped" in report and "one pass" in report


def test_more_time_is_not_advised_when_a_note_has_the_remedy():
    assert "--timeout" not in describe(result("undecided", notes=("No layout fits. Give --initial-layout.",)))


def test_a_place_that_is_not_isolated_claims_no_match_after_it():
    report = describe(result(faults=(Fault(**vars(FAULT) | {"isolated": False}),)))
    assert "Matching stopped here" in report and "again afterwards" not in report


def test_close_numbers_get_the_digits_that_tell_them_apart():
    close = result(distance_bound=(1.0004e-7, 1.0004e-7), witness=Witness(input="+", overlap=1 - 3e-9))
    assert "differ by 1.0004e-07 (tolerance 1e-07)" in describe(close) and "0.999999997" in describe(close)


def test_witnesses_of_every_kind():
    measured = Witness(input="01", outcome="1x", probabilities=(0.5, 0.25), parameters={"theta": 0.3})
    wanted = "Input 01 with theta = 0.3 shows it: outcome 1x (x is any value) has probability 0.5 in the original"
    assert wanted in describe(result(witness=measured))
    leftover = Witness(input="01", outcome="1", remaining="x+", probabilities=(0.5, 0.0))
    assert "outcome 1 with the remaining state x+ (x is any value) has" in describe(result(witness=leftover))
    unread = Witness(input="0", outcome="x", remaining="1", probabilities=(0.0, 1.0))
    assert "shows it: the remaining state 1 has probability 0 in" in describe(result(witness=unread))
    assert "They differ when t = 0.5." in describe(result(witness=Witness(input="", parameters={"t": 0.5})))
    wide = Witness(input="0" * 5000 + "+1" + "0" * 300, overlap=0.0)
    assert "Input 0*5000 +1 0*300 shows" in describe(result(witness=wide))


def test_verbose_hides_nothing():
    long = Fault(file="b.qasm", line_start=1, line_end=99, qubits=(0,), statements=tuple((n, "x") for n in range(99)))
    found = result(faults=(long,) * 12, exact_trace="1/2", steps=({"step": "reduce", "variables": 7},))
    assert "75 more" in describe(found) and "11 more places" in describe(found)
    whole = describe(found, verbose=True)
    assert whole.count("| x") == 12 * 99 and "variables 7" in whole and "1/2" in whole


@settings(derandomize=True, database=None)
@given(st.floats(1e-30, 2))
def test_a_printed_bound_is_still_a_bound(value):
    assert 0.9 * value <= float(bound(value, -1)) <= value <= float(bound(value, 1)) <= 1.11 * value
