"""Draws, compiles and checks circuits until one is miscompiled."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from random import Random

from ..errors import InputError
from ..report.words import listed
from .compilation import Compilation, Ending
from .draw import Palette, traits_of
from .kits.kit import Kit
from .pool import CompilerPool
from .refusals import Refusals
from .sketch import Sketch
from .tally import Tally

USUAL_WIDTHS = (*range(1, 14), 17, 24)
HOPELESS = 300  # circuits, none of which was compiled
SLOW_START = 10.0  # seconds that a compiler gets for its first circuit, however short the run
CHECKED = (Ending.EQUIVALENT, Ending.MISCOMPILED, Ending.UNDECIDED)


def make_palette(
    kit: Kit, gates: Iterable[str] | None, features: Iterable[str] | None, qubits: int | Iterable[int] | None
) -> Palette:
    """A number of `qubits` is the most. Names may be given as one string, with commas."""
    versions = {f"qasm{version}": version for version in kit.versions if version}
    chosen = _among("feature", features, [*kit.features, *versions])
    widths = _widths(qubits)
    names = [name for name in _among("gate", gates, list(kit.forms)) if kit.forms[name].qubits <= max(widths)]
    allowed = [versions[name] for name in chosen if name in versions] or kit.versions
    allowed = [version for version in allowed if any(kit.allows(name, version) for name in names)]
    if not allowed:
        raise InputError("none of the gates fits the width and the features", "Allow more gates or more qubits.")
    return Palette(names, [name for name in chosen if name not in versions], widths, allowed)


def _among(noun: str, given: Iterable[str] | None, known: list[str]) -> list[str]:
    if given is None:
        return known
    spellings = {name.lower(): name for name in known}
    words = given.replace(",", " ").split() if isinstance(given, str) else [str(word) for word in given]
    if unknown := [word for word in words if word.lower() not in spellings]:
        raise InputError(f"there is no {noun} {unknown[0]!r} to draw", f"The {noun}s are {listed(known, 200)}.")
    return [name for name in known if name.lower() in map(str.lower, words)]


def _widths(qubits: int | Iterable[int] | None) -> list[int]:
    if qubits is None:
        return list(USUAL_WIDTHS)
    widths = list(qubits) if isinstance(qubits, Iterable) else [qubits]
    if not widths or not all(type(width) is int and 0 < width <= 10_000 for width in widths):
        raise InputError(f"qubits cannot be {qubits!r}", "Give the most, from 1 to 10,000, or a list of widths.")
    if isinstance(qubits, int):
        widths += [width for width in USUAL_WIDTHS if width < qubits]
    return sorted(set(widths))


class Fuzzer:
    """Circuit n depends on the seed and on a fixed set of earlier compilations, which are counted in order.

    So the first find is the same for any number of cores.
    """

    def __init__(self, pool: CompilerPool, palette: Palette, seed: int, progress: Callable[[str], None]) -> None:
        self.pool, self.seed, self.progress = pool, seed, progress
        self.refusals, self.tally = Refusals(pool.tested.kit, palette), Tally()
        self.tally.dropped = self.refusals.dropped
        self.tally.taken = self.taken = set[str]()

    def finds(self, seconds: float) -> Iterator[tuple[Sketch, Compilation]]:
        """Yields each miscompilation. The time that the caller takes counts too."""
        start, sent, counted, learnt, shown = time.monotonic(), 0, 0, 0, 0.0
        sketches, compilations = dict[int, Sketch](), dict[int, Compilation]()
        while (now := time.monotonic()) < start + (seconds if self.taken else max(seconds, SLOW_START)):
            if counted >= HOPELESS and not self.taken:
                break
            # Early circuits wait for nearly all before them, since that is when there is most to learn.
            while len(self.pool.busy) < self.pool.jobs and (known := sent - min(3 + sent // 4, 512)) <= counted:
                for number in range(learnt, known):
                    self.refusals.learn(traits_of(sketches.pop(number)), compilations.pop(number).ending in CHECKED)
                learnt = max(learnt, known)
                sketches[sent] = self.refusals.draw(Random(f"{self.seed} {sent}"))
                self.pool.submit(sent, sketches[sent])
                sent += 1
            compilations.update(self.pool.collect())
            while counted in compilations:
                sketch, compilation, counted = sketches[counted], compilations[counted], counted + 1
                self._count(sketch, compilation, start)
                if compilation.ending == Ending.MISCOMPILED:
                    yield sketch, compilation
            if now > shown + 0.2:
                shown = now
                self.progress(self.tally.line())
        # These were waiting to be counted after one that is still running.
        for number in sorted(number for number in compilations if number >= counted):
            self._count(sketches[number], compilations[number], start)
            if compilations[number].ending == Ending.MISCOMPILED:
                yield sketches[number], compilations[number]
        self.tally.seconds = time.monotonic() - start
        if not self.taken:
            advice = "Check the compiler on one circuit, restrict the gates and the features, or allow more seconds."
            lines = [self.tally.line(), *self.tally.messages(refusals=True), advice]
            raise InputError("no circuit was compiled and read, so nothing was tested", "\n".join(lines))

    def _count(self, sketch: Sketch, compilation: Compilation, start: float) -> None:
        traits = traits_of(sketch)
        self.tally.add(sketch, compilation, traits - self.taken)
        self.tally.seconds = time.monotonic() - start
        self.taken.update(traits if compilation.ending in CHECKED else ())
