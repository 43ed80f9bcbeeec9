"""argparse, for help, for mistakes, and for any command line that is not plain."""

from __future__ import annotations

import argparse
from collections.abc import Collection
from difflib import get_close_matches
from typing import NoReturn

from ..errors import InputError
from ..report.terminal import columns


class FullParser(argparse.ArgumentParser):
    """Raises InputError for bad usage. It takes no abbreviations, since a new option would break them."""

    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        super().__init__(prog, usage, description, epilog, formatter_class=_Formatter, allow_abbrev=False)

    def parse_mixed(self, words: list[str]) -> argparse.Namespace:
        """Options may stand between the operands. argparse then forgets a `--`, so what follows one is disguised."""
        end = words.index("--") if "--" in words else len(words)
        if end and (last := self._option_string_actions.get(words[end - 1])) and last.nargs != 0:
            self.error(f"argument {words[end - 1]}: expected one argument")
        operands = {f"\0{number}": word for number, word in enumerate(words[end + 1 :])}
        arguments, unknown = self.parse_known_intermixed_args([*words[:end], *operands])
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(operands.get(word, word) for word in unknown)}")
        for name, value in vars(arguments).items():
            if isinstance(value, str):
                setattr(arguments, name, operands.get(value, value))
        return arguments

    def error(self, message: str) -> NoReturn:
        remedy = f"usage: {self.usage}\n'{self.prog} --help' lists the options."
        if message.startswith("unrecognized arguments: "):
            for word in message.split()[2:]:
                if word.startswith("--") and (meant := meant_by(word.split("=")[0], self._option_string_actions)):
                    remedy = f"Did you mean {' or '.join(meant)}?"
                    break
        raise InputError(message, remedy)


def meant_by(word: str, known: Collection[str]) -> list[str]:
    """What an unknown word abbreviates, or else misspells."""
    longer = [name for name in known if name.startswith(word)] if word.strip("-") else []
    return longer or get_close_matches(word, known, 1, 0.75)


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        # Left to find the width itself, argparse imports shutil and three compression libraries.
        super().__init__(prog, max_help_position=32, width=min(columns(1), 120) - 2)
