"""Pairs from two folders, by relative name."""

from __future__ import annotations

import os

from ..errors import InputError
from ..options import Options
from ..read.formats import SUFFIXES
from .files import Pair
from .operators import Plan


def circuits_in(folder: str) -> list[str]:
    """The relative names of the circuit files at any depth, sorted."""
    if not os.path.isdir(folder):
        cause = "this is not a folder" if os.path.exists(folder) else "there is no such folder"
        raise InputError(cause, "Give a folder of circuits.", folder)
    return sorted(_walk(folder, "", ()))


def _walk(folder: str, prefix: str, above: tuple[str, ...]) -> list[str]:
    if (real := os.path.realpath(folder)) in above:  # a link back up
        return []
    try:
        entries = os.listdir(folder)
    except OSError as error:
        raise InputError(f"cannot list this folder: {error.strerror}", "Check its permissions.", folder) from None
    names = []
    for entry in entries:
        if os.path.isdir(path := os.path.join(folder, entry)):
            names += _walk(path, f"{prefix}{entry}/", (*above, real))
        elif entry.lower().endswith(SUFFIXES):
            names.append(prefix + entry)
    return names


def no_circuits(folder: str) -> InputError:
    return InputError("there are no circuits to check", f"A circuit's name ends in {', '.join(SUFFIXES)}.", folder)


def pair_folders(originals: str, candidates: str, options: Options, plan: Plan | None = None) -> list[Pair]:
    left, right = set(circuits_in(originals)), set(circuits_in(candidates))
    if not left and not right:
        raise no_circuits(originals)
    pairs = []
    for name in sorted(left | right):
        original, candidate, error = os.path.join(originals, name), os.path.join(candidates, name), None
        if name not in left or name not in right:
            present, absent = (original, candidate) if name in left else (candidate, original)
            error = InputError("this file has no partner", f"Add {absent}, or remove this file.", present)
        pairs.append(Pair(name, original, candidate, options, plan, error))
    return pairs
