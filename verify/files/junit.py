"""Results as JUnit XML, which CI servers display."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from verify.report.text import visible

FAILURE, ERROR, SKIPPED = "failure", "error", "skipped"


class JunitCase(NamedTuple):
    group: str
    name: str
    outcome: str | None  # None for a pass
    message: str = ""
    details: Sequence[str] = ()


def junit_xml(suite: str, cases: Sequence[JunitCase]) -> bytes:
    """XML cannot hold control characters even when escaped, so `visible` spells them out."""
    outcomes = [case.outcome for case in cases]
    counts = {"tests": len(cases), "failures": outcomes.count(FAILURE), "errors": outcomes.count(ERROR)}
    totals = {name: str(number) for name, number in counts.items()}
    # Jenkins's schema allows `skipped` on a suite, but not on the root.
    root = ElementTree.Element("testsuites", totals)
    parent = ElementTree.SubElement(
        root, "testsuite", totals, name=visible(suite), skipped=str(outcomes.count(SKIPPED))
    )
    for case in cases:
        element = ElementTree.SubElement(parent, "testcase", classname=visible(case.group), name=visible(case.name))
        if case.outcome:
            finding = ElementTree.SubElement(element, case.outcome, message=visible(case.message))
            finding.text = "\n".join(map(visible, case.details))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
