import math
from dataclasses import replace

import numpy as np
import pytest

from executive.running.supervisor import Supervisor
from skills.robot.interface import RobotFaultError


def feed(task, forces, torque_of=0.0, mismatch=None):
    """Forces along x at 100 Hz, of which the joints feel `torque_of`. Returns what gets through."""
    supervisor, rest, passed = Supervisor(task, mismatch), task.state, []
    torque = rest.torque + torque_of * task.model.jacobian(rest.position)[0]
    for count, force in enumerate(forces, 1):
        state = replace(rest, time=count / 100, force=np.array([force, 0, 0]), torque=torque)
        supervisor.check_force(state := supervisor.screened(state, state.time))
        passed.append(state.force[0])
    return passed


def reason_for(call, *arguments, **options):
    with pytest.raises(RobotFaultError) as raised:
        call(*arguments, **options)
    return raised.value.reason


@pytest.mark.parametrize("glitch", [500, math.nan, math.inf])
def test_one_wild_reading_is_replaced_and_counted(resting_task, glitch):
    assert feed(resting_task, [2, glitch, 3]) == [2, 2, 3]
    assert resting_task.figures["force_glitches"] == 1


def test_a_jump_that_lasts_is_believed_one_sample_later(resting_task):
    assert feed(resting_task, [2, 60, 60]) == [2, 2, 60]


def test_a_nan_that_lasts_is_a_fault(resting_task):
    assert reason_for(feed, resting_task, [2, math.nan, math.nan]) == "invalid_state"


def test_an_old_state_is_a_fault(resting_task):
    supervisor, state = Supervisor(resting_task), resting_task.state
    assert supervisor.screened(state, 0.06) is state
    assert reason_for(supervisor.screened, state, 0.07) == "stale_state"


def test_too_much_force_is_a_fault_only_if_it_lasts(resting_task):
    assert feed(resting_task, [90] * 20 + [70] * 20)[-1] == 70
    assert reason_for(feed, resting_task, [90] * 30) == "overload"


def test_an_arm_that_is_a_little_heavier_than_its_model_is_no_fault(resting_task):
    def lean(newtons):
        model, rest = resting_task.model, resting_task.state
        supervisor = Supervisor(resting_task, 3.0)
        torque = (
            rest.torque + 0.05 * model.gravity(rest.position) + newtons * model.jacobian(rest.position)[2]
        )
        for count in range(1, 50):
            supervisor.check_force(replace(rest, time=count / 100, torque=torque))

    lean(2.5)
    assert reason_for(lean, 8) == "force_mismatch"


def test_the_joints_must_feel_the_force_that_the_sensor_reports(resting_task):
    assert feed(resting_task, [10] * 50, torque_of=10, mismatch=3)[-1] == 10
    assert reason_for(feed, resting_task, [10] * 50, torque_of=0, mismatch=3) == "force_mismatch"


@pytest.mark.parametrize(
    "change",
    [
        {"lift": math.nan},
        {"base_twist": np.array([0, math.inf, 0])},
        {"torque": np.zeros(2)},
        {"position": None},
    ],
)
def test_a_malformed_command_never_reaches_the_robot(resting_task, change):
    supervisor = Supervisor(resting_task)
    supervisor.check_command(resting_task.command)
    assert reason_for(supervisor.check_command, replace(resting_task.command, **change)) == "invalid_command"
