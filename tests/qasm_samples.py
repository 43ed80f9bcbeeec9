"""Seeded random OpenQASM programs, damage to them, and a circuit's contents in a form that can be compared."""

import random
import struct

from qcheck.circuit.gates import BASES, NAMES
from qcheck.circuit.record import LITERAL_FORMAT
from qcheck.options import Options
from qcheck.read.builder import Builder
from qcheck.read.qasm import read_qasm
from qcheck.read.text import Text

LIBRARY = {name: (BASES[kind].parameters, BASES[kind].targets + controls) for name, (kind, controls) in NAMES.items()}
LIBRARY |= {"U": (3, 1), "u0": (1, 1)}
del LIBRARY["gphase"]
QUBITS = ["q[0]", "q[1]", "q[2]", "r[0]", "r[1]", "r[2]", "s[0]"]
JUNK = [
    *"(){}[];,@$-*/^=!\"'#.e09 \n",
    "/*",
    "*/",
    "//",
    "->",
    "gate ",
    "if",
    "else",
    "pi",
    "1e999",
    "9" * 30,
    "é",
    "q",
]


class Generator:
    def __init__(self, seed, version):
        self.random, self.version = random.Random(seed), version
        self.gates = dict(LIBRARY)
        self.inputs = ["θ", "phi"] if version == 3 and self.random.random() < 0.3 else []

    def number(self):
        pick, size = self.random.choice, self.random.uniform(0.1, 7)
        return pick(
            [
                "pi",
                "pi",
                str(pick([1, 2, 3, 4, 8, 2**40, 2**63 + 1])),
                pick(["0.25", ".5", "2.", "0.1", "1e-3", "2.5E+1", "0.50000", "1.5707963"]),
                repr(size),
                f"{size:.{pick([3, 4, 6, 10, 45])}f}",
                repr(size * 10 ** -pick([3, 5, 17, 30])),
            ]
        )

    def expression(self, names, depth=2):
        roll = self.random.random()
        if not depth or roll < 0.35:
            return self.random.choice(names) if names and self.random.random() < 0.5 else self.number()
        inner = self.expression(names, depth - 1)
        if roll < 0.45:
            return f"-{inner}"
        if roll < 0.55:
            return f"({inner})"
        if roll < 0.58:
            return f"{self.random.choice(['sin', 'cos'])}({inner})"
        if roll < 0.61:
            return f"{self.number()}{'^' if self.version == 2 else '**'}{self.random.choice(['2', '-1', '0.5'])}"
        return f"{inner}{self.random.choice(['+', ' - ', '*', ' * ', '/'])}{self.expression(names, depth - 1)}"

    def call(self, qubits, names):
        pool = [name for name, (_, width) in self.gates.items() if width <= len(qubits)]
        own = [name for name in pool if name.startswith("g")]
        name = self.random.choice(own if own and self.random.random() < 0.4 else pool)
        (parameters, width), modifiers = self.gates[name], ""
        while self.version == 3 and self.random.random() < 0.3:
            modifier, added = self.random.choice([("inv", 0), ("ctrl", 1), ("negctrl", 1), ("negctrl(2)", 2)])
            if width + added <= len(qubits):
                modifiers, width = f"{modifier} @ {modifiers}", width + added
        angles = f"({', '.join(self.expression(names) for _ in range(parameters))})" if parameters else ""
        return f"{modifiers}{name}{angles} {','.join(self.random.sample(qubits, width))};"

    def definition(self, name):
        names, qubits = ["a", "b"][: self.random.randrange(3)], ["u", "v", "w"][: self.random.randint(1, 3)]
        body = [self.call(qubits, names) for _ in range(self.random.randrange(4))]
        if self.version == 3 and self.random.random() < 0.3:
            body.append(f"gphase({self.expression(names)});")
        self.gates[name] = len(names), len(qubits)
        return f"gate {name}({','.join(names)}) {','.join(qubits)} {{\n  {' '.join(body)}\n}}"

    def operation(self, depth=2):
        pick, roll = self.random.choice, self.random.random()
        if roll < 0.6 or not depth:
            return self.call(QUBITS, self.inputs)
        if roll < 0.68:
            return self.call(["q", "r", "s[0]"], self.inputs)
        if roll < 0.78:
            qubit, bit = pick([("q", "c"), (pick(QUBITS), "c[1]"), ("s", "d"), (pick(QUBITS), "d[0]")])
            return f"{bit} = measure {qubit};" if self.version == 3 and roll < 0.74 else f"measure {qubit} -> {bit};"
        if roll < 0.84:
            return pick(["reset q;", "reset r[1];", "barrier q, s[0];"])
        if self.version == 2:
            return f"if({pick(['c==5', 'c==0', 'd==1', 'c[2]==1', 'c==9', 'c!=2'])}) {self.operation(depth - 1)}"
        if roll < 0.92:
            return self.block(depth)
        test = pick(["c == 5", "d", "!c[1]", "c[2] == false", "d[0] && !c[0]", "c[0] || d[0]", "c == 2 && d == 1"])
        otherwise = f" else {self.operation(depth - 1)}" if self.random.random() < 0.4 else ""
        return f"if ({test}) {{\n{self.operation(depth - 1)}\n{self.operation(depth - 1)} }}{otherwise}"

    def block(self, depth):
        pick, head = self.random.choice, "for int i in "
        heads = ["box", "box [20ns]", "@twirl it\nbox", "", f"{head}[0:2]", f"{head}[1:-1:-1]", f"{head}{{1, 0}}"]
        head = pick([*heads, "for uint i in [0:2:3]", "for int[32] i in [0:1]", "while (c[0] ^ d)", "if (c > 2)"])
        body = [self.operation(depth - 1) for _ in range(pick([1, 4]))]
        if " i " in head and self.random.random() < 0.7:
            body.append(pick([f"rz({self.expression(['i'])}) q[i];", "cx q[i*i - i*i + 1], r[2 - i];", "x r[-i];"]))
        return head + " {\n" + "\n".join(body) + " }"

    def program(self):
        lines = [f"OPENQASM {self.version}.0;", *(f"input float[64] {name};" for name in self.inputs)]
        for kind, name, size in ("q", "q", 3), ("q", "r", 3), ("q", "s", 1), ("c", "c", 3), ("c", "d", 1):
            modern = f"{'qubit' if kind == 'q' else 'bit'}[{size}] {name};"
            lines.append(modern if self.version == 3 else f"{kind}reg {name}[{size}];")
        lines += [self.definition(name) for name in ("g0", "g1", "g2")[: self.random.randrange(4)]]
        lines += [self.operation() for _ in range(6)]
        return "".join(line + self.random.choice(["\n", "\n", " ", "\t// x;\n", " /* {\n */ "]) for line in lines)


def damaged(text, generator):
    """`text` with a few pieces dropped, repeated or replaced."""
    for _ in range(generator.choice([1, 1, 2, 4])):
        start = generator.randrange(len(text) + 1)
        end = start + generator.choice([0, 0, 1, 1, 3, 20, len(text)])
        text = text[:start] + generator.choice(["", text[start:end][:40] * 2, generator.choice(JUNK)]) + text[end:]
    return text


def read(text, scanning=True, **options):
    return read_qasm(Text("<text>", text.encode()), Builder("<text>", Options(**options)), scanning)


def contents(circuit):
    """Everything that must be identical, and then the slacks, which may differ by rounding."""
    literals = sorted(
        (*rest, size, slack) for size, slack, *rest in struct.iter_unpack(LITERAL_FORMAT, circuit.literals)
    )
    layouts = circuit.initial_layout, circuit.final_layout
    exact = circuit.qubit_registers, circuit.bit_registers, circuit.physical, layouts, list(circuit)
    return (*exact, [literal[:-1] for literal in literals]), [literal[-1] for literal in literals]


def gates_run(circuit, given):
    """The gates that act, and the bits at the end, when the bits start as the digits of `given`."""
    bits, ran = {k: given >> k & 1 for k in range(circuit.bit_count)}, []

    def holds(cube):
        return all(bits.get(bit, 0) == value for bit, value in cube)

    for gate in circuit:
        if holds(gate.condition) and gate.name == "store":
            bits[gate.detail.bit] = sum(map(holds, gate.detail.cubes)) % 2
        elif holds(gate.condition):
            ran.append(gate)
    return ran, bits
