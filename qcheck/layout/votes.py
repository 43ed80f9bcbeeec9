"""Matches the wires of two skeletons by votes, so that a few contacts which differ do no harm.

If a wire meets p and then x, and its twin meets the twin of p and then y, that is a vote for pairing x with y.
"""

from __future__ import annotations

from collections import Counter
from itertools import groupby, pairwise

from ..budget import Budget
from ..native.peel import Skeleton
from .matching import Matching

START = -1  # stands before each wire's first partner, and is its own twin
MOST_VOTES = 1_000_000  # a second or so
SEEDS = 4  # the first contacts of any one wire may be among those that differ
BEST_FEW = 3

Successors = list[dict[int, Counter[int]]]  # by wire and partner, who comes next


def voted_matchings(known: Skeleton, other: Skeleton, budget: Budget) -> list[Matching]:
    """A few wires are tried with each twin in turn. The matchings with the most votes come first."""
    ours, theirs = _successors(known), _successors(other)
    busy = sorted((wire for wire, partners in enumerate(ours) if partners), key=lambda wire: -len(ours[wire]))
    scores, cast = {}, 0
    for seed in busy[:: 1 + len(busy) // SEEDS]:
        for twin in sorted(range(len(theirs)), key=lambda twin: abs(len(theirs[twin]) - len(ours[seed]))):
            if theirs[twin] and cast < MOST_VOTES:
                budget.poll()
                score, matching, votes = _grow(ours, theirs, seed, twin)
                scores[tuple(sorted(matching.items()))] = score
                cast += votes
    return [dict(pairs) for pairs in sorted(scores, key=lambda pairs: -scores[pairs])[:BEST_FEW]]


def _successors(skeleton: Skeleton) -> Successors:
    found: Successors = []
    for wire, contacts in enumerate(skeleton.contacts):
        found.append({})
        partners = [partner for partner, _ in groupby(each.partner for each in contacts if each.partner != wire)]
        for partner, following in pairwise([START, *partners]):
            found[-1].setdefault(partner, Counter())[following] += 1
    return found


def _grow(ours: Successors, theirs: Successors, wire: int, twin: int) -> tuple[int, Matching, int]:
    """Takes the pair with the most votes until none is left. Gives the votes that agree, and the work done."""
    matching, taken, work = {START: START}, set(), 0
    votes: Counter[tuple[int, int]] = Counter()
    pending = {(wire, twin)}
    while pending:
        wire, twin = max(pending, key=lambda pair: (votes[pair], pair))
        matching[wire] = twin
        taken.add(twin)
        for first, second in {pair for done in matching for pair in ((wire, done), (done, wire)) if pair[0] != START}:
            for x, here in ours[first].get(second, {}).items():
                for y, there in theirs[matching[first]].get(matching[second], {}).items():
                    votes[x, y] += min(here, there)
                    pending.add((x, y))
        work += len(pending) + len(matching)
        pending = {(x, y) for x, y in pending if x not in matching and y not in taken}
    del matching[START]
    return sum(votes[pair] for pair in matching.items()), matching, work
