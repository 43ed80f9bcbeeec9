"""The options as Python's functions take them, for editors and type checkers. None stands for the default."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, TypedDict


class Keywords(TypedDict, total=False):
    tolerance: float | None
    exact: bool | None
    strict_phase: bool | None
    clean_ancillas: bool | None
    inputs: Literal["all", "zero"] | None
    ignore_unmeasured: bool | None
    ignore_measurements: bool | None
    initial_layout: Sequence[int] | None
    final_layout: Sequence[int] | None
    layout: Literal["auto", "infer"] | None
    gate_set: str | PathLike[str] | Iterable[str | PathLike[str]] | None
    include_path: str | PathLike[str] | Iterable[str | PathLike[str]] | None
    timeout: float | None
    memory_limit: float | None
    method: Literal["auto", "sop", "peel"] | None
    order: Literal["auto", "qubit", "gate", "tensor"] | None
    sift: bool | None
    no_reduce: bool | None
    zero: Iterable[str | int] | None
    discard: Iterable[str | int] | None
