"""What a pass may change on purpose, and the rules in which users say so."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from ..errors import InputError
from ..options import Options, make_options

# A pass that rounds may lose so much for each gate. More than the cap is a fault, however long the circuit.
ROUNDING_PER_GATE, ROUNDING_CAP = 1e-4, 0.05
NARROWING_OPTIONS = (
    "inputs",
    "zero",
    "discard",
    "clean_ancillas",
    "ignore_unmeasured",
    "ignore_measurements",
    "layout",
)


class PassAllowance(NamedTuple):
    options: Mapping[str, Any] = {}
    exempt: bool = False
    rounds: bool = False

    def joined(self, other: PassAllowance) -> PassAllowance:
        """Allows what either does."""
        options = {**self.options, **other.options}
        for name in self.options.keys() & other.options.keys() & {"tolerance", "zero", "discard"}:
            own, others = self.options[name], other.options[name]
            options[name] = max(own, others) if name == "tolerance" else own + others
        return PassAllowance(options, self.exempt or other.exempt, self.rounds or other.rounds)

    def questions(self, base: Options, gates: int) -> list[Options]:
        """The options to try in turn. A proof for every input is often the easier one, so it comes first."""
        loose = base._replace(**self.options)
        if self.rounds:
            loose = loose._replace(tolerance=max(loose.tolerance or 0, min(ROUNDING_PER_GATE * gates, ROUNDING_CAP)))
        full = loose._replace(**{name: getattr(base, name) for name in NARROWING_OPTIONS})
        return [full] if full == loose else [full, loose]


STRICT, EXEMPT, ROUNDS = PassAllowance(), PassAllowance(exempt=True), PassAllowance(rounds=True)


class PassRule(NamedTuple):
    patterns: tuple[str, ...]
    allowance: PassAllowance


def make_rule(names: Iterable[object], given: Mapping[str, Any]) -> PassRule:
    """No names stand for every pass, and no options for an exemption. A class or a function stands for its name."""
    patterns = tuple(str(getattr(name, "__name__", name)) for name in names)
    options = make_options(given)
    if options.initial_layout or options.final_layout:
        raise InputError("the layouts come from the passes here", "Drop the layout options.")
    values = {name: getattr(options, name) for name, value in given.items() if value is not None}
    return PassRule(patterns or ("*",), PassAllowance(values) if given else EXEMPT)


def parse_rule(line: str) -> PassRule:
    """A line of the ini file, such as `Approximate* tolerance=1e-3 clean_ancillas=true`."""
    example = "Write a pass's name, then any options, such as: MyPass tolerance=1e-3 clean_ancillas=true"
    try:
        words = [word.partition("=") for word in shlex.split(line, comments=True)]
    except ValueError:
        raise InputError("a quotation mark is not closed", example) from None
    names = [name for name, equals, _ in words if not equals]
    if not names or any(name in Options._fields or name.startswith("-") for name in names):
        raise InputError("an option needs a pass's name before it, and a value after it", example)
    truths = {"true": True, "false": False}
    return make_rule(names, {name: truths.get(value.lower(), value) for name, equals, value in words if equals})


def allowed_by(rules: Iterable[PassRule], names: Iterable[str]) -> PassAllowance:
    allowance = STRICT
    for rule in rules:
        if any(name == pattern or fnmatchcase(name, pattern) for name in names for pattern in rule.patterns):
            allowance = allowance.joined(rule.allowance)
    return allowance
