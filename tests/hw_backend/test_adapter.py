"""The safety layer, with no tree: whatever is commanded, and whatever is heard."""

import math
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hw_backend.messages import BaseCommand, Flag
from skills.robot.command import Capability
from skills.robot.geometry import norm
from skills.robot.interface import RobotFaultError
from tests.hw_backend.lock_step import ARM, BASE, FORCE, JOINTS, base_stopped_at, drive, on

BACKWARDS = np.array([-0.2, 0, 0])


def arm_commands(joined):
    return np.array([message.values for _, message in joined.link.sent[ARM]])


def test_nothing_is_sent_before_a_command_and_the_first_message_is_the_present_pose(rig):
    joined = rig(ros={"limits": {"joint_speed": 0.25}})
    robot, model = joined.connect(), joined.model
    robot.wait(0.1)
    assert not joined.link.sent
    state = robot.read()

    wild = replace(joined.rest, position=state.position + np.eye(7)[-1] * 50, lift=9, gripper=9)
    drive(robot, replace(wild, base_twist=1000 * BACKWARDS), 1.0)
    sent = {topic.split("_")[0]: [message for _, message in each] for topic, each in joined.link.sent.items()}
    assert sent["/arm"][0].values.tolist() == state.position.tolist()
    assert sent["/lift"][0].values == [state.lift] and not sent["/base"][0].twist.any()

    steps = np.abs(np.diff(arm_commands(joined), axis=0))
    assert (steps <= 0.25 * model.max_speed * 0.005 + 1e-9).all() and steps.sum() > 0.2
    assert sent["/gripper"][-1].values.sum() == pytest.approx(model.max_gap)
    assert sent["/lift"][-1].values[0] - state.lift <= 0.25 * model.max_lift_speed
    speeds = [norm(message.twist) for message in sent["/base"]]
    assert max(speeds) == pytest.approx(0.5) and np.diff(speeds).max() <= 1.0 * 0.01 + 1e-9
    assert all(message.stamp == time for time, message in joined.link.sent[BASE])


@pytest.mark.parametrize(
    ("reason", "tamper"),
    [
        ("stale_state", on(JOINTS, lambda message: [])),
        ("stale_state", on(FORCE, lambda message: [replace(message, wrench=message.wrench * math.nan)])),
        ("overload", on(FORCE, lambda message: [replace(message, wrench=message.wrench + 100)])),
        ("clock_jump", on(JOINTS, lambda message: [replace(message, stamp=message.stamp + 5)])),
        ("emergency_stop", on(JOINTS, lambda message: [message, Flag(True)])),
        ("adapter_error", on(FORCE, lambda message: [replace(message, wrench=None)])),
        ("clock_jump", None),
    ],
)
def test_a_fault_stops_the_base_within_100_ms_and_stays_latched(rig, reason, tamper):
    joined = rig()
    robot, link = joined.connect(), joined.link
    moving = replace(joined.rest, base_twist=BACKWARDS)
    drive(robot, moving, 0.2)
    began, untampered = link.steady(), link.tamper
    link.tamper, link.clock_error = tamper or untampered, 0 if tamper else -3
    with pytest.raises(RobotFaultError) as raised:
        drive(robot, moving, 0.1)
    assert raised.value.reason == reason

    link.tamper, link.clock_error = untampered, 0
    robot.wait(0.05)
    for call in (robot.read, lambda: robot.write(moving)):
        with pytest.raises(RobotFaultError, match=raised.value.message[:20]):
            call()
    robot.close()
    assert base_stopped_at([(time, message.twist) for time, message in link.sent[BASE]]) - began < 0.1
    assert norm(joined.served.body.readings.base_velocity) < 0.01
    assert np.abs(np.diff(arm_commands(joined), axis=0)).max() <= 0.03


@pytest.mark.parametrize("change", [{"lift": math.nan}, {"position": np.zeros(3)}, {"damping": -np.ones(7)}])
def test_a_command_that_is_not_one_never_reaches_the_robot(rig, change):
    joined = rig()
    robot = joined.connect()
    with pytest.raises(RobotFaultError) as raised:
        robot.write(replace(joined.rest, **change))
    assert raised.value.reason == "invalid_command" and not joined.link.sent


@pytest.mark.parametrize(
    ("topic", "change", "words", "within"),
    [
        (
            ARM,
            lambda rest: {"position": rest.position + np.eye(7)[-1]},
            "'tool_roll' does not follow its first",
            0.2,
        ),
        ("/lift_controller/commands", lambda rest: {"lift": rest.lift + 0.1}, "lift does not move", 0.6),
        ("/gripper_controller/commands", lambda rest: {"gripper": 0.05}, "fingers do not open", 1.6),
    ],
)
def test_a_controller_that_does_not_obey_stops_the_run_at_once(rig, topic, change, words, within):
    joined = rig()
    robot = joined.connect()
    joined.served.controllers.by_topic[topic].is_active = False
    with pytest.raises(RobotFaultError, match=words):
        drive(robot, replace(joined.rest, **change(joined.rest)), within)
    robot.close()
    assert np.abs(arm_commands(joined) - joined.rest.position).max() <= 0.03 + 1e-9
    assert arm_commands(joined)[-1] == pytest.approx(joined.rest.position, abs=0.002)


def test_a_base_that_ignores_its_commands_is_noticed(rig):
    joined = rig()
    robot, send = joined.connect(), joined.link.send
    joined.link.send = lambda topic, message: topic == BASE or send(topic, message)
    with pytest.raises(RobotFaultError, match="base does not move"):
        drive(robot, replace(joined.rest, base_twist=BACKWARDS), 0.8)


def test_an_arm_whose_controller_ends_later_is_stopped_and_its_target_taken_back(rig):
    joined = rig()
    robot, rolled = joined.connect(), joined.rest.position + 0.1 * np.eye(7)[-1]
    drive(robot, replace(joined.rest, position=rolled), 0.3)
    joined.served.controllers.by_topic[ARM].is_active = False
    with pytest.raises(RobotFaultError, match=r"tool_roll' is 0\.2"):
        drive(robot, replace(joined.rest, position=rolled + np.eye(7)[-1]), 1)
    robot.close()
    assert arm_commands(joined)[-1] == pytest.approx(joined.served.body.readings.position, abs=0.01)


def test_while_the_tree_blocks_the_base_stops_and_the_emergency_stop_is_still_heard(rig):
    joined = rig()
    joined.link.is_real_time = True
    robot, link = joined.connect(), joined.link
    drive(robot, replace(joined.rest, base_twist=BACKWARDS), 0.2)

    def block_until(is_done):
        for _ in range(2000):
            with robot._lock:
                link.sleep_until(link.steady() + 0.005)
            time.sleep(0.006)
            if is_done():
                return True
        return False

    try:
        assert block_until(lambda: not link.sent[BASE][-1][1].twist.any())
        assert robot.adapter.fault is None
        link.tamper = lambda topic, message: [message, Flag(True)]
        assert block_until(lambda: robot.adapter.fault is not None)
        assert robot.adapter.fault.reason == "emergency_stop"
    finally:
        robot.close()


def test_a_process_that_was_suspended_does_not_move_on(rig):
    joined = rig()
    robot = joined.connect()
    drive(robot, joined.rest, 0.05)
    joined.link.sleep_until(joined.link.steady() + 0.6)
    with pytest.raises(RobotFaultError, match="stood still"):
        robot.write(joined.rest)


def test_slow_motion_slows_the_robot_and_the_clock_alike(rig):
    joined = rig(ros={"speed": 0.25})
    robot = joined.connect()
    began = joined.link.steady()
    state = drive(robot, replace(joined.rest, base_twist=BACKWARDS), 0.2)
    assert (robot.now(), joined.link.steady() - began) == pytest.approx((0.2, 0.8))
    assert state.base_velocity == pytest.approx(BACKWARDS, abs=0.005)
    assert joined.served.body.readings.base_velocity == pytest.approx(BACKWARDS / 4, abs=0.002)


def test_a_robot_that_is_wired_quite_differently_reads_and_moves_the_same(rig):
    plain = rig()
    joints = plain.model.description.arm.joints
    other = rig(
        ros={
            "joint_states": ["/a", "/b", "/c"],
            "arm": {"joints": [*joints[2:], *joints[:2]]},
            "gripper": {"joints": ["lower_finger"]},
            "base": {"stamped": False},
            "wrench": {"sign": -1, "frame": "tool_point", "weight_removed": True},
            "scan": {"position": [0.1, -0.05], "yaw_deg": 70, "upside_down": True},
            "emergency_stop": {"pressed": False, "max_age": 0.3},
        }
    )
    states = []
    for joined in (plain, other):
        robot, rest = joined.connect(), joined.rest
        command = replace(
            rest, position=rest.position + np.arange(7) / 30, gripper=0.03, base_twist=BACKWARDS
        )
        states.append(drive(robot, command, 0.8))
    for field in ("position", "gripper", "base", "force", "moment"):
        assert getattr(states[1], field) == pytest.approx(getattr(states[0], field), abs=0.02)
    assert norm(states[0].force) < 1 and isinstance(other.link.sent[BASE][-1][1], BaseCommand)
    apart = np.linalg.norm(states[0].scan.points[:, None] - states[1].scan.points, axis=2)
    assert apart.min(axis=1).max() < 0.04  # The beams differ, and fall 3 cm apart.


def test_effort_mode_follows_within_the_torque_limit_and_falls_silent_when_blind(rig):
    joined = rig(ros={"arm": {"mode": "effort", "watchdog": 0.05}, "limits": {"torque": 0.8}})
    robot, link = joined.connect(), joined.link
    assert Capability.JOINT_TORQUE in robot.capabilities
    target = replace(joined.rest, position=joined.rest.position + 0.05)
    state = drive(robot, target, 1.0)
    assert state.position == pytest.approx(target.position, abs=0.01) and norm(state.velocity) < 0.05

    drive(robot, replace(target, torque=np.full(7, 1e4)), 0.01)
    assert (np.abs(arm_commands(joined)) / joined.model.max_torque).max() == pytest.approx(0.8)
    drive(robot, target, 1.0)
    link.tamper, began = on(JOINTS, lambda message: []), link.steady()
    robot.wait(0.5)
    assert link.sent[ARM][-1][0] - began < 0.07
    assert joined.served.body.readings.position == pytest.approx(target.position, abs=0.02)


def test_a_fixed_base_needs_no_odometry_and_is_the_origin(rig):
    arm = Path(__file__).parents[2] / "examples" / "robots" / "iiwa.yaml"
    joined = rig("cabinet", {"robot.model": str(arm), "robot.start": {"distance": 0.9, "heading_deg": 90}})
    state = drive(joined.connect(), joined.rest, 0.1)
    assert set(joined.link.sent) == {ARM, "/gripper_controller/commands"} and not state.base.any()
    assert joined.served.handle.position == pytest.approx((0, -0.9, 0.9), abs=0.005)
    assert joined.served.handle.normal == pytest.approx((0, 1, 0), abs=0.005)


def test_no_target_passes_a_soft_limit_of_the_urdf(rig, omni_with):
    elbow = '<joint name="elbow" type="revolute">'
    soft = '<safety_controller soft_lower_limit="-2.4" soft_upper_limit="2.4" k_velocity="10"/>'
    joined = rig("cabinet", omni_with("urdf", elbow, elbow + soft))
    robot, rest = joined.connect(), joined.rest
    index = joined.model.description.arm.joints.index("elbow")
    drive(robot, replace(rest, position=rest.position * (1 + 9 * np.eye(7)[index])), 1.0)
    assert 2.3 < max(abs(message.values[index]) for _, message in joined.link.sent[ARM]) <= 2.4
