"""The findings of `check` as JUnit XML, which CI servers display."""

from __future__ import annotations

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ie_nerve.batches.expected import Finding

_TAGS = {
    "mismatch": "failure",
    "error": "error",
    "timeout": "error",
    "memory": "error",
    "skipped": "skipped",
}


def junit_report(suite_name: str, findings: list[Finding]) -> bytes:
    """Names and messages must be printable, since XML has no way to write a control character."""
    tags = Counter(_TAGS.get(finding.verdict) for finding in findings)
    totals = {
        "tests": str(len(findings)),
        "failures": str(tags["failure"]),
        "errors": str(tags["error"]),
        "skipped": str(tags["skipped"]),
        "time": f"{sum(finding.seconds for finding in findings):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, name=suite_name)
    for file, verdict, message, seconds in findings:
        case = SubElement(suite, "testcase", classname=suite_name, name=file, time=f"{seconds:.3f}")
        if verdict == "skipped":
            SubElement(case, "skipped", message=message)
        elif verdict != "ok":
            SubElement(case, _TAGS[verdict], message=message, type=verdict).text = message
    indent(root)
    report: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return report + b"\n"
