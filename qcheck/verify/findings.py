"""What the stages have proved about one question, and the verdict that follows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..question.evidence import Evidence, Step

if TYPE_CHECKING:
    from ..question.evidence import Observation

SIMULATION = "simulation"


class Contradiction(RuntimeError):
    """Two stages proved bounds that cannot both hold. That is a bug in qcheck, and must never become a verdict."""


class Findings:
    def __init__(self, tolerance: float, exact_only: bool) -> None:
        self.tolerance, self.exact_only = tolerance, exact_only
        self.low, self.high = 0.0, 2.0
        self.verdict = "undecided"
        self.proof: Evidence | None = None  # the evidence that decided
        self.evidence: list[Evidence] = []
        self.sighting: Observation | None = None
        self.values: dict[str, float] | None = None  # of the parameters, where the circuits differ
        self.out_of_memory = False

    def add(self, evidence: Evidence) -> None:
        self.evidence.append(evidence)
        self.low, self.high = max(self.low, evidence.low), min(self.high, evidence.high)
        if self.low > self.high * (1 + 1e-9):
            raise Contradiction(f"the distance was proved to be at least {self.low} and at most {self.high}")
        if self.proof is None and (evidence.exact or not self.exact_only):
            if evidence.high <= self.tolerance:
                self.verdict, self.proof = "equivalent", evidence
            elif evidence.low > self.tolerance or (evidence.differs and not self.tolerance):
                self.verdict, self.proof = "not_equivalent", evidence

    def refute(self, evidence: Evidence) -> None:
        """Records a difference that counts whatever its size."""
        self.add(evidence)
        self.verdict, self.proof = "not_equivalent", evidence

    def close_enough(self, low: float, high: float) -> bool:
        """Whether bounds decide, and tell the distance well enough for a report."""
        return high <= self.tolerance or (low > self.tolerance and high < 1.1 * low)

    @property
    def settled(self) -> bool:
        """Whether the bounds fall on one side of the tolerance, in floating point or not."""
        return self.high <= self.tolerance or self.low > self.tolerance

    @property
    def shown(self) -> bool:
        """Whether a simulation has refuted."""
        return any(each.method == SIMULATION and each.low > self.tolerance for each in self.evidence)

    @property
    def method(self) -> str | None:
        return self.proof.method if self.proof else None

    def latest(self, field: str) -> object:
        """What the best informed stage says of one field of its evidence."""
        ranked = [each for exact in (True, False) for each in reversed(self.evidence) if each.exact == exact]
        return next((value for evidence in ranked if (value := getattr(evidence, field)) is not None), None)

    @property
    def global_phase(self) -> float | None:
        """Only a stage that found the circuits equal knows it well enough."""
        proofs = (each for each in self.evidence if each.high <= self.tolerance)
        return next((each.global_phase for each in proofs if each.global_phase is not None), None)

    def steps(self) -> list[Step]:
        """The sizes that the last stage of each method left, and those of the proof."""
        last = {evidence.method: evidence for evidence in (*self.evidence, self.proof) if evidence and evidence.steps}
        return [step for evidence in last.values() for step in evidence.steps]
