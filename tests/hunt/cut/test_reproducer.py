import random
import re
import shlex

import pytest
from command import BROKEN, OPTIMIZED, ORIGINAL, qasm, write

from qcheck.cli import main


@pytest.fixture
def cut(tmp_path, monkeypatch, capsys):
    """Gives the two files' texts, once the command that the report names has refuted them."""
    monkeypatch.chdir(tmp_path)

    def run(original, candidate, *flags):
        write(tmp_path, {"a.qasm": original, "b.qasm": candidate})
        assert main(["a.qasm", "b.qasm", "--reproducer", "small", *flags]) == 1
        words = shlex.split(re.search(r"qcheck (small/.*)", capsys.readouterr().out)[1])
        assert main(words) == 1
        return [(tmp_path / name).read_text() for name in words[:2]]

    return run


def width(text):
    return sum(map(int, re.findall(r"(?:qreg \w+|qubit)\[(\d+)\]", text)))


def test_the_example_is_cut_to_the_faults_wires(cut):
    assert all(width(text) <= 2 and text.count(";") < 12 for text in cut(ORIGINAL, BROKEN))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "right, wrong, places",
    [("t {0};", "", (100, 300)), ("cx {0},{1};", "cx {1},{0};", (100, 300)), ("ccx {0},{1},{2};", "", (200,))],
)
def test_one_fault_is_cut_out_of_a_wide_pair(cut, right, wrong, places, seed):
    pick, forms = random.Random(seed), ("h {0};", "t {0};", "cx {0},{1};", "rz(0.3) {0};", "cz {0},{1};")
    sides = [], []
    for k in range(400):
        wires, form = [f"q[{wire}]" for wire in pick.sample(range(30), 3)], pick.choice(forms)
        rewritten = form.replace("cz {0},{1};", "h {1}; cx {0},{1}; h {1};")
        for side, text in zip(sides, (right, wrong) if k in places else (form, rewritten), strict=True):
            side.append(text.format(*wires))
    texts = cut(*(qasm(30, " ".join(side)) for side in sides))
    assert all(width(text) <= 3 and text.count(";") < 40 for text in texts)


def test_a_pair_that_cannot_be_cut_is_kept_whole_with_its_flags(cut):
    original, candidate = qasm(1, "x q[0]; y q[0];"), qasm(1, "y q[0]; x q[0];")
    assert cut(original, candidate, "--strict-phase") == [original, candidate]


def test_nothing_is_overwritten(cut, tmp_path):
    write(tmp_path, {"small/candidate.qasm": "mine"})
    cut(ORIGINAL, BROKEN)
    assert (tmp_path / "small/candidate.qasm").read_text() == "mine"


def test_a_passing_pair_writes_nothing(tmp_path):
    assert main([str(ORIGINAL), str(OPTIMIZED), "--reproducer", str(tmp_path / "small")]) == 0
    assert not (tmp_path / "small").exists()
