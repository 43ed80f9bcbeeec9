"""Decision diagrams of what circuits do to basis states. csrc/api/classical.h says what each call means."""

from __future__ import annotations

from array import array
from collections.abc import Collection

from ..circuit.ops import Ops
from ..hints import Any, NamedTuple, Self
from ._c import ffi, lib
from .ops import ints, view
from .run import Run

Bdd = int  # equal functions are equal numbers, and f ^ 1 is the negation of f
PHASE_BITS: int = lib.QC_PHASE_BITS
TURN = 1 << PHASE_BITS
WORD = 1 << 64
ANY_PATHS = 2**31 - 1


class OpenPath(NamedTuple):
    wire: int
    first: int
    last: int
    outcome: bool


class ImageSizes(NamedTuple):
    paths: int
    scale: int
    nodes: int
    summed: int
    released: int


class DyadicOps:
    """Ops whose angles were moved to binary fractions of a turn, by `gap` in all."""

    def __init__(self, run: Run, ops: Ops, strict_phase: bool) -> None:
        gap = ffi.new("double *")
        self.ops = ops
        self.pointer = run.call(lib.qc_dyadic_new, view(ops), strict_phase, gap)
        self.gap: float = gap[0]


class Diagrams:
    """A CUDD manager whose order of variables suits two circuits, as a context manager inside that of its run."""

    def __init__(self, run: Run, a: Ops, b: Ops, cheap: int | None = None) -> None:
        """Inputs that are picked keep their ones to the first `cheap` wires where they can."""
        self.run, self.width, self.cheap = run, a.width, cheap or a.width
        order = ints(array("i", [0]) * self.width)
        run.call(lib.qc_classical_order, view(a), view(b), order)
        self.pointer = run.call(lib.qc_bdds_new, self.width, order)
        self.true: Bdd = lib.qc_bdd_true(self.pointer)
        self.false = self.true ^ 1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        lib.qc_bdds_end(self.pointer)
        self.pointer = None

    def paths(self) -> int:
        return int(lib.qc_bdds_paths(self.pointer))

    def is_constant(self, f: Bdd) -> bool:
        return f in (self.true, self.false)

    def both(self, f: Bdd, g: Bdd) -> Bdd:
        return int(self.run.call(lib.qc_bdd_and, self.pointer, f, g))

    def xor(self, f: Bdd, g: Bdd) -> Bdd:
        return int(self.run.call(lib.qc_bdd_xor, self.pointer, f, g))

    def twin(self, f: Bdd) -> Bdd:
        return int(self.run.call(lib.qc_bdd_twin, self.pointer, f))

    def pick(self, f: Bdd) -> tuple[str, str]:
        """An input and its second copy that make f true, with as few ones as can be."""
        inputs = bytearray(b"0" * 2 * self.width)
        self.run.call(lib.qc_bdd_pick, self.pointer, f, self.cheap, ffi.from_buffer(inputs))
        return inputs[: self.width].decode(), inputs[self.width :].decode()

    def prepare(self, states: str) -> Image:
        return Image(self, self.run.call(lib.qc_image_new, self.pointer, states.encode()))


class Image:
    """What some ops make of each input."""

    def __init__(self, diagrams: Diagrams, pointer: Any) -> None:
        self.diagrams, self.pointer = diagrams, pointer

    def _call(self, function: Any, *arguments: Any) -> Any:
        return self.diagrams.run.call(function, self.pointer, *arguments)

    def apply(self, dyadic: DyadicOps, discarded: Collection[int] = (), most_paths: int = ANY_PATHS) -> Self:
        """With `discarded`, only undo ops that leave those wires alone afterwards."""
        flags = ffi.new("uint8_t[]", self.diagrams.width) if discarded else ffi.NULL
        for wire in discarded:
            flags[wire] = 1
        self._call(lib.qc_image_apply, dyadic.pointer, 0, len(dyadic.ops), False, flags, most_paths)
        return self

    def undo(self, dyadic: DyadicOps, only: int | None = None) -> Self:
        first, stop = (0, len(dyadic.ops)) if only is None else (only, only + 1)
        self._call(lib.qc_image_apply, dyadic.pointer, first, stop, True, ffi.NULL, ANY_PATHS)
        return self

    def wire(self, wire: int) -> Bdd:
        """Its function until the image changes, or 0 while it is in superposition."""
        return int(lib.qc_image_wire(self.pointer, wire))

    def sizes(self) -> ImageSizes:
        sizes = ffi.new("qc_image_sizes *")
        self._call(lib.qc_image_measure, sizes)
        return ImageSizes(sizes.paths, sizes.scale, sizes.nodes, sizes.summed, sizes.released)

    def paths(self) -> list[OpenPath]:
        paths = ffi.new("qc_open_path[]", self.sizes().paths)
        self._call(lib.qc_image_paths, paths)
        return [OpenPath(path.wire, path.first, path.last, bool(path.outcome)) for path in paths]

    def branch(self, branch: int = 0) -> Image:
        return Image(self.diagrams, self._call(lib.qc_image_branch, branch))

    def evaluate(self, bits: str, branch: int = 0) -> tuple[str, int]:
        """The output, and its phase in units of 1 / TURN turns."""
        output, phase = bytearray(self.diagrams.width), ffi.new("uint64_t[2]")
        self._call(lib.qc_image_evaluate, bits.encode(), branch, ffi.from_buffer(output), phase)
        return output.decode(), phase[0] + WORD * phase[1]

    def phase_less(self, other: Image, offset: int = 0) -> list[Bdd]:
        """The bits of its phase - that of `other` + offset, the lowest first."""
        bits, words = ffi.new("qc_bdd[]", PHASE_BITS), ffi.new("uint64_t[]", [offset % WORD, offset % TURN // WORD])
        self._call(lib.qc_image_subtract, other.pointer, words, bits)
        return list(bits)

    def fixes(self, f: Bdd, wire: int) -> bool:
        return bool(self._call(lib.qc_image_fixes, f, wire))

    def controls(self, f: Bdd) -> list[int] | None:
        """The wires of which f is the product, some of them perhaps negated."""
        wires = array("i", [0]) * self.diagrams.width
        count = self._call(lib.qc_image_controls, f, ints(wires))
        return wires[:count].tolist() if count >= 0 else None
