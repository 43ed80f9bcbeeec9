"""The files of a saved counterexample."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..campaign.qasm import Listing
from ..circuit.circuit import Circuit
from ..read import read_pair
from ..result import Result
from .compilation import CompilerUnderTest, as_source
from .folder import free_folder, write_new
from .regression import regression_test


def save(folder: Path, tested: CompilerUnderTest, original: Any, candidate: Any, result: Result, report: str) -> Path:
    files, kit = dict[str, bytes](), tested.kit
    # What an SDK cannot store, OpenQASM often can, and the other way round.
    with suppress(Exception):
        circuits = read_pair(as_source(original), as_source(candidate), tested.options)
        files |= {f"{side}.qasm": as_qasm(each) for side, each in zip(("original", "candidate"), circuits, strict=True)}
    for side, circuit in ("original", original), ("candidate", candidate):
        with suppress(Exception):
            files[side + kit.suffix] = kit.dump(circuit)
    files["report.txt"] = (report + "\n").encode(errors="backslashreplace")
    files["report.json"] = json.dumps(result.to_dict()).encode()
    # pytest refuses two test files of one name, wherever they are.
    test = f"test_miscompilation_{hashlib.sha256(report.encode(errors='replace') + bytes(folder)).hexdigest()[:8]}.py"
    folder = free_folder(folder, [*files, test])
    files[test] = regression_test(folder, tested, files.keys(), result).encode()
    write_new(folder, files)
    return folder


def as_qasm(circuit: Circuit) -> bytes:
    if circuit.details or circuit.closing_gates:
        raise ValueError("OpenQASM is written only for gates, measurements and conditions")
    layouts = zip("io", (circuit.initial_layout, circuit.final_layout), strict=True)
    comments = [f"{end} {' '.join(map(str, layout.wires))}" for end, layout in layouts if layout]
    return Listing(circuit).text(comments).encode()
