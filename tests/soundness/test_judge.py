"""The judge objects to each kind of false report."""

import math

import pytest

import qcheck
from soundness.case import Case
from soundness.judge import judge
from soundness.program import Op, Program
from soundness.relatives import asymmetries, mirror, untrue_mutants

SAME = Case((Program(2, (Op("s", (0,)),)), Program(2, (Op("rz", (0,), ("pi/2",)),))), {})
DIFFERENT = Case((Program(2, (Op("h", (0,)),)), Program(2, (Op("h", (0,)), Op("t", (0,))))), {})

REORDERED = Case((Program(1, ()), Program(3, (Op("swap", (1, 2)), Op("rx", (0,), ("pi/64",))))), {})
RELABELLED = Case((Program(2, (Op("h", (0,)),)), Program(2, (Op("h", (1,)),))), {"layout": "infer"})
ONE_SIDED = Case((Program(1, ()), Program(1, (Op("measure", (0,), bit=0),), 1)), {"inputs": "zero"})
ROUNDED = Case((Program(1, (Op("t", (0,)),)), Program(1, (Op("rz", (0,), ("0.7854",)),))), {})
FIXED = Case((Program(2, ()), Program(2, (Op("cz", (0, 1)), Op("z", (1,))))), {"zero": ("q[0]",)})
UNFIXED = {"inputs": {"zero": []}, "outputs": {"discarded": []}, "bits": [], "freedom": []}
IDENTITY = {"initial_layout": [0, 1], "final_layout": [0, 1], "distance_bound": [1, 2], "trace": None}


@pytest.mark.parametrize(
    ("case", "lie", "kind"),
    [
        (DIFFERENT, {"verdict": "equivalent", "witness": None}, "false equivalent"),
        (SAME, {"verdict": "not_equivalent"}, "false not_equivalent"),
        (DIFFERENT, {"distance_bound": [0.4, 0.5]}, "bounds"),
        (DIFFERENT, {"distance_bound": [0.1, 0.39]}, "bounds"),
        (DIFFERENT, {"trace": [0.5, 0]}, "trace"),
        (SAME, {"global_phase": math.pi / 4}, "global phase"),
        (SAME, {"exact": True, "method": "peel"}, "exact"),
        (SAME, {"final_layout": [1, 0]}, "layout"),
        (SAME, {"tolerance": 0.01}, "tolerance"),
        (DIFFERENT, {"witness": {"input": "00", "overlap": 0.5}}, "witness"),
        (DIFFERENT, {"witness": {"input": "+0", "overlap": 1.0}}, "witness"),
        (DIFFERENT, {"accepting_flags": ["--inputs", "zero"]}, "flags"),
        (REORDERED, {"distance_bound": [1.4, 2]}, "bounds"),
        (RELABELLED, IDENTITY | {"verdict": "not_equivalent"}, "false not_equivalent"),
        (RELABELLED, IDENTITY | {"verdict": "undecided"}, "bounds"),
        (RELABELLED, IDENTITY | {"distance_bound": [0, 0]}, "false equivalent"),
        (ONE_SIDED, {"distance_bound": [1.414, 2]}, "bounds"),
        (ONE_SIDED, {"verdict": "equivalent", "distance_bound": [0, 0]}, "false equivalent"),
        (ROUNDED, {"tolerance": 5e-5}, "tolerance"),
        (ROUNDED, {"tolerance": 1e-7}, "tolerance"),
        (FIXED, {"question": UNFIXED}, "question"),
        (FIXED, {"witness": {"input": "++", "overlap": 0.5}}, "witness"),
    ],
)
def test_the_judge_objects_to_each_kind_of_lie(case, lie, kind):
    honest = case.run()
    assert judge(case, honest) == []
    assert kind in {complaint.kind for complaint in judge(case, qcheck.Result.from_dict(honest.to_dict() | lie))}


def test_exchanging_the_sides_shows_an_opposite_verdict():
    honest = DIFFERENT.run()
    lie = qcheck.Result.from_dict(honest.to_dict() | {"verdict": "equivalent"})
    assert not list(asymmetries(DIFFERENT, honest))
    assert [complaint.kind for complaint in asymmetries(DIFFERENT, lie)] == ["symmetry"]


def test_only_a_settled_question_has_a_mirror():
    assert mirror(REORDERED).programs == REORDERED.programs[::-1]
    assert mirror(RELABELLED) is None


def test_the_judge_objects_to_a_harmless_mutant_that_is_killed(monkeypatch):
    case = Case((Program(1, ()), Program(3, (Op("swap", (1, 2)),))), {}, mutants=4)
    assert not list(untrue_mutants(case))
    honest = qcheck.assert_mutants_killed(*case.sources())
    killed = [mutant.from_dict(mutant.to_dict() | {"verdict": "not_equivalent"}) for mutant in honest.mutants]
    monkeypatch.setattr(
        qcheck, "assert_mutants_killed", lambda *_, **__: type(honest)(pair=honest.pair, mutants=killed)
    )
    assert [complaint.kind for complaint in untrue_mutants(case)] == ["mutant: false not_equivalent"]
