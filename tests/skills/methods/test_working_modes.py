import math

import numpy as np
import pytest

import unlatch
from skills.methods.working_modes.hinge_check import pole
from skills.methods.working_modes.linkage import Linkage
from skills.robot.description import load_description

ARM = Linkage(shoulder_height=0.5, upper_arm=0.6, forearm=0.4, hand=0.1)


def run(scenario, overrides=None):
    return unlatch.run(scenario, tree="working_modes", overrides=overrides)


def test_levelling_is_equation_9():
    # asin((1.0 - 0.5) / 0.6)
    assert ARM.level(1.0) == pytest.approx((0.985111, -0.985111), abs=1e-6)


@pytest.mark.parametrize(("height", "slope_sign"), [(0.7, -1), (1.2, 1)])
def test_the_forearm_slopes_to_a_low_or_a_high_handle(height, slope_sign):
    shoulder, elbow = ARM.level(height)
    assert 0.5 + 0.6 * math.sin(shoulder) + 0.4 * math.sin(shoulder + elbow) == pytest.approx(height)
    assert np.sign(shoulder + elbow) == slope_sign


def test_the_linkage_agrees_with_the_robots_kinematics():
    model = unlatch.RobotModel(load_description("modular"), "gripper")
    linkage, joints = Linkage.of(model), np.array([0, 0.9, -1.2, 0, 0.3])
    expected = (linkage.reach(joints) + linkage.hand, 0, linkage.height(joints))
    assert model.tool_pose(joints).position == pytest.approx(expected)


@pytest.mark.parametrize("side", [1, -1])
def test_the_pole_of_a_turn_is_its_hinge(side):
    # A 3-4-5 triangle: the hinge is 0.5 m to the side, and the handle has come 0.4 m out and 0.2 m across.
    centre = pole(np.array([0, 0, 0.9]), np.array([-0.4, 0.2 * side, 0.9]), -side * math.asin(0.8))
    assert centre == pytest.approx([0, 0.5 * side, 0.9])


@pytest.mark.parametrize(
    ("overrides", "reason"),
    [({"robot.model": "omni"}, "wrong_robot"), ({"mechanism.handle.height": 0.3}, "out_of_reach")],
)
def test_what_the_method_cannot_do_is_refused_before_any_motion(overrides, reason):
    result = run("cabinet", overrides)
    assert result.reason == reason
    assert "Approach" not in result.nodes


def test_a_small_door_opens_though_the_base_first_swings_round_its_handle():
    result = run("cabinet")
    assert (result.outcome, result.reason) == ("opened", "angle_reached")
    assert result.truth.opening_deg > 85
    assert result.figures["joint_room_deg"] > 3
    assert result.truth.collisions == 0


def test_a_drawer_is_not_towed_into_its_end_stop():
    result = run("drawer")
    assert (result.outcome, result.reason) == ("opened", "travel_reached")
    assert 0.3 < result.truth.opening_m < 0.4
    assert result.truth.peak_force < 50


def test_wheels_that_slip_by_10_cm_neither_break_a_limit_nor_fake_the_angle():
    drift = {"kind": "odometry_drift", "at_opening": 0.16, "distance": 1, "error": [0.1, 0]}
    result = run({"mechanism": {"kind": "room_door", "width": 0.8}, "faults": [drift]})
    assert (result.outcome, result.reason) == ("opened", "angle_reached")
    assert 86 < result.truth.opening_deg < 97
    assert result.figures["joint_room_deg"] > 0
    assert result.figures["wrist_torque"] < 2.3
