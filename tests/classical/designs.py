"""Designs of arithmetic and of measurement-based gadgets, as lines of OpenQASM 3."""

import random


def gate(name, *wires):
    """A number is a wire of the register q."""
    return f"{name} " + ", ".join(f"q[{wire}]" if isinstance(wire, int) else wire for wire in wires) + ";"


def flip(*wires):
    return gate(f"ctrl({len(wires) - 1}) @ x", *wires)


def source(width, lines, spare=0, bits=0):
    """The first of the lines is line 2."""
    registers = f"qubit[{width}] q;" + f" qubit[{spare}] s;" * bool(spare) + f" bit[{bits}] m;" * bool(bits)
    return "\n".join([f'OPENQASM 3.0; include "stdgates.inc"; {registers}', *lines])


def increment(controls, counter):
    return [flip(*controls, *counter[:size]) for size in range(len(counter), 0, -1)]


def by_increments(n):
    """b += a, with a on wires 0 .. n - 1 and b on the next n."""
    return [line for k in range(n) for line in increment([k], range(n + k, 2 * n))]


def toffoli(a, b, c):
    ladder = [
        line
        for control, name in zip((b, a, b, a), ("tdg", "t") * 2, strict=True)
        for line in (gate("cx", control, c), gate(name, c))
    ]
    phases = [gate("t", a), gate("t", b), gate("cx", a, b), gate("tdg", b), gate("cx", a, b)]
    return [gate("h", c), *ladder, gate("h", c), *phases]


def by_ripple(n, and_gate=toffoli):
    """Majority gates up and back, with one clean ancilla."""
    steps = [(k - 1 if k else "s[0]", n + k, k) for k in range(n)]
    up = [line for c, b, a in steps for line in (gate("cx", a, b), gate("cx", a, c), *and_gate(c, b, a))]
    return up + [line for c, b, a in steps[::-1] for line in (*and_gate(c, b, a), gate("cx", a, c), gate("cx", c, b))]


def by_fourier(n, angle="pi / {}".format):
    def turns(first, k, sign):
        return [gate(f"cp({sign}{angle(2 ** (k - j))})", first + j, n + k) for j in range(k + (first == 0))]

    there = [line for k in reversed(range(n)) for line in (gate("h", n + k), *turns(n, k, ""))]
    back = [line for k in range(n) for line in (*turns(n, k, "-"), gate("h", n + k))]
    return there + [line for k in range(n) for line in turns(0, k, "")] + back


def multiplier(n, seed):
    """c += a * b, with the partial products in a random order."""
    products = [(i, j) for i in range(n) for j in range(n - i)]
    random.Random(seed).shuffle(products)
    return [line for i, j in products for line in increment([i, n + j], range(2 * n + i + j, 3 * n))]


def measured(wire, bit, *corrections):
    return [f"m[{bit}] = measure {wire};", *(f"if (m[{bit}]) {line}" for line in corrections), f"reset {wire};"]


def by_measured_carries(n):
    """Each carry is an AND into a clean ancilla, undone by measuring it. It takes n - 1 ancillas and bits."""
    up, down = [], []
    for k in range(n - 1):
        carry, mix = f"s[{k}]", [gate("cx", f"s[{k - 1}]", wire) for wire in (k, n + k, f"s[{k}]") if k]
        up += [*mix[:2], *toffoli(k, n + k, carry), *mix[2:]]
        undo = [gate("h", carry), *measured(carry, k, gate("cz", k, n + k))]
        down[:0] = [*mix[2:], *undo, *mix[:1], gate("cx", k, n + k)]
    return [*up, gate("cx", f"s[{n - 2}]", 2 * n - 1), gate("cx", n - 1, 2 * n - 1), *down]


def with_t_gates(width, count, seed, injected):
    """A random circuit that entangles all its wires. With `injected`, each T gate comes from a measured ancilla."""
    rng, lines = random.Random(seed), []
    for bit in range(count):
        a, b = rng.sample(range(width), 2)
        gadget = ["h s[0];", "t s[0];", gate("cx", b, "s[0]"), *measured("s[0]", bit, gate("s", b))]
        lines += [gate("h", a), gate("cx", a, b), *(gadget if injected else [gate("t", b)])]
    return lines
