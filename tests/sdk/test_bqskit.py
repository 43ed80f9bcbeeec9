import pytest

import qcheck

bqskit = pytest.importorskip("bqskit")
TEXT = """OPENQASM 2.0; include "qelib1.inc"; gate g(a) x,y { rx(a) y; cx y,x; } qreg q[3]; creg c[2];
h q[0]; g(0.3) q[0],q[2]; reset q[1]; barrier q[0],q[1]; measure q[2] -> c[0]; measure q[0] -> c[1];"""


def loaded(text):
    return pytest.importorskip("bqskit.ir.lang.qasm2").OPENQASM2Language().decode(text)


def test_a_loaded_file():
    assert qcheck.check(TEXT, loaded(TEXT)).verdict == "equivalent"
    assert qcheck.check(TEXT, loaded(TEXT.replace("0.3", "0.4"))).verdict == "not_equivalent"
    assert qcheck.check(TEXT, loaded(TEXT.replace("reset q[1];", ""))).verdict == "not_equivalent"
