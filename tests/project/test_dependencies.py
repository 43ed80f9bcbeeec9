"""pyproject.toml declares what the package imports, and requires nothing else."""

import ast
import re
import sys
import tomllib
from pathlib import Path

import qcheck

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
MODULES = {"amazon-braket-sdk": "braket", "cirq-core": "cirq", "dask": "distributed", "junit-xml": "junit_xml"}
MODULES |= {"antlr4-python3-runtime": "antlr4"}
LOADED_WITHOUT_IMPORT = {"cffi", "dd"}  # the C module's backend, and the wheel that holds CUDD


def modules_of(requirements):
    names = (re.match(r"[\w.-]+", requirement)[0] for requirement in requirements)
    return {MODULES.get(name, name) for name in names}


def imported():
    found = set()
    for path in Path(qcheck.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found.add(node.module)
    return {name.partition(".")[0] for name in found} - {*sys.stdlib_module_names, "qcheck"}


def test_what_is_imported_is_declared():
    extras = [requirement for extra in PROJECT["optional-dependencies"].values() for requirement in extra]
    assert imported() - modules_of(PROJECT["dependencies"] + extras) == set()


def test_what_is_required_is_used():
    assert modules_of(PROJECT["dependencies"]) - imported() == LOADED_WITHOUT_IMPORT
