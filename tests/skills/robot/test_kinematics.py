import numpy as np
import pinocchio as pin
import pytest

from skills.robot.geometry import GRAVITY, Pose
from skills.robot.inertials import read_inertial
from skills.robot.urdf import link_poses, named

STEP = 1e-6


@pytest.fixture(scope="module", params=["omni", "modular", "panda"])
def model(request, model_of):
    return model_of(request.param)


def postures(model, count=5):
    return np.random.default_rng(1).uniform(model.lower, model.upper, (count, len(model.lower)))


def test_the_jacobian_is_the_rate_of_change_of_the_tool_pose(model):
    for posture in postures(model):
        here = model.tool_pose(posture)
        for joint, column in zip(np.eye(len(posture)), model.jacobian(posture).T, strict=True):
            there = model.tool_pose(posture + STEP * joint)
            change = np.r_[there.position - here.position, pin.log3(there.rotation @ here.rotation.T)]
            assert column == pytest.approx(change / STEP, abs=1e-4)


def test_gravity_is_the_slope_of_the_potential_energy(model):
    inertias = {name: read_inertial(link) for name, link in named(model.urdf, "link").items()}

    def energy(posture):
        poses = link_poses(model.urdf, dict(zip(model.description.arm.joints, posture, strict=True)))
        return GRAVITY * sum(
            inertia.mass * (poses[name] @ Pose(inertia.lever, np.eye(3))).position[2]
            for name, inertia in inertias.items()
        )

    for posture in postures(model, 2):
        slopes = [(energy(posture + STEP * joint) - energy(posture)) / STEP for joint in np.eye(len(posture))]
        assert model.gravity(posture) == pytest.approx(slopes, abs=1e-3)


def test_inverse_kinematics_finds_a_pose_nearby(model):
    target = model.tool_pose(model.ready).shifted(np.array([-0.06, 0.04, -0.03]))
    reached = model.tool_pose(model.solve(target, model.ready, steps=20))
    assert reached.position == pytest.approx(target.position, abs=0.003)
    assert reached.rotation[:, 0] == pytest.approx(target.rotation[:, 0], abs=0.01)


def test_a_pose_out_of_reach_has_no_solution_and_takes_no_joint_past_its_limit(model):
    target, posture = Pose(np.array([-3.0, 2.0, 4.0]), np.eye(3)), model.ready
    assert model.solve(target, posture, steps=50) is None
    for _ in range(50):
        posture, _ = model.step_towards(posture, target)
        assert (model.lower <= posture).all() and (posture <= model.upper).all()


def test_the_other_joints_make_up_for_one_at_its_limit(model_of):
    model = model_of("omni")
    start = model.ready + np.array([0, 0, 0.4, 0, -0.4, 0, 0])
    model.upper[0] = 0.0
    target = model.tool_pose(start).shifted(np.array([0, 0.01, 0]))
    stepped, _ = model.step_towards(start, target)
    assert stepped[0] == 0
    assert model.tool_pose(stepped).position == pytest.approx(target.position, abs=0.001)


def test_an_arm_of_seven_joints_is_jammed_by_its_second_limit(model_of):
    model = model_of("omni")
    posture = model.ready.copy()
    posture[1] = model.lower[1]
    assert not model.is_jammed(posture)
    posture[5] = model.upper[5]
    assert model.is_jammed(posture)
