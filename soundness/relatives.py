"""The checks that follow from a case's own: with the sides exchanged, and of its mutants."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import qcheck

from .case import Case
from .judge import Complaint, Judge, printed_layout
from .oracle import Oracle
from .program import Program
from .question import Question
from .write import to_qasm


def mirror(case: Case) -> Case | None:
    """The same settled question with its sides exchanged, or None if the flags would then ask another."""
    if "initial_layout" in case.options:
        owner, programs = Question(case).owner, list(case.programs)
        if case.styles[owner].form == "qiskit" and "tolerance" not in case.options:
            return None  # to hold the layout it would be written as text, and its decimals would then earn tolerance
        ends = {"initial": case.options["initial_layout"], "final": case.options["final_layout"]}
        programs[owner] = programs[owner]._replace(**ends)
        case = case.without("initial_layout", "final_layout")._replace(programs=(programs[0], programs[1]))
    if (
        any(style.form == "physical" or style.reverse or style.exported for style in case.styles)
        or "layout" in case.options
    ):
        return None
    framed = case.framed and case.framed[::-1]
    other = case._replace(programs=case.programs[::-1], styles=case.styles[::-1], framed=framed)
    return other if _interface(Oracle(case), 0) == _interface(Oracle(other), 1) is not None else None


def _interface(oracle: Oracle, first: int) -> Any:
    """The question as the side `first` sees it, or None if it is not settled."""
    declared, sides = oracle.declared[oracle.owner], (first, 1 - first)
    if oracle.inferred or any(declared.final[qubit] != wire for qubit, wire in oracle.pins.items()):
        return None
    wiring = next(oracle.wirings(declared))
    ours, theirs = (oracle.bits[side] for side in sides)
    partners = [theirs.index(bit) if bit in theirs else None for bit in ours]
    return partners, [
        (
            oracle.declared[side],
            {wiring[side].initial[k] for k in oracle.free} & set(range(oracle.programs[side].width)),
            {wiring[side].final[k] for k in oracle.discarded(wiring)} & set(range(oracle.programs[side].width)),
            [bit in oracle.lost_bits for bit in oracle.bits[side]],
        )
        for side in sides
    ]


def asymmetries(case: Case, result: Any) -> Iterator[Complaint]:
    """This needs no oracle, so it also holds where the oracle's bracket is too wide to tell."""
    if other := mirror(case):
        again = other._replace(explained=False).run()
        if _conflict(result, again):
            found = (f"{each.verdict} {each.distance_bound}" for each in (result, again))
            yield Complaint("symmetry", ", but with the sides exchanged ".join(found))


def untrue_mutants(case: Case) -> Iterator[Complaint]:
    """Each is judged under the qubit layout that the pair passed with, its extra wires in any order."""
    try:
        mutation = qcheck.assert_mutants_killed(
            *case.sources(), mutants=case.mutants, seed=len(case.programs[1].ops), allow_undecided=True, **case.options
        )
    except qcheck.InputError as error:
        if "no mutant to make" in str(error):
            return
        raise
    oracle = Oracle(case)
    layout, tolerance = printed_layout(oracle, mutation.pair), mutation.pair.tolerance
    for mutant in mutation.mutants:
        edited = case._replace(programs=(case.programs[0], _edited(case, mutant)))
        fields = {name: getattr(mutant, name) for name in ("verdict", "exact", "distance_bound")}
        judge = Judge(edited, qcheck.Result(original="", candidate="", tolerance=tolerance, **fields))
        judge.layout = layout
        if judge.oracle.pins == oracle.pins:
            complaints = [*judge.from_below([layout]), *judge.from_above()]
        else:  # the edit changes which measurements are final, and those pair wires whatever else is declared
            held = {"initial_layout": layout.initial, "final_layout": layout.final} if oracle.inferred else {}
            replay = edited.without("layout").with_options(**held, tolerance=tolerance)._replace(explained=False).run()
            complaints = [Complaint("replay", replay.verdict)] * _conflict(mutant, replay)
        for kind, text in complaints:
            yield Complaint(f"mutant: {kind}", f"{mutant.before} on line {mutant.line} made {mutant.after}: {text}")


def _conflict(first: Any, second: Any) -> bool:
    (low, high), (other_low, other_high) = first.distance_bound, second.distance_bound
    opposite = {first.verdict, second.verdict} == {"equivalent", "not_equivalent"}
    return bool(opposite or low > other_high or other_low > high)


def _edited(case: Case, mutant: Any) -> Program:
    """The candidate with the mutant's change, read from its report. The gate's name and its condition stay."""
    program, style = case.programs[1], case.styles[1]
    ops = list(program.ops)
    last_line = to_qasm(program, style).count("\n") - (style.form == "physical")
    place = mutant.line - 1 - (last_line - len(ops))
    if mutant.after is None:
        return program.with_ops(ops[:place] + ops[place + 1 :])
    gate = re.search(r"\w+(?:\((?P<angle>[^()=]*)\))? (?P<wires>[\w$\[\], ]+)[; }]*$", mutant.after)
    assert gate, mutant.after
    names = style.wire_names(program.width)
    wires = tuple(names.index(name.strip()) for name in gate["wires"].split(","))
    ops[place] = ops[place]._replace(wires=wires, angles=(gate["angle"],) if gate["angle"] else ())
    return program.with_ops(ops)
