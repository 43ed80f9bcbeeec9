"""Builds the question from flags, layout comments, SDK layouts, names and measurements. Nothing else does."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from ..circuit.circuit import Circuit
from ..errors import InputError
from ..options import Options
from .measurements import Readout, measured_alike
from .names import mismatches, name_of, pair_bits, pair_parameters, pair_qubits, qubit_registers
from .placement import Placement, declared_layouts, layout_owner, place
from .question import Chosen, Question
from .selection import Selection, select


def ask(original: Circuit, candidate: Circuit, options: Options) -> Question:
    circuits = original, candidate
    readouts = Readout(original, options.ignore_measurements), Readout(candidate, options.ignore_measurements)
    zero = select(circuits, options.zero, "--zero", with_bits=False)
    discard = select(circuits, options.discard, "--discard", with_bits=True)
    ancillas = [set(circuit.ancillas if options.clean_ancillas else ()) for circuit in circuits]

    assigned = [readout.only_stored.difference(readout.circuit.outputs) for readout in readouts]
    numbers, bits_by_name = pair_bits(original, candidate, discard.bits, assigned)
    bit_numbers = range(original.bit_count), numbers
    discarded_bits = frozenset(bit_numbers[side][bit] for side in (0, 1) for bit in discard.bits[side])
    for side in 0, 1:  # a bit that has no partner and that no measurement writes is a variable
        if stored := {bit_numbers[side][bit] for bit in assigned[side]}:
            discarded_bits |= stored.difference(bit_numbers[1 - side])

    owner, layouts = layout_owner(original, candidate), declared_layouts(circuits, options)
    named = [zero.wires[side] | discard.wires[side] | ancillas[side] for side in (0, 1)]
    by_name = None if layouts[1][0] else pair_qubits(circuits, named)
    if original.width != candidate.width and any(map(any, layouts)):
        by_name = None  # a layout says which wires are the extra ones
    placements = place(circuits, layouts, by_name)
    qubits = len(placements[0].initial)

    on_device = not (any(layouts[1]) or by_name) and (candidate.physical or candidate.width > original.width)
    # On a device, measurements are the only word on the layout, so they are read even when they are ignored.
    pinning = [Readout(circuit) for circuit in circuits] if on_device and options.ignore_measurements else readouts
    pins = _pins(measured_alike(pinning, bit_numbers), placements, owner)
    repinned = frozenset(qubit for qubit, wire in pins.items() if wire != placements[owner].final[qubit])
    placements[owner] = placements[owner].pinned(pins)

    open_input, open_output = not layouts[owner][0], not layouts[owner][1] and len(pins) < qubits
    if options.layout == "infer":
        _check_names_are_placed(circuits[owner], open_input and zero.wires[owner], open_output and discard.wires[owner])
    else:  # a qubit that is named on the placed side says that the wires are meant as they stand
        hidden = circuits[owner].start_unknown or (on_device and len(pins) == qubits > 0)
        open_input, open_output = open_input and hidden and not zero.wires[owner], False
    if open_input:
        ancillas[owner].clear()  # which qubits they hold is not known, and those that hold none are clean anyway

    starting = [zero.wires[side] | ancillas[side] for side in (0, 1)]
    question = Question(
        circuits=circuits,
        readouts=readouts,
        dephased=(readouts[0].dephased(), readouts[1].dephased()),
        placements=(placements[0], placements[1]),
        owner=owner,
        declared=(bool(layouts[owner][0]), bool(layouts[owner][1])),
        pins=pins,
        repinned=repinned,
        open_input=open_input,
        open_output=open_output,
        zero=_chosen(starting, [p.initial for p in placements], options.clean_ancillas, options.inputs == "zero"),
        discarded=_chosen(discard.wires, [p.final for p in placements], False, options.ignore_unmeasured),
        clean_ancillas=options.clean_ancillas,
        bit_numbers=bit_numbers,
        discarded_bits=discarded_bits,
        parameters=pair_parameters(original, candidate),
        strict_phase=options.strict_phase,
        assumptions=(),
        notes=(),
    )
    _check_something_is_compared(question, discard)
    by_position = not (by_name or any(map(any, layouts)) or question.open_input)
    notes = _notes_on_names(question, by_position, not bits_by_name)
    return question._replace(assumptions=tuple(_assumptions(question, options, ancillas)), notes=tuple(notes))


def _pins(measured: dict[int, tuple[int, int]], placements: Sequence[Placement], owner: int) -> dict[int, int]:
    """The two wires that are measured into one bit hold one qubit, which is the one that the other side has there."""
    if not measured:
        return {}
    qubit_on = {wire: qubit for qubit, wire in enumerate(placements[1 - owner].final)}
    return {qubit_on[wires[1 - owner]]: wires[owner] for wires in measured.values() if wires[1 - owner] in qubit_on}


def _chosen(named: Sequence[set[int]], held: Sequence[Sequence[int]], all_extra: bool, everything: bool) -> Chosen:
    """A wire that holds a qubit stands for that qubit, in both circuits."""
    qubits = {k for side in (0, 1) if named[side] for k, wire in enumerate(held[side]) if wire in named[side]}
    first, second = (frozenset(named[side].difference(held[side]) if named[side] else ()) for side in (0, 1))
    return Chosen(frozenset(qubits), (first, second), all_extra, everything)


def _check_names_are_placed(owner: Circuit, *named: Collection[int] | bool) -> None:
    for flag, end, wires in zip(("--zero", "--discard"), ("initial", "final"), named, strict=True):
        if isinstance(wires, Collection) and wires:
            cause = f"{flag} names {name_of(owner.qubit_registers, min(wires))}, but the {end} layout is to be inferred"
            remedy = f"Give --{end}-layout, so that it is known which qubit that wire holds."
            raise InputError(cause, remedy, owner.name)


def _check_something_is_compared(question: Question, discard: Selection) -> None:
    if question.kept_bits(0) or question.kept_bits(1):
        return
    name = question.circuits[0].name
    if question.discarded.everything:
        why = "every measured bit is discarded" if any(r.written for r in question.readouts) else "nothing is measured"
        cause = f"--ignore-unmeasured leaves nothing to compare, because {why}"
        raise InputError(cause, "Drop the flag, or measure the qubits that matter.", name)
    if any(discard.wires) and len(question.discarded.qubits) == question.qubits:
        raise InputError("--discard leaves no qubit or bit to compare", "Name only those that are scratch.", name)


def _assumptions(question: Question, options: Options, ancillas: Sequence[set[int]]) -> Iterator[str]:
    if question.zero.everything:
        yield "every wire starting in |0>"
    else:
        if options.zero:
            yield f"{', '.join(options.zero)} starting in |0>"
        if any(ancillas):
            yield "ancilla registers starting in |0>"
        if options.clean_ancillas:
            yield "extra wires starting in |0>"
    if options.discard:
        yield f"{', '.join(options.discard)} thrown away"
    if options.ignore_unmeasured:
        yield "only the bits compared"
    if options.ignore_measurements:
        yield "final measurements stripped"
    if not question.inferring:
        if any(question.declared) or any(
            circuit.initial_layout or circuit.final_layout for circuit in question.circuits
        ):
            yield "the given layout"
        if question.repinned:
            yield "output wires paired by the bits that measure them"


def _notes_on_names(question: Question, qubits_by_position: bool, bits_by_position: bool) -> Iterator[str]:
    original, candidate = question.circuits
    if qubits_by_position and not (original.physical or candidate.physical):
        listed = original.qubit_names and candidate.qubit_names
        first, second = (qubit_registers(each) if listed else each.qubit_registers for each in question.circuits)
        starts = first[:1], second[:1]
        same = (
            all(starts) and starts[0][0].name == starts[1][0].name and min(s[0].size for s in starts) >= question.qubits
        )
        if not same and first != second:
            pairs = list(zip(*(placement.initial for placement in question.placements), strict=True))
            if unlike := mismatches(first, second, pairs):
                yield f"Qubits with different names pair up by position: {unlike}."
    if bits_by_position:
        written = question.kept_bits(0) | question.kept_bits(1)
        pairs = [(a, b) for b, a in enumerate(question.bit_numbers[1]) if a in written and a < original.bit_count]
        if unlike := mismatches(original.bit_registers, candidate.bit_registers, pairs):
            yield f"Bits with different names pair up by position: {unlike}."
