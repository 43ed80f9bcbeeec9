"""No module of read/ or circuit/ imports itself by way of others, whether at the top, lazily or for typing."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import qcheck

ROOT = Path(qcheck.__file__).parents[1]


def import_graph(sources):
    """`sources` maps each file's path to its text."""
    paths = {".".join(path.with_suffix("").parts).removesuffix(".__init__"): path for path in sources}
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(sources[path])):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), ".".join(path.parts[:-1]))
                graph[module] |= {name if (name := f"{base}.{alias.name}") in paths else base for alias in node.names}
            elif isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
    return graph


@pytest.mark.parametrize("package", ["read", "circuit"])
def test_there_is_no_circle(package):
    files = (ROOT / "qcheck" / package).rglob("*.py")
    graph = import_graph({path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in files})
    assert any(imported & graph.keys() for imported in graph.values())
    TopologicalSorter(graph).prepare()


def test_a_lazy_circle_would_be_found():
    sources = {Path("p/a.py"): "from .b import f", Path("p/b.py"): "def f():\n    from . import a"}
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(sources)).prepare()
