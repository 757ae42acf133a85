"""The wrench of an arm with no wrist sensor, against a known push on the simulated tool."""

import numpy as np
import pytest

from skills.robot.description import SHIPPED_FOLDER


@pytest.fixture
def sensorless(tmp_path):
    text = (SHIPPED_FOLDER / "omni.yaml").read_text().replace("omni.urdf", str(SHIPPED_FOLDER / "omni.urdf"))
    (tmp_path / "robot.yaml").write_text(f"{text}wrench: joint_torques\n")
    return tmp_path / "robot.yaml"


@pytest.mark.parametrize("push", [(12.0, 0.0, 0.0), (0.0, -12.0, 0.0), (0.0, 0.0, 12.0)])
def test_four_joints_feel_a_push_from_every_side(rig, push):
    arm = rig("stretch")
    assert arm.model.description.wrench == "joint_torques"
    state = arm.pushed(0.8, push)
    assert -state.force == pytest.approx(push, abs=3.5) and 0.3 < state.force_noise < 2


def test_the_weight_that_the_model_lacks_is_learnt_at_rest(rig, sensorless):
    arm = rig(sensorless, {"robot.imperfections.mass_error": 0.2})
    state = arm.run(1.5, position=arm.model.ready)[-1]
    assert np.linalg.norm(state.force) < 1.5
    assert -arm.pushed(0.8, (15.0, 5.0, -8.0)).force == pytest.approx((15, 5, -8), abs=2)


def test_the_motion_of_arm_and_base_does_not_pass_for_a_force(rig, sensorless):
    arm = rig(sensorless)
    states = arm.run(1.0, position=arm.rest.position + 0.1, base_twist=np.array([0.4, 0.2, 0]))
    assert max(np.linalg.norm(state.force) for state in states[10:]) < 3


def test_a_fault_of_the_force_reaches_an_arm_that_has_no_wrist_sensor(rig, sensorless):
    arm = rig(sensorless, {"robot.imperfections.force_drift": 8})
    assert np.linalg.norm(arm.run(1.0)[-1].force) == pytest.approx(8, abs=1.5)
