"""Writes mutants to a folder, each with the command that checks it again."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence

from ..circuit.circuit import Circuit
from ..errors import InputError
from ..options import Options, flag
from ..question.placement import layout_owner
from ..result import Result
from .mutants import options_for_mutants
from .operators import Edit
from .qasm import Listing, renames

MARK = "Written by qcheck mutate."


def keep(
    folder: str, original: Circuit, candidate: Circuit, options: Options, result: Result, edits: Sequence[Edit]
) -> list[tuple[str, str]]:
    """The path and the replay command of each edit. `result` is that of the unmutated pair."""
    reference = original.name
    if not os.path.isfile(reference) or renames(original) or renames(candidate):
        reference = os.path.join(folder, "0000-original.qasm")
        _write(reference, Listing(original).text([MARK, *_layouts(original)]))
    listing, layouts, kept = Listing(candidate), _layouts(candidate), []
    if result.layout_inferred and layout_owner(original, candidate):
        layouts = _comments([result.initial_layout, result.final_layout])
    else:  # if it is the original's, flags give it
        options = options_for_mutants(options, result)
    flags = replay_flags(options, result)
    for number, edit in enumerate(edits, 1):
        path = os.path.join(folder, f"{number:04}-{edit.operator}-line{candidate.lines[edit.position]}.qasm")
        replay = shlex.join(["qcheck", *(f"./{p}" if p.startswith("-") else p for p in (reference, path)), *flags])
        shown = replay if replay.isprintable() else ascii(replay)
        _write(path, listing.text([MARK, f"Replay: {shown}", *layouts], edit.position, edit.replacement))
        kept.append((path, replay))
    return kept


def _layouts(circuit: Circuit) -> list[str]:
    return _comments([layout.wires if layout else None for layout in (circuit.initial_layout, circuit.final_layout)])


def _comments(ends: Sequence[Sequence[int] | None]) -> list[str]:
    return [f"{end} {' '.join(map(str, wires))}" for end, wires in zip("io", ends, strict=True) if wires]


def replay_flags(options: Options, result: Result) -> list[str]:
    """The tolerance is stated, since the default depends on how each file spells its decimals."""
    options = options._replace(layout="auto", tolerance=None if options.exact else result.tolerance)
    words = []
    for name, value, default in zip(Options._fields, options, Options(), strict=True):
        if value == default:
            continue
        if name in ("gate_set", "include_path", "zero", "discard") and isinstance(value, tuple):
            words += [f"{flag(name)}={path}" for path in value]
        elif isinstance(value, tuple):
            words += [flag(name), ",".join(map(str, value))]
        else:
            words += [flag(name)] if value is True else [flag(name), str(value)]
    return words


def _write(path: str, text: str) -> None:
    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        if os.path.exists(path):
            with open(path, "rb") as old:
                if old.read(len(MARK) + 3) not in (f"// {MARK}".encode(), b""):
                    raise InputError("--keep would overwrite this file", "Choose another folder.", path)
        with open(path, "w", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot keep a mutant: {error.strerror}", "Choose another folder.", path) from None
