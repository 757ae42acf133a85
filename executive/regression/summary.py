"""The statistics of one scenario's runs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np

from executive.regression.record import Record
from executive.regression.suspects import Suspect, find_suspects

_Z_95 = 1.959964


@dataclass(frozen=True)
class Percentiles:
    p50: float
    p95: float
    max: float


@dataclass(frozen=True)
class Summary:
    name: str
    passed: bool
    runs: int
    passed_runs: int
    success_rate: float
    """The fraction of runs that met `expect`."""
    interval: tuple[float, float]
    """Of the success rate, at 95% confidence."""
    min_success_rate: float
    outcomes: dict[str, int]
    peak_force: Percentiles | None
    sim_time: Percentiles | None
    suspects: list[Suspect]
    """The parameters that the failures share."""


def summarise(name: str, records: Iterable[Record], min_success_rate: float) -> Summary:
    """There must be at least one record."""
    outcomes: Counter[str] = Counter()
    parameters: dict[str, list[Any]] = defaultdict(list)
    failed, forces, times = [], [], []
    tolerable = True
    for record in records:
        outcomes[record.outcome] += 1
        failed.append(not record.passed)
        forces.append(record.peak_force)
        times.append(record.sim_time)
        tolerable &= record.tolerable
        for key, value in record.parameters.items():
            parameters[key].append(value)
    runs, passed_runs = len(failed), failed.count(False)
    return Summary(
        name=name,
        passed=tolerable and passed_runs / runs >= min_success_rate,
        runs=runs,
        passed_runs=passed_runs,
        success_rate=passed_runs / runs,
        interval=wilson_interval(passed_runs, runs),
        min_success_rate=min_success_rate,
        outcomes=dict(outcomes.most_common()),
        peak_force=_percentiles(forces),
        sim_time=_percentiles(times),
        suspects=find_suspects(parameters, failed),
    )


def wilson_interval(successes: int, runs: int) -> tuple[float, float]:
    """Wilson's score interval, which stays honest at 40 of 40. (scipy's costs a second to import.)"""
    centre = (successes + _Z_95**2 / 2) / (runs + _Z_95**2)
    half_width = _Z_95 * sqrt(successes * (runs - successes) / runs + _Z_95**2 / 4) / (runs + _Z_95**2)
    return round(max(0.0, centre - half_width), 6), round(min(1.0, centre + half_width), 6)


def _percentiles(values: list[float | None]) -> Percentiles | None:
    known = [value for value in values if value is not None]
    return Percentiles(*map(float, np.percentile(known, [50, 95, 100]))) if known else None
