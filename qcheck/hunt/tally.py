"""What became of the circuits of a run."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Set

from ..report.words import counted, listed, printable, shortened
from .compilation import Compilation, Ending
from .sketch import Sketch, flattened

MOST_MESSAGES = 5
TROUBLES = {Ending.RAISED: "crashed", Ending.DIED: "crashed", Ending.HUNG: "hung", Ending.UNREADABLE: "unreadable"}
COUNTED_AS = ("equivalent", "miscompiled", "undecided", "refused", "crashed", "hung", "unreadable")


class Tally:
    """An exception counts as a refusal if the circuit had a trait that the compiler never took, and else as a crash."""

    def __init__(self) -> None:
        self.endings = Counter[Ending]()
        self.troubles = Counter[tuple[Ending, str, frozenset[str]]]()  # by message, and by the traits not yet taken
        self.examples: dict[str, tuple[Sketch, str]] = {}  # the shortest circuit for each kind of message
        self.taken: Set[str] = frozenset()
        self.dropped: Set[str] = frozenset()
        self.seconds = 0.0

    def add(self, sketch: Sketch, compilation: Compilation, new: frozenset[str]) -> None:
        self.endings[compilation.ending] += 1
        if compilation.ending in (*TROUBLES, Ending.UNDECIDED):
            message = printable(shortened(" ".join(compilation.message.split()), 160)) or "no proof either way"
            kind = re.sub(r"[\d.]+|'[^']*'|\(.*", "", message)[:60]
            self.troubles[compilation.ending, kind, new] += 1
            if kind not in self.examples or len(sketch.instructions) < len(self.examples[kind][0].instructions):
                self.examples[kind] = sketch, message

    def _grouped(self) -> Counter[tuple[str, str]]:
        groups = Counter[tuple[str, str]]()
        for (ending, kind, new), count in self.troubles.items():
            refused = ending == Ending.RAISED and not new <= self.taken
            groups["refused" if refused else TROUBLES.get(ending, "undecided"), kind] += count
        return groups

    def counts(self) -> dict[str, int]:
        counts = {word: self.endings[Ending(word)] if word in COUNTED_AS[:3] else 0 for word in COUNTED_AS}
        for (word, _), count in self._grouped().items():
            counts[word] += count if word not in COUNTED_AS[:3] else 0
        return counts

    @property
    def circuits(self) -> int:
        return self.endings.total() - self.endings[Ending.INVALID]

    def line(self) -> str:
        parts = ", ".join(f"{count:,} {word}" for word, count in self.counts().items() if count)
        return counted(self.circuits, "circuit") + (f": {parts}" if parts else "")

    def messages(self, refusals: bool = False) -> list[str]:
        groups = [each for each in self._grouped().most_common() if refusals or each[0][0] != "refused"]
        lines = [f"  {count:,} {word}: {self._example(kind)}" for (word, kind), count in groups[:MOST_MESSAGES]]
        more = len(groups) - len(lines)
        return lines + [f"  and {counted(more, 'more message')}"] * bool(more)

    def _example(self, kind: str) -> str:
        sketch, message = self.examples[kind]
        names = listed(sorted({each.name for each in flattened(sketch.instructions)}), 6)
        return f"{message} (the shortest such circuit has {names})"

    def __str__(self) -> str:
        dropped = [f"No longer sent: {listed(sorted(self.dropped), 40)}."] if self.dropped else []
        return "\n".join([f"In {self.seconds:.1f} s, {self.line()}.", *self.messages(), *dropped])
