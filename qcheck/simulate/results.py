"""What a simulation returns, and its JSON form."""

from __future__ import annotations

import math
from typing import Any

from ..result import SCHEMA, Record

DIGITS = 16


class Answer(Record):
    def to_dict(self) -> dict[str, Any]:
        """The object that `--format json` prints."""
        return {"schema": SCHEMA, **super().to_dict()}


class Amplitude(Answer):
    """`real` and `imag` are floats, which underflow below 1e-308. `decimal` holds both as text, which does not."""

    real: float
    imag: float
    exact: bool
    decimal: tuple[str, str]
    closed_form: str | None
    error_bound: float
    notes: tuple[str, ...]
    steps: tuple[dict[str, Any], ...]
    seconds: float

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


class Probability(Answer):
    probability: float
    exact: bool
    decimal: str
    closed_form: str | None
    error_bound: float
    notes: tuple[str, ...]
    steps: tuple[dict[str, Any], ...]
    seconds: float

    def __float__(self) -> float:
        return self.probability


class Samples(Answer):
    """`error_bound` is the total variation distance between the distribution drawn from and the circuit's."""

    counts: dict[str, int]
    exact: bool
    seed: int
    error_bound: float
    notes: tuple[str, ...]
    steps: tuple[dict[str, Any], ...]
    seconds: float


def decimal(number: int, exponent: int) -> str:
    """number * 2^exponent as Python would print the float, or to DIGITS digits where it is too small for one."""
    if not number or number.bit_length() + exponent > -1000:
        return repr(number / (1 << -exponent) if exponent < 0 else float(number << exponent))
    places = DIGITS + 3 - int((number.bit_length() + exponent) * math.log10(2))
    scaled = abs(number) * 10**places >> -exponent
    digits = str(scaled + 5 * 10 ** (len(str(scaled)) - DIGITS - 1))
    mantissa = f"{digits[0]}.{digits[1:DIGITS]}".rstrip("0").rstrip(".")
    return f"{'-' * (number < 0)}{mantissa}e{len(digits) - 1 - places}"
