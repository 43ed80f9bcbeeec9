import pytest

from qcheck import InputError
from qcheck.watch.allowances import parse_rule

SUITE = """
import sys, unittest
import pytest

def run(name, angle=1.0):
    from pytket import Circuit, passes
    passes.CustomPass(lambda circuit: circuit.Rz(angle, 0), name).apply(Circuit(1).H(0))

@pytest.fixture
def compiled():
    run("InFixture")

def test_sound():
    assert "pytket" not in sys.modules
    run("Sound", 2.0)
    assert not {"qiskit", "cirq"} & sys.modules.keys()

def test_broken():
    try:
        run("Flip")
    except BaseException:
        pass

def test_fixture(compiled): pass

def test_own_failure():
    run("Flip")
    assert 1 == 2

@pytest.mark.xfail(strict=True)
def test_known(): run("Flip")

@pytest.mark.qcheck_watch_except("Flip")
def test_exempt(): run("Flip")

@pytest.mark.qcheck_watch_except(tolerance=0.1)
def test_loosened(): run("Nudge", 0.01)

def test_by_ini(): run("Approximate1", 0.001)

@pytest.mark.qcheck_watch_except(timeout=1e-9)
def test_undecided(): run("Slow")

@pytest.mark.qcheck_watch_except(tolerence=1)
def test_misspelt(): pass

class TestOldStyle(unittest.TestCase):
    def test_broken(self): run("Flip")
"""


@pytest.mark.parametrize("workers", [(), ("-n", "1")])
def test_a_broken_pass_fails_its_test(pytester, run_pytest, workers):
    pytester.makeini("[pytest]\nqcheck_watch_except =\n  Approx* tolerance=0.01  # by design")
    pytester.makepyfile(test_suite=SUITE)
    result = run_pytest("--qcheck-watch", "--strict-markers", *workers)
    result.assert_outcomes(passed=5, failed=4, errors=1, xfailed=1)
    result.stdout.fnmatch_lines(
        [
            "in the marker qcheck_watch_except, unknown option 'tolerence'",
            "*_ test_broken _*",
            "qcheck: the pass Flip broke a circuit.",
            "NOT EQUIVALENT  <before Flip> and <after Flip> differ by 1.4*",
            "qcheck: the pass InFixture broke a circuit.",
            "E*assert 1 == 2",
            "qcheck: the pass Flip broke a circuit.",
            "10 pass runs: 3 proved, 1 exempt, 1 undecided, 5 broken",
            "  broken     Flip, 4 runs, as in test_suite.py::test_broken",
            "  undecided  Slow, 1 run, *",
        ]
    )


def test_a_pass_that_runs_on_import_fails_the_module_s_first_test(pytester, run_pytest):
    source = SUITE.partition("@pytest")[0] + "run('Early')\ndef test_first(): pass\ndef test_second(): pass"
    pytester.makepyfile(test_a="def test_elsewhere(): pass", test_b=source)
    result = run_pytest("--qcheck-watch")
    result.assert_outcomes(passed=2, failed=1)
    result.stdout.fnmatch_lines(["  broken     Early, 1 run, as in test_b.py::test_first"])


def test_nothing_is_loaded_when_it_is_off(pytester, run_pytest):
    pytester.makeini("[pytest]\nqcheck_watch_except = Flip")
    check = "assert [m for m in sys.modules if m.startswith('qcheck.')] == ['qcheck.pytest_plugin']"
    pytester.makepyfile(f"import sys, pytest\n@pytest.mark.qcheck_watch_except\ndef test_it(): {check}")
    run_pytest("--strict-markers", "--strict-config").assert_outcomes(passed=1)


@pytest.mark.parametrize("line", ["tolerance=1", "A tolerance", "A tolerance=x", "A 'b", "A --exact", "A speed=1"])
def test_a_bad_rule_is_refused(line):
    with pytest.raises(InputError):
        parse_rule(line)


@pytest.mark.parametrize("table", ["tool.pytest.ini_options", "tool.pytest"])
def test_a_setting_may_be_a_word_or_a_number(pytester, run_pytest, table):
    if table == "tool.pytest" and pytest.version_tuple < (9,):
        pytest.skip("native TOML came with pytest 9")
    pytester.makepyprojecttoml(f'[{table}]\nqcheck_mutants = "all"\nqcheck_timeout = 30\nqcheck_min_killed = 0.5')
    circuit = "OPENQASM 2.0; qreg q[1]; h q[0]; t q[0];"
    mutants = f"qcheck.assert_mutants_killed({circuit!r}, operators='missing').mutants"
    pytester.makepyfile(f"def test_it(qcheck): assert len({mutants}) == 2")
    run_pytest().assert_outcomes(passed=1)
