"""The figures of an earlier run, against which a later one must not get worse."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, TextIO

from pydantic import ValidationError

from executive.regression.judging import Mismatch, shown
from executive.regression.record import Record
from sim_backend.spec import Section
from skills.errors import InputError, Problem
from skills.files.text import read_text

BASELINE_VERSION = 1
NEGLIGIBLE_FORCE = 1.0
"""N; a rise of less is no regression, however small the baseline."""
NEGLIGIBLE_TIME = 0.1
"""s"""


class Figures(Section):
    passed: bool
    succeeded: bool
    outcome: str
    peak_force: float | None
    sim_time: float | None

    @classmethod
    def of(cls, record: Record) -> "Figures":
        return cls(
            passed=record.passed,
            succeeded=record.succeeded,
            outcome=record.outcome,
            peak_force=record.peak_force,
            sim_time=record.sim_time,
        )


class Baseline(Section):
    version: Literal[1]
    runs: dict[str, Figures]

    def regressions(self, record: Record, tolerance: float) -> Iterator[Mismatch]:
        """`tolerance` is the fraction by which force and time may rise."""
        before, now = self.runs.get(record.name), Figures.of(record)
        if before is None:
            return
        if before.succeeded and not now.succeeded:
            yield Mismatch("outcome", f"{before.outcome} as in the baseline", now.outcome, tolerable=False)
        elif before.passed and not now.passed:
            yield Mismatch("passed", "true as in the baseline", "false", tolerable=False)
        if now.succeeded != before.succeeded:
            return  # Opening a door takes more force and time than giving up on it did.
        for field, old, new, negligible, unit in (
            ("truth.peak_force", before.peak_force, now.peak_force, NEGLIGIBLE_FORCE, "N"),
            ("sim_time", before.sim_time, now.sim_time, NEGLIGIBLE_TIME, "s"),
        ):
            if (
                old is not None
                and new is not None
                and new > (limit := old + max(old * tolerance, negligible))
            ):
                expected = f"at most {shown(limit)} {unit} (baseline {shown(old)} {unit})"
                yield Mismatch(field, expected, f"{shown(new)} {unit}", tolerable=False)


def load_baseline(path: Path) -> Baseline:
    remedy = "Make one with --save-baseline."
    try:
        return Baseline.model_validate(json.loads(read_text(path)))
    except (json.JSONDecodeError, RecursionError) as error:
        cause = f"The baseline is not valid JSON: {getattr(error, 'msg', 'it is nested too deeply')}"
        raise InputError(Problem(cause, remedy, str(path), getattr(error, "lineno", None))) from error
    except ValidationError as error:
        first = error.errors()[0]
        detail = f"{'.'.join(map(str, first['loc']))}: {first['msg']}".lstrip(": ")
        cause = f"This is not a baseline of version {BASELINE_VERSION} ({detail})"
        raise InputError(Problem(cause, remedy, str(path))) from error


def is_baseline(path: Path) -> bool:
    try:
        load_baseline(path)
    except InputError:
        return False
    return True


def write_baseline(records: Iterable[Record], file: TextIO, earlier: Baseline | None = None) -> None:
    """A run a line, so that a change reads well in a diff. Runs that only `earlier` has are kept."""
    runs = (earlier.runs if earlier else {}) | {record.name: Figures.of(record) for record in records}
    file.write(f'{{"version": {BASELINE_VERSION}, "runs": {{')
    for index, (name, figures) in enumerate(runs.items()):
        file.write(f"{',' if index else ''}\n {json.dumps(name)}: {figures.model_dump_json()}")
    file.write("\n}}\n")
