"""Every message over real DDS, in one process. These also run on Jazzy's wheels.

control_msgs and controller_manager_msgs have no wheels. So goals are filled into stand-ins with their
fields, and actions and services are carried with other types.
"""

import time
from contextlib import closing
from dataclasses import fields
from types import SimpleNamespace

import numpy as np
import pytest

from hw_backend import messages as m
from hw_backend import ros_link
from hw_backend.conversions import from_ros, to_ros
from hw_backend.ros_link import CLOCK, RosLink
from skills.errors import InputError
from tests.hw_backend.dds import other_node

pytestmark = pytest.mark.ros

TRIPLE, PATH = np.array([0.5, -0.25, 1.0]), (["a", "b"], [0.0, 0.25], np.array([[1.0, 2.0], [3.0, 4.0]]))
SAMPLES = [
    m.JointSample(1.5, ["a", "b"], [1.0, 2.0], [3.0, 4.0], []),
    m.WrenchSample(1.5, "palm", np.arange(6.0)),
    m.OdometrySample(1.5, TRIPLE, -TRIPLE, "odom", "base_link"),
    m.ScanSample(1.5, -1.0, 0.5, 0.125, 8.0, np.array([1.0, np.inf, -np.inf, np.nan]), "laser"),
    m.ImageSample(1.5, "rgb8", 640, 480, 1920, bytes(range(256)) * 3600),
    m.CameraSample(1.5, 640, 480, 500.0, 501.0, 320.0, 240.0),
    m.ClockSample(1.5),
    m.JointCommand(TRIPLE),
    m.Trajectory(*PATH),
    m.BaseCommand(TRIPLE),
    m.StampedBaseCommand(1.5, TRIPLE),
]


def soon(question):
    deadline = time.monotonic() + 20
    while not (answer := question()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return answer


def require_equal(heard, said):
    assert type(heard) is type(said)
    for field in fields(said):
        ours, theirs = getattr(said, field.name), getattr(heard, field.name)
        if isinstance(ours, bytes | str) or field.name == "names":
            assert type(ours)(theirs) == ours
        else:
            np.testing.assert_allclose(theirs, ours)


def test_every_message_arrives_as_it_was_sent():
    kinds = {f"/topic_{index}": type(sample) for index, sample in enumerate(SAMPLES)}
    with closing(RosLink("a", {}, kinds)) as sender, closing(RosLink("b", kinds, {})) as receiver:
        for topic, sample in zip(kinds, SAMPLES, strict=True):

            def heard(topic=topic, sample=sample):
                sender.send(topic, sample)
                if isinstance(sample, (*m.PICTURES, m.ClockSample)):
                    return receiver.newest(topic)
                return [message for on, message in receiver.receive() if on == topic]

            require_equal(soon(heard)[0], sample)


def test_goals_have_the_fields_of_control_msgs():
    from sensor_msgs.msg import JointState
    from trajectory_msgs.msg import JointTrajectory

    class Command:
        __slots__ = ("max_effort", "position")

    for goal, empty in (
        (m.TrajectoryGoal(*PATH), SimpleNamespace(trajectory=JointTrajectory())),
        (m.GripperGoal("", 0.5, 40.0), SimpleNamespace(command=Command())),
        (m.ParallelGripperGoal("finger", 0.5, 40.0), SimpleNamespace(command=JointState())),
    ):
        require_equal(from_ros(type(goal), to_ros(goal, empty)), goal)


def test_goals_reach_an_action_server_in_order_and_without_blocking(monkeypatch):
    monkeypatch.setitem(m.ROS_TYPES, m.GripperGoal, "test_msgs/action/Fibonacci")
    monkeypatch.setattr(ros_link, "to_ros", lambda goal, empty: type(empty)(order=goal))
    monkeypatch.setattr(ros_link, "from_ros", lambda kind, goal: goal.order)
    action, heard = {"/gripper/gripper_cmd": m.GripperGoal}, []
    with closing(RosLink("a", {}, action)) as client:
        assert not client.peers("/gripper/gripper_cmd").subscribers
        with closing(RosLink("b", action, {})) as server:
            soon(lambda: client.peers("/gripper/gripper_cmd").subscribers)
            for order in range(30):
                client.send("/gripper/gripper_cmd", order)  # Nothing serves it during this call.
                soon(
                    lambda order=order: (
                        heard.extend(server.receive()) or client.receive() or len(heard) > order
                    )
                )
    assert [order for _, order in heard] == list(range(30))


def test_a_missing_message_package_is_named(monkeypatch):
    monkeypatch.setitem(m.ROS_TYPES, m.GripperGoal, "absent_msgs/action/Grip")
    with pytest.raises(InputError, match=r"Install ros-\$ROS_DISTRO-absent-msgs"):
        RosLink("a", {}, {"/grip": m.GripperGoal})


def test_a_controllers_state_is_asked_of_its_manager(monkeypatch):
    from concurrent.futures import ThreadPoolExecutor

    from rclpy.executors import SingleThreadedExecutor
    from std_msgs.msg import Float64MultiArray
    from test_msgs.srv import Empty

    monkeypatch.setattr(ros_link, "_LIST_CONTROLLERS", "test_msgs/srv/Empty")
    monkeypatch.setattr(Empty.Response, "controller", [SimpleNamespace(name="arm", state="inactive")], False)
    with (
        other_node("arm", namespace="/robot") as node,
        closing(RosLink("a", {}, {"/robot/arm/commands": m.JointCommand})) as link,
        ThreadPoolExecutor() as pool,
    ):
        node.create_subscription(Float64MultiArray, "~/commands", lambda _: None, 1)
        node.create_service(Empty, "controller_manager/list_controllers", lambda _, response: response)
        executor = SingleThreadedExecutor(context=node.context)
        executor.add_node(node)
        asked = pool.submit(soon, link.controller_states)
        soon(lambda: executor.spin_once(0.02) or asked.done())
        assert asked.result() == {"/robot/arm": "inactive"}
        soon(lambda: link.peers("/robot/arm/commands").listeners == ("/robot/arm",))


def test_a_latched_history_comes_in_order_and_from_one_source():
    from rclpy.qos import DurabilityPolicy, QoSProfile
    from std_msgs.msg import Bool

    with other_node("button") as node, closing(RosLink("a", {"/stop": m.Flag}, {})) as link:
        button = node.create_publisher(
            Bool, "/stop", QoSProfile(depth=5, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        )
        for value in (False, True, False):
            button.publish(Bool(data=value))
        link.discover(20)
        heard = []
        soon(lambda: heard.extend(flag for _, flag in link.receive()) or len(heard) >= 3)
        time.sleep(0.2)
        heard += [flag for _, flag in link.receive()]
    assert any(flag.value for flag in heard)
    assert not any({flag.source: flag.value for flag in heard}.values())


def test_with_sim_time_both_clocks_are_the_simulators():
    with closing(RosLink("a", {}, {}, use_sim_time=True)) as link:
        with pytest.raises(InputError, match="Nothing publishes /clock"):
            link.discover(0)
        with closing(RosLink("b", {}, {CLOCK: m.ClockSample})) as simulator:
            soon(lambda: simulator.send(CLOCK, m.ClockSample(7.0)) or link.stamp() == 7)
            before = link.steady()
            soon(lambda: simulator.send(CLOCK, m.ClockSample(9.0)) or link.stamp() == 9)
            assert link.steady() - before == pytest.approx(2)


def test_lock_step_needs_a_simulator_that_listens():
    with (
        closing(RosLink("a", {}, {}, lock_step=True)) as link,
        pytest.raises(InputError, match="--lock-step"),
    ):
        link.discover(0)


def test_a_camera_is_subscribed_to_only_while_it_is_asked_for():
    camera = {"/colour": m.ImageSample}
    with closing(RosLink("a", {}, camera)) as sender, closing(RosLink("b", camera, {})) as receiver:
        soon(lambda: receiver.newest("/colour") or sender.subscribers("/colour"))
        soon(lambda: receiver.receive() or not sender.subscribers("/colour"))
