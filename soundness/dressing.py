"""Makes a case of two programs: the flags, the names, how the layout is told, and which side is which."""

from __future__ import annotations

from random import Random
from typing import Any

from .case import Case
from .oracle import Oracle
from .program import Program, Registers, members
from .question import Question
from .rewrites import with_bits_moved
from .write import Style

MOST_CHOICES = 600  # that the oracle is asked to try for one case, and a quarter of that for channels


def dressed(random: Random, first: Program, second: Program, story: str, **given: Any) -> Case:
    """The `given` options may name the wires of the register q, and the bits as they are declared."""
    options = _meaning(random, first, second) | given
    flipped = random.random() < 0.25
    telling = random.choice(("comments",) * 4 + ("flags", "flags", "nothing", "initial", "final"))
    if second.placed and not first.placed:
        if telling == "flags" and second.initial and second.final and (not flipped or second.width > first.width):
            options |= {"initial_layout": second.initial, "final_layout": second.final}
            second = second._replace(initial=None, final=None)
        elif telling != "comments" and telling != "flags":
            second = second._replace(
                initial=second.initial if telling == "initial" else None,
                final=second.final if telling == "final" else None,
            )
    if random.random() < (0.7 if telling in ("nothing", "initial", "final") else 0.03):
        options["layout"] = "infer"
    if first.bits and not (first.declared_bits or second.declared_bits) and random.random() < 0.4:
        first, second = _with_bits_renamed(random, first, second)
    programs = (second, first) if flipped else (first, second)
    styles = _styles(random, programs, options, plain=bool(given.keys() & {"zero", "discard"}))
    case = _with_names(random, Case(programs, options, styles, story + ", flipped" * flipped))
    oracle = Oracle(case)
    too_many = oracle.choices * (1 if oracle.unitary else 4) > MOST_CHOICES
    if too_many or (oracle.senseless and random.random() < 0.95):
        case = case.without("layout")
        for name in "ignore_unmeasured", "discard":
            case = case.without(name) if Question(case).senseless else case
    return case


def _meaning(random: Random, first: Program, second: Program) -> dict[str, Any]:
    measures = first.measures or second.measures
    chances = {
        "strict_phase": 0.15,
        "clean_ancillas": 0.35 if first.width != second.width else 0.04,
        "ignore_unmeasured": 0.2 * measures,
        "ignore_measurements": 0.15 if measures else 0.01,
    }
    options: dict[str, Any] = {name: True for name, chance in chances.items() if random.random() < chance}
    if random.random() < 0.1:
        options["inputs"] = "zero"
    if random.random() < 0.2:
        options["tolerance"] = float(f"{10 ** random.uniform(-10, 0.25):.2g}")
    return options


def _with_bits_renamed(random: Random, first: Program, second: Program) -> tuple[Program, Program]:
    """The same bits in other registers. They still pair up, unless the names are left off as they move."""
    bits = first.bits
    order = random.sample(range(bits), bits)
    way = random.choice(("cirq", "cirq", "apart", "other name", "idle"))
    if way == "other name":
        return first, second._replace(declared_bits=(("d", bits),))
    if way == "idle":
        moved = with_bits_moved(second, range(1, bits + 1))
        return first, moved._replace(bits=bits + 1, declared_bits=(("unused", 1), ("c", bits)))
    names = [(f"m_c_{bit}" if way == "cirq" else f"b{bit}", 1) for bit in range(bits)]
    if random.random() < 0.8:
        second = with_bits_moved(second, [order.index(bit) for bit in range(bits)])
    second = second._replace(declared_bits=tuple(names[bit] for bit in order))
    return first._replace(declared_bits=tuple(names)) if way == "apart" else first, second


def _styles(
    random: Random, programs: tuple[Program, Program], options: dict[str, Any], plain: bool
) -> tuple[Style, Style]:
    first, second = programs
    a, b = (Style(random.choice(("qasm2", "qasm2", "qasm2", "qasm3", "qasm3", "qiskit"))) for _ in range(2))
    if plain:
        return a, b
    placed = first.placed or second.placed or bool({"initial_layout", "layout"} & options.keys())
    # The oracle has no wires beyond a program's last, and these options may put a qubit on a device's.
    beyond = options.get("clean_ancillas") and ("layout" in options or options.get("ignore_unmeasured"))
    if second.width >= first.width and not first.placed and random.random() < 0.1 and not beyond:
        return a, Style("physical")
    if first.width == second.width > 1 and random.random() < 0.3:
        split, reverse = (
            random.randrange(1, first.width),
            not placed and not first.bits and "qiskit" not in (a[0], b[0]),
        )
        ancillas = not placed and random.random() < 0.7
        return a._replace(split=split, ancillas=ancillas), b._replace(split=split, reverse=reverse)
    if first.width == second.width > 1 and not placed and random.random() < 0.15:
        return a, Style("qasm2", exported=tuple(random.sample(range(second.width), second.width)))
    if first.width < second.width and random.random() < 0.3:
        return a, b._replace(split=first.width)
    return a, b._replace(names=("v", "w")) if random.random() < 0.25 else b


def _name_in(random: Random, registers: Registers) -> str:
    name, size = random.choice(registers)
    first, last = sorted(random.choices(range(size), k=2))
    return random.choice((name, f"{name}[{first}:{last}]", *[random.choice(members(registers))] * 4))


def _with_names(random: Random, case: Case) -> Case:
    """With some wires and bits given to --zero and --discard, in each way of naming them."""
    wires = [style.registers(program.width) for program, style in zip(case.programs, case.styles, strict=True)]
    bits = [program.bit_registers for program in case.programs]
    small = sum(program.width for program in case.programs) - Question(case).qubits <= 4  # channels cost more
    for option, pools, chance in ("zero", wires, 0.15), ("discard", wires + bits * 2, 0.2 * small):
        if random.random() < chance:
            names = [_name_in(random, random.choice([*filter(None, pools)])) for _ in range(random.choice((1, 1, 2)))]
            if random.random() < 0.2:
                names[0] = str(random.randrange(Question(case).qubits))
            case = case.with_options(**{option: tuple(dict.fromkeys((*case.options.get(option, ()), *names)))})
    return case
