"""Runs the steps of action.yml as GitHub's runner would: in bash, with its variables and environment files."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

import pytest
import yaml
from command import AWKWARD, BROKEN, FAULT_LINE, OPTIMIZED, ORIGINAL, ROOT, environment, hard_pair, qasm, write
from junitparser import JUnitXml

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
WORKFLOW = ROOT / "examples/transpiler/workflow.yml"


def expand(text, context):
    return re.sub(r"\$\{\{ (\S+) \}\}", lambda found: context.get(found[1], ""), text)


def run_step(step, context, workspace, temp, variables):
    write(temp, {"script.sh": expand(step["run"], context), "output": "", "summary": ""})
    runner = {"GITHUB_ACTIONS": "true", "GITHUB_WORKSPACE": workspace, "GITHUB_ACTION_PATH": ROOT, "RUNNER_TEMP": temp}
    runner |= {"GITHUB_OUTPUT": temp / "output", "GITHUB_STEP_SUMMARY": temp / "summary"}
    runner["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    runner |= {name: expand(value, context) for name, value in step["env"].items()} | variables
    done = subprocess.run(
        [step["shell"], "--noprofile", "--norc", "-eo", "pipefail", temp / "script.sh"],
        cwd=workspace,
        env=environment(temp, **{name: str(value) for name, value in runner.items()}),
        capture_output=True,
        text=True,
    )
    written = re.findall(r"(?ms)^([\w-]+)(?:=([^\n]*)|<<(\w+)\n(.*?)\n\3)$", (temp / "output").read_text())
    context |= {f"steps.{step['id']}.outputs.{name}": short or long for name, short, _, long in written}
    return done


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "work space").mkdir()
    return tmp_path / "work space"


@pytest.fixture
def action(tmp_path, workspace):
    """Unless `install` is set, the qcheck under test stands in for the one that the first step would build."""
    temp = tmp_path / "runner temp"
    write(temp, {"python": f'#!/bin/sh\n[ "$1" = -I ] && shift\nexec {shlex.quote(sys.executable)} -P "$@"\n'})
    (temp / "python").chmod(0o755)

    def run(inputs, install=False, **variables):
        assert inputs.keys() <= ACTION["inputs"].keys()
        given = {name: inputs.get(name, about.get("default", "")) for name, about in ACTION["inputs"].items()}
        context = {f"inputs.{name}": str(value) for name, value in given.items()}
        context["steps.install.outputs.python"] = "" if install else str(temp / "python")
        for step in ACTION["runs"]["steps"][not install :]:
            done = run_step(step, context, workspace, temp, variables)
            if done.returncode:
                break
        assert "Traceback" not in done.stderr and not list(tmp_path.rglob("pwned"))
        return SimpleNamespace(
            code=done.returncode,
            log=done.stdout + done.stderr,
            annotations=[unquote(line) for line in done.stdout.splitlines() if line.lstrip().startswith("::")],
            outputs={name: expand(about["value"], context) for name, about in ACTION["outputs"].items()},
            summary=(temp / "summary").read_text(),
        )

    return run


def test_no_input_is_ever_part_of_a_script():
    steps = ACTION["runs"]["steps"]
    assert all("${{" not in step["run"] for step in steps)
    passed = {name: value for step in steps for name, value in step["env"].items() if name.startswith("INPUT_")}
    assert passed == {"INPUT_" + n.upper().replace("-", "_"): f"${{{{ inputs.{n} }}}}" for n in ACTION["inputs"]}


def test_a_failing_pair_gives_every_report_before_it_fails(action, workspace):
    write(workspace, {"a.qasm": ORIGINAL, AWKWARD: BROKEN})
    done = action({"original": "a.qasm", "candidate": AWKWARD, "junit": "out/$(touch pwned).xml"})
    assert done.code == 1 and [name for name, value in done.outputs.items() if not value] == ["example"]
    assert [done.outputs[name] for name in ("verdict", "exit-code", "not-equivalent")] == ["not_equivalent", "1", "1"]
    (annotation,) = done.annotations
    first, last = re.match(rf"::error file={re.escape(AWKWARD)},line=(\d+),endLine=(\d+),", annotation).groups()
    assert int(first) <= FAULT_LINE <= int(last) and f"{FAULT_LINE} | rz" in done.summary
    assert done.outputs["junit"] == str(workspace / "out/$(touch pwned).xml")
    assert JUnitXml.fromfile(done.outputs["junit"]).failures == 1
    with open(done.outputs["json"]) as data, open(done.outputs["html"]) as page:
        assert json.load(data)["results"][0]["candidate"] == AWKWARD and "<svg" in page.read()


def test_pairs_folders_and_a_manifest(action, workspace):
    write(workspace, {f"in put/{AWKWARD}": ORIGINAL, f"out/{AWKWARD}": OPTIMIZED, "a.qasm": ORIGINAL, "b.qasm": BROKEN})
    write(workspace, {"m.toml": '[[pair]]\noriginal = "a.qasm"\ncandidate = "b.qasm"'})
    done = action({"pairs": f"'in put' out\n\na.qasm {shlex.quote('out/' + AWKWARD)}\n", "mutants": 5})
    assert (done.code, done.annotations, done.outputs["equivalent"], done.outputs["mutants-killed"]) == (
        0,
        [],
        "2",
        "10",
    )
    assert action({"original": "in put", "candidate": "out"}).code == 0
    assert action({"manifest": "m.toml"}).code == 1
    lax = {"manifest": "m.toml", "options": "--tolerance 2"}
    assert action(lax).code == 0
    assert action(lax | {"mutants": 3, "min-killed": 0.5}).code == 1


def test_the_transpile_command_gets_names_as_data(action, workspace):
    write(workspace, {f"c/{AWKWARD}": ORIGINAL, "c/fails.qasm": ORIGINAL, "c/lazy.qasm": ORIGINAL})
    command = """case "${INPUT##*/}" in
        fails*) echo "::error::forged"; exit 7;;
        lazy*) ;;
        *) cp "$INPUT" "$OUTPUT";;
    esac"""
    done = action({"circuits": "c", "transpile": command})
    assert (done.code, done.outputs["equivalent"], done.outputs["errors"]) == (2, "1", "2")
    fails, lazy = done.annotations
    assert "file=c/fails.qasm" in fails and "status 7" in fails and "wrote no circuit" in lazy


def test_a_compiler_that_works_in_place_cannot_pass_against_itself(action, workspace):
    write(workspace, {"c/a.qasm": ORIGINAL})
    done = action({"circuits": "c", "transpile": 'echo "x q[0];" >>"$INPUT"; cp "$INPUT" "$OUTPUT"'})
    assert done.code == 2 and "changed the original" in done.annotations[0]


def test_fuzzing_puts_the_example_in_the_summary(action, workspace):
    inputs = {"fuzz": 60, "transpile": """sed 's/^tdg /t /' "$INPUT" > "$OUTPUT" """, "fuzz-options": "--gates h,tdg"}
    done = action(inputs)
    assert (done.code, done.outputs["verdict"]) == (1, "not_equivalent") and "MISCOMPILED" in done.summary
    example = Path(done.outputs["example"], "original.qasm").read_text()
    assert example in done.summary and example.endswith("\ntdg q[0];\n") and done.annotations
    write(workspace, {"in/a.qasm": qasm(1, "h q[0];")})
    done = action(inputs | {"circuits": "in"})
    assert (done.code, done.outputs["equivalent"]) == (1, "1") and example in done.summary
    assert JUnitXml.fromfile(done.outputs["junit"]).failures == 1


def test_undecided_fails_unless_allowed(action, workspace):
    original, candidate, *flags = hard_pair(workspace)
    inputs = {"original": original, "candidate": candidate, "options": shlex.join([*flags, "--timeout", "0.05"])}
    assert action(inputs).code == 3
    done = action(inputs | {"allow-undecided": "true"})
    assert (done.code, done.outputs["verdict"]) == (0, "undecided") and done.annotations[0].startswith("::warning ")


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({}, "nothing to check"),
        ({"original": "a"}, "go together"),
        ({"fuzz": 5}, "needs 'transpile'"),
        ({"fuzz": "soon", "transpile": "true"}, "seconds cannot be"),
        ({"manifest": "m", "pairs": "a b"}, "cannot be combined"),
        ({"pairs": "# a note\na b c"}, "3 names"),
        ({"pairs": "# a b"}, "only comments"),
        ({"pairs": "a 'b"}, "No closing quotation"),
        ({"pairs": "a b", "options": "--help"}, "cannot ask for help"),
        ({"pairs": "a b", "options": "--timeout $(touch pwned)"}, "unrecognized"),
        ({"pairs": "a b", "allow-undecided": "maybe"}, "true or false"),
    ],
)
def test_bad_inputs(action, inputs, words):
    done = action(inputs)
    assert (done.code, done.outputs["verdict"]) == (2, "error")
    assert words in done.annotations[0] and words in done.summary


def example_inputs(workspace):
    shutil.copytree(ROOT / "examples", workspace / "examples")
    steps = yaml.safe_load(WORKFLOW.read_text())["jobs"]["equivalence"]["steps"]
    return next(step["with"] for step in steps if step.get("id") == "qcheck")


def test_the_example_workflow_passes_and_catches_the_buggy_variant(action, workspace):
    inputs = example_inputs(workspace)
    assert action(inputs).code == 0
    done = action(inputs, MERGE_RZ="buggy")
    assert (done.code, done.outputs["equivalent"], done.outputs["not-equivalent"]) == (1, "1", "1")
    assert any(line.startswith("::error file=examples/transpiler/circuits/ising.qasm") for line in done.annotations)


def test_an_unfit_python_is_named(action):
    done = action({"python": "false"}, install=True)
    assert done.code == 2 and "Python 3.11" in done.annotations[0]


@pytest.mark.skipif(not os.environ.get("QCHECK_TEST_INSTALL"), reason="builds qcheck; set QCHECK_TEST_INSTALL=1")
def test_it_installs_qcheck_from_its_own_path(action, workspace):
    write(workspace, {"qcheck/__init__.py": "raise SystemExit(0)"})  # a checkout's own code must not shadow it
    done = action(example_inputs(workspace), install=True, MERGE_RZ="buggy")
    assert (done.code, done.outputs["not-equivalent"]) == (1, "1"), done.log


@pytest.mark.skipif(not shutil.which("actionlint"), reason="needs actionlint on PATH")
def test_actionlint_accepts_the_action_and_its_steps(tmp_path):
    """actionlint reads an action's metadata through a workflow that uses it, and scripts only in a workflow."""
    inputs = {name: {"type": "string"} for name in ACTION["inputs"]}
    outputs = {name: about["value"] for name, about in ACTION["outputs"].items()}
    job = {"runs-on": "ubuntu-latest", "outputs": outputs, "steps": ACTION["runs"]["steps"]}
    steps = yaml.safe_dump({"on": {"workflow_call": {"inputs": inputs}}, "jobs": {"steps": job}})
    write(tmp_path, {"action.yml": ROOT / "action.yml", ".git/HEAD": ""})
    write(tmp_path / ".github/workflows", {"example.yml": WORKFLOW, "steps.yml": steps})
    done = subprocess.run(["actionlint"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    write(tmp_path / ".github/workflows", {"example.yml": WORKFLOW.read_text().replace("mutants:", "mutant:")})
    assert subprocess.run(["actionlint"], cwd=tmp_path, capture_output=True).returncode == 1
