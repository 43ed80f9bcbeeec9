"""The one error that users see, which is bad input or usage, and the exception that a limit raises."""

from __future__ import annotations

# Starts every note and remedy about it, so that a report can put those first.
NEEDS_CUDD = "Decision diagrams need CUDD, which was not found."


class InputError(ValueError):
    """Prints as `file:line:column: cause`, then the line itself and the remedy."""

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        text: str | None = None,
    ) -> None:
        super().__init__(cause, remedy, file, line, column, text)
        self.cause, self.remedy, self.file, self.line, self.column, self.text = cause, remedy, file, line, column, text

    def __str__(self) -> str:
        place = [self.file, self.line, None if self.line is None else self.column or 1]
        where = ":".join(str(part) for part in place if part is not None)
        lines = [f"{where}: {self.cause}" if where else self.cause]
        if self.text:
            start = max(0, (self.column or 1) - 80)
            excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 160])
            lines.append(f"    {excerpt}")
            if self.column:
                lines.append(" " * (3 + self.column - start) + "^")
        if self.remedy:
            lines.append(self.remedy)
        return "\n".join(lines)


class LimitReached(Exception):
    """A stage gave up. `limit` is "work", "time" or "memory"."""

    def __init__(self, limit: str) -> None:
        super().__init__(limit)
        self.limit = limit
