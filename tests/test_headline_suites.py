"""A seeded sample of every suite behind a figure in the README. `make sweeps` runs them whole."""

import runpy
from pathlib import Path

import pytest
from scipy.stats import binom

from executive.regression.cases import Series
from executive.regression.record import Record
from executive.regression.worker import simulate
from executive.scenario.spec import SUITES_FOLDER

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
RUNS_OF_EACH_FILE = {
    "random_cabinets": 4,
    "room_doors": 3,
    "as_built": 2,
    "sight": 2,
    "errands": 1,
    "faults": 1,
}
RUNS_OF_EACH_ROBOT = 3  # a left door, a right door and a drawer


def excused(runs, rate):
    """Nine samples in ten have no more failures, if the suite meets its rate."""
    return binom.ppf(0.9, runs, 1 - rate)


@pytest.mark.parametrize(("suite", "runs"), RUNS_OF_EACH_FILE.items())
def test_a_sample_of_a_suite_meets_its_rate(suite, runs):
    files = [Series.load(path) for path in sorted((SUITES_FOLDER / suite).glob("*.yaml"))]
    cases = [case for series in files for case in series.sample(runs)]
    records = [Record.of(case, simulate(case.scenario, ())) for case in cases]
    failed = [record for record in records if not record.passed]
    report = "\n".join(line for record in failed for line in (record.name, *record.explanation()))
    rate = sum(series.sweep.min_success_rate for series in files) / len(files)
    assert records
    assert all(failure.tolerable for record in failed for failure in record.failures), report
    assert len(failed) <= excused(len(records), rate), report


def sample_of_robots(*names, task="cabinets", runs=RUNS_OF_EACH_ROBOT):
    trials = runpy.run_path(str(ROOT / "benchmarks/robots.py"))["trials"]
    files = [str(ROOT / f"examples/robots/{name}.yaml") for name in names]
    done = [trial for file in files for trial in trials(file, task, list(range(runs)), {})]
    report = "\n".join(map(str, done))
    for trial in done:
        assert not trial.is_false_verdict and not trial.truth.self_collisions, report
        assert trial.truth.peak_force <= 88, report
    return sum(not trial.succeeded for trial in done), len(done), report


def test_a_sample_of_stretchs_cabinets_meets_its_rate():
    failures, runs, report = sample_of_robots("stretch")
    assert failures <= excused(runs, 0.85), report


def test_a_sample_of_the_other_real_robots_cabinets_meets_its_rate(shared, monkeypatch):
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(shared / "robots"))
    failures, runs, report = sample_of_robots("pr2", "ridgeback_ur5e", "spot", "tidybot")
    assert failures <= excused(runs, 0.95), report


@pytest.mark.parametrize(("task", "rate"), [("passing", 0.85), ("passing_closers", 0.75)])
def test_a_sample_of_real_robots_room_doors_meets_its_rate(shared, monkeypatch, task, rate):
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(shared / "robots"))
    failures, runs, report = sample_of_robots(
        "ridgeback_ur5e", "spot", task=task, runs=2
    )  # pulled and pushed
    assert failures <= excused(runs, rate), report
