from dataclasses import replace

import numpy as np
import pytest

from hw_backend.link import Peers
from hw_backend.messages import Flag, JointCommand
from skills.errors import InputError
from tests.hw_backend.lock_step import ARM, BASE, FORCE, JOINTS, Rig, on

ODOMETRY, SCAN, BUTTON = "/base_controller/odom", "/scan", "/emergency_stop"


@pytest.fixture(scope="module")
def joined():
    rig = Rig()
    yield rig
    rig.close()


def errors(joined):
    examination = joined.examine()
    assert not joined.link.sent
    with pytest.raises(InputError) as raised:
        examination.require_fit()
    return str(raised.value)


def test_a_sound_robot_is_fit_and_its_bias_is_learnt(joined):
    examination = joined.examine()
    assert {finding.level for finding in examination.findings} == {"ok"} and not joined.link.sent
    true_bias = np.linalg.norm(joined.served.world.sensors.wrench_bias[:3])
    assert np.linalg.norm(examination.builder.bias[:3]) == pytest.approx(true_bias, abs=0.1)


def renamed(message):
    return replace(message, names=[name.replace("elbow", "elbow_1") for name in message.names])


def sampled_at_20_hz(message):
    nearly = np.round(message.position, 2) + message.stamp // 0.05 % 2 * 1e-4
    return replace(message, position=nearly, velocity=(), effort=())


@pytest.mark.parametrize(
    ("topic", "change", "words"),
    [
        (JOINTS, renamed, "joint elbow: The joint states have no position for it. Did you mean 'elbow_1'?"),
        (JOINTS, lambda m: replace(m, position=np.degrees(m.position)), "outside its limits"),
        (JOINTS, lambda m: replace(m, stamp=m.stamp - 0.2), "too far from our clock"),
        (JOINTS, lambda m: round(m.stamp * 250) % 10 == 0 and m, "25 Hz is slow"),
        (FORCE, lambda m: None, "a publisher, but no messages"),
        (FORCE, lambda m: replace(m, wrench=np.ones(6)), "frozen"),
        (FORCE, lambda m: replace(m, wrench=m.wrench + 40), "over ros.wrench.max_bias"),
        (FORCE, lambda m: replace(m, frame="base_link"), "the frame 'base_link'"),
        (FORCE, lambda m: replace(m, wrench=np.full(6, m.stamp // 0.05 % 2)), "20 Hz is slow"),
        (JOINTS, sampled_at_20_hz, "20 Hz is slow"),
        (ODOMETRY, lambda m: replace(m, child_frame="palm"), "from the URDF's root"),
        (SCAN, lambda m: replace(m, ranges=m.ranges * np.nan), "It sees nothing"),
        (SCAN, lambda m: replace(m, frame="palm"), "is not where the robot file says"),
    ],
)
def test_what_is_wrong_with_a_topic_is_named(joined, monkeypatch, topic, change, words):
    def tamper(heard_on, message):
        return [message] if heard_on != topic else [changed] if (changed := change(message)) else []

    monkeypatch.setattr(joined.link, "tamper", tamper)
    assert words in errors(joined)


def test_a_missing_controller_the_wrong_twist_and_a_second_robot_are_named(joined, monkeypatch):
    others = {ARM: Peers(0, 0), BASE: Peers(0, 0, ("geometry_msgs/msg/Twist",)), FORCE: Peers(2, 0)}
    monkeypatch.setattr(joined.link, "peers", lambda topic: others.get(topic, Peers(0, 1)))
    found = errors(joined)
    assert f"{ARM}: No controller listens" in found and "Change ros.base.stamped" in found
    assert f"{FORCE}: It has 2 publishers" in found


def test_a_recorder_or_an_inactive_controller_is_no_listener(joined, monkeypatch):
    peers = joined.link.peers
    recorded = Peers(0, 1, (), ("/rosbag2_recorder",))
    monkeypatch.setattr(joined.link, "peers", lambda topic: recorded if topic == BASE else peers(topic))
    monkeypatch.setattr(joined.served.controllers.by_topic[ARM], "is_active", False)
    found = errors(joined)
    assert "only /rosbag2_recorder" in found and "/arm_controller is inactive" in found


def test_missing_efforts_are_unknown_and_not_zero(joined, monkeypatch):
    monkeypatch.setattr(joined.link, "tamper", on(JOINTS, lambda message: [replace(message, effort=())]))
    examination = joined.examine()
    assert examination.is_fit and not examination.has_efforts and examination.force_mismatch is None
    assert np.isnan(examination.inbox.readings(0).torque).all()
    without_sensor = joined.model.description.model_copy(update={"wrench": "joint_torques"})
    monkeypatch.setattr(joined.model, "description", without_sensor)
    monkeypatch.setattr(
        joined.link,
        "tamper",
        lambda t, m: [] if t == FORCE else [replace(m, effort=()) if t == JOINTS else m],
    )
    assert "The force is to be found from them. The joint states have none" in errors(joined)


@pytest.mark.parametrize(("history", "is_fit"), [((False, True, False), True), ((True, False, True), False)])
def test_of_a_latched_emergency_stop_only_the_last_word_counts(joined, monkeypatch, history, is_fit):
    replayed = [Flag(value, "latched") for value in history]
    monkeypatch.setattr(
        joined.link, "tamper", on(BUTTON, lambda m: [m, replayed.pop(0)] if replayed else [m])
    )
    assert joined.examine().is_fit == is_fit


def test_a_wrench_in_a_frame_that_the_urdf_lacks_is_taken_as_the_doctor_advises(rig):
    real = {"wrench": {"frame": "palm", "frame_id": "tcp", "position": [0.1, 0, 0], "rpy_deg": [90, 0, 0]}}
    assert "'frame_id: tcp'" in errors(rig(served_ros=real))
    state = rig(ros=real).connect().read()
    assert np.linalg.norm(state.force) < 1 and np.linalg.norm(state.moment) < 0.05


def test_a_robot_that_moves_is_refused(rig):
    joined = rig(delay=0.3)
    joined.served.step([("/lift_controller/commands", JointCommand(np.array([0.0])))], 0.0)
    assert "It is moving" in errors(joined)
