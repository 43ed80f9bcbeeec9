"""A whole run of the fuzzer or the shrinker, as Python, the command and the Action all make it."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ..budget import LimitReached
from ..campaign.workers import cores
from ..errors import InputError
from ..options import Options, make_options
from ..read import read_circuit
from ..read.formats import Contents
from ..read.text import read_bytes, read_standard_input
from ..report.words import counted
from ..verdict import Verdict
from .command import Command
from .compilation import Compile, CompilerUnderTest, Ending
from .counterexample import Counterexample, counterexample_of
from .fuzzer import Fuzzer, make_palette
from .kits import kit_named, sdk_of
from .kits.kit import Kit
from .kits.qasm_statements import with_includes
from .pool import CompilerPool
from .shrinker import Shrinker
from .sketch import Sketch

SECONDS_A_CHECK = 3.0  # while fuzzing, unless a timeout is given: another circuit is worth more than a hard one
LEAST_SHRINKING = 60.0  # seconds that a find gets, however short the run
UNFINISHED = "Time ran out, so a smaller one may exist."


class HuntResult(NamedTuple):
    verdict: Verdict
    found: Counterexample | None
    summary: str
    counts: Mapping[str, int]


class FuzzPlan(NamedTuple):
    seconds: Any = 60
    seed: Any = 0
    jobs: Any = None
    gates: Any = None
    features: Any = None
    qubits: Any = None


def _under_test(kit: Kit, compile: Compile | str, options: Options) -> CompilerUnderTest:
    if isinstance(compile, str) and compile.strip():
        compile = Command(compile, kit)
    if not callable(compile):
        remedy = "Give a function that takes a circuit and returns one, such as `manager.run`, or a shell command."
        raise InputError(f"the compiler cannot be called: it is a {type(compile).__name__}", remedy)
    return CompilerUnderTest(kit, compile, options)


def _seconds(value: Any) -> float:
    with suppress(TypeError, ValueError):
        if not isinstance(value, bool) and float(value) > 0:
            return float(value)
    raise InputError(f"seconds cannot be {value!r}", "Give a number above 0.")


def _whole(name: str, value: Any, least: int) -> int:
    if not str(value).isdecimal() or int(value) < least:
        raise InputError(f"{name} cannot be {value!r}", f"Give a whole number, {least} or more.")
    return int(value)


def make_fuzzer(
    compile: Compile | str, sdk: str, plan: FuzzPlan, given: Mapping[str, Any], progress: Callable[[str], None]
) -> Fuzzer:
    kit, options = kit_named(sdk), make_options(given)
    palette, seed = make_palette(kit, plan.gates, plan.features, plan.qubits), _whole("seed", plan.seed, 0)
    jobs = cores() if plan.jobs is None else _whole("jobs", plan.jobs, 1)
    brief = options._replace(timeout=SECONDS_A_CHECK) if given.get("timeout") is None else options
    tested = _under_test(kit, compile, brief)
    _warm_up(tested)
    return Fuzzer(CompilerPool(tested, jobs, options.timeout), palette, seed, progress)


def _warm_up(tested: CompilerUnderTest) -> None:
    """Loads the readers here, so that no worker has to."""
    empty = tested.kit.build(Sketch(("q",), (), (), tested.kit.versions[0]))
    with suppress(InputError):
        tested.check(empty, empty)


def run_fuzz(
    compile: Compile | str, sdk: str, plan: FuzzPlan, given: Mapping[str, Any], progress: Callable[[str], None]
) -> HuntResult:
    seconds, fuzzer = _seconds(plan.seconds), make_fuzzer(compile, sdk, plan, given, progress)
    with fuzzer.pool as pool:
        find, counts = next(fuzzer.finds(seconds), None), fuzzer.tally.counts()
        if find is None:
            verdict = Verdict.EQUIVALENT if counts["equivalent"] else Verdict.UNDECIDED
            return HuntResult(verdict, None, f"{fuzzer.tally}\nNo miscompilation was found.", counts)
        pool.dismiss(idle_too=False)
        shrinker = Shrinker(pool, find[0], max(seconds, LEAST_SHRINKING), progress)
        shrinker.shrink(find[1])
    run = _shrunk(shrinker, find[0])
    return run._replace(summary=f"{fuzzer.tally}\n{run.summary}", counts=counts | dict(run.counts))


def run_shrink(
    circuit: object, compile: Compile | str, seconds: Any, given: Mapping[str, Any], progress: Callable[[str], None]
) -> HuntResult:
    start, options = time.monotonic(), make_options(given)
    limit = math.inf if seconds is None else _seconds(seconds)
    kit, sketch = _taken_apart(circuit, options)
    with CompilerPool(_under_test(kit, compile, options), 1, options.timeout) as pool:
        shrinker = Shrinker(pool, sketch, limit, progress)
        try:
            compilation = shrinker.first_compilation()
        except LimitReached:
            summary = f"Undecided: no miscompilation was proved in {time.monotonic() - start:.0f} s."
            return HuntResult(Verdict.UNDECIDED, None, summary, {"compilations": shrinker.compiled_count})
        counts = {"compilations": shrinker.compiled_count}
        if compilation.ending == Ending.EQUIVALENT:
            summary = f"There is nothing to shrink: {counted(shrinker.compiled_count, 'compilation')} broke nothing."
            return HuntResult(Verdict.EQUIVALENT, None, summary, counts)
        if compilation.ending == Ending.UNDECIDED:
            summary = "Undecided: neither the circuit nor any piece of it was proved to be miscompiled."
            reason = compilation.message or ("" if compilation.result is None else compilation.result)
            return HuntResult(Verdict.UNDECIDED, None, f"{summary}\n{reason}".strip(), counts)
        if compilation.ending != Ending.MISCOMPILED:
            remedy = "Only a circuit that is compiled, and compiled wrongly, can be shrunk."
            raise InputError(f"the compiler gave nothing to check: {compilation.message}", remedy)
        shrinker.shrink(compilation)
    return _shrunk(shrinker, sketch)


def _shrunk(shrinker: Shrinker, start: Sketch) -> HuntResult:
    sizes = [
        f"{counted(len(each.instructions), 'instruction')} on {counted(len(each.qubits), 'qubit')}"
        for each in (start, shrinker.sketch)
    ]
    lines = [f"Shrunk from {sizes[0]} to {sizes[1]}, in {counted(shrinker.compiled_count, 'compilation')}."]
    lines += [UNFINISHED] * (not shrinker.finished)
    lines += ["The compiler does not break it every time."] * (shrinker.tries > 1)
    found = counterexample_of(shrinker.pool.tested, shrinker.sketch, shrinker.smallest)
    return HuntResult(Verdict.NOT_EQUIVALENT, found, "\n".join(lines), {"compilations": shrinker.compiled_count})


def _taken_apart(circuit: object, options: Options) -> tuple[Kit, Sketch]:
    if sdk := sdk_of(circuit):
        read_circuit(circuit, options, "<original>")
        return (kit := kit_named(sdk)), kit.take_apart(circuit)
    remedy = "Give a circuit of Qiskit, TKET or Cirq, or OpenQASM as text or a file."
    if not isinstance(circuit, str | os.PathLike):
        raise InputError(f"an object of type {type(circuit).__name__} cannot be shrunk", remedy)
    if circuit == "-":
        circuit = bytes(read_standard_input("<stdin>")).decode(errors="replace")
    name = read_circuit(circuit, options, "<original>").name
    if name == "<original>":
        data, folders = str(circuit).encode(errors="replace"), []
    else:
        data, folders = bytes(read_bytes(name)), [os.path.dirname(name) or os.curdir]
    if data.startswith(b"QISKIT"):
        from .kits.qiskit_kit import load

        return _taken_apart(load(data), options)
    text = with_includes(Contents(name, data).text.data.decode(), [*folders, *options.include_path])
    kit = kit_named("qasm")
    sketch = kit.take_apart(text)
    if not sketch.qubits:
        raise InputError("only OpenQASM with registers of a fixed size, and QPY, can be shrunk", remedy, name)
    return kit, sketch
