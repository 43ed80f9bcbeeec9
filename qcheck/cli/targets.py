"""Which files a run may write over: none that it reads, and none that holds a circuit."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..errors import InputError
from ..native.scan import first_token
from ..read.formats import FORMATS, SUFFIXES, Contents
from ..writing import append, identity, is_stream, write_whole

HEAD_BYTES = 2**20
INPUT_SUFFIXES, REPORT_SUFFIXES = (*SUFFIXES, ".inc", ".toml"), (".xml", ".html", ".htm")
REPORT_OPENINGS = (b"<?xml ", b"<!DOCTYPE html>")
# OpenQASM 3 needs no header, and an included file may start with any statement.
STATEMENT = re.compile(rb"#?pragma\b|@\w|[A-Za-z_\x80-\xff][^;{\n]*+\s*+[;{]")
# A manifest, a gate set, a results file, and the JSON of TKET, Cirq, Braket and PyZX.
OTHER_INPUT = re.compile(
    rb"(?m)^[ \t]*\[\[?[ \t]*(pair|gates)\b"
    rb'|\A\s*[\[{](?s:.*?)"(qcheck-results|commands|cirq_type|braketSchemaHeader|wire_vertices|vertices)"'
)


def refuse_inputs(targets: Mapping[str, str], inputs: Sequence[str], include_path: Sequence[str]) -> None:
    """`targets` are paths by the option that names them. `inputs` are all that is read, less what they include."""
    # Only a file that exists can be lost, and only then is it worth reading the circuits for their includes.
    read = _with_includes(inputs, include_path) if any(map(os.path.isfile, targets.values())) else inputs
    taken = {identity(path): f"{path}, which this run reads" for path in read}
    if "-" in inputs and os.path.isfile("/dev/stdin"):
        taken[identity("/dev/stdin")] = "the file on standard input"
    # A circuit in a pipe can be read only once, so it may include anything that it is allowed to.
    piped = any(path == "-" or is_stream(path) for path in inputs)
    folders = tuple(os.path.join(os.path.realpath(folder), "") for folder in include_path if piped)
    for option, path in targets.items():
        loss = taken.get(identity(path))
        if not loss and option != "results":  # which the journal judges by its first line
            if _holds_input(path):
                loss = "a circuit, or another of qcheck's inputs"
            elif os.path.realpath(path).startswith(folders) and not meant_for_report(path):
                loss = "a file that the circuit may include"
        if loss:
            remedy = f"Give --{option} another name, or the name that was left out after it."
            raise InputError(f"--{option} would overwrite {loss}", remedy, path)
        taken[identity(path)] = f"the file of --{option}"


def _with_includes(inputs: Iterable[str], include_path: Sequence[str]) -> Iterator[str]:
    from ..campaign.files import with_includes

    for path in dict.fromkeys(inputs):
        yield from (name for name, _ in with_includes(path, include_path))


def meant_for_report(path: str) -> bool:
    """Whether nothing but a report could be lost there, going by the file alone."""
    head = _head(path)
    return not head or head.startswith(REPORT_OPENINGS) or path.lower().endswith(REPORT_SUFFIXES)


def _head(path: str) -> bytes:
    if not os.path.isfile(path) or is_stream(path):
        return b""
    try:
        with open(path, "rb") as file:
            return file.read(HEAD_BYTES)
    except OSError as error:
        raise InputError(f"cannot see what this file holds: {error.strerror}", "Choose another path.", path) from None


def _holds_input(path: str) -> bool:
    if any(name.lower().endswith(INPUT_SUFFIXES) for name in (path, os.path.realpath(path))) and os.path.isfile(path):
        return True
    contents = Contents(path, _head(path))
    if not contents.data or contents.data.startswith(REPORT_OPENINGS):
        return False
    try:
        if any(row.recognises(contents) for row in FORMATS):
            return True
    except InputError:  # binary, or a pointer to a circuit in Git LFS
        return not meant_for_report(path)
    text = contents.text.data
    start = first_token(text)
    return start == len(text) and b"/" in text or bool(STATEMENT.match(text, start) or OTHER_INPUT.search(text))


def write_report(path: str, text: str, appending: bool = False) -> None:
    data = text.encode(errors="backslashreplace")
    try:
        if appending:
            append(path, data)
        else:
            write_whole(path, data, replace=True)
    except OSError as error:
        raise InputError(f"cannot write this report: {error.strerror}", "Choose another path.", path) from None


def prepare_reports(
    reports: Mapping[str, str],
    inputs: Sequence[str],
    include_path: Sequence[str] = (),
    results: str | None = None,
    all_known: bool = True,
) -> dict[str, str]:
    """Empties the reports before any work is done, so that a run that is killed leaves no earlier verdict.

    Returns those that may be written. Unless the inputs are `all_known`, a file that could be one is left out.
    """
    refuse_inputs({"results": results, **reports} if results else reports, inputs, include_path)
    chosen = {kind: path for kind, path in reports.items() if all_known or meant_for_report(path)}
    for path in chosen.values():
        if not is_stream(path):  # a pipe opens only once
            write_report(path, "")
    return chosen


def named_in(command: str) -> list[str]:
    """The files that a shell command names, such as the compiler's own script."""
    words = re.findall(r"""[^\s"'=;&|<>()]+""", command) + re.findall(r"""["']([^"']+)["']""", command)
    return [word for word in words if os.path.isfile(word)]
