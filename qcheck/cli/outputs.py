"""Sends a run's findings to standard output and to the files that were asked for."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from ..errors import InputError
from ..hints import TYPE_CHECKING, Any
from ..read.formats import SUFFIXES
from ..report.terminal import say, say_json, say_text

if TYPE_CHECKING:
    from argparse import Namespace

    from ..report.document import Document


class Outputs:
    """As a context manager it also reports an error, so that no file is left holding an earlier run's verdict."""

    def __init__(self, arguments: Namespace) -> None:
        self.format: str = arguments.format
        self.files: dict[str, str] = {kind: path for kind in ("junit", "html") if (path := getattr(arguments, kind))}
        self.published = False

    def prepare(self, inputs: Iterable[str | None]) -> None:
        wanted, self.files = self.files, {}
        prepare_files(wanted, inputs)
        self.files = wanted

    def publish(
        self, data: Callable[[], Any], document: Callable[[], Document], text: Callable[[], str] | None = None
    ) -> None:
        """Each form is made only if it is wanted. `text` is a cheaper way to the document's text."""
        self.published = True
        try:
            self._print(data, document, text)
        finally:
            self._write(document)

    def _print(self, data: Callable[[], Any], document: Callable[[], Document], text: Callable[[], str] | None) -> None:
        if self.format == "json":
            say_json(data())
        elif self.format == "github":
            from ..report import github

            say(github.render(document()))
        elif self.format == "markdown":
            from ..report import markdown

            say(markdown.render(document()).rstrip("\n"))
        elif words := text() if text else document().text:
            say_text(words)

    def _write(self, document: Callable[[], Document]) -> None:
        if "junit" in self.files:
            from ..report import junit

            write_file(self.files["junit"], junit.render(document()))
        if "html" in self.files:
            from ..report import page

            write_file(self.files["html"], page.render(document()))

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, Exception) and not self.published:
            from ..campaign.records import as_input_error, error_report
            from ..report.document import of_error

            problem = as_input_error(error)
            self.publish(lambda: error_report(problem), lambda: of_error(problem), text=lambda: "")


def prepare_files(wanted: dict[str, str], inputs: Iterable[str | None]) -> None:
    """Empties the report files before any work is done, and refuses one that cannot or must not be written."""
    taken = {os.path.realpath(path) for path in inputs if path} if wanted else set()
    for kind, path in wanted.items():
        if os.path.realpath(path) in taken or _holds_other_data(path):
            cause = f"the {kind} report would overwrite a circuit, a manifest or another report"
            raise InputError(cause, "Choose another name.", path)
        taken.add(os.path.realpath(path))
    for path in wanted.values():
        if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path):  # a pipe opens only once
            write_file(path, "")


def _holds_other_data(path: str) -> bool:
    """Whether it is a circuit or a manifest, as when the option's own value was forgotten."""
    return path.lower().endswith((*SUFFIXES, ".inc", ".toml")) and os.path.isfile(path)


def write_file(path: str, text: str, mode: str = "w") -> None:
    try:
        os.makedirs(os.path.dirname(path) or os.curdir, exist_ok=True)
        with open(path, mode, encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot write this report: {error.strerror}", "Choose another path.", path) from None
