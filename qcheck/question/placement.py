"""Which wire of each file holds each qubit, at the input and at the output."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ..circuit.circuit import Circuit, Layout
from ..errors import InputError
from ..hints import NamedTuple
from ..options import Options, flag


class Placement(NamedTuple):
    """initial[k] and final[k] hold qubit k. `carried` says where extra wires are thought to end."""

    initial: tuple[int, ...]
    final: tuple[int, ...]
    carried: Mapping[int, int]

    def pinned(self, wires: Mapping[int, int]) -> Placement:
        """With qubit k ending on wires[k]. A qubit that loses its wire takes the one that came free."""
        final = list(self.final)
        holder = {wire: qubit for qubit, wire in enumerate(final)}
        for qubit, wire in wires.items():
            vacated, displaced = final[qubit], holder.get(wire)
            del holder[vacated]
            if displaced is not None:
                final[displaced], holder[vacated] = vacated, displaced
            final[qubit], holder[wire] = wire, qubit
        return self._replace(final=tuple(final))

    def extra_routes(self, used: Iterable[int]) -> dict[int, int]:
        """An output wire for each extra input wire that matters: as `carried` says, or its own, or any."""
        wires = {*used, *self.initial, *self.final}
        starts, ends = sorted(wires.difference(self.initial)), wires.difference(self.final)
        routes: dict[int, int] = {}
        for wish in (self.carried, {wire: wire for wire in starts}):
            for wire in starts:
                if wire not in routes and wish.get(wire) in ends:
                    routes[wire] = wish[wire]
                    ends.remove(wish[wire])
        routes.update(zip([wire for wire in starts if wire not in routes], sorted(ends), strict=True))
        return {wire: routes[wire] for wire in starts}


def layout_owner(original: Circuit, candidate: Circuit) -> int:
    """The side that layout flags, measurements and inference place: the candidate, unless the original is wider."""
    return 0 if original.width > candidate.width and not (candidate.physical or has_layout(original)) else 1


def has_layout(circuit: Circuit) -> bool:
    return bool(circuit.initial_layout or circuit.final_layout)


def declared_layouts(circuits: Sequence[Circuit], options: Options) -> list[list[Layout | None]]:
    """The initial and the final layout of each circuit, with the flags in place of its own."""
    layouts = [[circuit.initial_layout, circuit.final_layout] for circuit in circuits]
    side = layout_owner(*circuits)
    circuit = circuits[side]
    for end, name in enumerate(("initial_layout", "final_layout")):
        if wires := getattr(options, name):
            if max(wires) >= circuit.width and not circuit.physical:
                cause = f"{flag(name)} names wire {max(wires)}, but this circuit has {circuit.width} wires"
                raise InputError(
                    cause, "The k-th number is the wire that holds qubit k, counting from 0.", circuit.name
                )
            layouts[side][end] = Layout(wires)
    return layouts


def place(
    circuits: Sequence[Circuit], layouts: Sequence[Sequence[Layout | None]], by_name: Mapping[int, int] | None
) -> list[Placement]:
    """The placements that the layouts declare. An absent layout is the identity, or else as the names pair up."""
    counts = [
        min((len(layout.wires) for layout in ends if layout), default=circuit.width)
        for circuit, ends in zip(circuits, layouts, strict=True)
    ]
    for side, circuit in enumerate(circuits):
        _check_length(circuit, layouts[side], None if any(layouts[1 - side]) else circuits[1 - side])
    qubits = min(counts)
    if circuits[1].physical and not any(layouts[1]):  # its width is only that of the wires in use
        qubits = counts[0] if not circuits[0].physical or any(layouts[0]) else max(counts)
    placements, known = [], 1 - layout_owner(*circuits)
    for side, circuit in enumerate(circuits):
        identity: Sequence[int] = range(max(circuit.width, qubits))
        if by_name:  # qubit k is on wire k of the side that flags do not place, so that flags can repeat the layout
            identity = [pair[side] for pair in sorted(by_name.items(), key=lambda pair: pair[known])]
        initial, final = (tuple(layout.wires if layout else identity) for layout in layouts[side])
        carried = dict(zip(initial[qubits:], final[qubits:], strict=False))
        placements.append(Placement(initial[:qubits], final[:qubits], carried))
    return placements


def _check_length(circuit: Circuit, layouts: Sequence[Layout | None], plain: Circuit | None) -> None:
    """A layout must place every qubit of a circuit that has none, or a slip would leave qubits unchecked."""
    for layout in layouts:
        if layout and plain and len(layout.wires) < min(plain.width, circuit.width):
            text = circuit.source_line(layout.line) if layout.line and circuit.source_line else None
            cause = f"the layout places {len(layout.wires)} qubits, but {plain.name} has {plain.width}"
            raise InputError(cause, "List one wire for each qubit.", circuit.name, layout.line, text=text)
