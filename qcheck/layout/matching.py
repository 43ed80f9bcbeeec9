"""Matches the wires of two skeletons. A wire's k-th partner must match its twin's, so one pair settles many."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from ..budget import Budget
from ..native.peel import Contact, Skeleton

SAME = 1e-4
FEW = 6  # wires, for which matching costs nothing
MOST_COMPARISONS = 3_000_000  # of comparing wires and contacts: a second or two
MOST_SEEDS, MOST_BRANCHES = 160, 8

Matching = dict[int, int]


def matchings(known: Skeleton, other: Skeleton, wires: Sequence[int], budget: Budget) -> Iterator[Matching]:
    """Maps from the `wires` of the known side to wires of the other. There are several only where they tie."""
    matcher = _Matcher(known, other, budget)
    order = sorted((wire for wire in wires if known.contacts[wire]), key=lambda wire: -len(known.contacts[wire]))
    if not matcher.promising(order):
        return
    pending: list[Matching] = [{}]
    while pending and matcher.steps < MOST_COMPARISONS:
        matching = pending.pop()
        if (wire := next((wire for wire in order if wire not in matching), None)) is not None and (
            best := matcher.best_extensions(matching, wire)
        ):
            pending += reversed(best)
        else:
            yield completed(known, other, matching, wires, budget)
            if not matcher.convincing(matching):
                return


def _alike(first: Contact, second: Contact) -> bool:
    if (first.kind, first.label) != (second.kind, second.label):
        return False
    return abs(first.strength - second.strength) + abs(first.crossed_strength - second.crossed_strength) < SAME


def _opening(contacts: Sequence[Contact]) -> tuple[float, ...]:
    return tuple(x for each in contacts[:3] for x in (each.kind, each.label, round(each.strength + 0.00037, 3)))


def _detailed_opening(contacts: Sequence[Contact]) -> tuple[float, ...]:
    return *_opening(contacts), *(round(contact.turn + 0.00037, 3) for contact in contacts[:3])


class _Matcher:
    def __init__(self, known: Skeleton, other: Skeleton, budget: Budget) -> None:
        self.known, self.other, self.budget = known, other, budget
        self.by_opening: dict[tuple[float, ...], set[int]] = {}
        for twin, contacts in enumerate(other.contacts):
            self.by_opening.setdefault(_opening(contacts), set()).add(twin)
        self.steps = 0
        self._common: dict[tuple[int, int], list[tuple[int, int, int]]] = {}

    def common(self, wire: int, twin: int) -> list[tuple[int, int, int]]:
        """Both partners and a weight for each contact, as long as the two wires' contacts are alike."""
        if (wire, twin) not in self._common:
            shared = self._common[wire, twin] = []
            for ours, theirs in zip(self.known.contacts[wire], self.other.contacts[twin], strict=False):
                if not _alike(ours, theirs):
                    break
                shared.append((ours.partner, theirs.partner, 1 + 2 * (abs(ours.turn - theirs.turn) < SAME)))
        return self._common[wire, twin]

    def likeness(self, wire: int, twin: int) -> int:
        same_length = len(self.known.contacts[wire]) == len(self.other.contacts[twin])
        return same_length + sum(weight for _, _, weight in self.common(wire, twin))

    def promising(self, wires: Sequence[int]) -> bool:
        """Whether many wires have a twin that opens with the same contacts. If not, the circuit was rewritten."""
        twins = Counter(map(_detailed_opening, self.other.contacts))
        ours = Counter(_detailed_opening(self.known.contacts[wire]) for wire in wires)
        return 4 * (ours & twins).total() >= len(wires) or len(wires) <= FEW

    def convincing(self, matching: Matching) -> bool:
        """Whether most contacts agree. If not, ties with it are chance."""
        agreeing = sum(
            matching.get(ours) == theirs for pair in matching.items() for ours, theirs, _ in self.common(*pair)
        )
        return 3 * agreeing >= 2 * sum(map(len, self.known.contacts))

    def best_extensions(self, matching: Matching, wire: int) -> list[Matching]:
        self.steps += 5 * len(self.other.contacts)
        taken = set(matching.values())
        free = [twin for twin in range(len(self.other.contacts)) if twin not in taken]
        if len(free) > 2 * MOST_SEEDS:  # too many to compare in full
            free = [twin for twin in free if twin in self.by_opening.get(_opening(self.known.contacts[wire]), ())]
            free = sorted(free, key=lambda twin: abs(twin - wire))[:MOST_SEEDS]
        free.sort(key=lambda twin: (-self.likeness(wire, twin), not self.other.contacts[twin], twin != wire))
        hopeful = [twin for twin in free if 2 * self.likeness(wire, twin) > self.likeness(wire, free[0])]
        seeds = (hopeful or free[:2])[:MOST_SEEDS]
        grown = [self._grow(matching, wire, twin) for twin in seeds if self.steps < MOST_COMPARISONS]
        best = max((score for score, _ in grown), default=0)
        return list(islice((extension for score, extension in grown if score == best), MOST_BRANCHES))

    def _grow(self, start: Matching, wire: int, twin: int) -> tuple[int, Matching]:
        """Follows partners from one pair, the best attested first, and scores the contacts that agree."""
        self.budget.poll()
        matching, taken, score = dict(start), set(start.values()), 0
        queue = [(0, wire, twin)]
        while queue:
            _, wire, twin = heapq.heappop(queue)
            if wire in matching or twin in taken:
                continue
            matching[wire] = twin
            taken.add(twin)
            score += len(self.known.contacts[wire]) == len(self.other.contacts[twin])
            for place, (partner, other_partner, weight) in enumerate(self.common(wire, twin)):
                if partner not in matching and other_partner not in taken:
                    if likeness := len(self.common(partner, other_partner)):
                        heapq.heappush(queue, (place - 100 * likeness, partner, other_partner))
                elif matching.get(partner) != other_partner:
                    break
                score += weight
        self.steps += score + len(matching)
        return score, matching


def completed(known: Skeleton, other: Skeleton, matching: Matching, wires: Sequence[int], budget: Budget) -> Matching:
    """Gives each wire that meets no other the free wire whose single-wire gates are nearest."""
    matching = {wire: matching[wire] for wire in wires if wire in matching}
    taken = set(matching.values())
    free = dict.fromkeys(twin for twin in range(len(other.contacts)) if twin not in taken)

    def nearness(wire: int, twin: int) -> tuple[bool, float, bool]:
        overlap = sum(x.conjugate() * y for x, y in zip(known.rest[wire], other.rest[twin], strict=True))
        return not other.contacts[twin], round(abs(overlap), 9), twin == wire

    for wire in wires:
        if wire not in matching:
            budget.poll()
            at_home = wire in free and nearness(wire, wire)[:2] == (True, 2)
            matching[wire] = wire if at_home else max(free, key=lambda twin: nearness(wire, twin))
            del free[matching[wire]]
    return matching
