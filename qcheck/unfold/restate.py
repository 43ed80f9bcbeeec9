"""One side of a comparison, with its wide gates built as the other side seems to build them."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from ..budget import Budget
from ..question.comparison import Comparison
from .assembly import Assembly, Use, assemble
from .guess import Choice
from .plan import READING_WORK, plan
from .templates import Templates
from .timeline import Timeline

SEEN = 0.25  # the share of one construction that the other side must follow for the guesses to be worth a proof


class Restatement(NamedTuple):
    """A guess, until the claims of its constructions are proved."""

    side: int
    assembly: Assembly
    choices: list[Choice]
    timeline: Timeline
    templates: Templates

    def within(self, comparison: Comparison) -> Comparison:
        return comparison._replace(b=self.assembly.ops) if self.side else comparison._replace(a=self.assembly.ops)

    def only(self, uses: Container[Use]) -> Assembly:
        """The side with every other wide gate left as it is."""
        kept = [each for each in self.choices if (each.construction, self.timeline.gates[each.gate].meaning) in uses]
        return assemble(self.timeline, self.templates, kept)


def restate(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Restatement | None:
    if (side := comparison.wide_side) is None:
        return None
    source, other = comparison.sides(side)
    if (work := work - READING_WORK * len(source)) <= 0:
        return None
    timeline, templates = Timeline(source, comparison.zero), Templates(source)
    choices = plan(timeline, templates, other, budget, work, tolerance)
    if all(choice.followed < SEEN for choice in choices):
        return None
    return Restatement(side, assemble(timeline, templates, choices), choices, timeline, templates)
