"""Makes a miscompiled circuit smaller, for as long as the compiler still breaks it in the same way.

Every circuit that is kept was compiled and refuted. So whatever a compiler does, the end is a real failure.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

from ..budget import LimitReached
from ..report.words import counted
from ..result import Result
from .compilation import Compilation, Ending
from .edits import in_one_register, opened, plainer_instructions, with_qubits_merged, without_pairs
from .pool import CompilerPool
from .sketch import Sketch

T = TypeVar("T")
SLIGHT = 0.05  # a distance that an approximation could explain
REPLAYS, FICKLE_TRIES = 4, 6
LAYOUT_FLAGS = {"--layout", "--initial-layout", "--final-layout"}


def excuses(result: Result) -> frozenset[str]:
    """The kind of a failure, as the looser checks that it passes."""
    flags = {"--layout" if word in LAYOUT_FLAGS else word for word in result.accepting_flags if word.startswith("--")}
    flags = {"--zero" if word in ("--inputs", "--clean-ancillas") else word for word in flags}
    # Beside another flag, a tolerance may only be for a second, slight fault.
    slight = flags == {"--tolerance"} or result.distance_bound[1] < SLIGHT
    return frozenset(flags | {"--tolerance"} if slight else flags - {"--tolerance"})


class Shrinker:
    def __init__(self, pool: CompilerPool, sketch: Sketch, seconds: float, progress: Callable[[str], None]) -> None:
        self.pool, self.kit, self.sketch, self.progress = pool, pool.tested.kit, sketch, progress
        self.deadline = time.monotonic() + seconds
        self.smallest = self.first = Compilation(Ending.UNDECIDED)
        self.passed, self.tries, self.compiled_count = set[Sketch](), 1, 0
        self.strict, self.finished = True, True
        options = pool.tested.options
        # An option that gives a wire by its number would come to mean another wire.
        numbered = any(not name.isidentifier() for name in (*options.zero, *options.discard))
        self.renumbers = not (numbered or options.initial_layout or options.final_layout)
        self.renames = not (options.zero or options.discard or options.clean_ancillas)

    def compiled(self, sketch: Sketch) -> Compilation:
        def tick() -> None:
            size = counted(len(self.sketch.instructions), "instruction")
            self.progress(f"shrinking: {size} after {counted(self.compiled_count, 'compilation')}")
            if time.monotonic() > self.deadline:
                raise LimitReached("time")

        tick()
        compilation = self.pool.run(sketch, tick)
        self.compiled_count += compilation.ending != Ending.INVALID
        return compilation

    def first_compilation(self) -> Compilation:
        """A compiler that is not deterministic gets several chances. An undecided circuit is tried in pieces."""
        compilations = [self.compiled(self.sketch)]
        while compilations[-1].ending not in (Ending.MISCOMPILED, Ending.INVALID) and len(compilations) < 2 * REPLAYS:
            if sum(compilation.ending in (Ending.UNDECIDED, Ending.HUNG) for compilation in compilations) > 1:
                break
            compilations.append(self.compiled(self.sketch))
            self.tries = FICKLE_TRIES
        telling = (Ending.MISCOMPILED, Ending.UNDECIDED, Ending.EQUIVALENT)
        compilation = next((each for end in telling for each in compilations if each.ending == end), compilations[0])
        if compilation.ending == Ending.UNDECIDED:
            self.tries, whole = 1, self.sketch.instructions
            for size in sorted({max(1, -(-len(whole) // parts)) for parts in (2, 4, 16)}, reverse=True):
                for start in range(0, len(whole), size):
                    piece = self.sketch.holding(whole[start : start + size])
                    found = self.compiled(piece)
                    if found.result is not None and found.ending == Ending.MISCOMPILED and not excuses(found.result):
                        self.sketch = piece
                        return found
        return compilation

    def shrink(self, compilation: Compilation) -> None:
        """From a miscompilation of the sketch. If time runs out, it keeps the smallest so far."""
        self.smallest = self.first = compilation
        self.finished = False
        with suppress(LimitReached):
            self._close_in()
            self._settle()
            if self.tries == 1 and not all(self._alike(self.compiled(self.sketch)) for _ in range(REPLAYS)):
                self.tries = FICKLE_TRIES
                self.passed.clear()
                self._settle()
            # What is left all belongs to the bug, so it no longer matters if less of it has an excuse.
            self.strict = False
            self._settle()
            self.finished = True
        self.pool.dismiss(idle_too=False)

    def _alike(self, compilation: Compilation) -> bool:
        first, result = self.first.result, compilation.result
        if compilation.ending != Ending.MISCOMPILED or first is None or result is None:
            return False
        before, now = excuses(first), excuses(result)
        watched = {"--tolerance"} | ({"--layout"} if first.final_layout else set())
        gained = now - before if self.strict else (now - before) & watched
        lost = "--tolerance" in before - now and result.distance_bound[0] > SLIGHT
        return not gained and not lost and result.layout_inferred == first.layout_inferred

    def _borrows(self, sketch: Sketch, compilation: Compilation) -> bool:
        """Whether a qubit that shrinking left idle is now used as an ancilla, which would be another failure."""
        first, result = self.first.result, compilation.result
        if first is None or result is None or "--zero" not in excuses(result) - excuses(first):
            return False
        idle = sketch.idle_qubits()
        return bool(idle) and not self._alike(self.compiled(sketch.without_qubits(idle)))

    def _keeps(self, sketch: Sketch) -> bool:
        """Takes the sketch as the new best, if it fails alike."""
        if sketch == self.sketch or sketch in self.passed or not sketch.qubits:
            return False
        for _ in range(self.tries):
            compilation = self.compiled(sketch)
            if self._alike(compilation) and not self._borrows(sketch, compilation):
                self.sketch, self.smallest = sketch, compilation
                return True
            if compilation.ending in (Ending.INVALID, Ending.HUNG, Ending.MISCOMPILED, Ending.UNDECIDED):
                break
        if compilation.ending != Ending.MISCOMPILED or not self.strict:
            self.passed.add(sketch)
        return False

    def _any(self, sketches: Iterable[Sketch]) -> bool:
        return any(map(self._keeps, sketches))

    def _close_in(self) -> None:
        """Tries the instructions around the located fault, before any blind search."""
        sketch, result = self.sketch, self.smallest.result
        for fault in result.faults[:2] if result is not None else ():
            if (place := fault.original) is not None:
                first, last = (line - self.kit.first_line(sketch) for line in (place.line_start, place.line_end))
                for margin in 0, 4, 64:
                    window = sketch.instructions[max(0, first - margin) : max(0, last + margin + 1)]
                    near = [each for each in window if set(each.qubits) & set(place.qubits)]
                    if self._any(sketch.holding(part) for part in (near, window) if part):
                        return

    def _settle(self) -> None:
        before = None
        while before != self.sketch:
            before = self.sketch
            self._thin(before.instructions, before.holding)
            if self._open_one():
                continue
            if self.renumbers:
                self._drop_idle(Sketch.idle_qubits, Sketch.without_qubits)
                self._drop_idle(Sketch.idle_bits, Sketch.without_bits)
            self._any(in_one_register(self.sketch) if self.renames else ())
            self._any(self.kit.plainer(self.sketch))
            for index in range(len(self.sketch.instructions)):
                while self._any(
                    self.sketch.spliced(index, [new])
                    for new in plainer_instructions(self.kit, self.sketch.instructions[index])
                ):
                    pass
            if before == self.sketch and not self._any(without_pairs(before)) and self.renumbers:
                self._any(with_qubits_merged(before))

    def _thin(self, items: Sequence[T], sketch_of: Callable[[Sequence[T]], Sketch]) -> None:
        """Removes runs of items, halving their length down to one."""
        size = len(items)
        while size:
            size = (size + 1) // 2 if size > 1 else 1
            start = 0
            while start < len(items):
                rest = [*items[:start], *items[start + size :]]
                if self._keeps(sketch_of(rest)):
                    items = rest
                else:
                    start += size
            size = min(size, len(items)) if size > 1 else 0

    def _drop_idle(self, idle_of: Callable[[Sketch], list[int]], without: Callable[[Sketch, set[int]], Sketch]) -> None:
        sketch, idle = self.sketch, idle_of(self.sketch)
        if idle and not self._keeps(without(sketch, set(idle))):
            self._thin(idle, lambda rest: without(sketch, set(idle).difference(rest)))

    def _open_one(self) -> bool:
        for index, each in enumerate(self.sketch.instructions):
            if (parts := opened(self.kit, self.sketch, each)) is not None:
                if each.kept is not None:
                    self.pool.dismiss()  # the kit holds more now
                if self._keeps(self.sketch.spliced(index, parts)):
                    return True
        return False
