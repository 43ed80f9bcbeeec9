"""Most machines have no CUDD at first, and must be told so where they will look."""

import os

from command import hard_pair, run, run_json, write

from qcheck.cli import main

WITHOUT = {"QCHECK_LIBCUDD": "nowhere.so"}


def test_the_version_says_where_cudd_is(tmp_path, capsys):
    assert main(["--version"]) == 0
    place = capsys.readouterr().out.splitlines()[1].removeprefix("CUDD: found at ")
    assert os.path.isfile(place) or place.endswith("the system's libraries")
    done = run(tmp_path, "--version", env=WITHOUT)
    assert done.returncode == 0 and "CUDD: not found. QCHECK_LIBCUDD is nowhere.so" in done.stdout


def test_what_wanted_cudd_says_so_first(tmp_path):
    done = run(tmp_path, *hard_pair(tmp_path), env=WITHOUT)
    assert done.returncode == 3 and "need CUDD" in done.stdout.splitlines()[1] and done.stdout.count("need CUDD") == 1
    done = run(tmp_path, "amplitude", "hard-a.qasm", "0" * 40, "--no-reduce", env=WITHOUT)
    assert done.returncode == 2 and "without CUDD" in done.stderr.splitlines()[0]


def test_what_wanted_cudd_is_not_resumed(tmp_path):
    original, candidate, *flags = hard_pair(tmp_path)
    write(tmp_path, {"m.toml": f'[[pair]]\noriginal = "{original}"\ncandidate = "{candidate}"'})
    for _ in range(2):
        code, report = run_json(tmp_path, "batch", "m.toml", "--resume", *flags, env=WITHOUT)
        assert code == 3 and not report["results"][0]["resumed"]
