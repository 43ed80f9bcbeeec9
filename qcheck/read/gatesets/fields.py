"""The fields of one gate's table, checked."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...errors import InputError
from ..library import suggest
from .powers import Monomial, SumOfPowers

NAME_PATTERN = r"[A-Za-z_][A-Za-z0-9_]*"
MOST_GATE_QUBITS, MOST_VARIABLES, MOST_TERMS, LARGEST_MODULUS = 8, 18, 1000, 1 << 53


def check_keys(fields: Mapping[str, Any], known: Sequence[str]) -> None:
    for key in fields:
        if key not in known:
            raise InputError(
                f"there is no field '{key}' here", suggest(key, known, f"The fields are {', '.join(known)}.")
            )


def strings(fields: Mapping[str, Any], key: str) -> list[str]:
    items = fields.get(key)
    if not (isinstance(items, list) and all(isinstance(item, str) for item in items)):
        raise InputError(f"it needs {key}, as a list of strings", f'Write {key} = ["...", "..."].')
    return items


def names(fields: Mapping[str, Any], key: str) -> tuple[str, ...]:
    items = strings(fields, key)
    if len(set(items)) < len(items) or not all(re.fullmatch(NAME_PATTERN, item) for item in items):
        raise InputError(f"its {key} are not distinct names", "Use letters, digits and _, starting with a letter.")
    if not items and key not in ("internal", "parameters"):
        raise InputError(f"it has no {key}", "Give one for each qubit.")
    return tuple(items)


def parse_power(fields: Mapping[str, Any], default_modulus: object) -> SumOfPowers:
    if "parameters" in fields:
        raise InputError("a sum of powers cannot have parameters", "Define it by qubits and a sequence.")
    check_keys(fields, ("inputs", "outputs", "internal", "modulus", "terms", "scale", "sequence"))
    fields = {"outputs": fields.get("inputs"), "internal": [], "modulus": default_modulus, **fields}
    inputs, outputs, internal = (names(fields, key) for key in ("inputs", "outputs", "internal"))
    if len(inputs) != len(outputs):
        raise InputError(f"it has {len(inputs)} inputs and {len(outputs)} outputs", "Give one of each for each qubit.")
    if both := set(internal).intersection(inputs + outputs):
        raise InputError(f"'{min(both)}' is both internal and on a wire", "An internal variable needs its own name.")
    variables = {*inputs, *outputs, *internal}
    if len(inputs) > MOST_GATE_QUBITS or len(variables) > MOST_VARIABLES:
        cause = f"it is past the limit of {MOST_GATE_QUBITS} qubits and {MOST_VARIABLES} variables"
        raise InputError(cause, "Define it as a sequence of smaller gates.")
    if type(modulus := fields["modulus"]) is not int or not 0 < modulus <= LARGEST_MODULUS:
        raise InputError("it needs a modulus", "Give a whole number from 1 to 2^53, for the gate or for the file.")
    terms = _terms(fields.get("terms", "0"), modulus, variables)
    return SumOfPowers(inputs, outputs, internal, terms, _scale(fields.get("scale", 1)))


def _terms(text: object, modulus: int, variables: set[str]) -> dict[Monomial, Fraction]:
    factor = rf"(?:{NAME_PATTERN}|[0-9]{{1,20}})\b"
    term = rf"{factor}(?:(?:\s*\*\s*|\s+){factor})*"
    if not (isinstance(text, str) and re.fullmatch(rf"\s*(?:[-+]\s*)?{term}(?:\s*[-+]\s*{term})*\s*", text)):
        raise InputError("its terms are not a polynomial with whole coefficients", 'Write it like "4*x*y + x - 1".')
    found = re.findall(rf"(-?)\s*({term})", text)
    if len(found) > MOST_TERMS:
        raise InputError(f"it is past the limit of {MOST_TERMS} terms", "Define it as a sequence of smaller gates.")
    terms: dict[Monomial, Fraction] = {}
    for sign, product in found:
        factors = product.replace("*", " ").split()
        monomial = frozenset(each for each in factors if not each.isdecimal())
        if unknown := sorted(monomial - variables):
            remedy = suggest(unknown[0], variables, "List it in inputs, outputs or internal.")
            raise InputError(f"its terms use the unknown variable '{unknown[0]}'", remedy)
        coefficient = math.prod(int(each) for each in factors if each.isdecimal()) * (-1 if sign else 1)
        terms[monomial] = (terms.get(monomial, 0) + Fraction(coefficient, modulus)) % 1
    return terms


def _scale(given: object) -> float:
    match = re.fullmatch(r"1(?:/(?:([1-9][0-9]{0,5})|sqrt\(([1-9][0-9]{0,5})\)))?", str(given).replace(" ", ""))
    if not match:
        raise InputError(f"its scale cannot be {given!r}", 'Write 1, "1/N" or "1/sqrt(N)", with a whole number N.')
    return 1 / int(match[1] or 1) / math.sqrt(int(match[2] or 1))
