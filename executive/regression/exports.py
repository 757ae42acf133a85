"""A test run's results as JSON, CSV and JUnit XML, written a record at a time."""

import csv
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any, TextIO
from xml.etree.ElementTree import Element, SubElement, tostring
from xml.sax.saxutils import quoteattr

from executive.commands.streams import printable
from executive.regression.record import Record
from executive.regression.report import Report
from skills.files.output import Kind

REPORT_VERSION = 1
_JUNIT_HEAD = '<?xml version="1.0" encoding="utf-8"?>\n<testsuites name="unlatch">\n'
JUNIT = Kind.marked("a JUnit report", rb'\A<\?xml[^>]*>\s*<testsuites name="unlatch"')
# A test that was interrupted at once has no columns.
CSV = Kind.marked("a table of runs", rb"\A(\xef\xbb\xbf)?(name,scenario,seed,passed,outcome,|\r\n\Z)")
_FORMULA_STARTS = ("=", "+", "-", "@")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_json(report: Report, file: TextIO) -> None:
    head = {
        "version": REPORT_VERSION,
        "passed": report.passed,
        "interrupted": report.interrupted,
        "scenarios": [asdict(summary) for summary in report.summaries],
    }
    file.write(json.dumps(head).removesuffix("}") + ', "runs": [')
    for index, record in enumerate(report.records()):
        file.write(f"{',' if index else ''}\n{json.dumps(record.to_json())}")
    file.write("\n]}\n")


def write_csv(report: Report, file: TextIO) -> None:
    columns = {column: None for record in report.records() for column in _row(record)}
    file.write("\ufeff")  # Without the mark, Excel reads accents in a Windows code page.
    writer = csv.DictWriter(file, [str(_inert(column)) for column in columns])
    writer.writeheader()
    for record in report.records():
        writer.writerow({_inert(column): _inert(value) for column, value in _row(record).items()})


def write_junit(report: Report, file: TextIO) -> None:
    """A failed run that its sweep's `min_success_rate` allows is marked as skipped."""
    file.write(_JUNIT_HEAD)
    for section in report.sections:
        summary = section.summary
        errors = summary.outcomes.get("error", 0)
        failed = summary.runs - summary.passed_runs - errors
        counts = {"tests": summary.runs, "errors": errors, "failures": 0, "skipped": 0}
        counts["skipped" if summary.passed else "failures"] = failed
        attributes = " ".join(f'{name}="{count}"' for name, count in counts.items())
        attributes += f' time="{sum(map(_wall_time, section.records())):.3f}"'
        file.write(_legal_xml(f"<testsuite name={quoteattr(summary.name)} {attributes}>\n"))
        for record in section.records():
            file.write(_legal_xml(tostring(_testcase(record, summary.passed), encoding="unicode")) + "\n")
        file.write("</testsuite>\n")
    file.write("</testsuites>\n")


def _wall_time(record: Record) -> float:
    return round(record.result["wall_time"], 3) if record.result else 0.0


def _testcase(record: Record, excused: bool) -> Element:
    case = Element("testcase", classname=record.scenario, name=record.name, time=f"{_wall_time(record):.3f}")
    if not record.passed:
        tag = "skipped" if excused else "failure" if record.result else "error"
        SubElement(case, tag, message=str(record.failures[0])).text = "\n".join(record.explanation())
    if record.steps:
        SubElement(case, "system-out").text = "\n".join(record.steps)
    return case


def _legal_xml(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def _row(record: Record) -> dict[str, Any]:
    result = record.result or {}
    figures = {key: value for key, value in result.items() if key not in ("version", "scenario", "steps")}
    steps = {str(index): step for index, step in enumerate(result["steps"])} if record.steps else {}
    return {
        "name": record.name,
        "scenario": record.scenario,
        "seed": record.seed,
        "passed": record.passed,
        "outcome": record.outcome,
        "failures": "; ".join(map(str, record.failures)),
        **dict(_flattened(figures)),
        **dict(_flattened(record.parameters, "sweep.")),
        "reproduce": record.reproduce,
        **dict(_flattened(steps, "steps.")),
    }


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            yield prefix + key, json.dumps(value, ensure_ascii=False)
        elif value is not None or prefix:
            yield prefix + key, value


def _inert(value: Any) -> Any:
    """Text stays on one line, and gets an apostrophe if a spreadsheet would run it as a formula."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(_FORMULA_STARTS) + printable(value)
