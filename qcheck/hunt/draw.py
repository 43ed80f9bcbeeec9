"""Draws circuits. Each uses a few gates and features on a few qubits, so that those few keep meeting."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from random import Random
from typing import NamedTuple

from ..circuit.angle import Angle
from .angles import ANGLE_STYLES, draw_angle, draw_symbolic, nearly_opposite
from .kits.kit import GateForm, Kit
from .sketch import BARRIER, BLOCK, MEASURE_NAME, RESET_NAME, Instruction, Sketch, flattened

ONE_DIGIT_WIDTHS = 10
HEAVIEST = 400  # a gate on n qubits weighs about what a compiler makes of it, 3^n gates. Beyond this a circuit ends.


class Palette(NamedTuple):
    """What a circuit may use. `wanted` is a trait that it should have."""

    gates: Sequence[str]
    features: Sequence[str]
    widths: Sequence[int]
    versions: Sequence[int]
    wanted: str = ""

    def traits(self) -> list[str]:
        return [*self.gates, *self.features, *map(_width_trait, self.widths), *map(_version_trait, self.versions)]

    def within(self, traits: set[str]) -> Palette:
        return Palette(
            [name for name in self.gates if name in traits],
            [name for name in self.features if name in traits],
            [width for width in self.widths if _width_trait(width) in traits],
            [version for version in self.versions if _version_trait(version) in traits],
        )


def _width_trait(width: int) -> str:
    return f"width {width}"


def _version_trait(version: int) -> str:
    return f"OpenQASM {version}" if version else "any circuit"


def traits_of(sketch: Sketch) -> frozenset[str]:
    """Everything about it that a compiler might refuse: the names of its gates and features, and its width."""
    found, measured = {_width_trait(len(sketch.qubits)), _version_trait(sketch.version)}, set[int]()
    names = {MEASURE_NAME: "measurements", RESET_NAME: "resets", BARRIER: "barriers", BLOCK: "blocks"}
    for each in flattened(sketch.instructions):
        has = {
            "symbols": any(angle and angle.form for angle in each.angles),
            "open_controls": each.opened,
            "modifiers": each.controls and not each.opened or each.power != 1,
            "conditions": each.condition,
        }
        found |= {names.get(each.name, each.name), *(name for name, present in has.items() if present)}
    for each in sketch.instructions:
        found |= {"mid_measurements"} if measured.intersection(each.qubits) else set()
        measured.update(each.qubits if each.name == MEASURE_NAME else ())
    if "conditions" in found:
        found.discard("mid_measurements")
    return frozenset(found | ({"registers"} if len(set(sketch.qubits)) > 1 else set()))


def _weight(each: Instruction) -> int:
    own: int = sum(map(_weight, each.body)) or 3 ** (len(each.qubits) - each.controls) // 2
    return 1 if each.name == BARRIER else own * abs(each.power) * (1 + 5 * each.controls**2)


class Drawer:
    """Draws one circuit."""

    def __init__(self, kit: Kit, palette: Palette, random: Random, brief: bool = False) -> None:
        self.kit, self.random, self.wanted = kit, random, palette.wanted
        versions = [version for version in palette.versions if kit.allows(palette.wanted, version)] or palette.versions
        self.version = random.choice([each for each in versions if _version_trait(each) == self.wanted] or versions)
        features = [name for name in palette.features if kit.allows(name, self.version)]
        self.features = set(random.sample(features, min(len(features), random.choice((0, 0, 1, 1, 1, 2, 2, 3)))))
        self.features = (set() if brief else self.features) | {self.wanted} & set(features)
        self.forms = self._forms([kit.forms[name] for name in palette.gates], max(palette.widths), brief)
        self.width = self._width(palette.widths)
        busy = max(max(form.qubits for form in self.forms), random.choice((1, 2, 2, 3, 3, 4, 5, self.width)))
        busy += bool(self.features & {"modifiers", "open_controls"})
        self.busy = random.sample(range(self.width), min(busy, self.width))
        self.styles = random.sample(ANGLE_STYLES, random.choice((1, 1, 2, 3)))
        self.length = random.randint(1, 2 if brief else random.choice((3, 6, 6, 12, 12, 24, 60)))
        self.bits, self.written = self._registers(random.randint(1, 4), "cmd"), list[int]()

    def _forms(self, forms: list[GateForm], widest: int, brief: bool) -> list[GateForm]:
        random, by_name = self.random, {form.name: form for form in forms}
        forms = [form for form in forms if self.kit.allows(form.name, self.version) and form.qubits <= widest] or forms
        common = [form for form in forms if form.name in self.kit.common] or forms
        share, count = random.choice((0.0, 0.5, 0.5, 1.0)), 1 if brief else random.choice((1, 2, 2, 3, 3, 4, 6, 10))
        chosen = [random.choice(common if brief or random.random() < share else forms) for _ in range(count)]
        needs = {"symbols": lambda form: form.angles and form.symbols, "open_controls": lambda form: form.controls}
        for feature, suits in needs.items():
            if feature in self.features and (suited := list(filter(suits, forms))):
                chosen.append(
                    random.choice([form for form in suited if form in common and random.random() < 0.5] or suited)
                )
        twins = [by_name.get(name[:-2] if name.endswith("dg") else name + "dg") for name, *_ in chosen]
        chosen += [twin for twin in twins if twin in forms and twin and not brief and random.random() < 0.5]
        return [by_name[self.wanted]] * 2 + chosen[:1] if self.wanted in by_name else chosen

    def _width(self, widths: Sequence[int]) -> int:
        random, least = self.random, max(form.qubits for form in self.forms)
        fitting = [width for width in widths if width >= least] or [max(widths)]
        wide = [width for width in fitting if width > ONE_DIGIT_WIDTHS]
        usual = wide if wide and random.random() < 0.15 else fitting[: random.choice((2, 3, 4, ONE_DIGIT_WIDTHS))]
        return next((width for width in fitting if _width_trait(width) == self.wanted), random.choice(usual))

    def _registers(self, count: int, names: str) -> tuple[Hashable, ...]:
        """Their names are not in order."""
        cuts = self.random.choices(range(count), k=2) if "registers" in self.features else []
        return tuple(names[sum(0 < cut <= wire for cut in cuts)] for wire in range(count))

    def sketch(self) -> Sketch:
        random, drawn = self.random, list[Instruction]()
        for _ in range(self.length):
            drawn.append(self._next(drawn))
            if sum(map(_weight, drawn)) > HEAVIEST and len(drawn) > 1:
                break
        if "measurements" in self.features:
            read = random.sample(self.busy, random.choice((len(self.busy), random.randint(1, len(self.busy)))))
            first = len(self.bits) if self.written else 0
            self.bits = self.bits[:first] + self._registers(len(read), "efg" if first else "cmd")
            drawn += [Instruction(MEASURE_NAME, (qubit,), bits=(first + k,)) for k, qubit in enumerate(read)]
        bits = self.bits if any(each.bits for each in drawn) else ()
        return Sketch(self._registers(self.width, "qaw"), bits, tuple(drawn), self.version)

    def _next(self, drawn: Sequence[Instruction]) -> Instruction:
        random = self.random
        chosen = random.choice(sorted(self.features)) if self.features and random.random() < 0.3 else ""
        if chosen == "resets":
            return Instruction(RESET_NAME, self._wires(1))
        if chosen == "barriers":
            return Instruction(BARRIER, self._wires(random.randint(1, len(self.busy))))
        if chosen == "mid_measurements" or (chosen == "conditions" and (not self.written or random.random() < 0.2)):
            self.written.append(random.randrange(len(self.bits)))
            return Instruction(MEASURE_NAME, self._wires(1), bits=(self.written[-1],), variant=random.randrange(100))
        recent = [each for each in drawn[-3:] if each.name in self.kit.forms]
        if chosen == "blocks":
            gate = self._block()
        else:
            gate = self._neighbour(random.choice(recent)) if recent and random.random() < 0.4 else self._gate(self.busy)
        if self.written and "conditions" in self.features and random.random() < 0.5:
            gate = self._conditioned(gate)
        return gate

    def _wires(self, count: int) -> tuple[int, ...]:
        return tuple(self.random.sample(self.busy, count))

    def _angle(self, form: GateForm, symbols: bool) -> Angle:
        angle = draw_angle(self.random, self.random.choice(self.styles))
        symbolic = symbols and form.symbols and "symbols" in self.features and self.random.random() < 0.5
        return draw_symbolic(self.random, angle) if symbolic else angle

    def _gate(self, wires: Sequence[int], inside: bool = False) -> Instruction:
        random = self.random
        form = random.choice([form for form in self.forms if form.qubits <= len(wires)] or self.forms)
        width = random.randint(form.qubits, max(form.qubits, min(form.most_qubits, len(wires))))
        angles = tuple(self._angle(form, not inside) for _ in range(form.angles))
        qubits = tuple(random.sample(wires if width <= len(wires) else range(width), width))
        gate = Instruction(form.name, qubits, angles, variant=random.randrange(1000))
        if "open_controls" in self.features and form.controls and random.random() < 0.6:
            return gate._replace(opened=random.randrange(2 ** min(form.controls, width - 1)))
        return self._modified(gate, wires) if form.modifiers else gate

    def _modified(self, gate: Instruction, wires: Sequence[int]) -> Instruction:
        random, free = self.random, [wire for wire in wires if wire not in gate.qubits]
        if "modifiers" in self.features and random.random() < 0.3:
            gate = gate._replace(power=random.choice((-1, -1, -1, 2, 3, -2)))
        if free and self.features & {"modifiers", "open_controls"} and random.random() < 0.3:
            added = random.sample(free, random.randint(1, min(len(free), 3)))
            opened = random.randrange("modifiers" not in self.features, 2 ** len(added))
            opened *= "open_controls" in self.features
            gate = gate._replace(qubits=(*added, *gate.qubits), controls=len(added), opened=opened)
        return gate

    def _block(self) -> Instruction:
        width = self.random.randint(min(max(1, *(form.qubits for form in self.forms)), len(self.busy)), len(self.busy))
        body = tuple(self._gate(range(width), inside=True) for _ in range(self.random.randint(1, 4)))
        block = Instruction(BLOCK, self._wires(width), variant=self.random.randrange(1000), body=body)
        return self._modified(block, self.busy) if all(self.kit.forms[part.name].modifiers for part in body) else block

    def _neighbour(self, gate: Instruction) -> Instruction:
        """One that a rule could take for the same gate, or for its inverse."""
        random, gate = self.random, gate._replace(condition=(), pinned=frozenset())
        other, way = self._gate(self.busy), random.random()
        if way < 0.3 and len(other.qubits) <= len(gate.qubits):
            start = random.randint(0, len(gate.qubits) - len(other.qubits))
            gate = other._replace(qubits=gate.qubits[start : start + len(other.qubits)])
        elif way < 0.6:
            gate = gate._replace(angles=tuple(nearly_opposite(random, angle or Angle()) for angle in gate.angles))
        elif way < 0.8:
            gate = gate._replace(angles=tuple(self._angle(self.kit.forms[gate.name], True) for _ in gate.angles))
        elif gate.opened:
            gate = gate._replace(opened=gate.opened & gate.opened - 1)
        if random.random() < 0.3:
            gate = gate._replace(qubits=tuple(random.sample(gate.qubits, len(gate.qubits))))
        return gate

    def _conditioned(self, gate: Instruction) -> Instruction:
        bit = self.random.choice(self.written)
        whole = [k for k, label in enumerate(self.bits) if label == self.bits[bit]]
        if self.version == 2 or (set(whole) <= set(self.written) and self.random.random() < 0.5):
            values = tuple((k, self.random.randrange(2) * (k in self.written)) for k in whole)
            return gate._replace(condition=values, pinned=frozenset([self.bits[bit]]))
        return gate._replace(condition=((bit, self.random.randrange(2)),))
