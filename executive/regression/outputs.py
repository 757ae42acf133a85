"""The files that a test run writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from executive.regression.baseline import is_baseline, load_baseline, write_baseline
from executive.regression.exports import CSV, JUNIT, write_csv, write_junit
from executive.regression.report import Report
from skills.errors import InputError, Problem
from skills.files.output import Kind, Output

_BASELINE = Kind("a baseline", is_baseline)


@dataclass(frozen=True)
class Outputs:
    junit: Path | None
    csv: Path | None
    baseline: Path | None

    def require_harmless(self, inputs: Sequence[Path]) -> None:
        """Raises `InputError`. An option whose file was forgotten takes the next scenario for it."""
        taken = set()
        for path, kind in ((self.junit, JUNIT), (self.csv, CSV), (self.baseline, _BASELINE)):
            if path is None:
                continue
            Output(path, kind, inputs)
            if path.resolve() in taken and not path.is_char_device():
                raise InputError(Problem("Two options would write this file", "Name one each.", str(path)))
            taken.add(path.resolve())

    def write_reports(self, report: Report) -> None:
        for path, kind, write in ((self.junit, JUNIT, write_junit), (self.csv, CSV, write_csv)):
            if path:
                with Output(path, kind).text() as file:
                    write(report, file)

    def save_baseline(self, report: Report) -> None:
        if path := self.baseline:
            earlier = load_baseline(path) if path.is_file() and path.stat().st_size else None
            with Output(path, _BASELINE).text() as file:
                write_baseline(report.records(), file, earlier)
