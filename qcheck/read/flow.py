"""Control flow on measured bits, as conditions on gates, stores into hidden bits, and the marks around a loop."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..circuit.circuit import Circuit, Gate
from ..circuit.details import FIRST_HIDDEN, Condition, Loop, Store
from ..circuit.gates import END_LOOP, LOOP, MEASURE, STORE
from ..errors import InputError
from ..hints import Protocol
from .limits import exceeded, limit
from .logic import FALSE, Logic, Truth, bit, bits_in, conjoin, negate, xor

# A loop is kept as one if it has this many rounds and comes to more gates than this. csrc/scan/block.c agrees.
KEPT_ROUNDS, KEPT_GATES = 16, 20_000
WIDEST_ELSE = 64  # the opposite of a cube up to this size is written out as cubes, as the scanner does


class Ledger(Protocol):
    """The part of the builder that holds the circuit, the current line and the limits."""

    circuit: Circuit
    line: int
    pinned: int

    def tick(self) -> None: ...

    def spend(self, gates: int, wires: int = 0) -> None: ...


class Region:
    """An `if`, or a stretch that `break`, `continue` or `return` can leave. Its steps run when `cube` holds."""

    def __init__(self, flow: Flow, tested: Iterable[int] = (), closed: bool = False) -> None:
        self._flow = flow
        self.cube: Condition | None = ()  # None if it can never hold
        self.arm = 0  # counts the runs of an `if`'s arms
        self.tested = set(tested)
        self.copies: dict[int, int] = {}  # of tested bits that have been written since
        self.closed = closed  # a `while` loop: its guard covers the conditions around it
        self.gone: Truth = FALSE  # whether the run has left it

    def __enter__(self) -> Region:
        self._flow.regions.append(self)
        self._flow.refresh()
        return self

    def __exit__(self, *_: object) -> None:
        self._flow.regions.pop()
        self._flow.refresh()


class Flow:
    def __init__(self, builder: Ledger) -> None:
        self.builder, self.logic = builder, Logic(self.keep, builder.tick)
        self.regions: list[Region] = []
        self.condition: Condition | None = ()  # of the next step. None where it can never hold.
        self.hidden = 0
        self.looping = 0  # how many open loops may be kept, so that their steps run again
        self._written = -1  # the bit that the last step wrote, if an open `if` tests it

    def _open(self) -> list[Region]:
        last = max((k for k, region in enumerate(self.regions) if region.closed), default=0)
        return self.regions[last:]

    def refresh(self) -> None:
        cubes = [(region.cube, region.copies) for region in self._open()]
        pairs = ((copies.get(number, number), value) for cube, copies in cubes for number, value in cube or ())
        self.condition = None if any(cube is None for cube, _ in cubes) else conjoin((), pairs)
        if not self.tests({self._written}):
            self._written = -1

    def tests(self, bits: set[int]) -> bool:
        """Whether an enclosing `if` reads any of the bits."""
        return any(not bits.isdisjoint(region.tested) for region in self.regions)

    def new_bits(self, count: int, name: str | None = None) -> range:
        """Hidden bits, which start at 0. Those of a variable have its name."""
        bits = range(FIRST_HIDDEN + self.hidden, FIRST_HIDDEN + self.hidden + count)
        self.hidden += count
        if count > limit("QUBITS") or self.hidden > FIRST_HIDDEN:
            raise exceeded("QUBITS", "the circuit has more than {} bits")
        if name:
            self.builder.circuit.variables[bits.start] = name, count
        return bits

    def emit(self, gate: Gate, always: bool = False) -> None:
        """Adds a step under the current condition, or with `always` under none."""
        builder = self.builder
        self.settle()
        if self.condition is None and not always:
            return
        condition = () if always or self.condition is None else self.condition
        line = builder.pinned or builder.line
        builder.circuit.append(Gate(gate.kind, gate.wires, gate.angles, line, condition, gate.detail))
        if self.regions and gate.kind in (MEASURE, STORE):
            written = gate.detail.bit if isinstance(gate.detail, Store) else gate.wires[1]
            self._written = written if self.tests({written}) else -1

    def condition_from(self, start: int) -> None:
        """Gives the current condition to the gates that the scanner has added from `start` on."""
        if self.condition:
            circuit = self.builder.circuit
            circuit.conditions.update(dict.fromkeys(range(start, len(circuit)), self.condition))

    def settle(self) -> None:
        """An `if` is decided once. So when the last step wrote a bit that one tests, a copy is taken before it."""
        if self._written >= 0:
            self._copy({self._written}, len(self.builder.circuit) - 1)

    def _copy(self, bits: set[int], index: int) -> None:
        self._written = -1
        for number in sorted(bits):
            (copy,) = self.new_bits(1)
            self.builder.spend(1)
            line = self.builder.pinned or self.builder.line
            self.builder.circuit.insert(index, Gate(STORE, (), line=line, detail=Store(copy, (((number, 1),),))))
            for region in self.regions:
                if number in region.tested:
                    region.tested.remove(number)
                    region.copies[number] = copy
        self.refresh()

    def assign(self, number: int, truth: Truth, always: bool = False) -> None:
        self.builder.tick()
        self.builder.spend(1, sum(map(len, truth)))
        self.emit(Gate(STORE, (), detail=Store(number, tuple(truth))), always)

    def keep(self, truth: Truth) -> int:
        """A new hidden bit with the value that `truth` has here."""
        (number,) = self.new_bits(1)
        self.assign(number, truth, always=True)
        return number

    def store(self, bits: Sequence[int], truths: Sequence[Truth]) -> None:
        """All are read before any is written."""
        places = {number: place for place, number in enumerate(bits)}
        safe = [
            bit(self.keep(truth)) if any(places.get(number, place) < place for number in bits_in(truth)) else truth
            for place, truth in enumerate(truths)
        ]
        for number, truth in zip(bits, safe, strict=True):
            if truth != bit(number):
                self.assign(number, truth)

    def branch(self, arms: Sequence[tuple[Truth, Callable[[], object]]]) -> None:
        """At most one of the arms' truths may hold. One that never does is still run, to check it."""
        self.settle()
        plans = [(self._cubes(truth), run) for truth, run in arms]
        with Region(self, bits_in(cube for cubes, _ in plans for cube in cubes)) as region:
            for cubes, run in plans:
                for region.cube in cubes or (None,):  # noqa: B020
                    region.arm += 1
                    self.refresh()
                    self.builder.spend(0, len(self.condition or ()))
                    run()

    def _cubes(self, truth: Truth) -> list[Condition]:
        if len(truth) == 2 and not truth[0] and len(cube := truth[1]) <= WIDEST_ELSE and cube[-1][0] < FIRST_HIDDEN:
            return [(*cube[:k], (number, 1 - value)) for k, (number, value) in enumerate(cube)]
        return [self.logic.cube(truth)] if truth else []

    def certain(self, region: Region) -> bool:
        """Whether every run that is still in the region comes to the next step."""
        inner = self.regions[self.regions.index(region) + 1 :]
        return all(each.cube == () and not each.closed for each in inner)

    def leave(self, region: Region) -> None:
        """The runs that come here skip the rest of the region."""
        if any(each.closed for each in self.regions[self.regions.index(region) + 1 :]):
            cause = "this leaves a subroutine or the program from inside a `while` loop on measurements"
            raise InputError(cause, "Leave the loop with `break` first.")
        self.settle()
        if self.condition is not None:
            number = self.keep(xor(region.gone, [self.condition]))
            region.gone, region.cube = bit(number), ((number, 0),)
            self.refresh()

    def _before_loop(self) -> None:
        self.settle()
        self._copy({number for region in self.regions for number in region.tested}, len(self.builder.circuit))

    def loop_while(self, holds: Truth, body: Callable[[Region], object], again: Callable[[], Truth]) -> None:
        """`holds` is the condition on entry, and `again` gives it after a round. `break` leaves the body's region."""
        self._before_loop()
        loop = Loop(guard=self.keep(self.logic.both(FALSE if self.condition is None else [self.condition], holds)))
        line = self.builder.line
        self.emit(Gate(LOOP, (), detail=loop), always=True)
        with Region(self, closed=True), Region(self) as region:
            self.looping += 1
            body(region)
            self.builder.line = line
            self.assign(loop.guard, self.logic.both(again(), negate(region.gone)), always=True)
            self.looping -= 1
        self.emit(Gate(END_LOOP, (), detail=loop), always=True)

    def repeat(self, rounds: int, body: Callable[[], object]) -> bool:
        """Runs one round of a loop whose rounds are alike. Returns whether it was kept as a loop, which ends it."""
        circuit, line = self.builder.circuit, self.builder.pinned or self.builder.line
        if rounds >= KEPT_ROUNDS:
            self._before_loop()
        start = len(circuit)
        self.looping += rounds >= KEPT_ROUNDS
        body()
        self.looping -= rounds >= KEPT_ROUNDS
        if rounds < KEPT_ROUNDS or len(circuit) == start:
            return len(circuit) == start
        if rounds * (len(circuit) - start) <= KEPT_GATES and LOOP not in circuit.kinds[start:]:
            return False
        circuit.insert(start, Gate(LOOP, (), line=line, detail=Loop(rounds)))
        circuit.append(Gate(END_LOOP, (), line=line, detail=Loop(rounds)))
        return True
