"""The simulated sensors' readings, as the messages that a robot's broadcasters would publish."""

import math
from collections.abc import Iterator

import numpy as np

from hw_backend.messages import (
    CameraSample,
    Flag,
    ImageSample,
    JointSample,
    Message,
    OdometrySample,
    ScanSample,
    WrenchSample,
)
from hw_backend.wiring import ScannerMount, Wiring
from skills.robot import urdf
from skills.robot.camera import RgbdImage
from skills.robot.geometry import GRAVITY, Array, Pose, wrap, yaw_rotation
from skills.robot.ros_description import CameraTopics
from skills.robot.sensing import Readings, wrench_transform
from skills.robot.state import Beams, Scan

PICTURE_PERIOD = 0.3  # s at least

_FLAG_PERIOD, _EARLY = 0.1, 0.001  # s
_SHORTEST_RANGE = 0.02  # m


class _Beat:
    def __init__(self, rate: float) -> None:
        self._period, self._due = 1 / rate, -math.inf

    def is_due(self, stamp: float) -> bool:
        if is_due := stamp >= self._due - _EARLY:
            self._due = (self._due if stamp - self._due < self._period else stamp) + self._period
        return is_due


class Broadcasters:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._ros = wiring, wiring.ros
        model = wiring.model
        self._sensor_to_wrench = np.linalg.inv(wiring.wrench_to_sensor)
        mass, centre = model.payload()
        centre_in_sensor = model.sensor_in_tool().relative(Pose(centre, np.eye(3)))
        self._weight = -mass * GRAVITY * wrench_transform(centre_in_sensor)[:, :3]
        served = self._ros.served
        self._state_beat, self._odometry_beat = _Beat(served.state_rate), _Beat(served.odometry_rate)
        self._wraps = model.continuous & served.wraps_joints
        self._effort_scale = np.array([self._ros.effort_scale.get(name, 1.0) for name in wiring.arm])
        self._root = urdf.root_link(model.urdf)
        self._flag_at = -math.inf
        self._was_pressed = False
        self._scan: Scan | None = None

    def sensors(self, readings: Readings, stamp: float) -> Iterator[tuple[str, Message]]:
        wiring, ros = self._wiring, self._ros
        if self._state_beat.is_due(readings.time):
            yield from self._joints(readings, stamp)
            if wiring.has_wrench:
                frame = ros.wrench.frame_id or wiring.wrench_frame
                yield ros.wrench.topic, WrenchSample(stamp, frame, self._wrench(readings))
        if wiring.has_base and self._odometry_beat.is_due(readings.time):
            x, y, heading = readings.base
            twist = readings.base_velocity.dot(yaw_rotation(heading))
            yield (
                ros.base.odometry,
                OdometrySample(stamp, np.array([x, y, wrap(heading)]), twist, "odom", self._root),
            )
        if readings.scan is not None and readings.scan is not self._scan:
            self._scan = readings.scan
            for mount, beams in zip(wiring.scanners, readings.scan.beams or (), strict=True):
                yield mount.topic, _sweep(mount, beams, stamp - (readings.time - readings.scan.time))

    def emergency_stop(self, is_pressed: bool, stamp: float) -> Iterator[tuple[str, Message]]:
        button = self._ros.emergency_stop
        if button and (is_pressed != self._was_pressed or stamp - self._flag_at >= _FLAG_PERIOD):
            self._was_pressed, self._flag_at = is_pressed, stamp
            yield button.topic, Flag(is_pressed == button.pressed)

    def _joints(self, readings: Readings, stamp: float) -> Iterator[tuple[str, Message]]:
        """Dealt out over the topics. Lift and fingers have a position only, so NaN for the rest."""
        wiring, topics = self._wiring, self._ros.joint_states
        others = [readings.lift] * len(wiring.lift) + wiring.finger_positions(readings.gripper).tolist()
        unknown = [math.nan] * len(others)
        turns = self._wraps * np.round(readings.position / math.tau)
        position = (readings.position - math.tau * turns).tolist() + others
        velocity = readings.velocity.tolist() + unknown
        effort = (readings.torque / self._effort_scale).tolist() + unknown
        for index, topic in enumerate(topics):
            share = slice(index, None, len(topics))
            yield (
                topic,
                JointSample(stamp, wiring.joints[share], position[share], velocity[share], effort[share]),
            )

    def _wrench(self, readings: Readings) -> Array:
        wrench = readings.wrench
        if self._ros.wrench.weight_removed:
            wrench = wrench - self._weight.dot(self._wiring.model.tool_pose(readings.position).rotation[2])
        return self._sensor_to_wrench.dot(wrench)


def pictures(topics: CameraTopics, image: RgbdImage, stamp: float) -> list[tuple[str, Message]]:
    """As a RealSense gives them: depth in millimetres."""
    lens = image.intrinsics
    size, depth = (lens.width, lens.height), np.rint(1000 * image.depth).astype("<u2")
    return [
        (topics.info, CameraSample(stamp, *size, lens.fx, lens.fy, lens.cx, lens.cy)),
        (topics.colour, ImageSample(stamp, "rgb8", *size, 3 * lens.width, image.colour.tobytes())),
        (topics.depth, ImageSample(stamp, "16UC1", *size, 2 * lens.width, depth.tobytes())),
    ]


def _sweep(mount: ScannerMount, beams: Beams, stamp: float) -> ScanSample:
    bearings, ranges = beams.bearings, beams.ranges
    if mount.upside_down:
        bearings, ranges = -bearings[::-1], ranges[::-1]
    return ScanSample(stamp, bearings[0], bearings[1] - bearings[0], _SHORTEST_RANGE, beams.reach, ranges)
