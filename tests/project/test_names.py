"""A name means one thing throughout the package."""

import ast
from collections import defaultdict
from pathlib import Path

import qcheck

PACKAGE = Path(qcheck.__file__).parent
# Each of these plays the same role in every module that defines it.
ROLES = {
    "METHOD",  # what reports call a method
    "EPILOG",  # the end of a command's help
    "MAKERS",  # how a fuzzing kit builds each gate
    "RELATIONS",  # an SDK's names for the comparisons
    "ROOT_HALF",  # the same number, in methods that may not import each other
    "T",  # a type variable
    "TYPE_CHECKING",  # type checkers know it by this name alone
}


def classes(module):
    return {node.name for node in ast.walk(module) if isinstance(node, ast.ClassDef)}


def constants(module):
    """Type aliases and private names too, and each name of `A, B = 1, 2`."""
    assignments = [node for node in module.body if isinstance(node, ast.Assign | ast.AnnAssign)]
    names = [node for assignment in assignments for node in ast.walk(assignment) if isinstance(node, ast.Name)]
    return {name.id for name in names if isinstance(name.ctx, ast.Store) and name.id.lstrip("_")[:1].isupper()}


def defined_twice(*kinds):
    places = defaultdict(list)
    for path in sorted(PACKAGE.rglob("*.py")):
        module = ast.parse(path.read_text(encoding="utf-8"))
        for kind in kinds:
            for name in kind(module):
                places[name].append(path.relative_to(PACKAGE).as_posix())
    return {name: paths for name, paths in places.items() if len(paths) > 1}


def test_no_two_classes_share_a_name():
    assert defined_twice(classes) == {}


def test_no_constant_has_two_meanings():
    shared = defined_twice(constants, classes)
    assert {name: paths for name, paths in shared.items() if name not in ROLES} == {}
    assert shared.keys() >= ROLES
