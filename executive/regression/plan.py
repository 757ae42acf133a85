"""The cases of a test run, all checked before the first one starts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from executive.regression.cases import Case, Series
from executive.regression.discovery import find_scenarios
from executive.running.plugins import node_registry
from executive.scenario.check import ScenarioChecker
from skills.errors import InputError, Problem, warn

_MAX_PROBLEMS_PER_SWEEP = 10
_SAMPLE = 1000  # cases
_LONG_SWEEP = 10_000  # runs


@dataclass(frozen=True)
class Plan:
    series: list[tuple[Series, range]]
    """Each with the numbers of its cases."""
    keyword: str
    plugins: tuple[Path, ...]
    skipped: list[Path]

    @property
    def runs(self) -> int:
        return self.series[-1][1].stop

    @property
    def files(self) -> list[Path]:
        """The inputs, which no report may overwrite."""
        named = [path for series, _ in self.series for path in (series.document.path, Path(series.base.tree))]
        return [*named, *self.plugins]

    def cases(self) -> Iterator[tuple[int, Case]]:
        for series, numbers in self.series:
            yield from zip(numbers, series.cases(self.keyword), strict=True)


def plan_tests(
    sources: Sequence[str], pinned: Mapping[str, Any], keyword: str = "", plugins: Sequence[Path] = ()
) -> Plan:
    """Raises `InputError` with the problems of all the files, or if there is nothing to run."""
    found = find_scenarios(sources)
    checker = ScenarioChecker(node_registry(plugins))
    problems: list[Problem] = []
    loaded = []
    for path in found.scenarios:
        try:
            loaded.append(Series.load(path, pinned))
        except InputError as error:
            problems += error.problems
    numbered, total = [], 0
    for series in _uniquely_named(loaded):
        try:
            if runs := check_series(series, checker, keyword):
                numbered.append((series, range(total, total + runs)))
                total += runs
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*dict.fromkeys(problems))
    if not numbered:
        raise InputError(Problem(f"No scenario matches -k '{keyword}'", "Give a part of a run's name."))
    return Plan(numbered, keyword, tuple(plugins), found.skipped)


def check_series(series: Series, checker: ScenarioChecker, keyword: str = "", simulated: bool = True) -> int:
    """The number of cases checked, if all are valid. Raises `InputError`.

    All are checked if they are to be `simulated`, which takes far longer; else a long sweep is sampled.
    """
    if simulated and not keyword and series.sweep.runs >= _LONG_SWEEP:
        cause = f"The sweep has {series.sweep.runs:,} runs, and each is checked before the first starts"
        warn(series.document.problem(("sweep",), cause, "This may take minutes."))
    elif not simulated and series.variants > _SAMPLE:
        cause = f"Only {_SAMPLE:,} of the sweep's {series.variants:,} runs are checked"
        warn(series.document.problem(("sweep",), cause, "`unlatch test` checks all before it starts."))
    problems: dict[Problem, None] = {}
    runs = 0
    try:
        for case in series.cases(keyword) if simulated else series.sample(_SAMPLE):
            runs += 1
            problems |= dict.fromkeys(checker.problems(case.scenario, case.document))
            if simulated and not case.scenario.simulated:
                problems[case.document.problem((), "A test needs a 'mechanism' to simulate", "Add one.")] = (
                    None
                )
            if len(problems) > _MAX_PROBLEMS_PER_SWEEP:
                break
    except InputError as error:
        problems |= dict.fromkeys(error.problems)
    if problems:
        raise InputError(*problems)
    return runs


def _uniquely_named(loaded: list[Series]) -> list[Series]:
    """Baselines and reports go by name, so two files of one name are told apart by their paths."""
    uses = Counter(series.name for series in loaded)
    return [
        replace(series, name=f"{series.name} ({series.document.path})") if uses[series.name] > 1 else series
        for series in loaded
    ]
