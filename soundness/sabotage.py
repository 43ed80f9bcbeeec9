"""python -m soundness.sabotage: breaks a copy of qcheck, one edit at a time, to show that the campaign sees each.

It exits with 1 if an edit goes unnoticed, and with 2 if one no longer applies or the untouched copy fails.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NoReturn

from .edits import EDITS, Edit

ROOT = Path(__file__).parents[1]
COPIED = ("qcheck", "csrc", "grammars", "soundness", "setup.py", "pyproject.toml", "README.md")


def _stop(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(2)


def edited(edit: Edit, tree: Path = ROOT) -> str:
    """The file's text with the edit made."""
    text = (tree / edit.file).read_text(encoding="utf-8")
    if text.count(edit.old) != 1:
        _stop(f"'{edit.name}' no longer applies: {edit.file} has {edit.old!r} {text.count(edit.old)} times, not once.")
    return text.replace(edit.old, edit.new)


def _python(tree: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    # Bytecode that goes by a file's time could outlive an edit made within the same second.
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.run([sys.executable, *arguments], cwd=tree, env=environment, capture_output=True, text=True)


def _build(tree: Path) -> None:
    built = _python(tree, "setup.py", "build_ext", "--inplace")
    if built.returncode:
        _stop(f"The copy does not build:\n{built.stderr}")


def _copy_checkout(tree: Path) -> None:
    tree.mkdir()
    for name in COPIED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tree / name, ignore=shutil.ignore_patterns("__pycache__", "*.so"))
        else:
            shutil.copy(ROOT / name, tree)
    _build(tree)
    _python(tree, "-m", "compileall", "-q", "--invalidation-mode", "checked-hash", "qcheck", "soundness")


def _first_disagreement(tree: Path, options: list[str], focus: str) -> str | None:
    run = _python(tree, "-m", "soundness", "--first", *options, *filter(None, [focus]))
    if not re.search(r"cases, \d+ with a disagreement", run.stdout):
        _stop(f"The campaign did not finish:\n{run.stderr}")
    return run.stdout.splitlines()[0] if run.returncode else None


def _confirm_innocent(untouched: Path, options: list[str], focus: str, found: str) -> None:
    """The case that caught an edit must pass without it."""
    case = found.split()[1]
    if _python(untouched, "-m", "soundness", *options, *filter(None, [focus]), "--replay", case).returncode:
        _stop(f"The untouched copy fails too, so the edit shows nothing: {focus} {found}")


def main() -> int:
    parser = argparse.ArgumentParser("python -m soundness.sabotage", description=__doc__)
    parser.add_argument("--cases", type=int, default=2000, metavar="N", help="the most for each edit")
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument("--jobs", type=int, default=1, metavar="J")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the edits whose name has this text")
    arguments = parser.parse_args()
    options = [f"--{name}={getattr(arguments, name)}" for name in ("cases", "seed", "jobs")]
    # Python edits go first, so that they share the untouched build.
    edits = sorted((edit for edit in EDITS if arguments.only in edit.name), key=lambda edit: edit.file.endswith(".c"))
    texts = [edited(edit) for edit in edits] or _stop(f"No edit's name has '{arguments.only}'.")

    missed = 0
    with tempfile.TemporaryDirectory(prefix="qcheck-sabotage-") as scratch:
        tree, untouched = Path(scratch, "edited"), Path(scratch, "untouched")
        _copy_checkout(tree)
        shutil.copytree(tree, untouched)
        for edit, text in zip(edits, texts, strict=True):
            path = tree / edit.file
            before = path.read_bytes()
            path.write_text(text, encoding="utf-8")
            if path.suffix == ".c":
                _build(tree)
            found = _first_disagreement(tree, options, edit.focus)
            path.write_bytes(before)
            if found:
                _confirm_innocent(untouched, options, edit.focus, found)
            missed += not found
            print(f"{'caught' if found else 'MISSED'}  {edit.name}\n        {found or ''}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
