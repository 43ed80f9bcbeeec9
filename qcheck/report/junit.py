"""JUnit XML. A refuted pair is a failure. An undecided one is an error, never a skip."""

from __future__ import annotations

from xml.etree.ElementTree import Element, tostring

from junit_xml import TestCase, TestSuite

from .document import Document
from .words import printable_lines


def render(document: Document) -> str:
    groups: dict[str, list[TestCase]] = {}
    for item in document.items:
        case = TestCase(item.name, f"qcheck.{item.group}", item.seconds)
        message = f"{item.label}: {item.summary}"
        if item.grade == "equivalent":
            case.stdout = item.body
        elif item.grade == "not_equivalent":
            case.add_failure_info(message, item.body, item.grade)
        else:
            case.add_error_info(message, item.body, item.grade)
        groups.setdefault(item.group, []).append(case)
    root = Element("testsuites")
    root.extend(TestSuite(f"qcheck.{group}", cases).build_xml_doc("utf-8") for group, cases in groups.items())
    # The schema that Jenkins uses has no `disabled`, and takes neither an exponent nor many decimals in a time.
    for suite in root:
        del suite.attrib["disabled"]
        suite.set("time", f"{float(suite.attrib['time']):.3f}")
    for count in "tests", "failures", "errors":
        root.set(count, str(sum(int(suite.attrib[count]) for suite in root)))
    root.set("time", f"{sum(item.seconds for item in document.items):.3f}")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{printable_lines(tostring(root, "unicode"))}\n'
