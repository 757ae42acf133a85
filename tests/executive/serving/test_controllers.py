from types import SimpleNamespace

import numpy as np
import pytest

from executive.serving.controllers import StockControllers
from hw_backend.messages import JointCommand, StampedBaseCommand
from hw_backend.wiring import Wiring
from skills.robot.description import load_description
from skills.robot.model import RobotModel

ARM, BASE = "/arm_controller/commands", "/base_controller/cmd_vel"
READINGS = SimpleNamespace(position=np.zeros(7), lift=0.1, gripper=0.0)


@pytest.fixture
def controllers():
    return StockControllers(Wiring(RobotModel(load_description("omni"), "gripper")), READINGS)


def test_the_arm_keeps_its_last_good_command_for_ever(controllers):
    for values in (np.ones(7), np.full(7, np.nan), np.zeros(3)):
        controllers.take(ARM, JointCommand(values), 0.0)
    assert controllers.command(READINGS, 1e6).position.tolist() == [1] * 7


def test_the_base_times_out_by_the_stamp(controllers):
    controllers.take(BASE, StampedBaseCommand(5.0, np.ones(3)), 5.08)
    assert controllers.command(READINGS, 5.09).base_twist.all()
    assert not controllers.command(READINGS, 5.11).base_twist.any()


def test_after_an_emergency_stop_no_command_counts(controllers):
    controllers.halt(READINGS)
    controllers.take(ARM, JointCommand(np.ones(7)), 0.0)
    controllers.take(BASE, StampedBaseCommand(0.0, np.ones(3)), 0.0)
    command = controllers.command(READINGS, 0.0)
    assert not command.position.any() and not command.base_twist.any()
