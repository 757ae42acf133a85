"""The pytest tests that a scenario file stands for."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from executive.regression.cases import Case, Series
from executive.regression.plan import check_series
from executive.regression.record import Record
from executive.regression.summary import summarise
from executive.regression.worker import simulate
from executive.running.plugins import node_registry
from executive.scenario.check import ScenarioChecker
from skills.errors import InputError


class ScenarioFile(pytest.File):
    """A test for each run; but a sweep that allows some runs to fail is one test."""

    def collect(self) -> Iterator[pytest.Item]:
        plugins = tuple(self.config.getini("unlatch_plugins"))
        try:
            series = Series.load(self.path)
            check_series(series, ScenarioChecker(node_registry(plugins)))
        except InputError as error:
            raise self.CollectError(str(error)) from error
        rate, cases = series.sweep.min_success_rate, list(series.cases())
        groups = {series.name: cases} if rate < 1 else {case.name: [case] for case in cases}
        for name, group in groups.items():
            yield ScenarioTest.from_parent(self, name=name, cases=group, rate=rate, plugins=plugins)


class ScenarioTest(pytest.Item):
    def __init__(self, *, cases: list[Case], rate: float, plugins: tuple[Path, ...], **node: Any) -> None:
        super().__init__(**node)
        self._cases, self._rate, self._plugins = cases, rate, plugins

    def runtest(self) -> None:
        records = [self._run(case) for case in self._cases]
        summary = summarise(self.name, records, self._rate)
        if not summary.passed:
            lines = [f"{summary.passed_runs} of {summary.runs} runs passed."] if summary.runs > 1 else []
            for record in records:
                if not record.passed:
                    lines += [record.name, *(f"  {line}" for line in record.explanation())]
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name

    def _run(self, case: Case) -> Record:
        attempt = simulate(case.scenario, self._plugins)
        if attempt.result and attempt.result["reason"] == "interrupted":
            raise KeyboardInterrupt  # The run took the Ctrl-C to stop the robot; it was meant for pytest too.
        return Record.of(case, attempt, self._plugins)
