"""Every interface moves the same robot to the same place."""

from dataclasses import replace

import numpy as np
import pytest

from hw_backend.messages import GripperGoal, TrajectoryGoal
from tests.hw_backend.lock_step import ARM, drive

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
