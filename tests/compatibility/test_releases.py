"""Both promises to the users of an earlier release: their programs keep working, and their files open whole.

The folder holds inputs that release 0.1.0 read, and what it wrote for them. Never write those again with a later one.
"""

import json
import os
import shlex
import shutil
from pathlib import Path

import pytest
from command import ROOT
from compatibility import surface

import qcheck
from qcheck.campaign.journal import Journal
from qcheck.campaign.records import Case, Mutation

RELEASE = Path(__file__).with_name("release-0.1.0")
RECORDED = json.loads((RELEASE / "surface.json").read_text())


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "release"))


def stored(name):
    return json.loads((RELEASE / name).read_text())


def less_what_is_new(new, old):
    """`new` without the fields that `old` does not have."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {name: less_what_is_new(new[name], old[name]) for name in old.keys() & new.keys()}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(less_what_is_new, new, old))
    return new


def shape(value, path=""):
    """Every field with its type, less the diagnostics and what is unknown."""
    if isinstance(value, dict):
        kept = {name: part for name, part in value.items() if name not in ("steps", "counts")}
        return {path} | set().union(*(shape(part, f"{path}.{name}") for name, part in kept.items()))
    if isinstance(value, list):
        return {path} | set().union(*(shape(part, f"{path}[]") for part in value))
    return {path, f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"} - {
        f"{path}: NoneType"
    }


def test_no_name_is_gone():
    now = surface.names(ROOT)
    assert [(kind, name) for kind, names in RECORDED["names"].items() for name in names if name not in now[kind]] == []


def test_every_call_still_binds():
    now = surface.signatures()
    for name, old in RECORDED["signatures"].items():
        assert [each for each in now[name] if each in old] == old, name
        added = [each for each in now[name] if each not in old]
        assert all(kind == "KEYWORD_ONLY" and default != "required" for _, kind, default in added), name


def test_every_command_exits_as_it_did():
    assert set(RECORDED["exit codes"].values()) == {0, 1, 2, 3}
    assert {command: surface.call(command)[0] for command in RECORDED["exit codes"]} == RECORDED["exit codes"]


def test_a_verdict_is_still_a_string():
    verdict = qcheck.check("original.qasm", "routed.qasm").verdict
    assert {"equivalent": 1}[verdict] and f"{verdict}" == str(verdict) == json.loads(json.dumps(verdict))


@pytest.mark.parametrize("name", surface.STORED)
def test_a_reader_of_json_finds_every_field(name):
    old, new = stored(name), json.loads(surface.call(f"{surface.STORED[name]} --format json")[1])
    assert shape(old) - shape(new) == set()
    assert [new.get(key) for key in ("schema", "verdict")] == [old.get(key) for key in ("schema", "verdict")]


def test_stored_reports_open_whole():
    kinds = [(qcheck.Result, stored("check.json")), (Mutation, stored("mutate.json"))]
    for kind, old in kinds + [(Case, each) for each in stored("batch.json")["results"]]:
        assert less_what_is_new(kind.from_dict(old).to_dict(), old) == old


def test_the_manifest_and_the_gate_set_mean_what_they_did():
    def findings(report):
        fields = "name", "original", "candidate", "verdict", "tolerance"
        return [[*map(each.get, fields), each.get("mutation", {}).get("killed")] for each in report["results"]]

    new = json.loads(surface.call(f"{surface.STORED['batch.json']} --format json")[1])
    assert findings(new) == findings(stored("batch.json"))


def test_the_results_file_opens_whole():
    with Journal("results.jsonl", "0.1.0", resume=True, tell=pytest.fail) as journal:
        results = list(journal.known.values())
    assert results == [each for each in stored("batch.json")["results"] if each["verdict"] != "error"]


def test_the_results_of_another_release_are_checked_again():
    report = json.loads(surface.call("batch pairs.toml --results results.jsonl --resume --format json")[1])
    assert [each["resumed"] for each in report["results"]] == [False] * len(stored("batch.json")["results"])


def test_kept_mutants_replay_and_give_way_to_a_new_run():
    for mutant in stored("mutate.json")["mutants"]:
        assert surface.call(" ".join(shlex.split(mutant["replay"])[1:]))[0] == (mutant["status"] == "killed")
    assert surface.call("mutate original.qasm --count 1 --keep mutants --results /dev/null")[0] == 0
    assert len(os.listdir("mutants")) == 1
