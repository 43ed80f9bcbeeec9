"""Loops on measurements. Each probability and distance is worked out by hand."""

import json
import math

import pytest
from pairs import check_programs as check
from pairs import qasm

import qcheck
from qcheck.cli import main

TOSS = "reset q[0]; h q[0]; c[0] = measure q[0];"


def retry(body, toss=TOSS, after="", test="c[0]"):
    return f"{toss}\nwhile ({test}) {{\n{body}\n{toss}\n}}\n{after}"


def test_a_rewritten_body_is_proved_exactly_for_any_number_of_rounds():
    result = check(retry("s q[1];"), retry("t q[1]; t q[1];"), exact=True)
    assert (result.verdict, result.exact, result.method) == ("equivalent", True, "loops")


def test_a_fault_in_the_body_has_its_line_and_a_run_that_shows_it():
    result = check(retry("x q[1];", after="c[1] = measure q[1];"), retry("h q[1];", after="c[1] = measure q[1];"))
    assert result.verdict == "not_equivalent" and [fault.line_start for fault in result.faults] == [6]
    odd_rounds = 1 / 3  # 1/4 + 1/16 + ...
    assert result.witness.input[1] in "01"
    assert result.witness.probabilities == pytest.approx((odd_rounds, odd_rounds / 2), abs=1e-4)


def test_a_loss_is_paid_in_every_round():
    slow = "reset q[0]; ry(3) q[0]; c[0] = measure q[0];"
    result = check(retry("rz(0.0001) q[1];", slow), retry("", slow), tolerance=0.5)
    going_on = math.sin(1.5) ** 2
    spread = math.sqrt(going_on) / (1 - going_on)  # of the number of rounds, which no choice of phases undoes
    assert result.verdict == "equivalent" and not result.exact
    assert 0.9 * spread * 0.0001 / 2 < result.distance_bound[1] < 0.1
    assert check(retry("rz(0.0001) q[1];", slow), retry("", slow), tolerance=1e-3).verdict == "not_equivalent"


def test_a_loss_in_a_loop_that_may_never_end_is_not_forgiven():
    again = "c[0] = measure q[0];"
    result = check(retry("rz(1e-9) q[1];", again), retry("", again))
    assert result.verdict == "undecided" and "was not proved to end" in result.notes[0]


def test_a_wide_round_is_proved_to_end():
    chain = "".join(f"ry(0.{k + 1}) q[{k}]; cx q[{k}], q[{k + 1}];" for k in range(9))
    back = "".join(f"ry(0.{k + 1}) q[{k}]; cx q[{k + 1}], q[{k}];" for k in reversed(range(9)))
    toss = f"reset q[0:9]; {chain} {back} {chain} {back} c[0] = measure q[0];"
    result = check(retry("rz(1e-9) q[10];", toss), retry("", toss), qubits=11)
    assert result.verdict == "equivalent" and result.distance_bound[1] >= 5e-10


@pytest.mark.parametrize("jump", ["break", "continue"])
def test_a_jump_skips_the_rest_of_the_round(jump):
    def program(rest):
        return f"{TOSS} while (c[0]) {{ {TOSS} h q[2]; c[1] = measure q[2]; {rest} }}"

    jumping = program(f"if (c[1]) {jump}; x q[1];")
    assert check(jumping, program(f"if (!c[1]) x q[1]; else {jump};")).verdict == "equivalent"
    assert check(jumping, program(f"x q[1]; if (c[1]) {jump};")).verdict == "not_equivalent"


def test_a_loop_with_no_partner_is_named():
    result = check(retry("t q[1];"), retry("t q[1];") + "while (c[0]) { x q[1]; c[0] = measure q[0]; }")
    assert result.verdict == "undecided" and "loop at line 9 of <candidate> has no partner" in result.notes[0]


def test_a_loop_that_measures_into_the_wrong_bit_hangs():
    result = check(retry(""), f"{TOSS} while (c[0]) {{ {TOSS.replace('c[0]', 'c[1]')} }}")
    assert result.verdict == "not_equivalent" and "changes no bit that it tests" in result.notes[0]
    assert result.witness.probabilities == pytest.approx((1, 0.5))


def test_runs_that_hang_in_both_programs_show_nothing():
    hanging = f"{TOSS} while (c[0]) {{ BODY }}"
    assert check(hanging.replace("BODY", "x q[1];"), hanging.replace("BODY", "h q[1];")).verdict == "undecided"


def test_one_try_is_not_a_loop():
    assert check(retry("t q[1];"), retry("t q[1];").replace("while", "if")).verdict == "not_equivalent"


def test_a_loop_with_a_wide_counter_is_proved_and_refuted():
    def program(gate):
        return "uint[12] n = 0;" + retry(f"n += 1; {gate} q[1];", test="c[0] && n < 4000")

    assert check(program("t"), program("p(pi/4)")).verdict == "equivalent"
    assert check(program("t"), program("s")).verdict == "not_equivalent"


def test_a_qubit_still_ends_in_its_measurement_when_a_bounded_loop_is_written_out():
    def program(flip, test):
        toss = f"reset q[0]; h q[0]; {flip} c[0] = measure q[0];"
        return "uint[2] n = 0;" + retry("n += 1; t q[1];", toss, test=f"{test} && n < 2")

    result = check(program("", "c[0]"), program("x q[0];", "!c[0]"), discard=["c"])
    assert result.verdict == "equivalent"
    stripped = check(program("", "c[0]"), program("x q[0];", "!c[0]"), discard=["c"], ignore_measurements=True)
    assert stripped.verdict != "not_equivalent"


def test_a_signed_counter_that_overflows_is_negative():
    def program(test):
        return "int[2] n = 0;" + retry("n += 1;", after=f"if ({test}) x q[1];")

    assert check(program("n == 3"), program("n == -1")).verdict == "not_equivalent"
    assert check(program("int[2](bit[2](n)) == 3"), program("n == -1")).verdict == "equivalent"


@pytest.mark.parametrize("kind", ["uint", "bit"])
def test_a_declared_output_counts_even_with_no_partner(kind):
    def program(width, number):
        return f"output {kind}[{width}] n; n = {number}; {TOSS}"

    assert check(program(2, 1), program(3, 5)).verdict == "not_equivalent"
    assert check(program(2, 1), program(3, 1)).verdict == "equivalent"
    assert check(program(2, 1), TOSS).verdict == "not_equivalent"
    assert check(program(2, 1), TOSS, discard=["n"]).verdict == "equivalent"
    assert check(program(2, 1).removeprefix("output"), TOSS).verdict == "equivalent"


def test_a_round_must_leave_an_extra_wire_as_it_was_unless_that_is_clean():
    a, b = qasm(2, retry(""), 1), qasm(3, retry("z q[2];"), 1)
    witness = qcheck.check(a, b).witness
    assert (witness.input[2:], witness.remaining[2:]) == ("+", "-")
    assert witness.probabilities == pytest.approx((0, 1 / 3), abs=1e-4)  # an odd number of rounds
    assert qcheck.check(a, b, clean_ancillas=True).verdict != "not_equivalent"
    assert qcheck.check(a, qasm(4, retry("", after="swap q[2], q[3];"), 1)).verdict == "equivalent"


def test_a_lost_layout_is_inferred_or_offered():
    a, b = retry("t q[1]; cx q[1], q[2];"), retry("t q[2]; cx q[2], q[1];")
    assert check(a, b).accepting_flags == ("--layout", "infer")
    assert check(a, b, layout="infer").final_layout == (0, 2, 1)


def test_a_stored_parity_costs_as_much_as_its_expression():
    def program(bits):
        parity = " ^ ".join(f"m[{k}]" for k in bits)
        return f"bit[40] m; h q; m = measure q[0:39]; bit p = {parity}; if (p) x q[40];"

    assert check(program(range(40)), program(reversed(range(40))), qubits=41).exact
    assert check(program(range(40)), program(range(39)), qubits=41).verdict == "not_equivalent"


def test_mutants_in_a_loop_are_killed_and_can_be_replayed(tmp_path, capsys):
    path = tmp_path / "retry.qasm"
    path.write_text(qasm(2, "c[0] = 1; while (c[0]) { ry(0.4) q[1]; reset q[0]; h q[0]; c[0] = measure q[0]; }", 1))
    flags = ["--all", "--jobs=1", "--format=json", f"--keep={tmp_path / 'kept'}", f"--results={tmp_path / 'results'}"]
    assert main(["mutate", str(path), "--operators=missing,angle", *flags]) == 0
    mutants = json.loads(capsys.readouterr().out)["mutants"]
    assert {mutant["status"] for mutant in mutants if mutant["before"].startswith("ry")} == {"killed"}
    for mutant in mutants:
        assert qcheck.check(path, mutant["kept"]).verdict == mutant["verdict"]


def test_the_witness_of_a_wide_loop_that_seldom_ends_has_true_figures():
    body = "cz q[1], q[2]; cz q[3], q[4]; rx(0.1) q[5];"
    loop = retry(body, toss="reset q[0]; ry(2.9) q[0]; c[0] = measure q[0];", after="ry(0.3) q[0];")
    witness = qcheck.check(qasm(6, loop, 1), qasm(6, loop + " x q[0];", 1)).witness
    assert sorted(witness.probabilities) == pytest.approx([math.sin(0.15) ** 2, math.cos(0.15) ** 2], abs=2e-6)
