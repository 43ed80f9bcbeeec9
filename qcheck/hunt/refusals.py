"""Learns what the compiler refuses, and keeps it out of later circuits.

A trait is *taken* once a circuit that has it was compiled. When a circuit is refused, those of its traits that are not
taken become suspects. A suspect is then sent only among taken traits, so that the next refusal is its own.
"""

from __future__ import annotations

from collections import Counter
from random import Random

from .draw import Drawer, Palette
from .kits.kit import Kit
from .sketch import Sketch

STRIKES = 3
ENOUGH_SENT, MOSTLY = 30, 0.85  # a trait that was taken is dropped too, if it is refused this often


class Refusals:
    def __init__(self, kit: Kit, palette: Palette) -> None:
        self.kit, self.palette, self.every = kit, palette, set(palette.traits())
        self.taken, self.suspects, self.dropped = set[str](), set[str](), set[str]()
        self.strikes, self.sent, self.refused = Counter[str](), Counter[str](), Counter[str]()

    def learn(self, traits: frozenset[str], compiled: bool) -> None:
        new = traits - self.taken
        if compiled:
            self.taken |= traits
            self.suspects -= traits
            self.dropped -= new
        elif len(new) == 1:
            self.strikes.update(new)
            self.dropped |= {trait for trait in new if self.strikes[trait] >= STRIKES}
        self.suspects = (self.suspects | (set() if compiled else new & self.every)) - self.dropped
        if compiled or not (new or traits & self.dropped):
            self.sent.update(traits)
            self.refused.update(() if compiled else traits)
            for trait in sorted(traits):
                if self.sent[trait] >= ENOUGH_SENT and self.refused[trait] > MOSTLY * self.sent[trait]:
                    self.dropped.add(trait)

    def draw(self, random: Random) -> Sketch:
        if self.taken and self.suspects and random.random() < min(0.5, len(self.suspects) / 10):
            suspect = random.choice(sorted(self.suspects))
            palette = self.palette.within(self.taken - self.dropped | {suspect})._replace(wanted=suspect)
        else:
            palette = self.palette.within(self.every - self.suspects - self.dropped)
        if not self.taken or not (palette.gates and palette.widths and palette.versions):
            return Drawer(self.kit, self.palette, random, brief=random.random() < 0.7).sketch()
        return Drawer(self.kit, palette, random).sketch()
