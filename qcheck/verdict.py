"""The three answers of a check."""

from enum import StrEnum


class Verdict(StrEnum):
    """Each equals its string, and prints as it."""

    EQUIVALENT = "equivalent"
    NOT_EQUIVALENT = "not_equivalent"
    UNDECIDED = "undecided"

    def __repr__(self) -> str:
        return repr(self.value)


EXIT_CODES: dict[str, int] = {Verdict.EQUIVALENT: 0, Verdict.NOT_EQUIVALENT: 1, "error": 2, Verdict.UNDECIDED: 3}
