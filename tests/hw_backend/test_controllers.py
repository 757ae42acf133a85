"""Every interface moves the same robot to the same place."""

from dataclasses import replace

import numpy as np
import pytest

from hw_backend.messages import GripperGoal, TrajectoryGoal
from tests.hw_backend.lock_step import ARM, BASE, drive

GRIPPER = "/gripper_controller/commands"
ONE_FINGER = {"joints": ["lower_finger"]}
SECTIONS = {
    "topics": {part: {"interface": "trajectory"} for part in ("arm", "lift", "gripper")},
    "arm with lift": {
        "arm": {"interface": "trajectory"},
        "lift": {"topic": ARM},
        "gripper": {"interface": "parallel_gripper_action", **ONE_FINGER},
    },
    "one action": {
        "arm": {"interface": "trajectory_action"},
        "lift": {"topic": ARM},
        "gripper": {"topic": ARM},
    },
    "velocity": {
        "arm": {"mode": "velocity", "watchdog": 0.05},
        "gripper": {"interface": "gripper_action", **ONE_FINGER},
    },
}


def moved(joined, seconds=0.8):
    robot, rest = joined.connect(), joined.rest
    command = replace(rest, position=rest.position + np.arange(7) / 50, lift=rest.lift + 0.03, gripper=0.03)
    state = drive(robot, command, seconds)
    assert state.position == pytest.approx(command.position, abs=0.01)
    assert (state.lift, state.gripper) == pytest.approx((command.lift, command.gripper), abs=0.002)
    robot.close()
    return {topic: [message for _, message in each] for topic, each in joined.link.sent.items()}


@pytest.mark.parametrize("name", SECTIONS)
def test_arm_lift_and_fingers_follow(rig, name):
    sent = moved(rig(ros=SECTIONS[name]))
    if name == "one action":
        assert {type(each) for each in sent[ARM]} == {TrajectoryGoal} and len(sent[ARM][0].names) == 10
    if name == "velocity":
        assert not sent[ARM][-1].values.any()
        assert len(sent[GRIPPER]) <= 3 and isinstance(sent[GRIPPER][0], GripperGoal)


def test_a_slow_robot_is_driven_slowly_and_sent_no_more_than_it_takes(rig):
    joined = rig(ros={"arm": {"interface": "trajectory", "rate": 20}, "served": {"state_rate": 30}})
    moved(joined, 0.5)
    assert np.diff([time for time, _ in joined.link.sent[ARM]]).min() >= 0.049
    assert joined.robot.now() < 0.35 * joined.link.steady()


def test_the_base_moves_no_sooner_than_an_arm_that_takes_goals_seldom(rig):
    joined = rig(ros={"arm": {"interface": "trajectory_action", "rate": 5}})
    robot = joined.connect()
    began = joined.link.steady()
    drive(robot, replace(joined.rest, base_twist=np.array([-0.1, 0, 0])), 0.05)
    first = next(time for time, message in joined.link.sent[BASE] if message.twist.any())
    assert first - began == pytest.approx(0.2, abs=0.02)


@pytest.mark.slow
def test_an_arm_that_feels_by_its_efforts_feels_nothing_in_the_open(rig, example):
    joined = rig("cabinet", {"robot.model": example("tidybot"), "robot.start.distance": 2})
    robot, rest = joined.connect(), joined.rest
    axes_in_line = rest.position * (1, 0, 1, 1, 1, 0, 1)
    velocity, forces = (axes_in_line - rest.position) / 2, []
    for time in np.arange(0, 2, 0.01):
        state = drive(robot, replace(rest, position=rest.position + velocity * time, velocity=velocity), 0.01)
        forces.append(np.linalg.norm(state.force) / state.force_noise)
    state = drive(robot, replace(rest, position=axes_in_line), 0.5)
    assert np.median(forces) < 2 and np.abs(state.velocity).max() < 0.05
