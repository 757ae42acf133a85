from types import SimpleNamespace

import numpy as np
import pytest

from executive.serving.controllers import StockControllers
from executive.serving.robot import STEP
from hw_backend.messages import JointCommand, StampedBaseCommand, Trajectory
from hw_backend.wiring import Wiring
from skills.robot.description import load_description
from skills.robot.model import RobotModel
from tests.hw_backend.lock_step import with_ros

ARM, BASE = "/arm_controller/commands", "/base_controller/cmd_vel"
READINGS = SimpleNamespace(position=np.zeros(7), lift=0.1, gripper=0.0)


@pytest.fixture(scope="module")
def model():
    return RobotModel(load_description("omni"), "gripper")


@pytest.fixture
def controllers(model):
    return StockControllers(Wiring(model), READINGS)


def test_the_arm_keeps_its_last_command_for_ever_and_drops_one_with_nan(controllers):
    for values in (np.ones(7), np.full(7, np.nan)):
        controllers.take(ARM, JointCommand(values), 0.0)
    assert controllers.command(READINGS, 1e6, STEP).position.tolist() == [1] * 7


def test_a_command_of_the_wrong_length_deactivates_its_controller(controllers):
    for values in (np.zeros(3), np.ones(7)):
        controllers.take(ARM, JointCommand(values), 0.0)
    assert not controllers.by_topic[ARM].is_active
    assert not controllers.command(READINGS, 0.0, STEP).position.any()


def test_a_trajectory_sets_out_from_the_measured_position_and_needs_every_joint(model):
    wiring = Wiring(with_ros(model, {"arm": {"interface": "trajectory"}}))
    controllers = StockControllers(wiring, READINGS)
    controllers.take(ARM, Trajectory(wiring.arm[::-1], [1.0], np.arange(7.0)[None]), 0.0)
    controllers.take(ARM, Trajectory(wiring.arm[1:], [0.0], np.ones((1, 6))), 0.0)
    assert controllers.command(READINGS, 0.5 - STEP, STEP).position == pytest.approx(np.arange(7)[::-1] / 2)
    assert controllers.command(READINGS, 9.0, STEP).position == pytest.approx(np.arange(7)[::-1])


def test_with_no_reference_timeout_a_twist_lasts_one_cycle(model):
    controllers = StockControllers(Wiring(with_ros(model, {"served": {"base_timeout": 0}})), READINGS)
    controllers.take(BASE, StampedBaseCommand(4.99, np.ones(3)), 5.0)
    assert controllers.command(READINGS, 5.0, STEP).base_twist.all()
    assert not controllers.command(READINGS, 5.0 + STEP, STEP).base_twist.any()


def test_the_base_times_out_by_the_stamp(controllers):
    controllers.take(BASE, StampedBaseCommand(5.0, np.ones(3)), 5.08)
    assert controllers.command(READINGS, 5.09, STEP).base_twist.all()
    assert not controllers.command(READINGS, 5.11, STEP).base_twist.any()


def test_after_an_emergency_stop_no_command_counts(controllers):
    controllers.halt(READINGS)
    controllers.take(ARM, JointCommand(np.ones(7)), 0.0)
    controllers.take(BASE, StampedBaseCommand(0.0, np.ones(3)), 0.0)
    command = controllers.command(READINGS, 0.0, STEP)
    assert not command.position.any() and not command.base_twist.any()
