"""Measured and dynamic circuits, against the Kraus operators of the two channels."""

from random import Random

import pytest
from pairs import judged, qasm, qasm2, verdict

import qcheck
from soundness.circuits import GATE_SETS, Maker, damaged, decimal, dyadic
from soundness.rewrites import around_measurements, padded, routed

FLAGS = [{}, {"ignore_unmeasured": True}, {"ignore_measurements": True}, {"inputs": "zero"}, {"clean_ancillas": True}]


@pytest.mark.parametrize("flags", FLAGS, ids=lambda flags: next(iter(flags), "default"))
@pytest.mark.parametrize("kind", ["measured", "dynamic"])
def test_verdicts_bounds_and_witnesses_agree_with_the_channels(kind, flags):
    verdicts = []
    for seed in range(30):
        random = Random(seed)
        maker = Maker(random, GATE_SETS["rotations"], (dyadic, decimal)[seed % 2])
        original = getattr(maker, kind)(2, 5)
        candidate = routed(random, padded(random, around_measurements(random, original), maker), seed % 3 == 0)
        if original.measures:
            verdicts += [
                judged(original, b, **flags).verdict for b in (candidate, damaged(random, candidate, maker)[0])
            ]
    assert set(verdicts) == {"equivalent", "not_equivalent"}


M0, M1 = "c[0] = measure q[0];", "c[1] = measure q[1];"


@pytest.mark.parametrize("method", ["auto", "sop", "peel"])
@pytest.mark.parametrize(
    ("a", "b", "same"),
    [
        (f"h q; t q[0]; cz q[0], q[1]; {M0} {M1}", f"h q; {M0} {M1}", True),
        (f"h q; cz q[0], q[1]; {M0}", f"h q; {M0}", False),  # the other qubit keeps the phase
        (f"swap q[0], q[1]; {M0} {M1}", "c[0] = measure q[1]; c[1] = measure q[0];", True),
        (f"cx q[0], q[1]; {M0}", f"{M0} if (c[0]) x q[1];", True),
        (f"cx q[0], q[1]; {M0}", f"{M0} if (!c[0]) x q[1];", False),
        (f"{M0} {M0}", M0, True),
        (f"{M0} h q[0]; {M0}", f"h q[0]; {M0}", False),  # an overwritten measurement still dephases
        (f"{M0} c[1] = measure q[0];", M0, False),
        ("h q[0]; reset q[0];", "reset q[0];", True),
        ("cx q[0], q[1]; reset q[0];", "reset q[0];", False),
        ("reset q[0]; reset q[0];", "reset q[0];", True),
        (f"if (c[0]) x q[0]; {M0}", M0, True),  # bits start at 0
        (f"{M0} if (c[0]) {M1}", f"{M0} {M1}", False),
        (f"{M0} barrier q; id q[0];", f"z q[0]; {M0}", True),
    ],
)
def test_identities_of_measurement(a, b, same, method):
    assert verdict(qasm(2, a, 2), qasm(2, b, 2), method=method) == ("equivalent" if same else "not_equivalent")


def test_the_final_layout_is_read_from_measurements_and_overrides_a_comment():
    a = qasm(2, f"ry(0.3) q[0]; {M0} {M1}", 2)
    result = qcheck.check(
        a, qasm(2, "// o 0 1\nry(0.3) q[0]; swap q[0], q[1]; c[0] = measure q[1]; c[1] = measure q[0];", 2)
    )
    assert result and result.final_layout == (1, 0)


def test_bits_pair_by_register_name():
    body = "qreg q[2]; x q[0]; measure q[0] -> x[0]; measure q[1] -> a[0];"
    assert qcheck.check(qasm2("creg x[1]; creg a[1]; " + body), qasm2("creg a[1]; creg x[1]; " + body))


def test_measuring_on_one_side_only_is_a_difference():
    a, b = qasm(1, "h q;"), qasm(1, f"h q; {M0}", 1)
    result = qcheck.check(a, b)
    assert result.verdict == "not_equivalent" and "--ignore-measurements" in " ".join(result.notes)
    assert qcheck.check(a, b, ignore_measurements=True)


def test_only_final_measurements_are_ignored():
    a, b = qasm(1, f"{M0} h q; {M0}", 1), qasm(1, f"h q; {M0}", 1)
    assert verdict(a, b, ignore_measurements=True) == "not_equivalent"


def test_a_witness_names_an_outcome_and_its_probabilities():
    witness = qcheck.check(qasm(2, f"{M0} {M1}", 2), qasm(2, f"x q[1]; {M0} {M1}", 2), inputs="zero").witness
    assert witness.input == "00" and witness.outcome[1] in "01"
    assert witness.probabilities == pytest.approx((1, 0) if witness.outcome[1] == "0" else (0, 1))


@pytest.mark.parametrize(("gate", "expected"), [("pow(2) @ x", "equivalent"), ("pow(2) @ s", "not_equivalent")])
def test_a_measurement_is_still_final_before_an_even_power_of_a_swap_or_pauli(gate, expected):
    plain = "OPENQASM 3.0; qubit[1] q; bit[1] c; h q[0];"
    measured = f"{plain} c[0] = measure q[0]; {gate} q[0];"
    assert qcheck.check(plain, measured, ignore_measurements=True).verdict == expected
