import os
import re
from random import Random

import pytest

import qcheck
from qcheck.hunt.compilation import Compilation, Ending
from qcheck.hunt.draw import Drawer, traits_of
from qcheck.hunt.fuzzer import make_palette
from qcheck.hunt.kits import kit_named
from qcheck.hunt.refusals import Refusals
from qcheck.hunt.runs import FuzzPlan, run_fuzz
from qcheck.hunt.tally import Tally

KIT = kit_named("qasm")
# A kind of bug -> what a compiler that has it replaces, by what, and the features to draw.
BUGS = {
    "exchanged operands": (r"(?m)^cx (\S+),(\S+);\ncx \2,\1;", "", "qasm2"),
    "a wrong period": (r"crz\(2\*pi\)", "crz(0)", "qasm2"),
    "a lost exponent": (r"(\d)e-\d+", r"\1", "qasm2"),
    "an open control": ("negctrl", "ctrl", "open_controls"),
    "a lost condition": (r"if \(.*?\) (?=\w)", "", "qasm2,conditions"),
    "a lost reset": (r"(?m)^reset .*", "", "qasm2,resets"),
    "a symbol's sign": (r"\(-alpha", "(alpha", "qasm3,symbols"),
    "a wire of two digits": (r"(?m)^(h q\[1)\d\]", r"\1]", "qasm2"),
}


def with_bug(name):
    return lambda text: re.sub(*BUGS[name][:2], text)


@pytest.mark.parametrize("name", BUGS)
def test_each_kind_of_bug_is_found_and_shrunk(name):
    found = qcheck.fuzz(with_bug(name), sdk="qasm", gates="h,cx,crz", features=BUGS[name][2], jobs=1)
    assert qcheck.check(found.original, with_bug(name)(found.original)).verdict == "not_equivalent"
    assert len(re.findall(r"(?m)^(?!OPENQASM|include|qreg|creg|qubit|bit|input).*;", found.original)) <= 3


def test_the_seed_alone_chooses_the_find():
    def run(seed, jobs):
        plan = FuzzPlan(seed=seed, jobs=jobs, gates="h,cx,crz", features="qasm2")
        hunt = run_fuzz(with_bug("exchanged operands"), "qasm", plan, {}, lambda _: None)
        return hunt.counts, hunt.found.original

    assert run(1, jobs=1) == run(1, jobs=3) != run(2, jobs=1)


def test_every_gate_feature_and_width_is_drawn():
    palette = make_palette(KIT, None, None, None)
    drawn = {trait for seed in range(400) for trait in traits_of(Drawer(KIT, palette, Random(seed)).sketch())}
    assert drawn == set(palette.traits())


def test_only_what_is_allowed_is_drawn():
    palette = make_palette(KIT, ["H", "cx"], "qasm2, resets", 3)
    drawn = {trait for seed in range(100) for trait in traits_of(Drawer(KIT, palette, Random(seed)).sketch())}
    assert drawn == {"h", "cx", "resets", "OpenQASM 2", "width 2", "width 3", "width 1"}


def test_what_is_refused_stops_being_sent():
    refusals = Refusals(KIT, make_palette(KIT, "h,t,cx,ccx", "resets,barriers", [3, 4, 24]))
    refused, sent = {"ccx", "resets", "width 24"}, []
    for seed in range(200):
        sent.append(traits_of(refusals.draw(Random(seed))))
        refusals.learn(sent[-1], not sent[-1] & refused)
    assert refusals.dropped == refused and not refused & set().union(*sent[-80:])


def test_crashes_and_garbage_are_counted_apart_and_are_never_finds():
    def compile(text):
        if "\nt " in text:
            os._exit(9)
        return "no circuit" if "\ns " in text else text.replace("\ntdg q[0];\ntdg q[0];\ntdg q[0];", "")

    plan = FuzzPlan(jobs=1, gates="t,s,tdg,h", features="qasm2", qubits=2)
    run = run_fuzz(compile, "qasm", plan, {}, lambda _: None)
    assert run.counts["crashed"] and run.counts["unreadable"] and run.counts["miscompiled"] == 1
    assert "exit status 9" in run.summary and run.found.original.count("tdg") == 3


def test_an_undecided_pair_is_shown_with_its_gates():
    tally, sketch = Tally(), Drawer(KIT, make_palette(KIT, "cx", [], 2), Random(0)).sketch()
    tally.add(sketch, Compilation(Ending.UNDECIDED), frozenset())
    assert (tally.counts()["undecided"], tally.counts()["miscompiled"]) == (1, 0)
    assert "1 undecided: no proof either way (the shortest such circuit has cx)" in str(tally)


def test_the_options_of_the_check_hold():
    def compile(text):
        return re.sub(r"(?m)^t (\S+);", r"t \1; rz(0.0001) \1;", text.replace("tdg", "t"))

    settings = {"sdk": "qasm", "gates": "t,tdg", "features": ["qasm2"], "jobs": 1, "seed": 0}
    assert qcheck.fuzz(compile, **settings | {"gates": "t"}).result.distance_bound[1] < 0.01
    assert "tdg" in qcheck.fuzz(compile, tolerance=0.05, **settings).original


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"sdk": "quil"}, "sdk cannot be"),
        ({"gates": ["hh"]}, "no gate 'hh'"),
        ({"features": "noise"}, "no feature 'noise'"),
        ({"gates": "ccx", "qubits": 2}, "none of the gates fits"),
        ({"qubits": 0}, "qubits cannot be"),
        ({"seconds": -1}, "seconds cannot be"),
        ({"jobs": 0}, "jobs cannot be"),
        ({"gates": "h", "jobs": 1}, "nothing was tested"),
    ],
)
def test_bad_input(settings, words):
    with pytest.raises(qcheck.InputError, match=words):
        qcheck.fuzz(lambda text: 1 / 0, **{"sdk": "qasm"} | settings)
