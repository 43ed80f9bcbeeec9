"""The schedule names its stages in text, which no type checker reads."""

from inspect import signature

from qcheck.decide.methods import lazy
from qcheck.decide.schedule import SCHEDULE


def test_each_named_stage_exists_and_takes_its_settings():
    named = [stage.run for stage in SCHEDULE if isinstance(stage.run, lazy)]
    assert named
    for run in named:
        assert list(signature(run.function()).bind("task", "work", *run.settings).arguments)[0] == "task"
