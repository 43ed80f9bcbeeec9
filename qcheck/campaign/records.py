"""What mutation testing and batches find, and its JSON form."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..errors import InputError
from ..hints import Any
from ..result import SCHEMA, Displayed, Record, Result

MUTANT_STATUSES = {"not_equivalent": "killed", "equivalent": "harmless", "undecided": "undecided", "error": "undecided"}
ERROR_FIELDS = ("cause", "remedy", "file", "line", "column", "text")


def gravest(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=("error", "not_equivalent", "undecided", "equivalent").index, default="equivalent")


class Mutant(Record):
    operator: str
    file: str
    line: int
    before: str  # the gate, as OpenQASM
    after: str | None  # None when it was dropped
    status: str  # "killed", "harmless" or "undecided"
    verdict: str  # of the original against the mutant; "error" when its check crashed
    exact: bool = False
    distance_bound: tuple[float, float] = (0.0, 2.0)
    notes: tuple[str, ...] = ()
    seconds: float = 0.0
    kept: str | None = None
    replay: str | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Mutant:
        return cls(**cls._known(data))


class Mutation(Displayed):
    """A pair's check and its mutants. A pair that is not equivalent has none."""

    pair: Result
    mutants: tuple[Mutant, ...] = ()
    idle_operators: tuple[str, ...] = ()  # those that found nothing to change
    seed: int = 0
    min_killed: float = 0.0
    seconds: float = 0.0

    def _count(self, status: str) -> int:
        return sum(mutant.status == status for mutant in self.mutants)

    @property
    def killed(self) -> int:
        return self._count("killed")

    @property
    def harmless(self) -> int:
        return self._count("harmless")

    @property
    def undecided(self) -> int:
        return self._count("undecided")

    @property
    def score(self) -> float | None:
        """The share of all mutants that were killed."""
        return self.killed / len(self.mutants) if self.mutants else None

    @property
    def too_few_killed(self) -> bool:
        """Whether the score would miss `min_killed` even if every undecided mutant were killed."""
        return bool(self.mutants) and (self.killed + self.undecided) / len(self.mutants) < self.min_killed

    @property
    def verdict(self) -> str:
        """The verdict whose exit code the run has."""
        open_ones = [mutant.verdict for mutant in self.mutants if mutant.status == "undecided"]
        return gravest([self.pair.verdict, *open_ones, *(["not_equivalent"] if self.too_few_killed else [])])

    def __bool__(self) -> bool:
        return self.verdict == "equivalent"

    def to_dict(self) -> dict[str, Any]:
        counts = {"killed": self.killed, "harmless": self.harmless, "undecided": self.undecided, "score": self.score}
        return {"schema": SCHEMA, "verdict": self.verdict, **counts, **super().to_dict()}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Mutation:
        parts = {"pair": Result.from_dict(data["pair"]), "mutants": tuple(map(Mutant.from_dict, data["mutants"]))}
        return cls(**cls._known(data) | parts)


class Case(Record):
    """One pair of a batch: it has a result or an error."""

    name: str
    original: str | None
    candidate: str | None
    result: Result | None = None
    error: InputError | None = None
    mutation: Mutation | None = None
    resumed: bool = False

    @property
    def verdict(self) -> str:
        if self.mutation is not None:
            return self.mutation.verdict
        return "error" if self.result is None else self.result.verdict

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"name": self.name, "original": self.original, "candidate": self.candidate}
        if self.error is not None:
            data |= error_report(self.error)
        if self.result is not None:
            data |= self.result.to_dict()
        if self.mutation is not None:
            data["mutation"] = {name: part for name, part in self.mutation.to_dict().items() if name != "pair"}
        return data | {"resumed": self.resumed}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Case:
        fields = {name: data[name] for name in ("name", "original", "candidate", "resumed")}
        if "error" in data:
            return cls(**fields, error=InputError(*(data["error"][name] for name in ERROR_FIELDS)))
        mutation = Mutation.from_dict({**data["mutation"], "pair": data}) if "mutation" in data else None
        return cls(**fields, result=Result.from_dict(data), mutation=mutation)


def error_report(error: InputError) -> dict[str, Any]:
    return {"schema": SCHEMA, "verdict": "error", "error": {name: getattr(error, name) for name in ERROR_FIELDS}}


def as_input_error(error: Exception) -> InputError:
    """Whatever stopped a check, in the form that reports show."""
    if isinstance(error, InputError):
        return error
    if isinstance(error, MemoryError):
        remedy = "Give a --memory-limit below what it has free. Each of the --jobs may use that much."
        return InputError("the machine ran out of memory", remedy)
    remedy = "This is a bug in qcheck, not a verdict. Please report it, with what QCHECK_TRACEBACK=1 prints."
    return InputError(f"internal error: {type(error).__name__}: {error}", remedy)
