"""What the stages have proved about one comparison, and the verdict that follows."""

from __future__ import annotations

from ..question.evidence import Evidence, Observation, Site, Step
from ..verdict import Verdict


class Contradiction(RuntimeError):
    """Two stages proved bounds that cannot both hold. That is a bug in qcheck, and must never become a verdict."""


class Bounds:
    def __init__(self, tolerance: float, exact_only: bool) -> None:
        self.tolerance, self.exact_only = tolerance, exact_only
        self.low, self.high = 0.0, 2.0
        self.verdict = Verdict.UNDECIDED
        self.proof: Evidence | None = None  # the evidence that decided
        self.evidence: list[Evidence] = []
        self.out_of_memory = False

    def add(self, evidence: Evidence) -> None:
        self.evidence.append(evidence)
        self.low, self.high = max(self.low, evidence.low), min(self.high, evidence.high)
        if self.low > self.high * (1 + 1e-9):
            raise Contradiction(f"the distance was proved to be at least {self.low} and at most {self.high}")
        if self.proof is None and (evidence.exact or not self.exact_only):
            if evidence.high <= self.tolerance:
                self.verdict, self.proof = Verdict.EQUIVALENT, evidence
            elif evidence.low > self.tolerance or (evidence.differs and not self.tolerance):
                self.verdict, self.proof = Verdict.NOT_EQUIVALENT, evidence

    def close_enough(self, low: float, high: float) -> bool:
        """Whether bounds decide, and tell the distance well enough for a report."""
        return high <= self.tolerance or (low > self.tolerance and high < 1.1 * low)

    @property
    def settled(self) -> bool:
        """Whether the bounds fall on one side of the tolerance, in floating point or not."""
        return self.high <= self.tolerance or self.low > self.tolerance

    @property
    def method(self) -> str | None:
        return self.proof.method if self.proof else None

    @property
    def observations(self) -> list[Observation]:
        return [evidence.observation for evidence in self.evidence if evidence.observation]

    @property
    def witness(self) -> Observation | None:
        """The latest input on which anyone can replay the difference."""
        return next((seen for seen in reversed(self.observations) if seen.replayable > self.tolerance), None)

    @property
    def parameters(self) -> dict[str, float] | None:
        """Values at which the circuits differ."""
        return next((each.parameters for each in reversed(self.evidence) if each.parameters), None)

    @property
    def sites(self) -> tuple[Site, ...]:
        """Where the proof puts the difference, or else the latest method that says."""
        return next((each.sites for each in (self.proof, *reversed(self.evidence)) if each and each.sites), ())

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
