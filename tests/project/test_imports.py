"""The architecture's two rules: imports go one way, and cffi stays inside native/."""

import ast
import sys
from importlib.util import resolve_name
from pathlib import Path

import _cffi_backend
import pytest

import qcheck

PACKAGE = Path(qcheck.__file__).parent
EXAMPLES = Path(__file__).parents[2] / "examples"
BELOW = [
    "hints",
    "errors",
    "writing",
    "budget",
    "options",
    "keywords",
    "verdict",
    "result",
    "unfinished",
    "circuit",
    "native",
    "grammars",
    "read",
    "question",
]
ABOVE = [
    *("decide", "layout", "explain", "programs", "checking", "simulate", "campaign", "report", "hunt"),
    *("api", "passes", "watch", "__init__", "cli", "launch", "pytest_plugin", "__main__"),
]
# Any other package is a method, so that a new one needs no line here.
METHODS = sorted({path.parent.name for path in PACKAGE.glob("*/__init__.py")}.difference(BELOW, ABOVE))
LAYERS = BELOW + METHODS + ABOVE


def imports():
    """(the importer's layer, its place, the dotted name imported), for lazy and typing imports too."""
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = ""
                if isinstance(node, ast.ImportFrom):
                    package = ".".join(["qcheck", *parts[:-1]])
                    prefix = resolve_name("." * node.level + (node.module or ""), package) + "."
                for alias in node.names:
                    yield parts[0], f"{path.relative_to(PACKAGE)}:{node.lineno}", (prefix + alias.name).split(".")


def test_imports_go_one_way():
    inner = [(layer, place, name) for layer, place, name in imports() if name[0] == "qcheck"]
    # A budget asks C for the size of the process, through a module that imports nothing else.
    inner = [each for each in inner if (each[0], each[2][1:3]) != ("budget", ["native", "process"])]
    assert {layer for layer, _, _ in inner} <= set(LAYERS)
    assert len(inner) > 50
    upward = [
        f"{place} imports {'.'.join(name)}"
        for layer, place, name in inner
        if LAYERS.index(name[1] if name[1:] and name[1] in LAYERS else "__init__") > LAYERS.index(layer)
    ]
    assert upward == []


def test_no_method_knows_of_another():
    assert {"sop", "peel", "dense", "simulator"} <= set(METHODS)
    others = [(place, name) for layer, place, name in imports() if layer in METHODS and name[0] == "qcheck"]
    assert [place for place, name in others if name[1] in METHODS and not place.startswith(name[1] + "/")] == []


def test_deciding_never_imports_explaining():
    deciding = {"question", *METHODS, "decide", "layout"}
    assert [place for layer, place, name in imports() if layer in deciding and name[:2] == ["qcheck", "explain"]] == []


def test_only_native_imports_cffi():
    private = {"cffi", "_cffi_backend", "_c", "ffi", "lib"}
    users = {layer for layer, _, name in imports() if name[0] != "numpy" and private & set(name)}
    assert users == {"native"}


@pytest.mark.parametrize("options", [{}, {"method": "peel"}, {"method": "sop"}, {"method": "sop", "no_reduce": True}])
def test_no_cffi_object_is_returned_from_native(options):
    native, returns, leaks = str(PACKAGE / "native"), [], set()

    def holds_cffi(value):
        if isinstance(value, tuple | list):
            return any(map(holds_cffi, value))
        return isinstance(value, _cffi_backend.FFI.CData | _cffi_backend.FFI | _cffi_backend.Lib)

    def watch(frame, event, value):
        if event == "return" and frame.f_code.co_filename.startswith(native) and frame.f_back:
            caller = frame.f_back.f_code.co_filename
            if caller.startswith(str(PACKAGE)) and not caller.startswith(native):
                returns.append(frame.f_code.co_name)
                if holds_cffi(value):
                    leaks.add(frame.f_code.co_name)

    sys.setprofile(watch)
    try:
        qcheck.check(EXAMPLES / "original.qasm", EXAMPLES / "broken.qasm", timeout=5, **options)
    finally:
        sys.setprofile(None)
    assert returns
    assert leaks == set()
