from random import Random

import pytest
from scipy.stats import binomtest

from executive.regression.judging import Mismatch
from executive.regression.record import Record
from executive.regression.summary import summarise, wilson_interval
from executive.regression.suspects import find_suspects


def record(force, *failures):
    result = {"outcome": "blocked" if failures else "opened", "sim_time": 9, "truth": {"peak_force": force}}
    return Record("run", "doors", 0, {}, failures, "", result)


@pytest.mark.parametrize(("successes", "runs"), [(40, 40), (95, 100), (0, 3)])
def test_the_interval_is_wilsons(successes, runs):
    expected = binomtest(successes, runs).proportion_ci(method="wilson")
    assert wilson_interval(successes, runs) == pytest.approx(tuple(expected), abs=1e-6)


def test_a_success_rate_excuses_ordinary_failures_only():
    good = [record(force) for force in range(19)]
    ordinary = [*good, record(100, Mismatch("outcome", "opened", "blocked"))]
    summary = summarise("doors", ordinary, 0.95)
    assert summary.passed and summary.outcomes == {"opened": 19, "blocked": 1}
    assert (summary.peak_force.p50, summary.peak_force.max) == (9.5, 100)
    assert not summarise("doors", ordinary, 0.96).passed
    assert not summarise("doors", [*good, record(1, Mismatch("", "", "", tolerable=False))], 0.5).passed


def test_failures_are_traced_to_the_parameters_that_cause_them_and_no_others():
    random = Random(1)
    parameters = {name: [random.random() for _ in range(200)] for name in ("width", "height", "friction")}
    parameters["tool"] = ["hook", "gripper"] * 100
    failed = [
        width > 0.8 and tool == "hook"
        for width, tool in zip(parameters["width"], parameters["tool"], strict=True)
    ]
    by_width, by_tool = find_suspects(parameters, failed)
    assert by_width.condition.startswith("width >= 0.8") and by_width.failures == sum(failed)
    assert by_tool.condition == "tool = hook"
    assert find_suspects(parameters, [random.random() < 0.1 for _ in range(200)]) == []
