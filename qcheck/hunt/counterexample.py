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
from .sketch import Sketch
from .trial import Subject, Trial

REMAKES = 30


class Counterexample:
    """`original` and `candidate` are in the compiler's own form, and `result` is the check that refutes them."""

    def __init__(self, subject: Subject, original: Any, candidate: Any, result: Result) -> None:
        self._subject, self.original, self.candidate, self.result = subject, original, candidate, result

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes both circuits, the report and a pytest test, and returns where.

        Nothing is overwritten: if the folder holds any of those names, they go into a new folder inside it.
        """
        from .saving import save

        return save(Path(folder), self._subject, self.original, self.candidate, self.result, str(self))

    def __repr__(self) -> str:
        return f"<Counterexample in {self._subject.kit.sdk}: distance at least {self.result.distance_bound[0]:.2g}>"

    def __str__(self) -> str:
        return report_on(self, keywords=True)


def report_on(found: Counterexample, keywords: bool) -> str:
    circuit = printable_lines(found._subject.kit.show(found.original).rstrip())
    return f"The compiler breaks this circuit:\n\n{circuit}\n\n{describe(found.result, keywords=keywords)}"


def counterexample_of(subject: Subject, sketch: Sketch, trial: Trial) -> Counterexample:
    assert trial.result is not None
    if trial.pickled is not None:
        original, candidate = pickle.loads(trial.pickled)  # from our own worker
        return Counterexample(subject, original, candidate, trial.result)
    # A TKET CompilationUnit cannot leave its process, so it is made again in this one.
    original = subject.kit.build(sketch)
    for _ in range(REMAKES):
        with suppress(Exception):
            candidate = subject.compile(subject.kit.build(sketch))
            if (result := subject.check(original, candidate)).verdict == Verdict.NOT_EQUIVALENT:
                return Counterexample(subject, original, candidate, result)
    return Counterexample(subject, original, None, trial.result)
