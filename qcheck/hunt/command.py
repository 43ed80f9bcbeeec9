"""A compiler that is a shell command."""

from __future__ import annotations

import os
import tempfile
from typing import Any

from ..campaign.transpile import run_command
from ..errors import InputError
from ..read.text import read_bytes
from .kits.kit import Kit


class Command:
    """It reads "$INPUT" and writes "$OUTPUT". Both are new files, so it never sees one of the user's."""

    def __init__(self, text: str, kit: Kit) -> None:
        self.text, self.kit = text, kit

    def __call__(self, circuit: Any) -> str | bytes:
        with tempfile.TemporaryDirectory(prefix="qcheck-") as folder:
            source, output = (os.path.join(folder, name + self.kit.suffix) for name in ("input", "output"))
            with open(source, "wb") as file:
                file.write(self.kit.dump(circuit))
            if error := run_command(self.text, source, output):
                printed = error.remedy.splitlines()[1:]
                raise InputError(f"{error.cause}: {printed[-1]}" if printed else error.cause)
            data = bytes(read_bytes(output))
        try:
            return data.decode()
        except UnicodeDecodeError:
            return data
