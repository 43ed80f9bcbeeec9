"""`--reproducer`: two files that still fail. Whatever a cut proposes is checked again, as it will be written."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ...budget import Budget, LimitReached
from ...campaign.files import Pair, files_of
from ...campaign.keep import replay_flags
from ...campaign.qasm import Listing
from ...campaign.shell import pasteable
from ...checking import check_sources
from ...circuit.circuit import Circuit
from ...errors import InputError
from ...options import Options
from ...question.wiring import Wiring
from ...report.words import counted, printable
from ...result import Result
from ...verdict import Verdict
from ..folder import free_folder, write_new
from ..saving import as_qasm
from .excerpt import Excerpt
from .patched import patched_excerpts
from .peeled import peeled_excerpts
from .windows import circuit_of

FILE_NAMES = "original.qasm", "candidate.qasm"


def write_reproducer(
    folder: str, circuits: Sequence[Circuit], wiring: Wiring | None, result: Result, options: Options
) -> str:
    """Returns a note for the report."""
    if result.verdict != Verdict.NOT_EQUIVALENT:
        return "No reproducer was written, since no difference was proved."
    if wiring and (cut := _best_cut(wiring, result, options)):
        excerpt, texts = cut
        what = f"A reproducer on {counted(excerpt.width, 'qubit')}"
        return f"{what}: {_write(folder, texts, [])}"
    try:
        texts = [_whole(circuit) for circuit in circuits]
    except ValueError:
        return "No reproducer was written, since the fault could not be cut out of this program."
    options = options._replace(include_path=(*options.include_path, *_folders(circuits)))
    flags = replay_flags(options, result) + ["--layout", "infer"] * (options.layout == "infer")
    return f"The fault could not be cut out, so the reproducer is the whole pair: {_write(folder, texts, flags)}"


def _best_cut(wiring: Wiring, result: Result, options: Options) -> tuple[Excerpt, list[bytes]] | None:
    """The files' own gates if possible, and otherwise the fewest wires and gates."""
    checks = [Options(tolerance, timeout=options.timeout) for tolerance in (result.tolerance, None)]
    found, whole = [], (wiring.comparison.width, sum(map(len, wiring.circuits)))
    for excerpt in _excerpts(wiring, result, Budget(options.timeout, options.memory_limit)):
        size = excerpt.width, sum(map(len, excerpt.gates))
        if excerpt.verbatim or size < whole:
            texts = [_text(excerpt, side) for side in (0, 1)]
            if all(check_sources(texts[0], texts[1], each).verdict == Verdict.NOT_EQUIVALENT for each in checks):
                if excerpt.verbatim:
                    return excerpt, texts
                found.append((size, excerpt, texts))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _excerpts(wiring: Wiring, result: Result, budget: Budget) -> Iterator[Excerpt]:
    patched = []
    with suppress(LimitReached, InputError):
        patched = list(patched_excerpts(wiring, result, budget))
    yield from patched
    with suppress(LimitReached):
        yield from () if patched else peeled_excerpts(wiring, result, budget)


def _text(excerpt: Excerpt, side: int) -> bytes:
    comment = printable(f"From qcheck: {excerpt.origins[side]}")
    return Listing(circuit_of(excerpt.gates[side], excerpt.width)).text([comment]).encode()


def _whole(circuit: Circuit) -> bytes:
    return Path(circuit.name).read_bytes() if os.path.isfile(circuit.name) else as_qasm(circuit)


def _folders(circuits: Sequence[Circuit]) -> list[str]:
    """Where the copies must look for the files that they include."""
    files = [circuit.name for circuit in circuits if os.path.isfile(circuit.name)]
    return sorted(
        {os.path.dirname(name) or os.curdir for name in files if len(files_of(Pair("", name, name, Options()))) > 1}
    )


def _write(folder: str, texts: Sequence[bytes], flags: Sequence[str]) -> str:
    """Returns the command that checks the files."""
    place = free_folder(Path(folder), FILE_NAMES)
    write_new(place, dict(zip(FILE_NAMES, texts, strict=True)))
    paths = [f"./{path}" if path.startswith("-") else path for path in (str(place / name) for name in FILE_NAMES)]
    return pasteable(["qcheck", *paths, *flags])
