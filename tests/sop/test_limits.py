"""Limits and Ctrl-C inside C and CUDD, and life without CUDD."""

import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sop.generate import CLIFFORD_T, TOFFOLI, ask, question_of, random_gates, rewritten

from qcheck.budget import UNLIMITED, Budget, LimitReached
from qcheck.sop.decide import decide


def equal_pair(width, count, names=CLIFFORD_T):
    rng = random.Random(14)
    gates = random_gates(rng, width, count, names)
    return question_of(width, gates, rewritten(rng, gates))


@pytest.fixture(scope="module")
def hard():
    """Too hard for CUDD without reduction."""
    return equal_pair(24, 700)


def test_any_amount_of_work_gives_true_bounds():
    comparison, outcomes = equal_pair(5, 30, TOFFOLI), set()
    for reduce in (True, False):
        for work in (int(1.3**power) for power in range(70)):
            found = ask(comparison, work=work, reduce=reduce)
            assert found.low == 0 and (found.high, bool(found.note)) in ((0, False), (2, True))
            outcomes.add(found.high)
    assert outcomes == {0, 2}


def test_any_amount_of_memory_gives_true_bounds():
    comparison, outcomes = equal_pair(3, 20), set()
    for reduce in (True, False):
        for power in range(45):
            found = decide(comparison, Budget(60, 1.3**power / 1000), 10**9, 1e-7, reduce=reduce)
            assert found.low == 0 and (found.high == 0 or "--memory-limit" in found.note)
            outcomes.add(found.high)
    assert outcomes == {0, 2}


def test_cudd_stops_at_the_memory_limit(hard):
    found = decide(hard, Budget(60, 20), UNLIMITED, 1e-7, reduce=False, order="qubit")
    assert (found.low, found.high) == (0, 2) and "--memory-limit" in found.note


@pytest.mark.parametrize("sift", [False, True])
def test_cudd_stops_at_the_deadline(hard, sift):
    stages = set()
    with pytest.raises(LimitReached, match="time"):
        decide(hard, Budget(1, 2000, stages.add), UNLIMITED, 1e-7, reduce=False, order="qubit", sift=sift)
    assert "counting" in stages


def test_ctrl_c_reaches_cudd(hard, interruptible):
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))

    def progress(stage):
        if stage == "counting" and timer.ident is None:
            timer.start()

    with pytest.raises(KeyboardInterrupt):
        decide(hard, Budget(30, 2000, progress), UNLIMITED, 1e-7, reduce=False, order="qubit")


def test_threads_count_at_once_with_different_moduli():
    rng = random.Random(15)
    pairs = [[random_gates(rng, 3, 8, ["h", "cx", "p", "h"]) for _ in "ab"] for _ in range(60)]
    questions = [question_of(3, *pair) for pair in pairs]
    alone = [ask(comparison, reduce=False).trace for comparison in questions]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda comparison: ask(comparison, reduce=False).trace, questions)) == alone


def test_without_cudd_only_counting_fails(tmp_path):
    code = """if True:
        import sys, qcheck
        a, b = (f'OPENQASM 2.0; include "qelib1.inc"; qreg q[1]; {g}' for g in ("x q;", "h q; z q; h q;"))
        assert qcheck.check(a, b, method="sop")
        result = qcheck.check(a, b, method="sop", no_reduce=True)
        assert result.verdict == "undecided" and any("QCHECK_LIBCUDD" in note for note in result.notes), result
        assert "dd" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"QCHECK_LIBCUDD": str(tmp_path / "no")})
