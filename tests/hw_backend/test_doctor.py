from dataclasses import replace

import numpy as np
import pytest

from hw_backend.link import Peers
from hw_backend.messages import JointCommand
from skills.errors import InputError
from tests.hw_backend.lock_step import ARM, BASE, FORCE, JOINTS, Rig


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
    assert np.linalg.norm(examination.bias[:3]) == pytest.approx(true_bias, abs=0.1)


def renamed(message):
    return replace(message, names=[name.replace("elbow", "elbow_1") for name in message.names])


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


def test_a_robot_that_moves_is_refused(rig):
    joined = rig(delay=0.3)
    joined.served.step([("/lift_controller/commands", JointCommand(np.array([0.0])))], 0.0)
    assert "It is moving" in errors(joined)
