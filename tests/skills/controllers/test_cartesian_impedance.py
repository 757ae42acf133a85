"""On a gantry, whose joints are the tool's six coordinates, and on a planar arm worked out by hand."""

import numpy as np
import pytest

from skills.controllers.cartesian_impedance import CartesianImpedance

GANTRY = np.eye(6)
LAW = CartesianImpedance(stiffness=4000, damping=80, turning_stiffness=15, roll_relief=2, posture_stiffness=3)


def torques(jacobian=GANTRY, **given):
    joints = np.zeros(jacobian.shape[1])
    at_rest = dict.fromkeys(("error", "turn", "velocity", "moment"), (0, 0, 0))
    inputs = at_rest | {"axis": (1, 0, 0), "posture_error": joints, "joint_velocity": joints} | given
    return LAW.update(jacobian=jacobian, **{name: np.array(value, float) for name, value in inputs.items()})


def test_the_spring_draws_towards_the_desired_point_and_the_damper_opposes_motion():
    # 4000 * 0.003 - 80 * 0.04
    assert torques(error=(0.003, 0, 0), velocity=(0.04, 0, 0)) == pytest.approx([8.8, 0, 0, 0, 0, 0])


def test_the_tool_is_free_across_its_axis():
    assert torques(error=(0, 0.1, -0.1), velocity=(0, 0.5, 0.5)) == pytest.approx(np.zeros(6))


def test_a_slanting_axis_feels_its_share_of_the_error():
    # 5 mm along x is 3 mm along the axis: 12 N.
    assert torques(axis=(0.6, 0.8, 0), error=(0.005, 0, 0))[:3] == pytest.approx([7.2, 9.6, 0])


def test_each_joint_bears_the_force_times_its_lever():
    # Joints about z at (0, 0), (0.4, 0) and (0.4, 0.3); the tool is at (0.5, 0.3) and pushes 10 N along y.
    arm = np.zeros((6, 3))
    arm[0], arm[1], arm[5] = (-0.3, -0.3, 0), (0.5, 0.1, 0.1), 1
    assert torques(arm, axis=(0, 1, 0), error=(0, 0.0025, 0)) == pytest.approx([5, 1, 1])


def test_it_turns_towards_the_travel_and_gives_way_in_roll_alone():
    assert torques(turn=(0, 0, 0.1), moment=(0.2, 0.7, 0.7)) == pytest.approx([0, 0, 0, -0.4, 0, 1.5])


def test_the_posture_spring_moves_a_spare_joint_without_a_force_at_the_tool():
    # Two slides along x. Of the 3 that the first asks for, the common 1.5 would push the tool.
    doubled = np.column_stack((GANTRY, GANTRY[:, 0]))
    wanted = (1, 0, 0, 0, 0, 0, 0)
    assert torques(doubled, posture_error=wanted) == pytest.approx([1.5, 0, 0, 0, 0, 0, -1.5], abs=1e-5)
