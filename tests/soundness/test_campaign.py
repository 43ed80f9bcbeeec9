"""The short campaign, its command, and the edits that sabotage it."""

import os
import shlex
import subprocess
import sys
from collections import Counter

import pytest

from qcheck.cli import main
from soundness import campaign, families, sabotage
from soundness.case import Case
from soundness.interference import STAGES
from soundness.program import Op, Program

CASES = {"unitary": 100, "promoted": 100, "loops": 20, "loops_on_a_device": 20, "slow_loops": 10, "long_loops": 20}


@pytest.mark.parametrize("family", families.FAMILIES)
def test_no_disagreement(family):
    cases = CASES.get(family, 40)
    groups = range(cases // families.GROUP)
    outcomes = [outcome for number in groups for outcome in campaign.run_group(0, cases, family, number)]
    wrong = {outcome.number: outcome.complaints for outcome in outcomes if outcome.complaints}
    assert not wrong, f"python -m soundness --family {family} --shrink --write cases --replay {min(wrong)}"
    unhindered = [each for each in outcomes if each.setting.endswith(("auto", "first")) and not each.limit]
    verdicts = Counter(outcome.verdict for outcome in unhindered)
    assert verdicts["equivalent"] and (verdicts["not_equivalent"] or family in ("unplaced", "mutated"))
    assert verdicts["undecided"] <= 0.2 * verdicts.total()


def test_a_promoted_stage_goes_first_or_alone():
    case = Case((Program(1, (Op("s", (0,)),)), Program(1, (Op("rz", (0,), ("pi/2",)),))), {}, explained=False)
    assert case.run().method == "sop"
    assert case._replace(stage="multiplying out").run().method == "dense"
    assert case._replace(stage="simulating").run().verdict == "equivalent"
    assert case._replace(stage="simulating", alone=True).run().verdict == "undecided"


def test_each_suited_family_has_its_stage():
    assert families.SUITED.keys() <= set(STAGES)


def test_cases_depend_only_on_the_seed():
    assert [families.group(7, number) for number in range(8)] == [families.group(7, number) for number in range(8)]
    assert families.group(7, 0) != families.group(8, 0)


@pytest.mark.parametrize("edit", sabotage.EDITS, ids=lambda edit: edit.name)
def test_each_sabotage_still_applies(edit):
    assert sabotage.edited(edit) != (sabotage.ROOT / edit.file).read_text(encoding="utf-8")


def test_a_stale_sabotage_stops_the_script():
    with pytest.raises(SystemExit, match="2"):
        sabotage.edited(sabotage.EDITS[0]._replace(old="no such text"))


def soundness(*arguments):
    environment = os.environ | {"PYTHONPATH": str(sabotage.ROOT)}
    command = [sys.executable, "-m", "soundness", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=True).stdout


def test_the_command_runs_a_campaign():
    assert "25 cases, 0 with a disagreement" in soundness("--cases", 25, "--seed", 1, "--family", "hidden")


def test_a_replayed_case_gives_the_same_verdict_from_its_files(tmp_path):
    _, command, report = soundness("--replay", 3, "--family", "hidden", "--write", tmp_path).splitlines()
    status = main(shlex.split(command)[1:])
    assert report.startswith(("equivalent", "not_equivalent")[status])
