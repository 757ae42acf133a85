"""Whether each topic has the right peer, and whether its messages come in time."""

import re
from collections.abc import Mapping

import numpy as np

from hw_backend.adapter import CLOCK_TOLERANCE
from hw_backend.doctor.finding import Finding
from hw_backend.doctor.listening import DURATION, Listening
from hw_backend.inbox import ODOMETRY_GRACE, SCAN_GRACE
from hw_backend.link import Peers
from hw_backend.messages import GOALS, ROS_TYPES, Flag, OdometrySample, ScanSample, WrenchSample
from skills.robot.ros_description import RosDescription

_LONGEST_GOOD_LATENCY = 0.015  # s
_ONLOOKER = re.compile(r"rosbag|record|ros2cli|foxglove|rosbridge|rviz|rqt|plotjuggler", re.IGNORECASE)


def input_finding(topic: str, kind: type, peers: Peers, listening: Listening, ros: RosDescription) -> Finding:
    heard = listening.heard[topic]
    if not heard and peers.other_types:
        return _wrong_type(topic, kind, peers.other_types)
    if not heard and not peers.publishers:
        way_out = ", or set 'emergency_stop: null'" if kind is Flag else ""
        return Finding("error", topic, "Nothing publishes it", f"Name the robot's own topic{way_out}.")
    if kind is Flag:
        if heard:
            return Finding("ok", topic, "Released")
        return Finding("warning", topic, "It has not said whether it is pressed", "Publish it regularly.")
    if kind in (WrenchSample, OdometrySample) and peers.publishers > 1:
        remedy = "If one is 'unlatch serve', stop it: commands would move both robots."
        return Finding("error", topic, f"It has {peers.publishers} publishers", remedy)
    if not heard:
        return Finding("error", topic, "It has a publisher, but no messages", "Activate its broadcaster.")

    latency = float(np.median([now - (message.stamp or now) for now, message in heard]))
    figures = f"{len(heard) / DURATION:.0f} Hz, {round(1000 * latency, 1) + 0.0} ms old"
    grace = {OdometrySample: ODOMETRY_GRACE, ScanSample: SCAN_GRACE}.get(kind, 0.0)
    if not -CLOCK_TOLERANCE / 2 <= latency <= ros.limits.state_age / 2 + grace:
        remedy = (
            "Run Unlatch on the robot's computer, or keep the two clocks in step with chrony. "
            "With a simulator, set ros.use_sim_time."
        )
        return Finding("error", topic, f"Its stamps are too far from our clock: {figures}", remedy)
    if len(heard) * (ros.limits.state_age + grace) < DURATION and grace:
        return Finding("error", topic, f"It comes too seldom: {figures}", "Raise its publish rate.")
    if not grace and latency > _LONGEST_GOOD_LATENCY:
        remedy = "Count that in ros.admittance.latency, and lower ros.speed."
        return Finding("warning", topic, f"It comes late: {figures}", remedy)
    return Finding("ok", topic, figures)


def output_finding(topic: str, kind: type, peers: Peers, states: Mapping[str, str]) -> Finding:
    """A controller subscribes as soon as it is configured, so only its manager knows if it is active."""
    see_the_list = "See 'ros2 control list_controllers'."
    if not peers.subscribers and peers.other_types:
        return _wrong_type(topic, kind, peers.other_types)
    if not peers.subscribers:
        return Finding("error", topic, "No controller listens", see_the_list)
    nodes = [name for name in peers.listeners if not _ONLOOKER.search(name.rpartition("/")[2])]
    if peers.listeners and not nodes:
        cause = f"No controller listens, only {' and '.join(peers.listeners)}"
        return Finding("error", topic, cause, see_the_list)
    managed = [name for name in states if name in nodes or topic.rpartition("/")[0] == name]
    if managed and all(states[name] != "active" for name in managed):
        cause = f"The controller {managed[0]} is {states[managed[0]]}"
        return Finding("error", topic, cause, "Activate it with 'ros2 control switch_controllers'.")
    if peers.publishers:
        return Finding("warning", topic, "Another node can command it too", "Keep that one silent.")
    if managed:
        return Finding("ok", topic, f"The controller {managed[0]} is active")
    who = "An action server" if kind in GOALS else " and ".join(nodes) or "A node"
    return Finding("ok", topic, f"{who} listens. The first small command will show whether it obeys")


def _wrong_type(topic: str, kind: type, others: tuple[str, ...]) -> Finding:
    is_twist = all("Twist" in name for name in (ROS_TYPES[kind], *others))
    remedy = "Change ros.base.stamped." if is_twist else "Name another topic, or another 'interface'."
    return Finding("error", topic, f"It carries {' and '.join(others)}, not {ROS_TYPES[kind]}", remedy)
