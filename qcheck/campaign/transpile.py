"""Pairs from a folder of circuits and the user's command, which compiles each of them."""

from __future__ import annotations

import hashlib
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

from ..errors import InputError
from ..options import Options
from .files import Pair, contents_of
from .folders import circuits_in, no_circuits
from .operators import Plan

SHOWN_LINES = 30


def transpile_folder(
    folder: str, command: str, target: str, options: Options, plan: Plan | None, jobs: int
) -> list[Pair]:
    """The command is bash. It finds the two paths in $INPUT and $OUTPUT, so no file name is ever part of its text."""
    names = circuits_in(folder)
    if not names:
        raise no_circuits(folder)

    def compiled(name: str) -> Pair:
        source = os.path.join(folder, name)
        output = os.path.join(target, name if name.endswith(".qasm") else name + ".qasm")
        os.makedirs(os.path.dirname(output), exist_ok=True)
        return Pair(name, source, output, options, plan, run_command(command, source, output))

    before = [_digest(os.path.join(folder, name)) for name in names]
    with ThreadPoolExecutor(jobs) as pool:
        pairs = list(pool.map(compiled, names))
    return [_unless_changed(pair, digest) for pair, digest in zip(pairs, before, strict=True)]


def _digest(path: str) -> bytes:
    return hashlib.sha256(contents_of(path) or b"").digest()


def _unless_changed(pair: Pair, digest: bytes) -> Pair:
    """A compiler that works in place would have its output compared with itself, and always pass."""
    if pair.error or _digest(pair.original) == digest:
        return pair
    remedy = 'If the compiler works in place, copy "$INPUT" to "$OUTPUT" and run it on that.'
    return pair._replace(error=InputError("the transpile command changed the original", remedy, pair.original))


def run_command(command: str, source: str, output: str) -> InputError | None:
    done = subprocess.run(
        ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", command],
        env=os.environ | {"INPUT": os.path.abspath(source), "OUTPUT": output},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    printed = "\n".join(done.stdout.decode(errors="replace").splitlines()[-SHOWN_LINES:])
    if done.returncode:
        remedy = f"It printed:\n{printed}" if printed else "It printed nothing."
        return InputError(f"the transpile command exited with status {done.returncode}", remedy, source)
    if not os.path.isfile(output):
        return InputError("the transpile command wrote no circuit", 'Have it write OpenQASM to "$OUTPUT".', source)
    return None
