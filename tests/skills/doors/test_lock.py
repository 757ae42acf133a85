from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from skills.belief.belief import Belief
from skills.belief.latch import Trial, Turn
from skills.doors.handle_drive import Spring
from skills.doors.lock import why_shut
from skills.priors import Priors
from skills.robot.geometry import Pose
from skills.robot.handle import Handle
from skills.task import Goal, Supervision

STOP, RIGID = Turn("stop", 4.0, 50, 0.7), Turn("rigid", 2.0, 53)


def verdict(
    turn, force=53.0, give=0.0, travel=0.0, is_searched=True, can_roll=True, ways=("pull", "push"), earlier=()
):
    lever = Handle("lever", np.zeros(3), np.array([1.0, 0, 0]), np.array([0, 1.0, 0]))
    belief, model = Belief(lever, Priors().door), SimpleNamespace(tool_kind="gripper", can_roll=can_roll)
    for each in (*earlier, turn):
        belief.note_turn(each, Pose(np.zeros(3), np.eye(3)))
        for way in ways:
            belief.latch.note_trial(Trial(way, force, belief.latch.held, travel), give)
    if is_searched:
        belief.latch.note_searched()
    task = SimpleNamespace(
        belief=belief, model=model, priors=Priors(), goal=Goal(), supervision=Supervision(80)
    )
    return why_shut(task)


def test_a_stop_and_two_trials_prove_a_lock():
    assert verdict(STOP).outcome == verdict(RIGID, force=71).outcome == "locked"
    assert verdict(STOP, ways=("pull",)) is None


@pytest.mark.parametrize(
    ("turn", "evidence", "reason"),
    [
        (Turn("stiff", 4.0, 50, 0.3), {}, "too_stiff"),
        (Turn("slip", 0.8), {}, "grip_slipped"),
        (Turn("rolled", 2.0, 53), {"force": 71}, "unsure"),
        (Turn("moved", 2.0), {"force": 71}, "unsure"),
        (Turn("rigid", 0.9, 53), {"force": 71}, "too_stiff"),
        (STOP, {"force": 30}, "unsure"),
        (STOP, {"give": 0.02}, "obstructed"),
        (RIGID, {}, "unsure"),
        (RIGID, {"force": 71, "is_searched": False}, "unsure"),
        (RIGID, {"force": 71, "can_roll": False}, "unsure"),
        (RIGID, {"force": 71, "travel": 0.015}, "unsure"),
    ],
)
def test_less_evidence_says_what_it_lacks(turn, evidence, reason):
    found = verdict(turn, **evidence)
    assert found.outcome != "locked" and found.reason == reason


def test_the_spring_is_told_from_the_rise_at_its_stop():
    spring = [(np.radians(angle), 1 + angle / 40) for angle in range(5, 41)]
    flex = [(np.radians(40 + angle), 2 + angle) for angle in range(1, 5)]
    assert Spring.fit(spring + flex).running == pytest.approx(2, abs=0.1)
    assert Spring.fit(spring + flex).most_excess(spring + flex) > 3


def test_a_steep_spring_that_stalls_shows_no_rise():
    stall = [(np.radians(angle), angle / 5) for angle in range(5, 30)]
    assert Spring.fit(stall).most_excess(stall) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("arm", "place", "reason"),
    [(0.014 + 0.01j, -0.07, "locked"), (0.005, 0.0, "too_stiff"), (0.06, -0.07, "too_stiff")],
    ids=["over the tip", "at the spindle", "along an arc"],
)
def test_a_turn_within_the_fingers_is_ruled_out_by_another_grip_that_bore_more(arm, place, reason):
    stalled = Turn("stiff", 2.8, 52, 0.35, arm)
    assert verdict(replace(RIGID, place=place), force=71, earlier=[stalled]).reason == reason
