"""Writes mutants to a folder, each with the command that checks it again."""

from __future__ import annotations

import os
import re
import shlex
import unicodedata
import zlib
from collections.abc import Sequence

from ..circuit.circuit import Circuit
from ..errors import InputError
from ..options import Options, flag
from ..question.names import names_of
from ..question.placement import layout_owner
from ..result import Result
from ..writing import identity, write_whole
from .files import contents_of
from .mutants import options_for_mutants
from .operators import Edit
from .qasm import Listing, identifier, renames
from .renaming import named_for_writing
from .shell import pasteable

MARK = "Written by qcheck mutate."
ELSEWHERE = "Choose another folder."
COPY = "0000-original.qasm"
KEPT_FILE = re.compile(r"0000-original\.qasm|\d{4,}-[a-z]+-line\d+\.qasm")
SEAL = re.compile(rb"(?m)^// Checksum: ([0-9a-f]{8})\n")


def keep(
    folder: str,
    original: Circuit,
    candidate: Circuit,
    options: Options,
    result: Result,
    edits: Sequence[Edit],
    read: Sequence[str],
) -> list[tuple[str, str]]:
    """The path and the replay command of each edit. `result` is that of the unmutated pair.

    They take the place of an earlier run's mutants, unless one of those is among the files that were `read`.
    """
    names = [f"{n:04}-{edit.operator}-line{candidate.lines[edit.position]}.qasm" for n, edit in enumerate(edits, 1)]
    copied = not os.path.isfile(original.name) or renames(original) or renames(candidate)
    _clear(folder, [*names, *[COPY] * bool(copied)], read)
    reference = original.name
    if copied:
        reference = os.path.join(folder, COPY)
        _write(reference, Listing(original).text([MARK, *_layouts(original)]))
    listing, layouts, kept = Listing(named_for_writing(candidate, original)), _layouts(candidate), []
    if result.layout_inferred and layout_owner(original, candidate):
        layouts = _comments([result.initial_layout, result.final_layout])
    else:  # if it is the original's, flags give it
        options = options_for_mutants(options, result)
    zero = _as_written(options.zero + _ancillas(original, candidate, options, result))
    flags = replay_flags(options._replace(zero=zero, discard=_as_written(options.discard)), result)
    for name, edit in zip(names, edits, strict=True):
        path = os.path.join(folder, name)
        words = ["qcheck", *(f"./{p}" if p.startswith("-") else p for p in (reference, path)), *flags]
        replay, shown = shlex.join(words), pasteable(words, _fits_a_comment)
        _write(path, listing.text([MARK, f"Replay: {shown}", *layouts], edit.position, edit.replacement))
        kept.append((path, replay))
    return kept


def _fits_a_comment(character: str) -> bool:
    return character.isprintable() or unicodedata.category(character) == "Zs"


def _ancillas(original: Circuit, candidate: Circuit, options: Options, result: Result) -> tuple[str, ...]:
    """OpenQASM cannot mark an ancilla register, so what --clean-ancillas made of one is said with --zero."""
    if not (options.clean_ancillas and result.question and (original.ancillas or candidate.ancillas)):
        return ()
    inputs, taken = result.question["inputs"], {register.name for register in original.qubit_registers}
    wires = {inputs["original"][qubit] for qubit in inputs["zero"]}
    wires |= set(original.ancillas).difference(inputs["original"])
    extra = names_of(candidate.qubit_registers, sorted(set(candidate.ancillas).difference(inputs["candidate"])))
    own = (name for name in extra if name.partition("[")[0] not in taken)
    return *names_of(original.qubit_registers, sorted(wires)), *own


def _as_written(names: Sequence[str]) -> tuple[str, ...]:
    """Names for --zero or --discard, with each register as the kept files spell it."""
    parts = (re.split(r"(?=\s*\[[\d\s:]*\]$)", name, maxsplit=1) for name in names)
    return tuple("".join([head if re.fullmatch(r"\$?\d*", head) else identifier(head), *rest]) for head, *rest in parts)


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


def _clear(folder: str, names: Sequence[str], read: Sequence[str]) -> None:
    """Removes an earlier run's files, or none of them if anything of the user's would be lost."""
    inputs, wanted, earlier = set(map(identity, read)), set(names), []
    try:
        for name in filter(KEPT_FILE.fullmatch, sorted(os.listdir(folder)) if os.path.lexists(folder) else []):
            path = os.path.join(folder, name)
            data = contents_of(path) if not os.path.islink(path) else None
            if identity(path) in inputs or identity(path) == identity("/dev/stdin"):
                raise InputError("--keep would overwrite this file, which this run reads", ELSEWHERE, path)
            if data == b"" or (data and data.startswith(f"// {MARK}".encode())):
                if _was_edited(data):
                    raise InputError("--keep would overwrite this mutant, which has been edited", ELSEWHERE, path)
                earlier.append(path)
            elif name in wanted:
                raise InputError("--keep would overwrite this file", ELSEWHERE, path)
        for path in earlier:
            os.remove(path)
    except OSError as error:
        raise InputError(f"cannot keep a mutant: {error.strerror}", ELSEWHERE, folder) from None


def _was_edited(data: bytes) -> bool:
    """The mutants of release 0.1 have no checksum."""
    data = data.replace(b"\r\n", b"\n")
    seal = SEAL.search(data)
    return seal is not None and int(seal[1], 16) != zlib.crc32(SEAL.sub(b"", data))


def _write(path: str, text: str) -> None:
    data = text.encode()
    try:
        write_whole(path, data + b"// Checksum: %08x\n" % zlib.crc32(data), replace=False)
    except OSError as error:
        raise InputError(f"cannot keep a mutant: {error.strerror}", ELSEWHERE, path) from None
