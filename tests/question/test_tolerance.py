import math

import pytest
from pairs import accepting, qasm, verdict
from qiskit import QuantumCircuit

import qcheck

QUARTER = "rz(pi/4) q;"


GAP = 0.7854 - math.pi / 4


@pytest.mark.parametrize(
    ("original", "candidate", "earned"),
    [
        (QUARTER, "rz(0.25*pi) q;", 0),
        (QUARTER, "rz(0.2500*pi) q;", 0),
        ("t q;", "rz(0.7854) q;", GAP / 2),  # a multiple of pi/64
        ("h q;", "rz(-0.2618) q;", (0.2618 - math.pi / 12) / 2),
        ("h q;", "rz(0.3333*pi) q;", (1 / 3 - 0.3333) * math.pi / 2),
        ("h q;", "rz(2*arccos(0.7071)) q;", math.acos(0.7071) - math.pi / 4),
        ("rz(pi/320) q;", "rz(9.817e-3) q;", (math.pi / 320 - 0.009817) / 2),  # an angle of the other file
        ("rz(0.78543) q;", "rz(0.7854) q;", (3e-5 + 5e-6) / 2),  # which comes before a multiple
        ("rz(pi/320) q;", "gate g(x) a { rz(x/2) a; } g(0.0098) q;", (math.pi / 320 - 0.0098) / 4),
        (QUARTER, "gate g a { rz(0.7854) a; } g q; g q;", GAP),  # once for each applied gate
        (QUARTER, "rz(1.2345) q;", 5e-5 / 2),  # the rounding of nothing known
        (QUARTER, "rz(0.1234) q;", 0),  # and with four significant digits
        (QUARTER, "rz(0.785) q;", 0),  # three decimal places
        ("rz(0.785398) q;", "rz(0.785398) q; h q;", 0),  # both files have the number
        (QUARTER, "gphase(0.7854);", 0),
        (QUARTER, "rz(1.2345) q; " * 50, 1e-3 - 1e-7),  # the cap
    ],
)
def test_the_default_forgives_what_each_rounding_can_cost(original, candidate, earned):
    result = qcheck.check(qasm(1, original), qasm(1, candidate))
    assert result.tolerance == pytest.approx(1e-7 + earned, rel=1e-3)
    assert ("rounded angle" in result.tolerance_origin) == bool(earned)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "gate",
    [
        "rz({}) q[0];",
        "p({}) q[0];",
        "gphase({});",
        "ctrl @ gphase({}) q[0];",
        "crx({}) q[0], q[1];",
        "inv @ cp({}) q[0], q[1];",
        "U({}, 1, 2) q[0];",
        "U(1, {}, 2) q[0];",
        "cu(1, 2, 3, {}) q[0], q[1];",
        "r(pi, {}) q[0];",
        "xx_plus_yy({}, 1) q[0], q[1];",
        "xx_minus_yy(pi, {}) q[0], q[1];",
    ],
)
def test_one_rounding_earns_just_the_distance_that_it_causes(gate, strict):
    result = qcheck.check(qasm(2, gate.format("pi/320")), qasm(2, gate.format("0.0098")), strict_phase=strict)
    assert result
    assert result.distance_bound[1] == pytest.approx(result.tolerance - 1e-7, rel=0.06, abs=1e-12)


def test_roundings_do_not_pay_for_a_dropped_gate():
    exact, rounded = "s q[0]; h q[0];" * 20, "rz(1.5708) q[0]; h q[0];" * 20
    assert verdict(qasm(3, exact), qasm(3, rounded)) == "equivalent"
    assert verdict(qasm(3, exact + "cp(pi/2048) q[1], q[2];"), qasm(3, rounded)) == "not_equivalent"


@pytest.mark.parametrize(
    ("angle", "truth"),
    [("1e10*(sqrt(2)**2-2)", 0), ("2*arccos(cos(1e-8))", 2e-8), ("(exp(1e-17)-1)*1e16", 0.1), ("1e20*sin(pi)", 0)],
)
def test_the_bound_holds_however_ill_conditioned_an_angle_is(angle, truth):
    low, high = qcheck.check(qasm(1, f"ry({angle}) q;"), qasm(1, ""), tolerance=1e-9).distance_bound
    assert low <= 2 * math.sin(truth / 4) <= high


def test_rounding_in_a_bound_parameter_refutes_nothing():
    nothing = "input float x; rz(1e14*(sin(x)**2 + cos(x)**2 - 1)) q;"
    assert verdict(qasm(1, nothing), qasm(1, "input float x; rz(x-x) q;")) != "not_equivalent"


def test_unknown_constants_are_not_taken_for_the_same():
    a, b = (qasm(1, f"input float x; rz(x*arccos(cos({small}))) q;") for small in ("1e-8", "5e-9"))
    with pytest.raises(qcheck.InputError, match="cannot be computed accurately"):
        qcheck.check(a, b)


@pytest.mark.parametrize(
    "angle",
    [
        "x*(exp({})-1)*1e20",
        "(x*sqrt(1+{})-x)*1e20",
        "(sin(x+1/3+{})-sin(x+1/3))*1e20",
        "(x*(sin(1)+sin(2)+sin(3)+sin(4)+sin(5)+sin(6)+sin(7)+sin(8)+exp({})))*1e20",
    ],
)
def test_constants_with_one_double_are_not_taken_for_the_same(angle):
    a, b = (qasm(1, f"input float x; rz({angle.format(small)}) q;") for small in ("1e-20", "2e-20"))
    assert verdict(a, b, method="peel") == "undecided"
    assert verdict(a, a, method="peel") == "equivalent"


@pytest.mark.parametrize("inputs", ["all", "zero"])
def test_the_largest_angles_do_not_overflow(inputs):
    truth = 2 * math.sin(math.acos(math.cos(2.0**1023)) / 4)
    result = qcheck.check(qasm(1, "h q; p(2**1023) q;"), qasm(1, "h q;"), method="peel", inputs=inputs)
    assert result.verdict == "not_equivalent"
    assert result.distance_bound[0] <= truth <= result.distance_bound[1]


def test_an_sdk_float_adds_nothing():
    circuit = QuantumCircuit(1)
    circuit.rz(0.785398, 0)
    assert qcheck.check(qasm(1, QUARTER), circuit).tolerance == 1e-7


@pytest.mark.parametrize("method", ["auto", "peel", "sop"])
def test_both_methods_use_the_same_tolerance(method):
    assert verdict(qasm(1, QUARTER), qasm(1, "rz(0.785398) q;"), method=method) == "equivalent"
    assert verdict(qasm(1, QUARTER), qasm(1, "rz(0.785410) q;"), method=method) == "not_equivalent"


def test_a_given_tolerance_replaces_the_default():
    a, b = qasm(1, QUARTER), qasm(1, "rz(0.785398) q;")
    distance = (math.pi / 4 - 0.785398) / 2
    assert verdict(a, b, tolerance=distance * 1.01) == "equivalent"
    assert verdict(a, b, tolerance=distance * 0.99) == "not_equivalent"


def test_exact_forgives_nothing():
    result = qcheck.check(qasm(1, QUARTER), qasm(1, f"rz(pi/4 + pi/{2**40}) q;"), exact=True)
    assert (result.verdict, result.exact, result.tolerance) == ("not_equivalent", True, 0)
    assert not qcheck.check(qasm(1, QUARTER), qasm(1, f"rz({math.pi / 4!r}) q;"), exact=True)


def test_exact_angles_get_an_exact_verdict_unasked():
    result = qcheck.check(qasm(2, "cz q[0], q[1];"), qasm(2, "h q[1]; cx q[0], q[1]; h q[1];"))
    assert result and result.exact and result.distance_bound == (0, 0)


@pytest.mark.parametrize("angle", [1e-6, 4e-5, 0.01])
def test_a_near_miss_names_a_tolerance_just_above_the_distance(angle):
    flags = accepting(qasm(2, f"h q; rzz({angle}) q[0], q[1]; h q[0];"), qasm(2, "h q[1];"))
    assert flags.keys() == {"tolerance"}
    assert angle / 2 * 0.999 < flags["tolerance"] < angle / 2 * 1.2


def test_a_gross_fault_names_no_tolerance():
    assert accepting(qasm(1, "h q;"), qasm(1, "h q; z q;")) == {}


@pytest.mark.parametrize("method", ["auto", "peel", "sop"])
def test_the_global_phase_is_reported_and_counts_only_when_strict(method):
    a, b = qasm(1, "rz(pi/2) q;"), qasm(1, "s q;")
    result = qcheck.check(a, b, method=method)
    assert result and result.global_phase == pytest.approx(math.pi / 4)
    strict = qcheck.check(a, b, method=method, strict_phase=True)
    assert strict.verdict == "not_equivalent"
    assert strict.distance_bound == pytest.approx((2 * math.sin(math.pi / 8),) * 2)
    assert qcheck.check(a, qasm(1, "s q; gphase(-pi/4);"), method=method, strict_phase=True)
