import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from command import AWKWARD, BROKEN, ORIGINAL
from junitparser import Error, Failure, JUnitXml

import qcheck
from qcheck.campaign.records import Case
from qcheck.errors import InputError
from qcheck.report import github, junit, markdown, page
from qcheck.report.document import of_batch, of_check, of_mutation
from qcheck.report.drawing import draw
from qcheck.result import DrawnGate, Fault, Result

HOSTILE = "</pre><script>alert(1)</script> ``` ##[error]x \0\udcff\n::error::forged"


def case(name, verdict, seconds=0.0):
    if verdict == "error":
        return Case(name=name, original="a", candidate=name, error=InputError("no good", HOSTILE, name, 7))
    gates = (DrawnGate(HOSTILE, (0,), (1,), 3, True),)
    fault = Fault(file=name, line_start=3, line_end=5, qubits=(0, 1), statements=((3, HOSTILE),), gates=gates)
    fields = {"faults": () if verdict == "equivalent" else (fault,), "notes": (HOSTILE,), "seconds": seconds}
    return Case(
        name=name, original="a", candidate=name, result=Result(verdict=verdict, original="a", candidate=name, **fields)
    )


MIXED = [case(AWKWARD, "not_equivalent", 10), case("fine", "equivalent", 9), case("::open", "undecided", 0.5)]
MIXED.append(case(HOSTILE, "error"))


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def count(self, name):
        return sum(tag == name for tag, _ in self.tags)


def test_a_junit_reader_sees_each_verdict():
    (suite,) = JUnitXml.fromstring(junit.render(of_batch(MIXED)).encode())
    cases = list(suite)
    assert [[type(part) for part in one.result] for one in cases] == [[Failure], [], [Error], [Error]]
    assert (suite.tests, suite.failures, suite.errors, suite.skipped) == (4, 1, 2, 0)
    assert cases[0].name == AWKWARD and all(part.message and part.text for one in cases for part in one.result)


def test_junit_names_each_mutant_once():
    mutation = qcheck.assert_mutants_killed(ORIGINAL, mutants="all")
    cases = [one for suite in JUnitXml.fromstring(junit.render(of_mutation(mutation)).encode()) for one in suite]
    assert len({(one.classname, one.name) for one in cases}) == len(cases) == len(mutation.mutants) + 2


def test_annotations_are_escaped_and_none_can_be_forged(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path.parent))
    lines = github.render(of_batch(MIXED)).splitlines()
    commands = [line for line in lines if line.lstrip().startswith("::") or "##[" in line]
    assert commands == lines[:3]
    properties = dict(part.split("=", 1) for part in re.match("::error (.*?)::", lines[0])[1].split(","))
    assert unquote(properties["file"]) == f"{tmp_path.name}/{AWKWARD}"
    assert (properties["line"], properties["endLine"]) == ("3", "5")


def test_github_s_limits_are_kept():
    many = of_batch([case(f"{number}{'x' * 900}", "not_equivalent") for number in range(1500)])
    assert sum(line.startswith("::error ") for line in github.render(many).splitlines()) == 10
    assert len(unquote(github.annotation("error", "t", "%" * 9000).split("::")[2])) == 4096
    summary = markdown.render(many)
    assert len(summary.encode()) < 2**20 and "Left out for size" in summary


def test_markdown_keeps_text_as_text():
    text = markdown.render(of_batch(MIXED))
    outside = re.sub(r"(?ms)^(`{3,})text\n.*?^\1$", "", text)
    assert not re.search(r"[<`]|(?<!\\)[$\[]", outside)
    rows = [line for line in outside.splitlines() if line.startswith("|")]
    assert [row.count("|") for row in rows] == [5] * 6 and AWKWARD in Page(outside.replace("\\", "")).text


def test_the_page_is_self_contained_and_keeps_text_as_text():
    parsed = Page(page.render(of_batch(MIXED)))
    assert (parsed.count("script"), parsed.count("i"), parsed.count("tr")) == (1, 0, 5)
    assert all("src" not in found and found.get("href", "#")[0] == "#" for _, found in parsed.tags)
    assert AWKWARD in parsed.text


def test_the_page_draws_both_sides_of_a_real_fault():
    parsed = Page(page.render(of_check(qcheck.check(ORIGINAL, BROKEN))))
    assert parsed.count("svg") == 2 and ("g", {"class": "gate inside"}) in parsed.tags
    assert "rz(pi/8)" in parsed.text


def test_many_bystanding_wires_share_a_row():
    gates = tuple(DrawnGate("x", (30,), (wire,), wire, True) for wire in range(20))
    parsed = Page(draw(Fault(file="a", line_start=1, line_end=20, qubits=(7, 30), gates=gates)))
    classes = [found["class"] for tag, found in parsed.tags if tag == "g"]
    assert classes == ["wire", "wire", "wire other", *["gate inside"] * 20]


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on PATH")
def test_the_table_sorts_in_a_browser(tmp_path):
    (tmp_path / "page.html").write_text(page.render(of_batch(MIXED)), encoding="utf-8")
    (tmp_path / "driver.html").write_text("""<body><iframe src="page.html" onload="
        const table = this.contentDocument.getElementById('results');
        const sorted = () => {
            table.tHead.rows[0].cells[3].firstChild.click();
            return [...table.tBodies[0].rows].map(row => Number(row.cells[3].textContent)).join();
        };
        document.body.textContent = sorted() + ' then ' + sorted();"></iframe>""")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path}/profile", (tmp_path / "driver.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert "0,0.5,9,10 then 10,9,0.5,0" in shown


# What Jenkins's xUnit plugin takes (its junit-10.xsd), of the elements that qcheck writes:
# the attributes that each needs, those that it may have, and its children.
JENKINS = {
    "testsuites": ("", "name time tests failures errors", "testsuite"),
    "testsuite": ("name tests failures errors", "time skipped", "testcase"),
    "testcase": ("name", "time classname", "failure error system-out"),
    "failure": ("", "type message", ""),
    "error": ("", "type message", ""),
    "system-out": ("", "", ""),
}


def test_junit_keeps_to_what_jenkins_takes():
    report = of_batch(MIXED)
    report = report._replace(items=[item._replace(seconds=1e-6) for item in report.items])
    elements = list(ElementTree.fromstring(junit.render(report).encode()).iter())
    assert {element.tag for element in elements} == set(JENKINS)
    for element in elements:
        needed, allowed, children = (set(words.split()) for words in JENKINS[element.tag])
        assert needed <= set(element.attrib) <= needed | allowed and {child.tag for child in element} <= children
        assert element.tag == "testcase" or re.fullmatch(r"\d+(\.\d{1,3})?", element.get("time", "0"))
