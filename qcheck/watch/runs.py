"""One run of one pass, and what is found by checking it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..budget import Budget, LimitReached
from ..checking import check_sources
from ..circuit.circuit import Circuit
from ..errors import InputError
from ..options import Options
from ..passes.trail import identical
from ..result import Result
from ..verdict import Verdict
from .allowances import STRICT, PassAllowance, PassRule, allowed_by

RUN_STATUSES = PROVED, UNCHANGED, EXEMPTED, UNREADABLE, UNDECIDED, BROKEN = (
    "proved",
    "unchanged",
    "exempt",
    "unreadable",
    "undecided",
    "broken",
)


class PassRun(ABC):
    """The SDKs' hooks fill this in. `begin` and `end` take copies, which are read only if they come to be checked."""

    def __init__(self, name: str) -> None:
        self.name, self.names = name, [name]  # rules match any of the names
        self.labels = f"<before {name}>", f"<after {name}>"
        self.default: PassAllowance = STRICT
        self.inner: list[PassRun] = []  # the passes that this one ran
        self.trouble: BaseException | None = None  # from taking the copies

    @abstractmethod
    def begin(self) -> None: ...

    @abstractmethod
    def end(self, output: Any) -> None: ...

    @abstractmethod
    def pairs(self, options: Options, budget: Budget) -> Sequence[tuple[Circuit, Circuit]]:
        """The ways to understand the input and the output, the likeliest first. Empty if the pass was idle."""

    def allowance(self, rules: Sequence[PassRule]) -> PassAllowance:
        """A pass may change whatever the passes that it runs may."""
        allowance = self.default.joined(allowed_by(rules, self.names))
        for run in self.inner:
            allowance = allowance.joined(run.allowance(rules))
        return allowance


class Judgement(NamedTuple):
    status: str
    name: str
    reason: str = ""
    result: Result | None = None


def interrupts(error: BaseException) -> bool:
    """Ctrl-C or a test's own time limit, as against a failure. A panic in Qiskit's Rust is no Exception either."""
    return not isinstance(error, Exception) and type(error).__name__ != "PanicException"


def judge(run: PassRun, options: Options, rules: Sequence[PassRule]) -> Judgement:
    """Blames an inner pass only for a fault that shows in the outer one, which may have given it a mere fragment."""
    try:
        judgement = _checked(run, options, run.allowance(rules))
    except (LimitReached, MemoryError):
        return Judgement(UNDECIDED, run.name, "a limit was reached while reading")
    except InputError as error:
        return Judgement(UNREADABLE, run.name, error.cause)
    except BaseException as error:  # tests hand passes mocks and half-built circuits
        if interrupts(error):
            raise
        return Judgement(UNREADABLE, run.name, f"{type(error).__name__}: {error}")
    for inner in run.inner if judgement.status == BROKEN else ():
        if (culprit := judge(inner, options, rules)).status == BROKEN:
            return culprit._replace(reason=f"{culprit.reason} inside {run.name}".strip())
    return judgement


def _checked(run: PassRun, options: Options, allowance: PassAllowance) -> Judgement:
    if allowance.exempt:
        return Judgement(EXEMPTED, run.name)
    if run.trouble:
        raise run.trouble
    reading = options._replace(**allowance.options)
    pairs = run.pairs(reading, Budget(reading.timeout, reading.memory_limit))
    if not pairs or any(identical(*pair) for pair in pairs):
        return Judgement(UNCHANGED, run.name)
    for question in allowance.questions(options, len(pairs[0][0])):
        results = []
        for before, after in pairs:
            before.name, after.name = run.labels
            results.append(check_sources(before, after, question))
            if results[-1]:
                return Judgement(PROVED, run.name)
    if any(result.verdict == Verdict.UNDECIDED for result in results):
        return Judgement(UNDECIDED, run.name)
    return Judgement(BROKEN, run.name, result=results[0])
