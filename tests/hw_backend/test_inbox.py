from math import nan, pi

import numpy as np
import pytest

from hw_backend.inbox import Inbox
from hw_backend.messages import JointSample, OdometrySample, WrenchSample
from hw_backend.wiring import Wiring
from skills.robot.description import load_description
from skills.robot.model import RobotModel


@pytest.fixture(scope="module")
def wiring():
    return Wiring(RobotModel(load_description("omni"), "hook"))


def heard(wiring, *messages):
    inbox = Inbox(wiring)
    for message in messages:
        inbox.take([("/topic", message)], now=message.stamp or 100.0)
    return inbox


def test_joints_come_in_any_order_split_over_messages_and_with_gaps(wiring):
    names = wiring.arm
    inbox = heard(
        wiring,
        JointSample(1.0, ["wheel", *names[:3][::-1]], [9, 2, 1, 0], [], [nan, nan, nan, 5]),
        JointSample(1.0, ["lift", *names[3:]], [0.3, 3, 4, 5, 6], [0, 0.5]),
        JointSample(1.05, names, [nan] * 7),
        JointSample(0.9, names, [-1] * 7, [-1] * 7, [-1] * 7),
    )
    readings = inbox.readings(0)
    assert (readings.position.tolist(), readings.lift) == ([0, 1, 2, 3, 4, 5, 6], 0.3)
    assert readings.velocity.tolist() == [0, 0, 0, 0.5, 0, 0, 0] and readings.torque[0] == 5
    assert inbox.is_arm_fresh(1.05) and not inbox.is_arm_fresh(1.07)


def test_a_missing_velocity_is_found_from_the_positions(wiring):
    inbox = heard(wiring, *(JointSample(1 + step / 250, ["elbow"], [step / 500]) for step in range(50)))
    assert inbox.joints["elbow"].velocity == pytest.approx(0.5, abs=0.01)


def test_a_message_without_a_stamp_is_as_old_as_its_arrival(wiring):
    inbox = heard(wiring, WrenchSample(0, "", np.ones(6)))
    assert inbox.is_force_fresh(100.05) and not inbox.is_force_fresh(100.07)


def test_one_wild_force_leaves_no_trace(wiring):
    inbox = heard(wiring, WrenchSample(1, "", np.full(6, 1e30)), WrenchSample(2, "", np.ones(6)))
    assert inbox.readings(0).wrench == pytest.approx(np.ones(6))


def test_the_heading_does_not_jump_at_half_a_turn(wiring):
    samples = [
        OdometrySample(1 + k, np.array([0, 0, turn]), np.zeros(3)) for k, turn in enumerate((3.1, -3.1))
    ]
    assert heard(wiring, *samples).readings(0).base[2] == pytest.approx(2 * pi - 3.1)


def elbow(wiring, positions, velocity=0.0):
    """The other joints jitter, as sound ones do."""
    others = [name for name in wiring.arm if name != "elbow"]
    return heard(
        wiring,
        *(
            JointSample(1 + step / 250, ["elbow", *others], [position, *[step % 2 * 1e-4] * 6], [velocity])
            for step, position in enumerate(positions)
        ),
    )


def test_a_joint_that_is_reported_within_half_a_turn_is_unwrapped(wiring):
    inbox = elbow(wiring, [3.13, 3.14, 3.15 - 2 * pi, 3.16 - 2 * pi])
    assert inbox.joints["elbow"].position == pytest.approx(3.16)


@pytest.mark.parametrize(
    ("positions", "velocity", "is_fresh"),
    [([1.0] * 25, 0.0, True), ([1.0] * 25, 0.2, False), ([1.0] + [2.0, 2.0001] * 12, 0.0, False)],
    ids=["quiet", "frozen", "jumped"],
)
def test_a_position_that_cannot_be_true_is_not_fresh(wiring, positions, velocity, is_fresh):
    assert elbow(wiring, positions, velocity).is_arm_fresh(1.1) == is_fresh


@pytest.mark.parametrize(
    ("later", "is_fresh"), [(lambda t: 0.1 * t, True), (lambda t: 0, False), (lambda t: 1 + t, False)]
)
def test_odometry_that_freezes_or_jumps_is_not_fresh(wiring, later, is_fresh):
    places = [0, *(later(step / 50) for step in range(1, 11))]
    samples = [
        OdometrySample(1 + k / 50, np.array([x, 0, 0]), np.array([0.1, 0, 0])) for k, x in enumerate(places)
    ]
    assert heard(wiring, *samples).is_base_fresh(1.2) == is_fresh
