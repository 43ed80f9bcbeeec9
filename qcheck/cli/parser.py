"""Reads a plain command line without argparse, which takes longer to set up than a small check takes to run."""

from __future__ import annotations

from collections.abc import Sequence

from ..hints import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    from argparse import Namespace

    from .usage import FullParser

PLAIN_SETTINGS = {"metavar", "help", "choices", "default", "action", "version"}


class ArgumentGroup:
    """Keeps what is declared, in argparse's terms."""

    def __init__(self) -> None:
        self.declared: dict[str, dict[str, Any]] = {}

    def add_argument(self, name: str, **settings: Any) -> None:
        self.declared[name] = settings


class Given:
    """The arguments as attributes, as argparse gives them."""

    def __init__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)


class Parser(ArgumentGroup):
    """As `argparse.ArgumentParser`, to which it hands all but well-formed lines. Bad usage raises InputError."""

    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        super().__init__()
        self.usage, self._heading = usage, (prog, usage, description, epilog)
        self._groups: dict[str, ArgumentGroup] = {}

    def add_argument_group(self, title: str) -> ArgumentGroup:
        return self._groups.setdefault(title, ArgumentGroup())

    def parse_args(self, words: Sequence[str]) -> Namespace:
        arguments: Namespace = self.read_plain(words) or self.full().parse_args(words)
        return arguments

    def parse_intermixed_args(self, words: Sequence[str]) -> Namespace:
        return self.full().parse_mixed(list(words))

    def error(self, message: str) -> NoReturn:
        self.full().error(message)

    def full(self) -> FullParser:
        from .usage import FullParser

        parser = FullParser(*self._heading)
        for title, group in {"": self, **self._groups}.items():
            add = (parser.add_argument_group(title) if title else parser).add_argument
            for name, settings in group.declared.items():
                add(name, **settings)
        return parser

    def read_plain(self, words: Sequence[str]) -> Any:
        """What argparse would give, or None if there is any doubt."""
        declared = {name: each for group in (self, *self._groups.values()) for name, each in group.declared.items()}
        if not all(PLAIN_SETTINGS.issuperset(settings) for settings in declared.values()):
            return None
        values = {
            name: settings.get("default", False if settings.get("action") == "store_true" else None)
            for name, settings in declared.items()
            if settings.get("action") != "version"
        }
        unfilled, rest = [name for name in declared if not _is_option(name)], iter(words)
        for word in rest:
            if _is_option(word):
                name, equals, value = word.partition("=")
            else:
                name, equals, value = unfilled.pop(0) if unfilled else "", "=", word
            if name not in values:
                return None
            action, choices = declared[name].get("action"), declared[name].get("choices")
            if action == "store_true" and not equals:
                values[name] = True
                continue
            value = value if equals else next(rest, "--")
            if action not in (None, "append") or _is_option(value) or (choices and value not in choices):
                return None
            values[name] = [*(values[name] or ()), value] if action else value
        fields = {name.lstrip("-").replace("-", "_"): value for name, value in values.items()}
        return None if unfilled else Given(fields)


def _is_option(word: str) -> bool:
    return word.startswith("-") and word != "-"
