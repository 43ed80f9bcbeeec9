"""One check: two programs, how they are handed over, and the options."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from qiskit import qpy

import qcheck

from .interference import promoted_stage, shuffled_stages, simulated_clock, unexplained
from .program import Op, Program
from .scripts.objects import circuit_of
from .scripts.script import Script, text_of
from .write import Style, source_of


class Case(NamedTuple):
    programs: tuple[Program, Program]
    options: dict[str, Any]
    styles: tuple[Style, Style] = (Style(), Style())
    story: str = ""  # how it was made
    fan: int = 1  # the last wire, which only ever controls, is handed over as the AND of this many
    framed: tuple[Program, Program] | None = None  # wider programs at the same distance, handed over instead
    ticks: int = 0  # if set, the time runs out after this many looks at the clock
    shuffle: int = 0  # if set, the seed of another order for the stages
    stage: str = ""  # if set, the name of the stage that goes first
    alone: bool = False  # and no other follows it
    explained: bool = True
    mirrored: bool = False  # it is checked again with the two sides exchanged
    mutants: int = 0  # if the pair passes, this many of its mutants are checked too
    scripts: tuple[tuple[Script, str], ...] = ()  # programs with control flow, each with its form, handed over instead

    def with_options(self, **options: Any) -> Case:
        return self._replace(options=self.options | options)

    def without(self, *names: str) -> Case:
        return self._replace(options={name: value for name, value in self.options.items() if name not in names})

    def undisturbed(self) -> Case:
        return self._replace(ticks=0, shuffle=0, stage="", alone=False)

    def sources(self) -> list[Any]:
        if self.scripts:
            levels = {"qiskit": None, "compiled": 1}
            return [circuit_of(each, levels[form]) if form in levels else text_of(each) for each, form in self.scripts]
        programs = self.framed or [_fanned(program, self.fan) for program in self.programs]
        return [source_of(program, style) for program, style in zip(programs, self.styles, strict=True)]

    def run(self) -> Any:
        with ExitStack() as stack:
            limit = {"timeout": stack.enter_context(simulated_clock(self.ticks))} if self.ticks else {}
            if not self.explained:
                stack.enter_context(unexplained())
            if self.shuffle:
                stack.enter_context(shuffled_stages(self.shuffle))
            if self.stage:
                stack.enter_context(promoted_stage(self.stage, self.alone))
            options: dict[str, Any] = self.options | limit
            return qcheck.check(*self.sources(), **options)

    def save(self, folder: Path, stem: str) -> str:
        """Writes both files, and returns the command that checks them."""
        folder.mkdir(parents=True, exist_ok=True)
        words = ["qcheck"]
        for letter, source in zip("ab", self.sources(), strict=True):
            path = folder / f"{stem}.{letter}.{'qasm' if isinstance(source, str) else 'qpy'}"
            if isinstance(source, str):
                path.write_text(source)
            else:
                with path.open("wb") as file:
                    qpy.dump(source, file)
            words.append(str(path))
        for name, value in self.options.items():
            words.append("--" + name.replace("_", "-"))
            if value is not True:
                words.append(",".join(map(str, value)) if isinstance(value, tuple) else str(value))
        return " ".join(words)


def _fanned(program: Program, fan: int) -> Program:
    if fan == 1:
        return program
    last = program.width - 1

    def widened(op: Op) -> Op:
        if last not in op.wires:
            return op
        assert op.wires[0] == last and op.controls[0] == 1
        return op._replace(wires=(*range(last, last + fan), *op.wires[1:]), controls=(1,) * fan + op.controls[1:])

    return program._replace(width=last + fan, ops=tuple(map(widened, program.ops)))
