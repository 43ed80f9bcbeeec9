"""A gate with its arguments bound, as a tree. Its size is known before any of it is written out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..circuit.angle import Angle
from ..circuit.circuit import Gate
from ..circuit.details import Opaque
from ..circuit.gates import BASES, ID, INVERSE, KIND, OPAQUE
from ..errors import InputError
from ..hints import NamedTuple
from .value import Value, from_angle, source_of, unreduced

OPAQUE_ERROR = 1e-7  # relative to its size or to 1: an argument with more is not known by its double

Part = tuple["Block", Sequence[int]]  # a block, and the wires of its parent that it acts on


class Block(NamedTuple):
    """A base gate, or `parts` repeated. Its wires are one for each of `controls`, then the `targets`."""

    targets: int
    size: int = 1  # a gate that does nothing counts too, since it takes time to expand
    kind: int | None = None
    arguments: tuple[Value, ...] = ()
    angles: tuple[Angle, ...] = ()
    parts: tuple[Part, ...] = ()
    repeat: int = 1
    inverse: bool = False
    controls: tuple[bool, ...] = ()  # the value that each must have
    core: int | None = None  # if the parts after this one undo those before it
    detail: Opaque | None = None

    @property
    def width(self) -> int:
        return len(self.controls) + self.targets

    def controlled(self, values: tuple[bool, ...]) -> Block:
        return self._replace(controls=values + self.controls, size=self.size + 2 * values.count(False))

    def inverted(self) -> Block:
        return self._replace(inverse=not self.inverse)

    def gates(self, wires: Sequence[int], outer: tuple[int, ...] = (), inverse: bool = False) -> Iterator[Gate]:
        """The library gates on `wires`, under the further controls `outer`."""
        inverse ^= self.inverse
        count = len(self.controls)
        flips = [Gate(KIND["x"], (wire,)) for wire, value in zip(wires, self.controls, strict=False) if not value]
        yield from flips
        if self.kind is None:
            outer += tuple(wires[:count])
            for _ in range(self.repeat):
                for part, places in reversed(self.parts) if inverse else self.parts:
                    yield from part.gates([wires[count + place] for place in places], outer, inverse)
        elif self.kind != ID:
            yield Gate(self.kind | (INVERSE if inverse else 0), (*outer, *wires), self.angles, detail=self.detail)
        yield from flips


def base(kind: int, arguments: Sequence[Value] = (), controls: int = 0) -> Block:
    angles = tuple(argument.angle() for argument in arguments)
    return Block(BASES[kind].targets, 1, kind, tuple(arguments), angles, controls=(True,) * controls)


def opaque(name: str, arguments: Sequence[Value], width: int) -> Block:
    """An unknown unitary, which is the same wherever the name and the arguments are."""
    if any(each.error > OPAQUE_ERROR * max(1.0, abs(float(each))) for each in arguments):
        cause = f"an argument of the opaque gate '{name}' cannot be computed accurately"
        raise InputError(cause, "Simplify it, or write it as a decimal.")
    arguments = [unreduced(each) for each in arguments]
    detail = Opaque(name, width, tuple(map(source_of, arguments)))
    return base(OPAQUE, arguments)._replace(targets=width, detail=detail)


def sequence(width: int, parts: Iterable[Part]) -> Block:
    kept = tuple(parts)
    return Block(width, max(1, sum(part.size for part, _ in kept)), parts=kept, core=0 if len(kept) == 1 else None)


def of_gates(width: int, gates: Iterable[Gate]) -> Block:
    """Library gates on wires 0 to width - 1, as a block."""
    parts = []
    for gate in gates:
        part = base(gate.kind & ~INVERSE, [from_angle(angle) for angle in gate.angles], gate.controls)
        parts.append((part.inverted() if gate.kind & INVERSE else part, gate.wires))
    return sequence(width, parts)
