"""Sends a run's findings to standard output and to the files that were asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..hints import TYPE_CHECKING, Any
from ..report.terminal import say, say_json, say_text

if TYPE_CHECKING:
    from argparse import Namespace

    from ..report.document import Document


class Outputs:
    """As a context manager it also reports an error, so that no file is left holding an earlier run's verdict."""

    def __init__(self, arguments: Namespace) -> None:
        self.arguments = arguments
        self.format: str = arguments.format
        self.files: dict[str, str] = {}
        self.published = False

    def prepare(self, inputs: Iterable[str | None], include_path: Iterable[str] = (), all_known: bool = True) -> None:
        """No file is written before this has passed it. It adds the inputs that the options themselves name."""
        given = vars(self.arguments)
        wanted = {kind: given[kind] for kind in ("junit", "html") if given[kind]}
        if wanted or given.get("results"):
            from .targets import named_in, prepare_reports

            read = [*filter(None, inputs), *(given["gate_set"] or ()), *named_in(given.get("transpile") or "")]
            folders = [*dict.fromkeys([*include_path, *(given["include_path"] or ())])]
            self.files = prepare_reports(wanted, read, folders, given.get("results"), all_known)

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

            say_text(markdown.render(document()).rstrip("\n"))
        elif words := text() if text else document().text:
            say_text(words)

    def _write(self, document: Callable[[], Document]) -> None:
        if "junit" in self.files:
            from ..report import junit
            from .targets import write_report

            write_report(self.files["junit"], junit.render(document()))
        if "html" in self.files:
            from ..report import page
            from .targets import write_report

            write_report(self.files["html"], page.render(document()))

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, Exception) and not self.published:
            from ..campaign.records import as_input_error, error_report
            from ..report.document import of_error

            problem = as_input_error(error)
            self.publish(lambda: error_report(problem), lambda: of_error(problem), text=lambda: "")
