import numpy as np
import pytest


@pytest.fixture
def flawed(rig):
    return lambda **keys: rig("omni", {"robot.imperfections": keys})


def test_an_arm_that_is_heavier_than_its_model_takes_more_torque(flawed):
    arm = flawed(mass_error=0.2)
    state = arm.run(0.1)[-1]
    assert state.torque[1] == pytest.approx(1.2 * arm.model.gravity(state.position)[1], rel=0.03)


def test_friction_holds_a_joint_against_a_smaller_torque(flawed, rig):
    limp = {"stiffness": np.zeros(7), "damping": np.zeros(7), "torque": np.eye(7)[0]}
    assert abs(flawed(joint_friction=1.5).run(0.3, **limp)[-1].velocity[0]) < 0.01
    assert rig().run(0.3, **limp)[-1].velocity[0] > 0.1


def test_the_robot_measures_its_force_noise(flawed):
    states = flawed(force_noise=1.0).run(1.0)
    assert np.std([state.force for state in states], axis=0) == pytest.approx(np.ones(3), rel=0.25)
    assert states[-1].force_noise == pytest.approx(1.0, rel=0.3)


def test_the_force_drifts(flawed):
    assert np.linalg.norm(flawed(force_drift=3).run(1.0)[-1].force) == pytest.approx(3, abs=0.5)


def test_the_state_is_late(flawed):
    arm = flawed(latency=0.03)
    assert arm.run(0.2)[-1].time == pytest.approx(arm.robot.now() - 0.03)


def test_the_odometry_counts_what_the_wheels_slip(flawed):
    arm = flawed(wheel_slip=0.2)
    start = arm.world.sensors.true_base
    counted = np.linalg.norm(arm.run(1.0, base_twist=np.array([0.3, 0, 0]))[-1].base - start)
    assert np.linalg.norm(arm.world.sensors.true_base - start) == pytest.approx(0.8 * counted, rel=0.03)
