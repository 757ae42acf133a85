from dataclasses import replace

import numpy as np
import pytest

from skills.audit.claim import Claim
from skills.audit.scans import odometry_drift
from skills.robot.state import Scan
from skills.verdict import Outcome, Verdict

OPENED = Verdict(Outcome.OPENED, "stall", node="Stall")
STANDS = replace(OPENED, message="By the tool's path, the opening is sure to 0.01 m.")
ALONG = np.linspace(0, 0.5, 40)
CORNER = np.vstack([np.c_[np.full(40, 1.0), ALONG - 0.25], np.c_[1 + ALONG, np.full(40, 0.25)]])


def pull(task, start, end, force=5.0):
    for out in np.linspace(start, end, 200):
        tool = replace(task.state.tool, position=task.perceived.position - (out, 0, 0))
        task.observe(
            replace(task.state, time=task.state.time + 0.01, tool=tool, force=np.array([-force, 0, 0]))
        )


def let_go(task, still_felt=0.0):
    task.gripped = False
    pull(task, 0.5, 0.5, still_felt)


@pytest.fixture
def task(resting_task):
    """A drawer that has been pulled 2 cm past the minimum."""
    pull(resting_task, 0, 0)
    resting_task.take_hold(np.eye(3))
    pull(resting_task, 0, 0.32)
    return resting_task


def test_a_claim_with_nothing_against_it_stands(task):
    claim = Claim(task, OPENED)
    let_go(task)
    assert claim.reviewed() == STANDS


def test_a_force_that_stays_after_letting_go_was_the_sensors_own(task):
    claim = Claim(task, OPENED)
    let_go(task, still_felt=5)
    verdict = claim.reviewed()
    assert (verdict.outcome, verdict.reason, verdict.node) == (Outcome.FAULT, "force_offset", "Stall")


def test_a_drawer_that_went_back_is_not_open(task):
    claim = Claim(task, OPENED)
    pull(task, 0.32, 0.25)
    let_go(task)
    assert claim.reviewed().reason == "moved_back"


@pytest.mark.parametrize(("drift", "reason"), [(-0.01, "stall"), (-0.06, "odometry_drift"), (0.06, "stall")])
def test_drift_counts_if_it_could_explain_the_margin(task, drift, reason):
    task.closed_scan = Scan(0, CORNER)
    task.state = replace(task.state, scan=Scan(5, CORNER + np.array([drift, 0])))
    claim = Claim(task, OPENED)
    let_go(task)
    assert claim.reviewed().reason == reason


def test_a_front_that_the_scanner_sees_move_is_not_drift(resting_task):
    task, resting_task.goal = resting_task, replace(resting_task.goal, min_travel=0.12)
    pull(task, 0, 0)
    task.take_hold(np.eye(3))
    pull(task, 0, 0.15)
    task.closed_scan = Scan(0, CORNER)
    task.state = replace(task.state, scan=Scan(5, CORNER - np.array([0.15, 0])))
    claim = Claim(task, OPENED)
    let_go(task)
    assert task.is_open_enough and claim.reviewed() == STANDS


def test_drift_is_measured_on_things_that_stand_still():
    noisy = CORNER + np.array([0.08, -0.05]) + np.random.default_rng(0).normal(0, 0.005, CORNER.shape)
    drift = odometry_drift(Scan(0, CORNER), Scan(1, noisy), np.array([1.0, 0, 1]))
    assert drift == pytest.approx([0.08, -0.05, 0], abs=0.01)
