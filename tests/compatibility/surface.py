"""What programs can rely on in the qcheck that is installed.

To record a release, run `python ../surface.py CHECKOUT` in a folder that has the inputs, with that release installed.
"""

import contextlib
import inspect
import io
import json
import re
import sys
from pathlib import Path

import yaml

import qcheck
from qcheck.cli import main
from qcheck.pytest_plugin import Checker, pytest_addoption

VERBS = ["", "mutate", "batch", "amplitude", "probability", "sample"]
STORED = {
    "check.json": "original.qasm broken.qasm",
    "error.json": "original.qasm missing.qasm",
    "mutate.json": "mutate original.qasm routed.qasm --count 3 --keep mutants --jobs 1 --results /dev/null",
    "batch.json": "batch pairs.toml --results results.jsonl --jobs 1",
    "amplitude.json": "amplitude original.qasm 11",
    "probability.json": "probability original.qasm 0=1",
    "sample.json": "sample original.qasm --shots 20 --seed 1",
}
COMMANDS = [
    *STORED.values(),
    "original.qasm routed.qasm --exact --strict-phase --clean-ancillas --verbose",
    "original.qasm routed.qasm --initial-layout 0,1 --final-layout 0,1",
    "original.qasm routed.qasm --layout infer --method peel --timeout 20 --memory-limit 500",
    "original.qasm custom.qasm --gate-set gates.toml --method sop --order gate --sift --no-reduce",
    "original.qasm custom.qasm",
    "original.qasm broken.qasm --tolerance 1.9 --include-path .",
    "original.qasm broken.qasm --inputs zero --ignore-measurements --format markdown",
    "original.qasm original.qasm --ignore-unmeasured --format github",
    "original.qasm routed.qasm --exact --method peel",
    "original.qasm routed.qasm --timeout 1e-9",
    "original.qasm routed.qasm --unknown",
    "mutate original.qasm --all --operators missing --seed 3 --min-killed 1 --tolerance 1.9 --results /dev/null",
    "amplitude original.qasm 1",
    "sample original.qasm --start-state -+ --precision 1e-6",
]


def call(command):
    """The exit code and the output."""
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        return main(command.split()), out.getvalue()


def parameters(function):
    return [
        [each.name, each.kind.name, "required" if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def signatures():
    found = {name: getattr(qcheck, name) for name in qcheck.__all__}
    found |= {f"fixture.{name}": method for name, method in vars(Checker).items() if not name.startswith("_")}
    return {name: parameters(each) for name, each in found.items() if name != "Result"}


def attributes():
    """Of each kind of object that the functions return."""
    result = qcheck.check("original.qasm", "broken.qasm")
    mutation = qcheck.assert_mutants_killed("original.qasm", mutants=1)
    objects = {
        "result": result,
        "fault": result.faults[0],
        "witness": result.witness,
        "mutation": mutation,
        "mutant": mutation.mutants[0],
        "error": qcheck.InputError("cause"),
        "amplitude": qcheck.amplitude("original.qasm", "00"),
        "probability": qcheck.probability("original.qasm", {0: 1}),
        "samples": qcheck.sample("original.qasm", 1),
    }
    return {kind: [name for name in dir(each) if not name.startswith("_")] for kind, each in objects.items()}


class Declared(list):
    """Stands in for pytest's parser."""

    def getgroup(self, *_):
        return self

    def addini(self, name, *_, **__):
        self.append(name)

    addoption = addini


def names(checkout):
    action, plugin = yaml.safe_load((checkout / "action.yml").read_text()), Declared()
    pytest_addoption(plugin)
    flags = {verb: re.findall(r"(?m)^  (--[\w-]+)", call(f"{verb} --help")[1]) for verb in VERBS}
    found = {f"flags of qcheck {verb}".strip(): each for verb, each in flags.items()}
    found |= {f"the Action's {part}": list(action[part]) for part in ("inputs", "outputs")}
    return found | {"pytest's settings": plugin, "exports": qcheck.__all__} | attributes()


if __name__ == "__main__":
    codes = {command: call(command)[0] for command in COMMANDS}
    surface = {"names": names(Path(sys.argv[1])), "signatures": signatures(), "exit codes": codes}
    lines = [
        f'"{part}": {{\n' + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in each.items())
        for part, each in surface.items()
    ]
    Path("surface.json").write_text("{" + "\n},\n".join(lines) + "\n}}\n")
    for name, command in STORED.items():
        Path(name).write_text(call(f"{command} --format json")[1])
