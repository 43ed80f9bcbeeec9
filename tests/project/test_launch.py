"""The bundle of bytecode is used when it fits the sources, and never otherwise."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from command import BROKEN, OPTIMIZED, ORIGINAL, environment

import qcheck
from qcheck.launch import BUNDLE, write_bundle

DATE = 1_700_000_000
PHRASE = "match exactly"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    package = tmp_path_factory.mktemp("installed") / "qcheck"
    shutil.copytree(Path(qcheck.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    write_bundle(str(package))
    for path in package.rglob("*"):
        os.utime(path, (DATE, DATE))
    return package


@pytest.fixture
def package(installed, tmp_path):
    return shutil.copytree(installed, tmp_path / "qcheck")


def check(package, candidate=OPTIMIZED, *flags):
    command = [sys.executable, "-BPm", "qcheck", str(ORIGINAL), str(candidate), *flags]
    variables = environment(package.parent, PYTHONPATH=str(package.parent))
    done = subprocess.run(command, cwd=package.parent, env=variables, capture_output=True, text=True)
    assert not done.stderr
    return done.returncode, done.stdout


def reword(package, words, date):
    source = package / "report" / "text.py"
    assert PHRASE in source.read_text(encoding="utf-8")
    source.write_text(source.read_text(encoding="utf-8").replace(PHRASE, words), encoding="utf-8")
    os.utime(source, (date, date))


def test_the_bundle_stands_in_for_a_source_of_the_same_size_and_date(package):
    reword(package, PHRASE.upper(), DATE)
    assert PHRASE in check(package)[1]


@pytest.mark.parametrize(("words", "date"), [(PHRASE.upper(), DATE + 3), (PHRASE.upper(), DATE - 3), ("agree", DATE)])
def test_an_edited_source_wins(package, words, date):
    reword(package, words, date)
    assert words in check(package)[1]


@pytest.mark.parametrize("length", [None, 0, 100, 100_000])
def test_a_missing_or_cut_bundle_changes_nothing(package, length):
    expected = check(package, BROKEN)
    if length is None:
        (package / BUNDLE).unlink()
    else:
        os.truncate(package / BUNDLE, length)
        os.utime(package / BUNDLE, (DATE, DATE))
    assert expected[0] == 1
    assert check(package, BROKEN) == expected


def test_bundled_modules_find_the_files_beside_them(package):
    assert check(package, BROKEN, "--html", "page.html")[0] == 1
    style = next((package / "report").glob("*.css")).read_text(encoding="utf-8")
    assert style.strip() in (package.parent / "page.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not os.environ.get("QCHECK_TEST_INSTALL"), reason="only a wheel has a bundle")
def test_the_wheel_has_a_bundle():
    assert (Path(qcheck.__file__).parent / BUNDLE).is_file()
