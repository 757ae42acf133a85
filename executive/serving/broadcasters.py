"""The simulated sensors' readings, as the messages that a robot's broadcasters would publish."""

import math
from collections.abc import Iterator

import numpy as np

from hw_backend.messages import Flag, JointSample, Message, OdometrySample, ScanSample, WrenchSample
from hw_backend.wiring import Wiring
from skills.robot.geometry import Array, Pose, wrap, yaw_rotation
from skills.robot.sensing import GRAVITY, Readings, wrench_transform
from skills.robot.state import Scan

_ODOMETRY_PERIOD, _FLAG_PERIOD = 0.02, 0.1  # s
_BEAMS, _SHORTEST_RANGE, _LONGEST_RANGE = 1440, 0.02, 10.0  # all round, m, m


class Broadcasters:
    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._ros = wiring, wiring.ros
        model = wiring.model
        self._sensor_to_wrench = np.linalg.inv(wiring.wrench_to_sensor)
        mass, centre = model.payload()
        centre_in_sensor = model.sensor_in_tool().relative(Pose(centre, np.eye(3)))
        self._weight = -mass * GRAVITY * wrench_transform(centre_in_sensor)[:, :3]
        self._odometry_at = self._flag_at = -math.inf
        self._was_pressed = False
        self._scan: Scan | None = None

    def sensors(self, readings: Readings, stamp: float) -> Iterator[tuple[str, Message]]:
        wiring, ros = self._wiring, self._ros
        yield from self._joints(readings, stamp)
        yield ros.wrench.topic, WrenchSample(stamp, wiring.wrench_frame, self._wrench(readings))
        if wiring.has_base and stamp - self._odometry_at > _ODOMETRY_PERIOD - 1e-3:
            self._odometry_at = stamp
            x, y, heading = readings.base
            twist = readings.base_velocity.dot(yaw_rotation(heading))
            yield ros.base.odometry, OdometrySample(stamp, np.array([x, y, wrap(heading)]), twist)
        if readings.scan is not None and readings.scan is not self._scan:
            self._scan = readings.scan
            yield ros.scan.topic, self._sweep(readings.scan, readings.base, stamp)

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
        position = readings.position.tolist() + others
        velocity, effort = readings.velocity.tolist() + unknown, readings.torque.tolist() + unknown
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

    def _sweep(self, scan: Scan, base: Array, stamp: float) -> ScanSample:
        mount, step = self._ros.scan, math.tau / _BEAMS
        x, y = ((scan.points - base[:2]).dot(yaw_rotation(base[2])[:2, :2]) - mount.position).T
        angles = (np.arctan2(y, x) - math.radians(mount.yaw_deg)) * (-1 if mount.upside_down else 1)
        ranges = np.full(_BEAMS, math.inf)
        np.minimum.at(ranges, np.rint((angles + math.pi) / step).astype(int) % _BEAMS, np.hypot(x, y))
        return ScanSample(stamp, -math.pi, step, _SHORTEST_RANGE, _LONGEST_RANGE, ranges)
