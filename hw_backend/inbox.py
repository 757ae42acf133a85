"""Gathers the robot's messages into one set of readings, and knows how old each part is."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hw_backend.messages import Flag, JointSample, Message, OdometrySample, ScanSample, WrenchSample
from hw_backend.wiring import Wiring
from skills.robot.geometry import Array, wrap, yaw_rotation
from skills.robot.interface import RobotFaultError
from skills.robot.sensing import GRAVITY, Readings, wrench_transform
from skills.robot.state import Scan

# How much older than the arm's and the force's other readings may be (s).
ODOMETRY_GRACE, LIFT_GRACE, FINGER_GRACE, SCAN_GRACE = 0.06, 0.06, 0.25, 1.0

_MOST_AVERAGED = 4
_RATE_SMOOTHING = 0.015  # s, for a joint whose velocity has to be found from its positions


@dataclass(slots=True)
class JointReading:
    allowed_age: float
    stamp: float = -math.inf
    position: float = math.nan
    velocity: float = 0.0
    effort: float = 0.0

    def update(self, stamp: float, position: float, velocity: float, effort: float) -> None:
        if stamp < self.stamp:
            return
        if math.isfinite(position) and stamp > self.stamp:
            if not math.isfinite(velocity) and math.isfinite(elapsed := stamp - self.stamp):
                surprise = position - self.position - self.velocity * elapsed
                self.velocity += surprise / (elapsed + _RATE_SMOOTHING)
            self.stamp, self.position = stamp, position
        if math.isfinite(velocity):
            self.velocity = velocity
        if math.isfinite(effort):
            self.effort = effort


class Inbox:
    """A value that is not a number, or no newer than the last, is left out: so it ages like a missing one."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring, self._age = wiring, wiring.ros.limits.state_age
        graces = dict.fromkeys(wiring.lift, LIFT_GRACE) | dict.fromkeys(wiring.fingers, FINGER_GRACE)
        self.joints = {name: JointReading(self._age + graces.get(name, 0.0)) for name in wiring.joints}
        self.is_stop_pressed = False
        """Whether the emergency stop has been pressed at any time."""
        self.newest_stamp = -math.inf
        self._wrench, self._wrench_stamp = np.zeros(6), -math.inf
        self._last_wrench: list[float] = []
        self._wrenches_taken = 0
        self._odometry = OdometrySample(-math.inf if wiring.has_base else math.inf, np.zeros(3), np.zeros(3))
        self._sweep: ScanSample | None = None
        self._sweep_stamp = self._flag_stamp = -math.inf
        self._scan: tuple[ScanSample, Scan] | None = None

        model = wiring.model
        self._mass, self._centre = model.payload()
        self._tool_to_sensor = np.linalg.inv(wrench_transform(model.sensor_in_tool()))

    def take(self, messages: Iterable[tuple[str, Message]], now: float) -> None:
        self._wrenches_taken = 0
        for _, message in messages:
            stamp = getattr(message, "stamp", 0.0) or now  # Some drivers leave the stamp at zero.
            self.newest_stamp = max(self.newest_stamp, stamp)
            match message:
                case JointSample():
                    self._take_joints(message, stamp)
                case WrenchSample():
                    self._take_wrench(message.wrench, stamp)
                case OdometrySample():
                    self._take_odometry(message, stamp)
                case ScanSample():
                    self._sweep, self._sweep_stamp = message, stamp
                case Flag(value) if self._wiring.ros.emergency_stop:
                    self._flag_stamp = stamp
                    self.is_stop_pressed |= value == self._wiring.ros.emergency_stop.pressed

    def is_arm_fresh(self, now: float) -> bool:
        return all(now - self.joints[name].stamp <= self._age for name in self._wiring.arm)

    def is_force_fresh(self, now: float) -> bool:
        return now - self._wrench_stamp <= self._age

    def is_base_fresh(self, now: float) -> bool:
        return now - self._odometry.stamp <= self._age + ODOMETRY_GRACE

    def require_fresh(self, now: float) -> None:
        ros = self._wiring.ros
        for name, joint in self.joints.items():
            if now - joint.stamp > joint.allowed_age:
                raise _stale(f"The joint '{name}' on {', '.join(ros.joint_states)}", now - joint.stamp)
        if not self.is_force_fresh(now):
            raise _stale(f"The force on {ros.wrench.topic}", now - self._wrench_stamp)
        if not self.is_base_fresh(now):
            raise _stale(f"The odometry on {ros.base.odometry}", now - self._odometry.stamp)
        if (button := ros.emergency_stop) and now - self._flag_stamp > (button.max_age or math.inf):
            raise _stale(f"The emergency stop on {button.topic}", now - self._flag_stamp)
        if self._wiring.model.description.scanner and now - self._sweep_stamp > self._age + SCAN_GRACE:
            raise _stale(f"The scan on {ros.scan.topic}", now - self._sweep_stamp)

    def readings(self, time: float) -> Readings:
        """The latest values. The base, which reports less often, is carried on to the arm's time."""
        wiring, joints = self._wiring, list(self.joints.values())
        arm, fingers = joints[: len(wiring.arm)], joints[len(wiring.arm) + len(wiring.lift) :]
        position, velocity, torque = np.array([(j.position, j.velocity, j.effort) for j in arm]).T.copy()
        base, base_velocity = self._base_at(arm[0].stamp)
        wrench = wiring.wrench_to_sensor.dot(self._wrench)
        return Readings(
            time=time,
            position=position,
            velocity=velocity,
            torque=torque,
            lift=joints[len(arm)].position if wiring.lift else 0.0,
            base=base,
            base_velocity=base_velocity,
            gripper=wiring.gap(np.array([finger.position for finger in fingers])),
            wrench=wrench + self._weight(position) if wiring.ros.wrench.weight_removed else wrench,
            scan=self._latest_scan(time),
        )

    def forget_scan_time(self) -> None:
        """For when `readings` is going to be given another clock's time."""
        self._scan = None

    def _take_joints(self, sample: JointSample, stamp: float) -> None:
        columns = (sample.position, sample.velocity, sample.effort)
        for index, name in enumerate(sample.names):
            if name in self.joints:
                values = [column[index] if index < len(column) else math.nan for column in columns]
                self.joints[name].update(stamp, *values)

    def _take_wrench(self, wrench: Array, stamp: float) -> None:
        # A broadcaster goes on stamping the last value when the sensor behind it has died.
        repeats = not self._wiring.ros.wrench.noiseless and wrench.tolist() == self._last_wrench
        if stamp > self._wrench_stamp and math.isfinite(wrench.sum()) and not repeats:
            # Picking one of those that came together would alias the arm's vibration into a steady force.
            self._wrenches_taken = min(self._wrenches_taken + 1, _MOST_AVERAGED)
            self._wrench = (1 - 1 / self._wrenches_taken) * self._wrench + wrench / self._wrenches_taken
            self._last_wrench, self._wrench_stamp = wrench.tolist(), stamp

    def _take_odometry(self, sample: OdometrySample, stamp: float) -> None:
        if stamp > self._odometry.stamp and math.isfinite(sample.pose.sum() + sample.twist.sum()):
            before = self._odometry.pose[2]
            pose = np.array([*sample.pose[:2], before + wrap(sample.pose[2] - before)])
            self._odometry = OdometrySample(stamp, pose, sample.twist)

    def _base_at(self, stamp: float) -> tuple[Array, Array]:
        odometry = self._odometry
        velocity = yaw_rotation(odometry.pose[2]).dot(odometry.twist)
        horizon = self._age + ODOMETRY_GRACE
        elapsed = min(max(stamp - odometry.stamp, -SCAN_GRACE), horizon)
        return odometry.pose + velocity * elapsed, velocity

    def _weight(self, position: Array) -> Array:
        force = -self._mass * GRAVITY * self._wiring.model.tool_pose(position).rotation[2]
        return self._tool_to_sensor.dot(np.concatenate((force, np.cross(self._centre, force))))

    def _latest_scan(self, time: float) -> Scan | None:
        sweep, mount = self._sweep, self._wiring.ros.scan
        if sweep is None:
            return None
        if self._scan is None or self._scan[0] is not sweep:
            ranges = sweep.ranges
            hit = np.isfinite(ranges) & (ranges >= sweep.shortest) & (ranges < sweep.longest)
            angles = (sweep.first_angle + sweep.angle_step * np.flatnonzero(hit)) * (
                1 - 2 * mount.upside_down
            )
            angles += math.radians(mount.yaw_deg)
            points = mount.position + ranges[hit, None] * np.column_stack((np.cos(angles), np.sin(angles)))
            beyond_the_robot = np.hypot(*points.T) > self._wiring.model.description.base.footprint
            base, _ = self._base_at(self._sweep_stamp)
            placed = base[:2] + points[beyond_the_robot].dot(yaw_rotation(base[2])[:2, :2].T)
            age = max(0.0, self.newest_stamp - self._sweep_stamp) * self._wiring.ros.speed
            self._scan = sweep, Scan(time - age, placed)
        return self._scan[1]


def _stale(what: str, age: float) -> RobotFaultError:
    since = f"for {1000 * age:.0f} ms" if math.isfinite(age) else "yet"
    return RobotFaultError("stale_state", f"{what} has given no new valid reading {since}.")
