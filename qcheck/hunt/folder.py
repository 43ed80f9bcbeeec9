"""Writes a set of files without replacing any."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from itertools import count
from pathlib import Path

from ..errors import InputError
from ..writing import write_whole


def prepare_folder(folder: str | Path) -> None:
    """Refuses, before any work is done, a folder that could not be written. It makes none."""
    nearest = next(
        place for place in (Path(folder).absolute(), *Path(folder).absolute().parents) if os.path.lexists(place)
    )
    if not str(folder) or not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError("this is not a folder that can be written", "Choose another folder.", str(folder) or "''")


def free_folder(folder: Path, names: Collection[str]) -> Path:
    """The folder itself if it has none of these names, and otherwise the first such among folder/2, folder/3..."""
    if not any(os.path.lexists(folder / name) for name in names):
        return folder
    return next(inner for number in count(2) if not os.path.lexists(inner := folder / str(number)))


def write_new(folder: Path, files: Mapping[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            write_whole(folder / name, data, replace=False)
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror}", "Choose another folder.", str(folder)) from None
