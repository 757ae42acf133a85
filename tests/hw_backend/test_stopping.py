"""Faults in mid-pull, judged by the true force until the robot has long been at rest."""

import math
from dataclasses import replace

import numpy as np
import pytest

from executive.serving.mishap import Mishap
from executive.serving.robot import MID_PULL
from tests.hw_backend.lock_step import FORCE, JOINTS

pytestmark = pytest.mark.slow


def require_a_gentle_stop(joined, result, began):
    joined.link.sleep_until(joined.link.steady() + 0.5)
    times, forces = np.array(joined.forces).T
    before = forces[(began - 0.2 < times) & (times <= began)].max()
    assert forces[times > began].max() <= before + 10 and forces[-1] <= 20
    assert result.truth.peak_force == joined.served.truth().peak_force


def spoil_from_mid_pull(joined, spoilt_topic, spoil):
    stamps = []

    def tamper(topic, message):
        if topic != spoilt_topic or not (stamps or joined.served.pulled >= MID_PULL):
            return [message]
        stamps.append(message.stamp)
        return [spoil(message)]

    joined.link.tamper = tamper
    return stamps


def shifted(message, by):
    return replace(message, position=[message.position[0] + by, *message.position[1:]])


@pytest.mark.parametrize(
    ("scenario", "mishap"),
    [
        ("cabinet", Mishap.FROZEN_JOINTS),
        ("fridge", Mishap.FROZEN_JOINTS),
        ("cabinet", Mishap.FROZEN_FORCE),
        ("drawer", Mishap.FROZEN_ODOMETRY),
    ],
)
def test_a_frozen_sensor_is_noticed_and_the_stop_adds_no_force(rig, scenario, mishap):
    joined = rig(scenario, mishap=mishap)
    result = joined.run()
    assert result.reason == "stale_state"
    require_a_gentle_stop(joined, result, joined.served.mishap_at)


def test_the_same_holds_for_an_arm_that_feels_by_its_efforts_and_wraps_its_joints(rig, example):
    joined = rig("cabinet", {"robot.model": example("tidybot")}, mishap=Mishap.FROZEN_JOINTS)
    result = joined.run()
    assert result.reason == "stale_state"
    require_a_gentle_stop(joined, result, joined.served.mishap_at)


def test_the_arm_does_not_go_after_a_joint_value_that_has_jumped(rig):
    joined = rig()
    stamps = spoil_from_mid_pull(joined, JOINTS, lambda message: shifted(message, 1.5))
    result = joined.run()
    assert "has jumped by 1.5" in result.message
    require_a_gentle_stop(joined, result, stamps[0])


def test_the_arm_does_not_give_way_to_a_force_that_its_joints_do_not_feel(rig):
    joined = rig()
    stamps = spoil_from_mid_pull(joined, FORCE, lambda m: replace(m, wrench=m.wrench + 200 * np.eye(6)[0]))
    result = joined.run()
    assert result.reason == "overload"
    require_a_gentle_stop(joined, result, stamps[0])


def test_a_joint_that_wraps_in_mid_pull_does_not_disturb_it(rig):
    joined = rig()
    stamps = spoil_from_mid_pull(joined, JOINTS, lambda message: shifted(message, -math.tau))
    result = joined.run()
    assert stamps and result.outcome == "opened" and result.truth.goal_reached
    assert result.truth.peak_force < 40
