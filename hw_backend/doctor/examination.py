"""All that the doctor checks, and what the adapter needs to know of it."""

import math
from collections.abc import Iterator
from copy import deepcopy
from typing import Literal

import numpy as np

from hw_backend.cameras import Camera
from hw_backend.doctor.finding import Finding
from hw_backend.doctor.listening import Listening
from hw_backend.doctor.surroundings import camera_finding, odometry_findings, scanner_findings
from hw_backend.doctor.topics import input_finding, output_finding
from hw_backend.inbox import Inbox
from hw_backend.link import Link
from hw_backend.pace import SLOWEST_FEEDBACK, paced
from hw_backend.wiring import Wiring
from skills.errors import InputError, Problem, suggest
from skills.robot.geometry import norm
from skills.robot.interface import RobotFaultError
from skills.robot.model import RobotModel
from skills.robot.sensing import StateBuilder

_NOISIEST_GOOD_FORCE, _NOISIEST_FORCE = 0.5, 3.0  # N, root mean square
_AT_REST = 0.02  # rad that a joint moves while we listen; m/s and rad/s of the base
_BEYOND_LIMITS = 0.1  # rad past the limits of the model, which lie a little inside the URDF's
_EFFORT_ERROR, _LEAST_EFFORT_ERROR = 0.3, 0.03  # shares of the arm's weight and of a joint's limit
_TORQUE_SENSOR_MISMATCH = 15.0  # N


class Examination:
    """What was heard in a second, what to make of it, and the force sensor's bias."""

    def __init__(
        self,
        model: RobotModel,
        link: Link,
        patience: float = 10.0,
        cameras: Literal["ignored", "examined", "needed"] = "ignored",
    ) -> None:
        self.wiring = wiring = Wiring(deepcopy(model))  # The adapter's thread cannot share the tree's model.
        self.inbox = Inbox(wiring)
        self.cameras = {name: Camera(name, topics) for name, topics in wiring.cameras.items()}
        self.builder = StateBuilder(wiring.model)
        self._link = link
        link.discover(patience)
        self.findings: tuple[Finding, ...]
        peers = [link.peers(topic) for topic in (*wiring.inputs, *wiring.outputs)]
        if not any(peer.publishers or peer.subscribers or peer.other_types for peer in peers):
            remedy = "Start its controllers or 'unlatch serve', and check ROS_DOMAIN_ID and the topic names."
            self.findings = (Finding("error", "robot", "Nothing is on any of its topics", remedy),)
            return
        # Whatever waits for an answer comes first, so that the readings are fresh at the end.
        states, looked_at = link.controller_states(), self.cameras.values() if cameras != "ignored" else ()
        seen = [camera_finding(camera, link, cameras == "needed") for camera in looked_at]
        self._listening = Listening(wiring, link, self.inbox)
        self.inbox.forget_scan_time()
        self.findings = (*self._findings(states), *seen)

    @property
    def is_fit(self) -> bool:
        return all(finding.level != "error" for finding in self.findings)

    @property
    def has_efforts(self) -> bool:
        return all(math.isfinite(self.inbox.joints[name].effort) for name in self.wiring.arm)

    @property
    def force_mismatch(self) -> float | None:
        """Motor currents hide too much friction to be compared with the force sensor unasked."""
        offers_both = self.wiring.has_wrench and self.wiring.model.drives.torque_sensors
        return _TORQUE_SENSOR_MISMATCH if offers_both and self.inbox.has_sound_efforts else None

    def require_fit(self) -> None:
        if not self.is_fit:
            errors = [finding for finding in self.findings if finding.level == "error"]
            raise InputError(
                *(Problem(f"{error.subject}: {error.message}", error.remedy) for error in errors)
            )

    def _findings(self, states: dict[str, str]) -> list[Finding]:
        wiring, listening, peers, ros = self.wiring, self._listening, self._link.peers, self.wiring.ros
        findings = [
            Finding("error", topic, "The emergency stop is pressed", "Release it.")
            if ros.emergency_stop and topic == ros.emergency_stop.topic and self.inbox.is_stop_pressed
            else input_finding(topic, kind, peers(topic), listening, ros)
            for topic, kind in wiring.inputs.items()
        ]
        findings += [
            output_finding(topic, kind, peers(topic), states) for topic, kind in wiring.outputs.items()
        ]
        findings += [*self._joints(), *self._force()]
        findings += odometry_findings(wiring.model, listening.messages(ros.base.odometry))
        for topic, scanner in self.inbox.scanners.items():
            findings += scanner_findings(wiring.model, scanner, listening.messages(topic))
        if ros.emergency_stop is None:
            findings.append(Finding("warning", "emergency stop", "The robot file names no topic for it"))
        if all(finding.level != "error" for finding in findings):
            findings += [*self._pace(), self._standstill()]
        return findings

    def _joints(self) -> Iterator[Finding]:
        wiring, listening = self.wiring, self._listening
        samples = [message for topic in wiring.ros.joint_states for message in listening.messages(topic)]
        names = {name for sample in samples for name in getattr(sample, "names", ())}
        missing = [name for name in wiring.joints if not listening.joint_stamps[name]]
        for name in missing if samples else ():
            remedy = "Give it a position interface." if name in names else suggest(name, names)
            yield Finding("error", f"joint {name}", "The joint states have no position for it", remedy)
        if missing:
            return
        model = wiring.model
        for index, name in enumerate(wiring.arm):
            joint, beyond = self.inbox.joints[name], _BEYOND_LIMITS * wiring.model.joint_scale[index]
            position = joint.position + joint.jump
            if not model.lower[index] - beyond <= position <= model.upper[index] + beyond:
                cause = f"It is at {position:.2f}, outside its limits"
                yield Finding("error", f"joint {name}", cause, "Check that the URDF is this robot's.")
        self.inbox.is_arm_noisy = listening.is_arm_noisy
        if listening.arm_rate < SLOWEST_FEEDBACK:
            yield _too_slow("joints", listening.arm_rate)
        else:
            rate = f"{listening.arm_rate:.0f} new readings a second"
            yield Finding("ok", "joints", f"All {len(wiring.joints)} are reported, with {rate}")
        yield from self._efforts()

    def _efforts(self) -> Iterator[Finding]:
        """At rest they must be what carries the arm."""
        wiring, at_rest, model = self.wiring, self._listening.at_rest, self.wiring.model
        if self.has_efforts and at_rest:
            efforts, weights = (
                np.mean([each.torque for each in at_rest], axis=0),
                model.gravity(at_rest[-1].position),
            )
            allowed = _EFFORT_ERROR * np.abs(weights) + _LEAST_EFFORT_ERROR * model.max_torque
            excess = np.abs(efforts - weights) / (allowed + model.drives.coulomb + model.drives.static)
            self.inbox.has_sound_efforts = bool(excess.max() <= 1 and efforts.any())
            worst = int(excess.argmax())
            cause = f"'{wiring.arm[worst]}' reports {efforts[worst]:.1f}, and carries {weights[worst]:.1f}"
            remedy = "Check the URDF's masses. For currents, per cent or another sign, give ros.effort_scale."
        else:
            cause, remedy = "The joint states have none", "Give the arm's joints an effort state interface."
        if self.inbox.has_sound_efforts:
            yield Finding("ok", "joint efforts", "They match the arm's weight")
        elif not wiring.has_wrench:
            yield Finding("error", "joint efforts", f"The force is to be found from them. {cause}", remedy)
        else:
            yield Finding("ok", "joint efforts", f"The force sensor is not checked against them. {cause}")

    def _force(self) -> Iterator[Finding]:
        subject, wiring, listening, sensor = (
            "force sensor",
            self.wiring,
            self._listening,
            self.wiring.ros.wrench,
        )
        samples = listening.messages(sensor.topic) if wiring.has_wrench else []
        if samples and listening.force_rate > 2 and listening.force_rate < SLOWEST_FEEDBACK:
            yield _too_slow(subject, listening.force_rate)
            return
        if samples and not self.inbox.is_force_fresh(listening.ended_at):
            remedy = "Check its driver. For a simulated sensor without noise, set ros.wrench.noiseless."
            yield Finding("error", subject, "Its readings are frozen, late or not numbers", remedy)
            return
        if not listening.at_rest or not (wiring.has_wrench or self.inbox.has_sound_efforts):
            return
        expected = sensor.frame_id or wiring.wrench_frame
        if samples and (frame := samples[-1].frame) and frame != expected:
            cause = f"Its messages name the frame '{frame}', and the robot file '{expected}'"
            remedy = (
                f"Set ros.wrench.frame to the link at that frame. If the URDF has no '{frame}', also set "
                f"'frame_id: {frame}', and any offset as 'position' and 'rpy_deg'."
            )
            yield Finding("error", subject, cause, remedy)
        self.builder.tare(listening.at_rest)
        if not wiring.has_wrench:
            noise = self.builder.build(listening.at_rest[-1]).force_noise
            yield Finding("ok", "force", f"It is found from the joint efforts, to about {noise:.1f} N")
            return
        bias = self.builder.bias
        noise = math.sqrt(np.mean([norm(self.builder.build(each).force) ** 2 for each in listening.at_rest]))
        figures = f"{norm(bias[:3]):.1f} N and {norm(bias[3:]):.2f} Nm, noise {noise:.2f} N"
        if norm(bias[:3]) > sensor.max_bias:
            remedy = "Free the tool and zero the sensor. Check ros.wrench.sign and the tool's mass."
            yield Finding("error", subject, f"Its bias is over ros.wrench.max_bias: {figures}", remedy)
        elif noise > _NOISIEST_GOOD_FORCE:
            level: Literal["warning", "error"] = "error" if noise > _NOISIEST_FORCE else "warning"
            yield Finding(level, subject, f"It is noisy: bias {figures}", "Let nothing touch the tool.")
        else:
            yield Finding("ok", subject, f"Bias {figures}")

    def _pace(self) -> Iterator[Finding]:
        wiring, given = self.wiring, self.wiring.ros
        feedback, commands = (
            min(self._listening.arm_rate, self._listening.force_rate),
            wiring.controllers[0].period,
        )
        ros = paced(given, feedback, commands, wiring.has_wrench)
        wiring.model.description = wiring.model.description.model_copy(update={"ros": ros})
        if ros.speed < given.speed:
            rates = f"Readings at {feedback:.0f} Hz and commands at {1 / commands:.3g} Hz"
            cause = f"{rates} are slow for force control, so the task runs at {ros.speed:.2f} of its speed"
            yield Finding("warning", "pace", cause, "Both should be at 100 Hz or more.")

    def _standstill(self) -> Finding:
        at_rest = self._listening.at_rest
        try:
            self.inbox.require_fresh(self.inbox.newest_stamp)
        except RobotFaultError as fault:
            return Finding("error", "robot", fault.message.rstrip("."), "Check its publisher and its rate.")
        moved = (
            np.ptp([readings.position for readings in at_rest], axis=0) / self.wiring.model.joint_scale
        ).max()
        moved = max(moved, np.ptp([readings.lift for readings in at_rest]))
        if max(moved, norm(at_rest[-1].base_velocity)) > _AT_REST:
            return Finding("error", "robot", "It is moving", "Stop whatever else commands it.")
        return Finding("ok", "robot", "At rest")


def _too_slow(subject: str, rate: float) -> Finding:
    cause = f"{rate:.0f} Hz is slow for force control. That counts new readings, not messages"
    return Finding("error", subject, cause, "It takes 30 Hz, and 100 Hz for full speed.")
