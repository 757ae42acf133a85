"""Listens to a robot, and says whether it is fit to be driven. It sends nothing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hw_backend.adapter import CLOCK_TOLERANCE
from hw_backend.inbox import ODOMETRY_GRACE, SCAN_GRACE, Inbox
from hw_backend.link import Link
from hw_backend.messages import (
    ROS_TYPES,
    Flag,
    JointSample,
    Message,
    OdometrySample,
    ScanSample,
    WrenchSample,
)
from hw_backend.wiring import Wiring
from skills.errors import InputError, Problem, suggest
from skills.robot.geometry import Array, norm
from skills.robot.interface import RobotFaultError
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings, StateBuilder

_LISTENING_TIME, _POLLING_PERIOD = 1.0, 0.002  # s
_SLOWEST_FEEDBACK, _SLOWEST_GOOD_FEEDBACK = 50.0, 90.0  # Hz
_LONGEST_GOOD_LATENCY = 0.015  # s
_NOISIEST_GOOD_FORCE, _NOISIEST_FORCE = 0.5, 3.0  # N, root mean square
_AT_REST = 0.02  # rad that a joint moves while we listen; m/s and rad/s of the base
_BEYOND_LIMITS = 0.1  # rad past the limits of the model, which lie a little inside the URDF's


@dataclass(frozen=True)
class Finding:
    level: Literal["ok", "warning", "error"]
    subject: str
    message: str
    remedy: str = ""


class Examination:
    """What was heard in a second, what to make of it, and the force sensor's bias."""

    def __init__(self, model: RobotModel, link: Link, patience: float = 10.0) -> None:
        self.wiring = Wiring(deepcopy(model))  # The adapter's thread cannot share the tree's model.
        self.inbox = Inbox(self.wiring)
        self.bias: Array = np.zeros(6)
        self._link, self._ros = link, self.wiring.ros
        self._heard: dict[str, list[tuple[float, Message]]] = defaultdict(list)
        self._joint_updates: dict[str, set[float]] = defaultdict(set)
        self._at_rest: list[Readings] = []
        link.discover(patience)
        self._listened_until = self._listen()
        self.inbox.forget_scan_time()
        self.findings = tuple(self._findings())

    @property
    def is_fit(self) -> bool:
        return all(finding.level != "error" for finding in self.findings)

    def require_fit(self) -> None:
        if not self.is_fit:
            errors = [finding for finding in self.findings if finding.level == "error"]
            raise InputError(
                *(Problem(f"{error.subject}: {error.message}", error.remedy) for error in errors)
            )

    def _listen(self) -> float:
        """Returns the stamp at which it ended."""
        link, inbox = self._link, self.inbox
        inbox.take(backlog := link.receive(), link.stamp())
        for topic, message in backlog:
            if isinstance(message, Flag):  # It may be sent only once.
                self._heard[topic].append((link.stamp(), message))
        end = link.steady() + _LISTENING_TIME
        while link.steady() < end:
            link.sleep_until(link.steady() + _POLLING_PERIOD)
            now, messages = link.stamp(), link.receive()
            inbox.take(messages, now)
            for topic, message in messages:
                self._heard[topic].append((now, message))
            for name, joint in inbox.joints.items():
                if math.isfinite(joint.stamp):
                    self._joint_updates[name].add(joint.stamp)
            has_new_force = any(isinstance(message, WrenchSample) for _, message in messages)
            if has_new_force and inbox.is_force_fresh(now) and inbox.is_arm_fresh(now):
                self._at_rest.append(inbox.readings(now))
        return now

    def _findings(self) -> Iterator[Finding]:
        wiring = self.wiring
        peers = [self._link.peers(topic) for topic in (*wiring.inputs, *wiring.outputs)]
        if not any(peer.publishers or peer.subscribers or peer.other_types for peer in peers):
            remedy = "Start its controllers or 'unlatch serve', and check ROS_DOMAIN_ID and the topic names."
            yield Finding("error", "robot", "Nothing is on any of its topics", remedy)
            return
        findings = [self._input(topic, kind) for topic, kind in wiring.inputs.items()]
        findings += [self._output(topic, kind) for topic, kind in wiring.outputs.items()]
        findings += [*self._joints(), *self._force()]
        yield from findings
        if self._ros.emergency_stop is None:
            yield Finding("warning", "emergency stop", "The robot file names no topic for it")
        if all(finding.level != "error" for finding in findings):
            yield self._standstill()

    def _input(self, topic: str, kind: type) -> Finding:
        heard, peers = self._heard[topic], self._link.peers(topic)
        if not heard and peers.other_types:
            return _wrong_type(topic, kind, peers.other_types)
        if not heard and not peers.publishers:
            way_out = ", or set 'emergency_stop: null'" if kind is Flag else ""
            return Finding("error", topic, "Nothing publishes it", f"Name the robot's own topic{way_out}.")
        if kind is Flag:
            return self._emergency_stop(topic)
        if kind is WrenchSample and peers.publishers > 1:
            remedy = "If one is 'unlatch serve', stop it: commands would move both robots."
            return Finding("error", topic, f"It has {peers.publishers} publishers", remedy)
        if not heard:
            return Finding("error", topic, "It has a publisher, but no messages", "Activate its broadcaster.")

        latency = float(np.median([now - (getattr(message, "stamp", 0) or now) for now, message in heard]))
        figures = f"{len(heard) / _LISTENING_TIME:.0f} Hz, {1000 * latency:z.1f} ms old"
        grace = {OdometrySample: ODOMETRY_GRACE, ScanSample: SCAN_GRACE}.get(kind, 0.0)
        if not -CLOCK_TOLERANCE / 2 <= latency <= self._ros.limits.state_age / 2 + grace:
            remedy = "Run Unlatch on the robot's computer, or keep the two clocks in step with chrony."
            return Finding("error", topic, f"Its stamps are too far from our clock: {figures}", remedy)
        if kind is WrenchSample and len(heard) < _SLOWEST_GOOD_FEEDBACK * _LISTENING_TIME:
            return _too_slow(topic, len(heard))
        if len(heard) * (self._ros.limits.state_age + grace) < _LISTENING_TIME and grace:
            return Finding("error", topic, f"It comes too seldom: {figures}", "Raise its publish rate.")
        if not grace and latency > _LONGEST_GOOD_LATENCY:
            remedy = "Count that in ros.admittance.latency, and lower ros.speed."
            return Finding("warning", topic, f"It comes late: {figures}", remedy)
        return Finding("ok", topic, figures)

    def _emergency_stop(self, topic: str) -> Finding:
        if self.inbox.is_stop_pressed:
            return Finding("error", topic, "The emergency stop is pressed", "Release it.")
        if not self._heard[topic]:
            return Finding("warning", topic, "It has not said whether it is pressed", "Publish it regularly.")
        return Finding("ok", topic, "Released")

    def _output(self, topic: str, kind: type) -> Finding:
        peers = self._link.peers(topic)
        if not peers.subscribers and peers.other_types:
            return _wrong_type(topic, kind, peers.other_types)
        if not peers.subscribers:
            return Finding("error", topic, "No controller listens", "See 'ros2 control list_controllers'.")
        if peers.publishers:
            return Finding("warning", topic, "Another node can command it too", "Keep that one silent.")
        return Finding("ok", topic, "A controller listens")

    def _joints(self) -> Iterator[Finding]:
        samples = [message for topic in self._ros.joint_states for _, message in self._heard[topic]]
        names = {name for sample in samples if isinstance(sample, JointSample) for name in sample.names}
        missing = [name for name in self.wiring.joints if not self._joint_updates[name]]
        for name in missing if samples else ():
            remedy = "Give it a position interface." if name in names else suggest(name, names)
            yield Finding("error", f"joint {name}", "The joint states have no position for it", remedy)
        if missing:
            return
        model, arm = self.wiring.model, self.wiring.arm
        for name, lower, upper in zip(arm, model.lower, model.upper, strict=True):
            position = self.inbox.joints[name].position
            if not lower - _BEYOND_LIMITS <= position <= upper + _BEYOND_LIMITS:
                cause = f"It is at {position:.2f} rad, outside its limits"
                yield Finding("error", f"joint {name}", cause, "Check that the URDF is this robot's.")
        slowest = min(len(self._joint_updates[name]) for name in arm)
        if slowest < _SLOWEST_GOOD_FEEDBACK * _LISTENING_TIME:
            yield _too_slow("joints", slowest)
        else:
            yield Finding("ok", "joints", f"All {len(self.wiring.joints)} are reported")

    def _force(self) -> Iterator[Finding]:
        subject, sensor = "force sensor", self._ros.wrench
        samples = [message for _, message in self._heard[sensor.topic] if isinstance(message, WrenchSample)]
        if samples and not self.inbox.is_force_fresh(self._listened_until):
            remedy = "Check its driver. For a simulated sensor without noise, set ros.wrench.noiseless."
            yield Finding("error", subject, "Its readings are frozen, late or not numbers", remedy)
            return
        if not self._at_rest:
            return
        if (frame := samples[-1].frame) and frame != self.wiring.wrench_frame:
            cause = f"Its messages name the frame '{frame}', and the robot file '{self.wiring.wrench_frame}'"
            yield Finding("error", subject, cause, "Set ros.wrench.frame to that link of the URDF.")
        builder = StateBuilder(self.wiring.model)
        builder.tare(self._at_rest)
        self.bias = builder.bias
        noise = math.sqrt(np.mean([norm(builder.build(readings).force) ** 2 for readings in self._at_rest]))
        figures = f"{norm(self.bias[:3]):.1f} N and {norm(self.bias[3:]):.2f} Nm, noise {noise:.2f} N"
        if norm(self.bias[:3]) > sensor.max_bias:
            remedy = "Free the tool and zero the sensor. Check ros.wrench.sign and the tool's mass."
            yield Finding("error", subject, f"Its bias is over ros.wrench.max_bias: {figures}", remedy)
        elif noise > _NOISIEST_GOOD_FORCE:
            level: Literal["warning", "error"] = "error" if noise > _NOISIEST_FORCE else "warning"
            yield Finding(level, subject, f"It is noisy: bias {figures}", "Let nothing touch the tool.")
        else:
            yield Finding("ok", subject, f"Bias {figures}")

    def _standstill(self) -> Finding:
        try:
            self.inbox.require_fresh(self.inbox.newest_stamp)
        except RobotFaultError as fault:
            return Finding("error", "robot", fault.message, "Check its publisher and its rate.")
        moved = np.ptp([readings.position for readings in self._at_rest], axis=0).max()
        moved = max(moved, np.ptp([readings.lift for readings in self._at_rest]))
        if max(moved, norm(self._at_rest[-1].base_velocity)) > _AT_REST:
            return Finding("error", "robot", "It is moving", "Stop whatever else commands it.")
        return Finding("ok", "robot", "At rest")


def _wrong_type(topic: str, kind: type, others: tuple[str, ...]) -> Finding:
    is_twist = all("Twist" in name for name in (ROS_TYPES[kind], *others))
    remedy = "Change ros.base.stamped." if is_twist else "Name another topic."
    return Finding("error", topic, f"It carries {' and '.join(others)}, not {ROS_TYPES[kind]}", remedy)


def _too_slow(subject: str, count: int) -> Finding:
    rate = count / _LISTENING_TIME
    level: Literal["warning", "error"] = "error" if rate < _SLOWEST_FEEDBACK else "warning"
    return Finding(level, subject, f"{rate:.0f} Hz is slow for force control", "Publish at 100 Hz or more.")
