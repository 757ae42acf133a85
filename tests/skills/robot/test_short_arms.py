"""Arms of four joints, with a telescope, or pointing sideways."""

import math

import numpy as np
import pytest

from executive.scenario.check import check_robot
from skills.robot.description import load_description
from skills.robot.geometry import yaw_rotation
from skills.robot.model import RobotModel


@pytest.mark.parametrize(("robot", "facing"), [("stretch", -math.pi / 2), ("four_joints", 0)])
def test_the_ready_tool_is_level_and_points_the_way_that_the_arm_does(model_of, robot, facing):
    model = model_of(robot)
    tool = model.tool_pose(model.ready)
    assert model.facing == pytest.approx(facing)
    assert tool.rotation == pytest.approx(yaw_rotation(facing), abs=1e-3)
    assert tool.position.dot(tool.rotation[:, 0]) > 0.5


def test_the_jacobian_of_coupled_joints_is_the_derivative_of_the_pose(model_of):
    model = model_of("stretch")
    posture = model.ready + np.array([0.01, 0.4, -0.3, 0.2])
    moves = [
        model.tool_pose(posture + step).position - model.tool_pose(posture).position
        for step in 1e-6 * np.eye(4)
    ]
    assert model.jacobian(posture)[:3] == pytest.approx(np.array(moves).T / 1e-6, abs=1e-4)
    assert model.urdf_positions(posture)["joint_arm_l0"] == posture[0]


def test_an_arm_that_is_bolted_on_sideways_is_told_so(edited):
    file = edited(("[0, -45,", "[90, -45,"), ("friction: 0.15", "facing_deg: 90"))
    model = RobotModel(load_description(file), "hook")
    assert model.tool_pose(model.stowed).position[1] < model.tool_pose(model.ready).position[1] - 0.1


@pytest.mark.parametrize(
    ("joints", "said"),
    [
        ("{elbo: {effort: 5}}", "Did you mean 'elbow'?"),
        ("{elbow: {lower: 1}}", "needs both 'lower' and 'upper'"),
        ("{elbow: {multiplier: 2}}", "Name the joint that this one follows"),
        ("{elbow: {mimic: shoulder_pitch}}", "names 'elbow', which follows 'shoulder_pitch'"),
    ],
)
def test_a_wrong_change_to_a_joint_is_explained(edited, joints, said):
    assert said in str(check_robot(edited(("lift: lift", f"lift: lift\njoints: {joints}")))[0])
