"""Writes the pytest test that fails until the compiler is fixed. Users' text enters it only through `ascii`."""

from __future__ import annotations

import ast
import inspect
import os
import sys
from collections.abc import Collection
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from ..options import Options
from ..result import Result
from .command import Command
from .compilation import CompilerUnderTest

TEST_HEAD = '''\
"""A circuit that the compiler broke, as qcheck shrank it."""

{imports}

HERE = Path(__file__).parent
'''
COMPILING = """

{loader}


def test_the_compiler_keeps_this_circuit():
    compile = {compile}
    path = HERE / {name!a}
    qcheck.assert_equivalent(load(path), compile(load(path)){options})
"""
RUNNING = """

def test_the_compiler_keeps_this_circuit(tmp_path):
    original, source, output = HERE / {name!a}, tmp_path / "input{suffix}", tmp_path / "output{suffix}"
    source.write_bytes(original.read_bytes())
    subprocess.run(
        ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", {command!a}],
        env=os.environ | {{"INPUT": str(source), "OUTPUT": str(output)}},
        cwd=HERE / {folder!a},
        check=True,
    )
    qcheck.assert_equivalent(original, output{options})
"""
STORED = """

{loader}


def test_the_compiler_keeps_this_circuit():
    original = {original}
    # The compiler had no name to import it by, so this is its stored output. Call the compiler here instead.
    candidate = {candidate}
    qcheck.assert_equivalent(original, candidate{options})
"""


def regression_test(folder: Path, tested: CompilerUnderTest, files: Collection[str], result: Result) -> str:
    kit, compile, options = tested
    name, modules, loader = "original" + kit.suffix, set[str](), kit.loader
    if isinstance(compile, Command):
        modules |= {"import os", "import subprocess"}
        fields = {"suffix": kit.suffix, "command": compile.text, "folder": _from(folder, os.curdir)}
        body = RUNNING.format(name=name, options=_keywords(options, folder), **fields)
    elif name in files and (source := _source_of(compile, folder, modules)):
        body = COMPILING.format(loader=loader, compile=source, name=name, options=_keywords(options, folder))
    else:
        original = f"load(HERE / {name!a})" if name in files else 'HERE / "original.qasm"'
        native = "candidate" + kit.suffix
        candidate = f"load(HERE / {native!a})" if native in files else 'HERE / "candidate.qasm"'
        keywords = _keywords(options if options.exact else options._replace(tolerance=result.tolerance), folder)
        body = STORED.format(loader=loader, original=original, candidate=candidate, options=keywords)
    own = "\n".join(sorted([*kit.imports, "import qcheck"], key=lambda line: (line.startswith("from"), line)))
    standard = sorted([*modules, "from pathlib import Path"], key=lambda line: (line.startswith("from"), line))
    return TEST_HEAD.format(imports="\n".join(standard) + "\n\n" + own) + body


def _from(folder: Path, path: str) -> str:
    return os.path.relpath(os.path.realpath(path), os.path.realpath(folder))


def _keywords(options: Options, folder: Path) -> str:
    words = ""
    for name, value, default in zip(Options._fields, options, Options(), strict=True):
        if name in ("gate_set", "include_path") and isinstance(value, tuple) and value:
            paths = [f"HERE / {_from(folder, str(p))!a}" if os.path.exists(str(p)) else ascii(p) for p in value]
            words += f", {name}=[{', '.join(paths)}]"
        elif value != default and name != "timeout" and (source := _literal(value)):
            words += f", {name}={source}"
    return words


def _literal(value: object) -> str | None:
    with suppress(Exception):
        if ast.literal_eval(ascii(value)) == value:
            return ascii(value)
    return None


def _source_of(value: object, folder: Path, modules: set[str]) -> str | None:
    """An expression that gives it in another process, if there is one. What it imports is added to `modules`."""
    if isinstance(value, partial):
        parts = [_source_of(part, folder, modules) for part in (value.func, *value.args, *value.keywords.values())]
        labels = [""] * (1 + len(value.args)) + [f"{key}=" for key in value.keywords]
        if None in parts or not all(key.isidentifier() for key in value.keywords):
            return None
        modules.add("from functools import partial")
        return f"partial({', '.join(f'{label}{part}' for label, part in zip(labels, parts, strict=True))})"
    name, module = getattr(value, "__name__", None), getattr(value, "__module__", None)
    if not callable(value) or not isinstance(name, str) or not isinstance(module, str):
        return _literal(value)
    names = getattr(inspect.unwrap(value), "__globals__", {})
    path, named = names.get("__file__"), getattr(sys.modules.get(module), name, None) is value
    if named and module != "__main__" and (path is None or _installed(module, path)):
        modules.add("from importlib import import_module")
        return f"import_module({module!a}).{name}" if name.isidentifier() else None
    if path is None or not os.path.isfile(path) or not _defines(path, name, script=module == "__main__"):
        return None
    modules.add("from runpy import run_path")
    return f"run_path(str(HERE / {_from(folder, path)!a}))[{name!a}]" if names.get(name) in (value, None) else None


def _installed(module: str, path: str) -> bool:
    """Whether it is part of a package, or lies where Python itself looks, so that it imports from anywhere."""
    with suppress(ImportError, ValueError):
        return find_spec(module) is not None and (
            "." in module or path.startswith(sys.prefix) or path.endswith("__init__.py")
        )
    return False


def _defines(path: str, name: str, script: bool) -> bool:
    """A script must guard its own work, or loading the function would start that again."""
    with suppress(OSError, SyntaxError, ValueError):
        tree = ast.parse(Path(path).read_bytes())
        guarded = any(isinstance(node, ast.If) and "__main__" in ast.unparse(node.test) for node in tree.body)
        defined = any(isinstance(node, ast.FunctionDef) and node.name == name for node in tree.body)
        return defined and (guarded or not script)
    return False
