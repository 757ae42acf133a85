import math

import numpy as np
import pytest

from skills.estimation.mechanism import Mechanism
from skills.planning.base_path import plan_base_path
from skills.planning.sweep import Sweep
from skills.planning.workspace import workspace_of
from skills.robot.description import load_description
from skills.robot.geometry import Pose, yaw_rotation
from skills.robot.model import RobotModel

NORMAL = np.array([-1.0, 0, 0])
OPEN_FLOOR = np.empty((0, 2))


@pytest.fixture(scope="module")
def workspace():
    model = RobotModel(load_description("omni"), "gripper")
    return workspace_of(model, model.tool_pose(model.ready).position[2])


def plan(workspace, mechanism, length, obstacles=OPEN_FLOOR, base=None):
    sweep = Sweep(mechanism, np.zeros(3), NORMAL, length, 0.25, obstacles)
    planning = plan_base_path(workspace, sweep, np.array([*(base or -workspace.middle), 0]), 0.0)
    while True:
        try:
            next(planning)
        except StopIteration as end:
            return end.value


@pytest.mark.parametrize("radius", [0.3, 0.65, 1.0, -0.3, -1.0])
def test_between_its_knots_the_path_keeps_the_handle_in_reach_and_the_base_off_the_leaf(workspace, radius):
    axis, hinge = np.array([0, 0, -math.copysign(1, radius)]), np.array([0, radius, 0])
    path = plan(
        workspace, Mechanism("revolute", axis, hinge, abs(radius), 0.01, True), abs(radius) * math.pi / 2
    )
    assert path.end == pytest.approx(path.sweep.length)
    for distance in np.linspace(0, path.end, 60):
        base, (handle, turned) = path.at(distance)[0], path.sweep.tool_at(distance)
        assert workspace.clearance(Pose.planar(base).relative(Pose(handle, yaw_rotation(turned)))) > 0.05
        assert path.sweep.surroundings_at(distance).room(base[None, :2])[0] > 0.05


def test_the_path_ends_where_there_is_no_room_to_back_away(workspace):
    drawer = Mechanism("prismatic", NORMAL, np.zeros(3), None, None, True)
    behind = np.column_stack((np.full(200, -1.15), np.linspace(-2, 2, 200)))
    assert plan(workspace, drawer, 0.7).end == pytest.approx(0.7)
    cramped = plan(workspace, drawer, 0.7, behind)
    assert 0.2 < cramped.end < 0.6
    assert cramped.at(0.7)[0][0] > -0.9


def test_the_path_passes_a_narrow_place_early_rather_than_follow_the_room_into_a_dead_end(workspace):
    door = Mechanism("revolute", np.array([0, 0, -1.0]), np.array([0, 0.46, 0]), 0.46, 0.01, True)
    bearings = np.linspace(-math.pi, math.pi, 120)
    armchair = (-1.42, 0.2) + 0.45 * np.column_stack((np.cos(bearings), np.sin(bearings)))
    path = plan(workspace, door, 0.72, armchair, base=(-0.65, -0.2))
    assert path.end == pytest.approx(0.72)
    for distance in np.linspace(0, path.end, 60):
        assert path.sweep.surroundings_at(distance).room(path.at(distance)[0][None, :2])[0] > 0


def test_an_arm_whose_wrist_turns_little_has_its_base_kept_in_front_of_the_leaf():
    narrow = workspace_of(RobotModel(load_description("modular"), "gripper"), 0.95)
    door = Mechanism("revolute", np.array([0, 0, -1.0]), np.array([0, 0.4, 0]), 0.4, 0.01, True)
    path = plan(narrow, door, 0.4 * math.pi / 2)
    assert path.end == pytest.approx(path.sweep.length)
    for distance in np.linspace(0, path.end, 20):
        handle, turned = path.sweep.tool_at(distance)
        ahead, aside = (handle[:2] - path.at(distance)[0][:2]) @ yaw_rotation(turned)[:2, :2]
        assert abs(math.atan2(aside, ahead)) < math.radians(22)  # its wrist allows 30
