from html.parser import HTMLParser
from pathlib import Path

from command import BROKEN, FAULT_LINE, ORIGINAL

import qcheck
from qcheck.result import DrawnGate, Fault, Result

MARKUP = '<img src=x onerror="go()">\n</style>'


class Cell(HTMLParser):
    def __init__(self, record):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(record._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def with_faults(count, name="b.qasm"):
    def fault(line):
        gates, statements = (DrawnGate(name, (), (0,), line, True),), ((line, name),)
        return Fault(file=name, line_start=line, line_end=line, qubits=(0,), statements=statements, gates=gates)

    faults = tuple(map(fault, range(1, count + 1)))
    return Result(verdict="not_equivalent", original="a.qasm", candidate=name, faults=faults, notes=(name,))


def test_a_result_is_one_line_and_a_drawing():
    result = qcheck.check(Path(ORIGINAL).read_text(), Path(BROKEN).read_text())
    assert repr(result).startswith("<Result not_equivalent: <original> and <candidate> differ by ")
    assert repr(result).endswith(", in 1 place>") and len(repr(result)) < 120
    assert f"{FAULT_LINE} | rz" in str(result)
    assert Cell(result).tags.count("svg") == 2 and "NOT EQUIVALENT" in Cell(result).text


def test_a_mutation_is_one_line_and_prints_its_report():
    mutation = qcheck.assert_mutants_killed(ORIGINAL, mutants=3, operators="missing")
    assert repr(mutation) == "<Mutation equivalent: 3 of 3 mutants killed, 0 harmless, 0 undecided>"
    assert "PASSED  3 of 3" in str(mutation) and "3 of 3" in Cell(mutation).text


def test_users_text_stays_text():
    result = with_faults(2, MARKUP)
    assert "\n" not in repr(result)
    assert {"img", "script"}.isdisjoint(Cell(result).tags) and 'onerror="go()"' in Cell(result).text


def test_a_cell_s_styles_stay_inside_it():
    style = with_faults(1)._repr_html_().partition("</style>")[0].removeprefix("<style>")
    depths = [style[:end].count("{") - style[:end].count("}") for end in range(style.index("{") + 1, len(style) + 1)]
    assert style.startswith(".qcheck-report {") and depths.index(0) == len(depths) - 1


def test_a_long_report_leads_with_the_first_fault():
    assert str(with_faults(3)).count(" | b.qasm") == 3
    report = str(with_faults(16))
    assert report.count(" | b.qasm") == 1 and "Fault 1 of 16" in report and len(report.splitlines()) < 25
    assert "15 more places" in report and "  b.qasm, line 2, on qubit 0" in report and "and 7 more" in report
    assert Cell(with_faults(16)).tags.count("details") == 15 + 1


def test_an_undecided_pair_of_objects_points_to_the_pass_finder():
    assert "find_breaking_pass" in str(Result(verdict="undecided", original="<original>", candidate="<candidate>"))
    assert "find_breaking_pass" not in str(Result(verdict="undecided", original="a.qasm", candidate="b.qasm"))
