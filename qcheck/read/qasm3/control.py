"""Branches, loops and subroutines. What is known while reading is followed, and the rest goes to the builder's flow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

from openqasm3 import ast

from ...errors import InputError
from ..flow import Region
from ..limits import exceeded, limit, too_many_gates
from ..logic import FALSE, TRUE, Truth, bit, negate, xor
from .casts import as_truth, digits_of, of_digits
from .effects import Effects
from .operators import binary, cast_for_test
from .scope import Measured, Scope, Sized, Variable
from .variables import Variables

GATES_PER_STEP = 4
FIRST_ROUNDS = 3  # a loop is refused early if its cheapest first round, repeated, would pass twice the gate limit


class Leave(Exception):
    """Every run that is still in the region leaves it here."""

    def __init__(self, region: Region) -> None:
        self.region = region


class Exits(NamedTuple):
    """The regions that `break` and `continue` leave."""

    loop: Region
    round: Region


class Control:
    """`run` executes a list of statements."""

    def __init__(self, variables: Variables, run: Callable[[list[Any], Scope], None]) -> None:
        self.evaluator, self.builder, self.memory, self.run = (
            variables.evaluator,
            variables.builder,
            variables.memory,
            run,
        )
        self.flow = self.builder.flow
        self.exits: list[Exits] = []
        self._rounds = 1  # of the enclosing `for` loops that are unrolled, multiplied
        self._gates_left = 0
        self._steps_left: int | None = None  # within a loop or a call whose length cannot be foreseen
        self._effects: dict[int, tuple[Any, Effects]] = {}

    def step(self) -> None:
        self.builder.tick()
        if self._steps_left is not None:
            self._steps_left -= 1 + (self._gates_left - self.builder.gates_left) // GATES_PER_STEP
            self._gates_left = self.builder.gates_left
            if self._steps_left < 0:
                raise exceeded("STEPS", "a `while` loop or a nested subroutine call takes more than {} steps")

    def counted(self, action: Callable[[], Any]) -> Any:
        if self._steps_left is not None:
            return action()
        self._steps_left, self._gates_left = limit("STEPS"), self.builder.gates_left
        try:
            return action()
        finally:
            self._steps_left = None

    def leave(self, region: Region) -> None:
        if self.flow.certain(region):
            raise Leave(region)
        self.flow.leave(region)

    def _effects_of(self, node: Any) -> Effects:
        if id(node) not in self._effects:
            self._effects[id(node)] = node, Effects(node, self.builder.names)
        return self._effects[id(node)][1]

    def _truth(self, node: Any, scope: Scope) -> Truth:
        return as_truth(self.flow.logic, self.evaluator.evaluate(node, scope))

    def _choose(self, arms: Sequence[tuple[Truth, list[Any]]], scope: Scope) -> None:
        if any(truth not in (FALSE, TRUE) for truth, _ in arms):
            self.flow.branch([(truth, partial(self._arm, block, scope)) for truth, block in arms if block])
            return
        for truth, block in arms:
            if truth:
                self._arm(block, scope)

    def _arm(self, block: list[Any], scope: Scope) -> None:
        self.run(block, scope.inner())

    def branch(self, node: Any, scope: Scope) -> None:
        holds = self._truth(node.condition, scope)
        self._choose([(holds, node.if_block), (negate(holds), node.else_block)], scope)

    def switch(self, node: Any, scope: Scope) -> None:
        target, logic, arms = self.evaluator.evaluate(node.target, scope), self.flow.logic, []
        seen: set[int] = set()
        any_case = FALSE
        for labels, block in node.cases:
            matches = []
            for label in (self.evaluator.integer(label, scope) for label in labels):
                if label in seen:
                    raise InputError(f"the case '{label}' stands twice in this switch", "Remove one of them.")
                seen.add(label)
                tested = cast_for_test(logic, target, label) if isinstance(node.target, ast.Cast) else target
                matches.append(as_truth(logic, binary(logic, "==", tested, label)))
            holds = reduce(logic.either, matches, FALSE)
            if min(seen) < 0:  # a signed cast matches a label or its digits, so two cases could hold
                holds = logic.both(holds, negate(any_case))
            arms.append((holds, block.statements))
            any_case = xor(any_case, holds)
        if node.default is not None:
            arms.append((negate(any_case), node.default.statements))
        self._choose(arms, scope)

    def _round(self, block: list[Any], scope: Scope, loop: Region) -> bool:
        """Whether the loop goes on, for some run."""
        self.step()
        if not self._effects_of(block).jumps:
            self.run(block, scope)
            return True
        with Region(self.flow) as region:
            self.exits.append(Exits(loop, region))
            try:
                self.run(block, scope)
            except Leave as leave:
                if leave.region not in (loop, region):
                    raise
                return leave.region is region
            finally:
                self.exits.pop()
        return True

    def _elements(self, node: Any, scope: Scope, real: bool) -> Sequence[Any]:
        if isinstance(node, ast.RangeDefinition):
            return self.evaluator.steps(node, scope)
        items = self.evaluator.evaluate(node, scope, real)
        if isinstance(items, Sized) and items.kind == "bit":
            return [of_digits("bit", [digit]) for digit in digits_of(items, items.width)]
        if isinstance(items, Measured) and items.kind == "bit":
            return [Measured("bit", [bit(self.flow.keep(digit))]) for digit in items.digits]
        if not isinstance(items, list) or any(isinstance(item, Measured) for item in items):
            raise InputError("a `for` loop needs a range, a set or an array of known values", "Loop over indices.")
        return items[:]

    def _rounds_alike(self, node: Any, scope: Scope) -> bool:
        effects = self._effects_of(node.block)
        if scope.gate or effects.jumps or node.identifier.name in effects.names:
            return False
        known = self.memory.known
        return not any(
            isinstance(it, Variable) or not known.keys().isdisjoint(it.wires) for it in effects.changed(scope)
        )

    def for_loop(self, node: Any, scope: Scope) -> None:
        builder, declared = self.builder, self.evaluator.type_of(node.type, scope)
        elements, name = self._elements(node.set_declaration, scope, declared.real), node.identifier.name
        count = (
            max(0, -((elements.start - elements.stop) // elements.step))
            if isinstance(elements, range)
            else len(elements)
        )
        if count and self._rounds_alike(node, scope):
            if self.flow.repeat(count, partial(self._arm, node.block, scope)):
                return
            elements = elements[1:]
        outer = self._rounds
        if count * outer > limit("LOOP"):
            raise exceeded("LOOP", "this loop, with those around it, runs more than {} rounds")
        self._rounds = outer * count
        costs: list[int] = []
        try:
            with Region(self.flow) as loop:
                for done, element in enumerate(elements):
                    if done == FIRST_ROUNDS and min(costs) * (len(elements) - done) > 2 * builder.gates_left:
                        raise too_many_gates()
                    left, index = builder.gates_left, self.evaluator.as_type(element, declared)
                    if not self._round(
                        node.block, scope.inner({name: self.memory.variable(name, declared, index)}), loop
                    ):
                        break
                    if done < FIRST_ROUNDS:
                        costs.append(left - builder.gates_left)
        finally:
            self._rounds = outer

    def while_loop(self, node: Any, scope: Scope) -> None:
        """Rounds are unrolled while their number is known. From there on it is a loop on measurements."""
        holds = partial(self._truth, node.while_condition, scope)
        counts = self._effects_of(node.while_condition).names & self._effects_of(node.block).targets

        def unrolled() -> Truth:
            while (truth := holds()) == TRUE and (counts or not loop.gone):
                if not self._round(node.block, scope.inner(), loop):
                    return FALSE
            return truth

        def body(region: Region) -> None:
            if not self._round(node.block, scope.inner(), region):
                self.flow.leave(region)

        with Region(self.flow) as loop:
            if truth := self.counted(unrolled):
                changed = self._effects_of(node).changed(scope)
                self.memory.release(changed)
                self.flow.loop_while(truth, body, holds)
                self.memory.release(changed)
