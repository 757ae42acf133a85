"""The files that a test run writes, none of which may destroy anything but its own earlier version."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from executive.commands.streams import output_file, require_writable
from executive.regression.baseline import is_baseline, load_baseline, write_baseline
from executive.regression.exports import is_our_csv, is_our_junit, write_csv, write_junit
from executive.regression.report import Report
from skills.errors import InputError, Problem


@dataclass(frozen=True)
class Outputs:
    junit: Path | None
    csv: Path | None
    baseline: Path | None

    def require_harmless(self, inputs: Sequence[Path]) -> None:
        """Raises `InputError`. An option whose file was forgotten takes the next scenario for it."""
        taken = set()
        for option, path, is_ours in (
            ("--junit", self.junit, is_our_junit),
            ("--csv", self.csv, is_our_csv),
            ("--save-baseline", self.baseline, is_baseline),
        ):
            if path is None:
                continue
            require_writable(path, inputs)
            if _is_foreign(path, is_ours):
                cause = f"{option} would destroy this file, which is not an earlier output of that option"
                raise InputError(Problem(cause, "Name another file, or delete this one.", str(path)))
            if path.resolve() in taken and not path.is_char_device():
                raise InputError(Problem("Two options would write this file", "Name one each.", str(path)))
            taken.add(path.resolve())

    def write_reports(self, report: Report) -> None:
        for path, write in ((self.junit, write_junit), (self.csv, write_csv)):
            if path:
                with output_file(path) as file:
                    write(report, file)

    def save_baseline(self, report: Report) -> None:
        if self.baseline:
            earlier = load_baseline(self.baseline) if _has_content(self.baseline) else None
            with output_file(self.baseline) as file:
                write_baseline(report.records(), file, earlier)


def _is_foreign(path: Path, is_ours: Callable[[Path], bool]) -> bool:
    try:
        return _has_content(path) and not is_ours(path)
    except OSError:
        return True


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0
