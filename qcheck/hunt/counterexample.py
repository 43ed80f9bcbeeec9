"""A circuit that a compiler breaks, with what the compiler made of it."""

from __future__ import annotations

import os
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..report.text import describe
from ..report.words import printable_lines
from ..result import Result
from ..verdict import Verdict
from .compilation import Compilation, CompilerUnderTest
from .sketch import Sketch

REMAKES = 30


class Counterexample:
    """`original` and `candidate` are in the compiler's own form, and `result` is the check that refutes them."""

    def __init__(self, tested: CompilerUnderTest, original: Any, candidate: Any, result: Result) -> None:
        self._tested, self.original, self.candidate, self.result = tested, original, candidate, result

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes both circuits, the report and a pytest test, and returns where.

        Nothing is overwritten: if the folder holds any of those names, they go into a new folder inside it.
        """
        from .saving import save

        return save(Path(folder), self._tested, self.original, self.candidate, self.result, str(self))

    def __repr__(self) -> str:
        return f"<Counterexample in {self._tested.kit.sdk}: distance at least {self.result.distance_bound[0]:.2g}>"

    def __str__(self) -> str:
        return report_on(self, keywords=True)


def report_on(found: Counterexample, keywords: bool) -> str:
    circuit = printable_lines(found._tested.kit.show(found.original).rstrip())
    return f"The compiler breaks this circuit:\n\n{circuit}\n\n{describe(found.result, keywords=keywords)}"


def counterexample_of(tested: CompilerUnderTest, sketch: Sketch, compilation: Compilation) -> Counterexample:
    assert compilation.result is not None
    if compilation.pickled is not None:
        original, candidate = pickle.loads(compilation.pickled)  # from our own worker
        return Counterexample(tested, original, candidate, compilation.result)
    # A TKET CompilationUnit cannot leave its process, so it is made again in this one.
    original = tested.kit.build(sketch)
    for _ in range(REMAKES):
        with suppress(Exception):
            candidate = tested.compile(tested.kit.build(sketch))
            if (result := tested.check(original, candidate)).verdict == Verdict.NOT_EQUIVALENT:
                return Counterexample(tested, original, candidate, result)
    return Counterexample(tested, original, None, compilation.result)
