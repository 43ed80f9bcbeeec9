"""Layouts that matching contacts one for one does not find."""

from random import Random

import pytest
from pairs import qasm

import qcheck


def bridged(a, b, via):
    return f"cx q[{a}], q[{via}]; cx q[{via}], q[{b}]; " * 2


def layers(wires, cnot):
    """Too entangled to simulate, and every pair of wires meets."""
    random, text = Random(0), ""
    for _ in range(2):
        text += "".join(f"ry({random.uniform(0, 3):.3f}) q[{wire}]; " for wire in wires)
        text += "".join(cnot(a, b) for place, a in enumerate(wires) for b in wires[place + 1 :])
    return text


def replays(original, candidate):
    result = qcheck.check(original, candidate, layout="infer", timeout=20)
    assert result
    return qcheck.check(original, candidate, initial_layout=result.initial_layout, final_layout=result.final_layout)


@pytest.mark.parametrize("hidden", ["", "h q[{0}]; h q[{0}]; "], ids=["plain", "disguised"])
def test_bridges_do_not_hide_the_layout(hidden):
    random, width = Random(1), 26
    wires = random.sample(range(width), width)

    def routed(a, b):
        if random.random() > 0.05:
            return f"cx q[{a}], q[{b}]; "
        via = random.choice([wire for wire in wires if wire not in (a, b)])
        return bridged(a, b, via).replace("; ", "; " + hidden.format(via), 1)

    original = qasm(width, layers(range(width), lambda a, b: f"cx q[{a}], q[{b}]; "))
    assert replays(original, qasm(width, layers(wires, routed)))


def test_another_design_of_one_function_is_placed_by_its_responses():
    width = 16
    wires = Random(2).sample(range(width), width)
    ladder = "".join(f"cx q[{k}], q[{k + 1}]; " for k in range(width - 1))
    fans = "".join(f"cx q[{wires[j]}], q[{wires[k]}]; " for k in reversed(range(width)) for j in range(k))
    assert replays(qasm(width, ladder), qasm(width, fans))


def test_a_wrong_guess_gets_no_diagrams_while_a_cheap_right_one_waits(monkeypatch):
    monkeypatch.setattr("qcheck.classical.decide.decide", lambda *_: pytest.fail("diagrams were built"))
    width = 24
    wires = Random(2).sample(range(width), width)

    def adder(wires, start=""):
        triples = [*zip(wires, wires[1:], wires[2:], strict=False)] * 2
        gates = "".join(f"cx q[{b}], q[{a}]; ccx q[{a}], q[{b}], q[{c}]; " for a, b, c in triples)
        ending = "".join(f"measure q[{wire}] -> m[{bit}]; " for bit, wire in enumerate(wires))
        return qasm(width, f"creg m[{width}]; {start}{gates}{ending}")

    result = qcheck.check(adder(range(width)), adder(wires, "ry(0.3) q[0]; ry(-0.3) q[0]; "), layout="infer")
    assert result and result.initial_layout == tuple(wires)
