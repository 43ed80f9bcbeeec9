"""The three answers of a check."""

from .hints import StrEnum


class Verdict(StrEnum):
    EQUIVALENT = "equivalent"
    NOT_EQUIVALENT = "not_equivalent"
    UNDECIDED = "undecided"


EXIT_CODES: dict[str, int] = {Verdict.EQUIVALENT: 0, Verdict.NOT_EQUIVALENT: 1, "error": 2, Verdict.UNDECIDED: 3}
