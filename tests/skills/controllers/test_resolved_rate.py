"""The commanded joints are put through forward kinematics, which the law's Jacobian plays no part in."""

from dataclasses import replace

import numpy as np
import pytest

from skills.controllers.resolved_rate import ResolvedRate, carried_by_base
from skills.robot.command import Command
from skills.robot.description import load_description
from skills.robot.geometry import Pose
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

ZERO, PERIOD = np.zeros(3), 0.01


@pytest.fixture(scope="module")
def model():
    return RobotModel(load_description("omni"), "gripper")


def state_of(model, joints, base, base_velocity=ZERO, lift=0.3):
    tool, still = Pose.planar(base) @ model.tool_pose(joints, lift), np.zeros_like(joints)
    return RobotState(0.0, joints, still, still, lift, base, base_velocity, 0.0, tool, ZERO, ZERO)


def one_second(model, velocity=ZERO, turn=ZERO, base_velocity=ZERO, lift_speed=0.0):
    """How the tool moves in the world under a perfect servo: its shift, and its rotation."""
    start = state = state_of(model, model.ready, np.array([1.0, 2.0, 0.7]), base_velocity)
    servo = ResolvedRate(model, state, Command.resting(model, state), PERIOD)
    for _ in range(100):
        joints = servo.update(state, velocity, turn, ZERO).position
        base, lift = state.base + base_velocity * PERIOD, state.lift + lift_speed * PERIOD
        state = state_of(model, joints, base, base_velocity, lift)
    return state.tool.position - start.tool.position, state.tool.rotation @ start.tool.rotation.T


def test_the_tool_makes_the_twist_that_is_asked_for(model):
    shift, rotation = one_second(model, np.array([-0.05, 0.03, 0.02]), np.array([0, 0, 0.2]))
    assert shift == pytest.approx([-0.05, 0.03, 0.02], abs=5e-4)
    assert rotation[:, 0] == pytest.approx([np.cos(0.2), np.sin(0.2), 0], abs=2e-3)


def test_the_arm_cancels_what_base_and_lift_do(model):
    shift, rotation = one_second(model, base_velocity=np.array([0.06, -0.04, 0.15]), lift_speed=0.05)
    assert shift == pytest.approx(ZERO, abs=1.5e-3)
    assert rotation == pytest.approx(np.eye(3), abs=3e-3)


def test_a_turning_base_carries_the_tool_round(model):
    state = state_of(model, model.ready, np.array([1.0, 2.0, 0.0]), np.array([0.1, 0.0, 0.5]))
    state = replace(state, tool=Pose(np.array([1.6, 2.2, 0.9]), np.eye(3)))
    assert carried_by_base(state) == pytest.approx([0.0, 0.3, 0, 0, 0, 0.5])


def test_it_takes_over_with_the_torque_of_the_last_command(model):
    state = state_of(model, model.ready, ZERO)
    last = replace(Command.resting(model, state), position=model.ready + 0.005)
    command = ResolvedRate(model, state, last, PERIOD).update(state, ZERO, ZERO, ZERO)
    torque = command.stiffness * (command.position - state.position)
    assert torque == pytest.approx(0.005 * model.stiffness, rel=0.01)
