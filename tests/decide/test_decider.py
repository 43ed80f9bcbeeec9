"""The schedule's machinery, with stages that are made to misbehave."""

from math import sin

import pytest
from pairs import qasm

import qcheck
from qcheck.budget import SECOND, LimitReached
from qcheck.decide import peeling
from qcheck.decide.bounds import Contradiction
from qcheck.decide.schedule import NUMERIC, SCHEDULE, always
from qcheck.decide.stage import Effort, Stage, Work
from qcheck.question.evidence import Evidence

TURN, OTHER_TURN = qasm(2, "rx(0.3) q[0]; cx q[0], q[1];"), qasm(2, "rx(0.7) q[0]; cx q[0], q[1];")


@pytest.fixture
def schedule(monkeypatch):
    def use(*runs, then=()):
        stages = [Stage(Effort.GLANCE, "testing", NUMERIC, always, Work(SECOND), run) for run in runs]
        monkeypatch.setattr("qcheck.layout.fits.SCHEDULE", (*stages, *then))

    return use


def test_the_schedule_goes_from_less_effort_to_more():
    assert [stage.effort for stage in SCHEDULE] == sorted(stage.effort for stage in SCHEDULE)


def test_evidence_that_contradicts_earlier_evidence_gives_no_verdict(schedule):
    schedule(lambda *_: [Evidence("wrong", high=0.01)], then=SCHEDULE)
    with pytest.raises(Contradiction):
        qcheck.check(TURN, OTHER_TURN)


@pytest.mark.parametrize("stop", [MemoryError(), LimitReached("memory")])
def test_a_stage_that_runs_out_of_memory_only_ends_itself(schedule, stop):
    def greedy(task, _):
        task.peels.get()
        yield Evidence("greedy", high=1.0)
        raise stop

    schedule(greedy, then=SCHEDULE)
    assert qcheck.check(TURN, TURN) and qcheck.check(TURN, OTHER_TURN).verdict == "not_equivalent"
    schedule(greedy)
    result = qcheck.check(TURN, TURN, method="peel", inputs="zero", tolerance=0)
    assert result.verdict == "undecided" and result.distance_bound[1] <= 1.0
    assert "--memory-limit" in result.notes[-1]


def test_a_stage_that_runs_out_of_time_ends_the_check(schedule):
    def slow(*_):
        raise LimitReached("time")
        yield

    schedule(slow, then=SCHEDULE)
    result = qcheck.check(TURN, TURN)
    assert result.verdict == "undecided" and "ran out while testing" in result.notes[0]


@pytest.mark.parametrize("angle", [0.0, 1e-4, 0.5])
def test_the_middle_that_peeling_leaves_goes_to_the_exact_method(schedule, angle):
    """Both ends match but for how their rotations are written. Between them, a parity is gathered in two orders."""
    ends = [
        " ".join(f"{gate.format(k / 7 + 0.1, k)}" for k in range(6)) for gate in ("ry({}) q[{}];", "u3({},0,0) q[{}];")
    ]
    pair = " cx q[0], q[1]; rx(0.37) q[0]; cx q[0], q[1]; "
    chain, star = ([f"cx q[{k}], q[{target(k)}];" for k in range(5)] for target in (lambda k: k + 1, lambda _: 5))
    sides = [
        qasm(6, " ".join([end, pair, "h q;", *gather, turn, *gather[::-1], "h q;", pair, end]))
        for end, gather, turn in zip(ends, (chain, star), ("t q[5];", f"t q[5]; rz({angle}) q[5];"), strict=True)
    ]
    schedule(peeling.count_middle)
    result = qcheck.check(*sides)
    assert (result.verdict, result.method) == ("not_equivalent" if angle else "equivalent", "peel+sop")
    assert result.distance_bound[0] - 1e-12 <= 2 * sin(angle / 4) <= result.distance_bound[1] + 1e-12


def test_a_verdict_is_its_string():
    verdict = qcheck.check(TURN, TURN).verdict
    assert (verdict, f"{verdict}", repr(verdict)) == ("equivalent", "equivalent", "'equivalent'")
    assert type(qcheck.check(TURN, TURN).to_dict()["verdict"]) is str
