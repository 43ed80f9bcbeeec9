"""OpenQASM text: version 2 with qelib1.inc, and version 3 with stdgates.inc."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from ...campaign.qasm import QELIB, STDGATES, angle_text
from ...circuit.angle import Angle
from ...circuit.gates import BASES, NAMES
from ..sketch import BARRIER, BLOCK, MEASURE_NAME, Instruction, Sketch, flattened, members
from .kit import GateForm, Kit
from .qasm_statements import CALL_STATEMENT, GATE_STATEMENT, REGISTER, arguments, inlined, statements

GATES_BY_VERSION = {2: QELIB | {"u", "u1", "cu1"}, 3: STDGATES | {"u1", "phase", "cphase"}}
ONLY_IN_3 = ("symbols", "open_controls", "modifiers")
DECLARATION = re.compile(r"(?:OPENQASM|include|gate|opaque|input|const|def|extern)\b")
WIRE_NAME = re.compile(r"(?<![\w.])([^\W\d]\w*)(?: ?\[ ?(\d+) ?\])?|\$(\d+)")
QUBIT_SLOT, BIT_SLOT, ANGLE_SLOT = "\0q", "\0b", "\0a"  # stand for the operands in a kept statement
PHYSICAL = "$"


def _form(name: str) -> GateForm:
    kind, controls = NAMES[name]
    return GateForm(name, BASES[kind].targets + controls, BASES[kind].parameters)


class QasmKit(Kit):
    sdk, suffix, versions = "qasm", ".qasm", (2, 3)
    loader = 'def load(path):\n    return path.read_text(encoding="utf-8")'
    common = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u3", "cx", "cz", "swap", "ccx")
    forms = {name: _form(name) for name in sorted(GATES_BY_VERSION[2] | GATES_BY_VERSION[3])}

    def allows(self, name: str, version: int) -> bool:
        return name in GATES_BY_VERSION[version] if name in self.forms else version == 3 or name not in ONLY_IN_3

    def build(self, sketch: Sketch) -> str:
        qubits, bits = _names(sketch.qubits), _names(sketch.bits)
        body = [self._statement(each, qubits, bits, sketch) for each in sketch.instructions]
        return "\n".join([*self._head(sketch), *body, ""])

    def first_line(self, sketch: Sketch) -> int:
        return len(self._head(sketch)) + 1

    def _head(self, sketch: Sketch) -> list[str]:
        lines = list(sketch.head) if self.kept else self._drawn_head(sketch)
        for labels, old, new in (sketch.qubits, "qreg", "qubit"), (sketch.bits, "creg", "bit"):
            for name, size in members(labels)[1].items():
                if name != PHYSICAL:
                    lines.append(f"{old} {name}[{size}];" if sketch.version == 2 else f"{new}[{size}] {name};")
        return lines

    def _drawn_head(self, sketch: Sketch) -> list[str]:
        everything = list(flattened(sketch.instructions))
        lines = [f"OPENQASM {sketch.version}.0;", f'include "{"qelib1" if sketch.version == 2 else "stdgates"}.inc";']
        forms = [angle.form for each in everything for angle in each.angles if angle]
        names = {name for form in forms for symbol, _ in form for name in symbol.parameters()}
        lines += [f"input float[64] {name};" for name in sorted(names)]
        for body, (name, width) in _blocks(sketch).items():
            wires = [f"w{k}" for k in range(width)]
            parts = " ".join(self._statement(part, wires, [], sketch) for part in body[1])
            lines.append(f"gate {name} {','.join(wires)} {{ {parts} }}")
        return lines

    def _statement(self, each: Instruction, qubits: Sequence[str], bits: Sequence[str], sketch: Sketch) -> str:
        operands, written = [qubits[k] for k in each.qubits], [bits[k] for k in each.bits]
        if each.kept is not None:
            template, own = self.kept[each.kept]
            angles = [old if new is None else angle_text(new) for old, new in zip(own, each.angles, strict=True)]
            values = {QUBIT_SLOT: iter(operands), BIT_SLOT: iter(written), ANGLE_SLOT: iter(angles)}
            return re.sub("\0.", lambda slot: next(values[slot[0]]), template)
        if each.name == MEASURE_NAME:
            return ("measure {} -> {};" if sketch.version == 2 else "{1} = measure {0};").format(*operands, *written)
        text = "".join("negctrl @ " if each.opened >> k & 1 else "ctrl @ " for k in range(each.controls))
        text += {1: "", -1: "inv @ "}.get(each.power, f"pow({each.power}) @ ")
        text += _blocks(sketch)[len(each.qubits) - each.controls, each.body][0] if each.name == BLOCK else each.name
        text += f"({','.join(angle_text(angle or Angle()) for angle in each.angles)})" if each.angles else ""
        text += f" {','.join(operands)};"
        if not each.condition:
            return text
        first, value = each.condition[0][0], sum(value << k for k, (_, value) in enumerate(each.condition))
        test = f"{sketch.bits[first]}=={value}" if each.pinned else "!" * (1 - value) + bits[first]
        return f"if ({test}) {text}" if sketch.version == 2 else f"if ({test}) {{ {text} }}"

    def take_apart(self, circuit: str) -> Sketch:
        head, body, wires = list[str](), list[str](), {"q": list[Hashable](), "b": list[Hashable]()}
        for statement in statements(circuit):
            if found := REGISTER.fullmatch(statement):
                kind, name, size = found.group(1, 2, 3) if found[1] else found.group(4, 6, 5)
                wires["q" if kind[0] == "q" else "b"] += [name] * int(size)
            else:
                (head if DECLARATION.match(statement) else body).append(statement)
        physical = [int(number) for statement in body for number in re.findall(r"\$(\d+)", statement)]
        wires["q"] += [PHYSICAL] * (max(physical, default=-1) + 1)
        version = 3 if re.search(r"\b(?:qu)?bit\b", "\n".join(statements(circuit))) or physical else 2
        sketch = Sketch(tuple(wires["q"]), tuple(wires["b"]), (), version, tuple(head))
        self.keep(None)  # marks the kit as holding a user's text, even one with no statements
        return sketch.holding(self._instructions(body, sketch))

    def _instructions(self, lines: Iterable[str], sketch: Sketch) -> Iterator[Instruction]:
        slots = {name: (QUBIT_SLOT, k) for k, name in enumerate(_names(sketch.qubits))}
        slots |= {name: (BIT_SLOT, k) for k, name in enumerate(_names(sketch.bits))}
        registers = {*sketch.qubits, *sketch.bits}
        return (self._instruction(line, slots, registers) for line in lines)

    def _instruction(self, line: str, slots: dict[str, tuple[str, int]], registers: set[Hashable]) -> Instruction:
        used, pinned, angles = {QUBIT_SLOT: list[int](), BIT_SLOT: list[int]()}, set[Hashable](), []

        def slot(found: re.Match[str]) -> str:
            if place := slots.get(found[0].replace(" ", "")):
                used[place[0]].append(place[1])
                return place[0]
            pinned.update({found[1]} & registers)
            return found[0]

        line = WIRE_NAME.sub(slot, line)
        if (
            (call := CALL_STATEMENT.fullmatch(line))
            and call[2]
            and call[1] not in ("if", "while")
            and "\0" not in call[2]
        ):
            angles = arguments(call[2])
            line = f"{call[1]}({','.join([ANGLE_SLOT] * len(angles))}){call[3]};"
        name, kept = BARRIER if line.startswith(BARRIER) else line.split("(")[0].split()[0], self.keep((line, angles))
        operands = tuple(used[QUBIT_SLOT]), tuple(map(_decimal, angles)), tuple(used[BIT_SLOT])
        return Instruction(name, *operands, kept=kept, pinned=frozenset(pinned))

    def parts(self, sketch: Sketch, instruction: Instruction) -> Sequence[Instruction] | None:
        line = self._statement(instruction, _names(sketch.qubits), _names(sketch.bits), sketch)
        sizes = members((*sketch.qubits, *sketch.bits))[1]
        if instruction.pinned and not re.match(r"(?:if|for|while|barrier)\b", line):
            whole = re.compile(rf"\b({'|'.join(re.escape(str(name)) for name in instruction.pinned)})\b(?! ?\[)")
            count = min(sizes[name] for name in instruction.pinned) if whole.search(line) else 0
            lines = [whole.sub(rf"\1[{k}]", line) for k in range(count)] or None
        else:
            lines = inlined(line, sketch.head)
        return None if lines is None else list(self._instructions(lines, sketch))

    def plainer(self, sketch: Sketch) -> Iterator[Sketch]:
        """Without the definitions that nothing uses."""
        words, head = set(re.findall(r"\w+", self.build(sketch._replace(head=())))), []
        for line in reversed(sketch.head):
            found = GATE_STATEMENT.match(line) or re.match(r"(?:opaque|def|input \S+) (\w+)", line)
            if not found or found[1] in words:
                head.append(line)
                words.update(re.findall(r"\w+", line))
        if len(head) < len(sketch.head):
            yield sketch._replace(head=tuple(reversed(head)))

    def dump(self, circuit: Any) -> bytes:
        return circuit if isinstance(circuit, bytes) else str.encode(circuit)


def _names(labels: Sequence[Hashable]) -> list[str]:
    return [f"${index}" if name == PHYSICAL else f"{name}[{index}]" for name, index in members(labels)[0]]


def _blocks(sketch: Sketch) -> dict[tuple[int, tuple[Instruction, ...]], tuple[str, int]]:
    """The name and the width of each distinct block."""
    blocks = dict.fromkeys((len(each.qubits) - each.controls, each.body) for each in sketch.instructions if each.body)
    return {block: (f"block{number}", block[0]) for number, block in enumerate(blocks)}


def _decimal(text: str) -> Angle | None:
    """Only where it would be written back as it was."""
    angle = Angle(radians=float(text)) if re.fullmatch(r"-?\d+\.\d+", text) else None
    return angle if angle and angle_text(angle) == text else None
