"""A batch of observables on a few qubits and bits, and what each kind of step makes of them, going backwards."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..circuit.details import Condition, Store
from .fused import ROUNDOFF, OutOfReach

Axis = tuple[str, int]  # ("row" or "column", a wire), or ("bit", a bit)
LEADING_AXES = 2  # leading axes: one for the observables, and one for the inputs
MOST_AXES = 17
NEGLIGIBLE_ENTRY = 1e-13
IDENTITY = np.eye(2)


def axes_of(wires: Iterable[int] = (), bits: Iterable[int] = ()) -> list[Axis]:
    listed = list(wires)
    return [(kind, wire) for kind in ("row", "column") for wire in listed] + [("bit", bit) for bit in bits]


class Observables:
    """Each is the identity on whatever has no axis, has a norm of at most 1, and is within `error` in that norm."""

    def __init__(self, values: Any, axes: list[Axis], error: float = 0.0) -> None:
        self.values, self.axes, self.error = values, axes, error

    def copy(self) -> Observables:
        return Observables(self.values, self.axes[:], self.error)

    def touches(self, wires: Iterable[int] = (), bits: Iterable[int] = ()) -> bool:
        return not set(self.axes).isdisjoint(axes_of(wires, bits))

    def include(self, axes: Sequence[Axis]) -> None:
        if len({*self.axes, *axes}) > MOST_AXES:
            raise OutOfReach
        for kind, number in axes:
            if (kind, number) not in self.axes:
                self.axes += [(kind, number)] if kind == "bit" else axes_of([number])
                self.values = np.multiply.outer(self.values, np.ones(2) if kind == "bit" else IDENTITY)

    def last(self, axes: Sequence[Axis]) -> Any:
        """The values, with these axes brought to the end."""
        self.include(axes)
        order = [axis for axis in self.axes if axis not in axes] + list(axes)
        self.values = self.values.transpose(
            *range(LEADING_AXES), *(LEADING_AXES + self.axes.index(axis) for axis in order)
        )
        self.axes = order
        return self.values

    def like(self, other: Observables) -> tuple[Any, Any]:
        """The values of both, on the same axes."""
        other.include(self.axes)
        return self.last(other.axes[:]), other.values

    def norm_of(self, values: Any) -> float:
        """The largest Frobenius norm in the batch, which bounds the operator norm."""
        return float(np.sqrt((abs(values) ** 2).reshape(*values.shape[:LEADING_AXES], -1).sum(axis=-1).max()))

    def holds(self, cube: Condition) -> Any:
        """Where the cube holds, in a shape that fits the values. Its bits must have axes."""
        mask = np.ones([1] * self.values.ndim, dtype=bool)
        for bit, value in cube:
            shape = [1] * LEADING_AXES + [1 + (axis == ("bit", bit)) for axis in self.axes]
            mask = mask & np.array([not value, bool(value)]).reshape(shape)
        return mask

    def under(self, condition: Condition, axes: Sequence[Axis], change: Callable[[Any], Any]) -> None:
        """`change` gets the values with those axes last, and keeps their shape."""
        self.include(axes_of(bits=(bit for bit, _ in condition)))
        changed = change(self.last(axes))
        self.values = np.where(self.holds(condition), changed, self.values) if condition else changed
        self.error += 8 * ROUNDOFF * 2 ** ((len(axes) * 3 / 2 + len(self.axes)) / 2)

    def conjugate(self, matrix: Any, wires: Sequence[int], condition: Condition) -> None:
        size = len(matrix)

        def change(values: Any) -> Any:
            right = (values.reshape(-1, size) @ matrix).reshape(-1, size, size)
            both = right.transpose(0, 2, 1).reshape(-1, size) @ matrix.conj()
            return both.reshape(-1, size, size).transpose(0, 2, 1).reshape(values.shape)

        self.under(condition, axes_of(wires), change)

    def reset(self, wire: int, condition: Condition) -> None:
        self.under(condition, axes_of([wire]), lambda values: values[..., :1, :1] * IDENTITY)

    def measure(self, wire: int, bit: int, condition: Condition) -> None:
        def change(values: Any) -> Any:
            found = np.stack([values[..., 0, 0, 0], values[..., 1, 1, 1]], axis=-1)
            return (found[..., None] * IDENTITY)[..., None] * np.ones(2)

        self.under(condition, axes_of([wire], [bit]), change)

    def store(self, store: Store, condition: Condition) -> None:
        def change(values: Any) -> Any:
            value = np.logical_xor.reduce(np.broadcast_arrays(~self.holds(()), *map(self.holds, store.cubes)))
            return np.broadcast_to(np.where(value, values[..., 1:], values[..., :1]), values.shape)

        self.include(axes_of(bits=(bit for cube in store.cubes for bit, _ in cube)))
        self.under(condition, axes_of(bits=[store.bit]), change)

    def transform(self, matrix: Any, axes: Sequence[Axis], error: float) -> None:
        """Row k of the matrix is what becomes of the k-th matrix unit on these axes."""
        self.under((), axes, lambda values: (values.reshape(-1, len(matrix)) @ matrix).reshape(values.shape))
        self.error += error * (1 + self.error) + 2 * len(matrix) * ROUNDOFF * np.abs(matrix).sum()

    def trim(self, wires: Iterable[int] = (), bits: Iterable[int] = ()) -> None:
        """Drops those of these on which every observable has become the identity."""
        for axes in [axes_of([wire]) for wire in wires] + [axes_of(bits=[bit]) for bit in bits]:
            if axes[0] not in self.axes:
                continue
            values = self.last(axes)
            kept, other = (values[..., 0, 0], values[..., 1, 1]) if len(axes) == 2 else (values[..., 0], values[..., 1])
            loss, small = float(np.linalg.norm(kept - other)), NEGLIGIBLE_ENTRY * values.size**0.5
            if loss < small and len(axes) == 2:
                loss += float(np.linalg.norm(values[..., 0, 1]) + np.linalg.norm(values[..., 1, 0]))
            if loss < small:
                self.values, self.error = kept, self.error + 2 * loss
                del self.axes[-len(axes) :]

    def fix_bit(self, bit: int, value: int | None) -> None:
        """With None, takes the larger of its two cases, which needs real numbers with no qubit left."""
        values = self.last(axes_of(bits=[bit]))
        self.values = values.real.max(axis=-1) if value is None else values[..., value]
        self.axes.pop()

    def fix_wire(self, wire: int, states: Any) -> None:
        """`states` has one for each input."""
        values = self.last(axes_of([wire]))
        weights = (states.conj()[:, :, None] * states[:, None, :]).reshape(1, -1, *[1] * (len(self.axes) - 2), 2, 2)
        self.values = (values * weights).sum(axis=(-2, -1))
        self.error += 16 * ROUNDOFF * 2 ** (len(self.axes) / 2)
        del self.axes[-2:]

    def largest(self) -> float:
        """An upper bound on the norm of the one observable."""
        wires = [number for kind, number in self.axes if kind == "row"]
        size = 1 << len(wires)
        blocks = self.last(axes_of(wires)).reshape(-1, size, size)
        return float(np.linalg.norm(blocks, 2, axis=(1, 2)).max()) + self.error + 100 * size**2 * ROUNDOFF
