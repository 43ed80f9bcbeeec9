import shutil

import pytest
from command import BROKEN, FAULT_LINE, OPTIMIZED, ORIGINAL, ROOT, hard_pair, write

MANIFEST = """version = 1
[[pair]]
name = "good"
original = "a.qasm"
candidate = "good.qasm"
[[pair]]
name = "bad"
original = "a.qasm"
candidate = "bad.qasm"
[[pair]]
name = "hard"
original = "hard-a.qasm"
candidate = "hard-b.qasm"
method = "sop"
no_reduce = true
timeout = 0.05
[[pair]]
name = "lax"
original = "a.qasm"
candidate = "good.qasm"
tolerance = 2
"""


@pytest.fixture(autouse=True)
def circuits(pytester):
    hard_pair(pytester.path)
    write(pytester.path, {"a.qasm": ORIGINAL, "good.qasm": OPTIMIZED, "bad.qasm": BROKEN})


def test_an_unrelated_run_imports_only_the_plugin(pytester, run_pytest):
    pytester.makepyprojecttoml("")
    pytester.makepyfile("""
        import sys
        def test_it():
            assert {name for name in sys.modules if name.startswith("qcheck")} == {"qcheck", "qcheck.pytest_plugin"}
    """)
    run_pytest().assert_outcomes(passed=1)


def test_the_failure_is_the_side_by_side_report(pytester, run_pytest):
    pytester.makepyfile("""
        from qcheck import assert_equivalent
        def test_good(qcheck): qcheck.assert_equivalent("a.qasm", "good.qasm")
        def test_fixture(qcheck): qcheck.assert_equivalent("a.qasm", "bad.qasm")
        def test_function(): assert_equivalent("a.qasm", "bad.qasm")
        def test_mutants(qcheck): qcheck.assert_mutants_killed("a.qasm", mutants=5, min_killed=1)
        def test_lax(qcheck): qcheck.assert_mutants_killed("a.qasm", mutants=5, min_killed=1, tolerance=2)
    """)
    result = run_pytest()
    result.assert_outcomes(passed=2, failed=3)
    result.stdout.fnmatch_lines(["E*NOT EQUIVALENT*", f"E*{FAULT_LINE} | rz*"] * 2 + ["E*0 of 5 mutants killed*"])
    result.stdout.no_fnmatch_line("*api.py*")


def test_limits_come_from_the_ini_file_then_options_markers_and_keywords(pytester, run_pytest):
    pytester.makeini("[pytest]\nqcheck_timeout = 7\nqcheck_memory_limit = 300")
    pytester.makepyfile("""
        import pytest, qcheck.checking as pair
        @pytest.fixture(autouse=True)
        def spy(monkeypatch):
            monkeypatch.setattr(pair, "check_sources", lambda a, b, options: (options.timeout, options.memory_limit))
        def test_settings(qcheck): assert qcheck.check("", "") == (7, 200)
        @pytest.mark.qcheck(timeout=9, memory_limit=100)
        def test_marked(qcheck): assert qcheck.check("", "", memory_limit=50) == (9, 50)
    """)
    run_pytest("--qcheck-memory-limit=200", "--strict-markers").assert_outcomes(passed=2)
    refused = run_pytest("--qcheck-timeout=soon")
    assert refused.ret == pytest.ExitCode.USAGE_ERROR
    refused.stderr.fnmatch_lines(["*timeout cannot be 'soon'*"])


def test_undecided_fails_unless_allowed(pytester, run_pytest):
    pytester.makepyfile("""
        def test_hard(qcheck): qcheck.assert_equivalent("hard-a.qasm", "hard-b.qasm", method="sop", no_reduce=True)
    """)
    run_pytest("--qcheck-timeout=0.05").assert_outcomes(failed=1)
    pytester.makepyprojecttoml("[tool.pytest.ini_options]\nqcheck_timeout = 0.05\nqcheck_allow_undecided = true")
    run_pytest().assert_outcomes(passed=1, warnings=1)


def test_a_manifest_s_pairs_are_tests(pytester, run_pytest):
    write(pytester.path, {"qcheck.toml": MANIFEST, "other.toml": "not = 'ours'"})
    result = run_pytest("-v")
    verdicts = {"good": "PASSED", "bad": "FAILED", "hard": "FAILED", "lax": "PASSED"}
    result.stdout.fnmatch_lines([f"qcheck.toml::{name} {word}*" for name, word in verdicts.items()])
    result.stdout.fnmatch_lines([f"*{FAULT_LINE} | rz*", "UNDECIDED*"])
    demanding = run_pytest("-n", "2", "--qcheck-allow-undecided", "--qcheck-mutants=4", "--qcheck-min-killed=1")
    demanding.assert_outcomes(passed=2, failed=2)
    demanding.stdout.fnmatch_lines(["FAILED qcheck.toml::lax*"])


def test_a_bad_manifest_is_a_collection_error(pytester, run_pytest):
    write(pytester.path, {"my.qcheck.toml": MANIFEST + "tolerence = 1"})
    result = run_pytest()
    result.assert_outcomes(errors=1)
    result.stdout.fnmatch_lines(["*my.qcheck.toml:17:1: unknown key 'tolerence'"])


def test_the_example_passes_and_its_buggy_variant_is_caught(pytester, run_pytest, monkeypatch):
    shutil.copytree(ROOT / "examples/transpiler", pytester.path / "transpiler")
    run_pytest("transpiler").assert_outcomes(passed=6)
    monkeypatch.setenv("MERGE_RZ", "buggy")
    result = run_pytest("transpiler")
    result.assert_outcomes(passed=4, failed=2)
    result.stdout.fnmatch_lines(["E*NOT EQUIVALENT*", "FAILED*test_it_keeps_the_meaning?ising?*"])
