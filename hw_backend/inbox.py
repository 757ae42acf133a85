"""Gathers the robot's messages into one set of readings, and knows how old each part is."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from hw_backend.joint_reading import MOST_AVERAGED, JointReading
from hw_backend.messages import Flag, JointSample, Message, OdometrySample, ScanSample, WrenchSample
from hw_backend.odometry import Odometry
from hw_backend.scanner import Scanner
from hw_backend.wiring import Wiring
from skills.robot.geometry import GRAVITY, Array
from skills.robot.interface import RobotFaultError
from skills.robot.sensing import Readings, wrench_transform
from skills.robot.state import Scan

# How much older than the arm's and the force's other readings may be (s).
ODOMETRY_GRACE, LIFT_GRACE, FINGER_GRACE, SCAN_GRACE = 0.06, 0.06, 0.25, 1.0


class Inbox:
    """A value that is not a number, or no newer than the last, is left out: so it ages like a missing one."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring, model = wiring, wiring.model
        self.joints = {name: JointReading() for name in wiring.joints}
        for index, name in enumerate(wiring.arm):
            centre = float(model.stowed[index]) if model.continuous[index] else None
            self.joints[name] = JointReading(
                float(model.max_speed[index]), float(wiring.model.joint_scale[index]), centre
            )
        self._arm = [self.joints[name] for name in wiring.arm]
        self.odometry = Odometry(model.description.base)
        self.scanners = {mount.topic: Scanner(mount, model.outline) for mount in wiring.scanners}
        self.is_arm_noisy = False
        """The arm's readings never repeat, so that if they do they have frozen."""
        self.has_sound_efforts = False
        self.newest_stamp = self.wrench_stamp = -math.inf
        self._wrench = np.zeros(6)
        self._last_wrench: list[float] = []
        self._wrenches_taken = 0
        self._buttons: dict[str, bool] = {}
        self._is_latching, self._flag_stamp = False, -math.inf
        self._scan: Scan | None = None
        self._mass, self._centre = model.payload()
        self._tool_to_sensor = np.linalg.inv(wrench_transform(model.sensor_in_tool()))

    @property
    def is_stop_pressed(self) -> bool:
        return any(self._buttons.values())

    @property
    def arm_changed_at(self) -> float:
        return max(joint.changed_at for joint in self._arm)

    @property
    def arm_stamp(self) -> float:
        return self._arm[0].stamp

    def latch_emergency_stop(self) -> None:
        """From now on a press counts for ever. Before, its publisher may be replaying old ones."""
        self._is_latching = True

    def take(self, messages: Iterable[tuple[str, Message]], now: float) -> None:
        self._wrenches_taken = 0
        for joint in self._arm:
            joint.efforts_taken = 0
        for topic, message in messages:
            stamp = getattr(message, "stamp", 0.0) or now  # Some drivers leave the stamp at zero.
            self.newest_stamp = max(self.newest_stamp, stamp)
            match message:
                case JointSample():
                    self._take_joints(message, stamp)
                case WrenchSample():
                    self._take_wrench(message.wrench, stamp)
                case OdometrySample():
                    self.odometry.take(message, stamp)
                case ScanSample():
                    self.scanners[topic].take(message, stamp, self._base_at(stamp)[0])
                case Flag(value, source) if button := self._wiring.ros.emergency_stop:
                    self._flag_stamp = stamp
                    stays = self._is_latching and self._buttons.get(source, False)
                    self._buttons[source] = stays or value == button.pressed

    def is_arm_fresh(self, now: float) -> bool:
        return next(self._arm_complaints(now), None) is None

    def lively_joints(self, now: float) -> NDArray[np.bool_]:
        """Which of the arm's joints have lately reported a new position."""
        return np.array([now - joint.moved_at <= self._age for joint in self._arm])

    def is_force_fresh(self, now: float) -> bool:
        return now - self.wrench_stamp <= self._age if self._wiring.has_wrench else self.is_arm_fresh(now)

    def is_base_fresh(self, now: float) -> bool:
        return now - self.odometry.stamp <= self._age + ODOMETRY_GRACE

    def require_fresh(self, now: float) -> None:
        if complaint := next(self._complaints(now), None):
            raise RobotFaultError("stale_state", complaint)

    def readings(self, time: float) -> Readings:
        """The latest values. The base, which reports less often, is carried on to the arm's time."""
        wiring, arm = self._wiring, self._arm
        position, velocity, torque = np.array([(j.position, j.velocity, j.mean_effort) for j in arm]).T.copy()
        base, base_velocity = self._base_at(self.arm_stamp)
        wrench = wiring.wrench_to_sensor.dot(self._wrench)
        return Readings(
            time=time,
            position=position,
            velocity=velocity,
            torque=torque,
            lift=self.joints[wiring.lift[0]].position if wiring.lift else 0.0,
            base=base,
            base_velocity=base_velocity,
            gripper=wiring.gap(np.array([self.joints[name].position for name in wiring.fingers])),
            wrench=wrench + self._weight(position) if wiring.ros.wrench.weight_removed else wrench,
            scan=self._latest_scan(time),
        )

    def forget_scan_time(self) -> None:
        """For when `readings` is going to be given another clock's time."""
        self._scan = None

    @property
    def _age(self) -> float:
        return self._wiring.ros.limits.state_age

    def _complaints(self, now: float) -> Iterator[str]:
        wiring, ros = self._wiring, self._wiring.ros
        yield from self._arm_complaints(now)
        for names, grace in ((wiring.lift, LIFT_GRACE), (wiring.fingers, FINGER_GRACE)):
            for name in names:
                if (age := now - self.joints[name].stamp) > self._age + grace:
                    yield _silence(f"The joint '{name}' on {', '.join(ros.joint_states)}", age)
        if wiring.has_wrench and not self.is_force_fresh(now):
            yield _silence(f"The force on {ros.wrench.topic}", now - self.wrench_stamp)
        if not self.is_base_fresh(now):
            yield _silence(f"The odometry on {ros.base.odometry}", now - self.odometry.stamp)
        if (button := ros.emergency_stop) and now - self._flag_stamp > (button.max_age or math.inf):
            yield _silence(f"The emergency stop on {button.topic}", now - self._flag_stamp)
        for topic, scanner in self.scanners.items():
            if now - scanner.stamp > self._age + SCAN_GRACE:
                yield _silence(f"The scan on {topic}", now - scanner.stamp)

    def _arm_complaints(self, now: float) -> Iterator[str]:
        age, topics = self._age, ", ".join(self._wiring.ros.joint_states)
        for name, joint in zip(self._wiring.arm, self._arm, strict=True):
            if now - joint.stamp > age and joint.jump:
                yield f"The joint '{name}' has jumped by {joint.jump:.2f}, which is more than it can move."
            elif now - joint.stamp > age:
                yield _silence(f"The joint '{name}' on {topics}", now - joint.stamp)
            elif joint.is_frozen(age):
                yield f"The joint '{name}' has frozen: its position repeats while its velocity is not zero."
        if self.is_arm_noisy and now - self.arm_changed_at > age:
            yield f"The arm's readings on {topics} have frozen: they repeat exactly under new stamps."

    def _take_joints(self, sample: JointSample, stamp: float) -> None:
        columns, scales = (sample.position, sample.velocity, sample.effort), self._wiring.ros.effort_scale
        for index, name in enumerate(sample.names):
            if name in self.joints:
                position, velocity, effort = (own[index] if index < len(own) else math.nan for own in columns)
                self.joints[name].update(stamp, position, velocity, effort * scales.get(name, 1.0))

    def _take_wrench(self, wrench: Array, stamp: float) -> None:
        # A broadcaster goes on stamping the last value when the sensor behind it has died.
        repeats = not self._wiring.ros.wrench.noiseless and wrench.tolist() == self._last_wrench
        if stamp > self.wrench_stamp and math.isfinite(wrench.sum()) and not repeats:
            # Picking one of those that came together would alias the arm's vibration into a steady force.
            self._wrenches_taken = min(self._wrenches_taken + 1, MOST_AVERAGED)
            self._wrench = (1 - 1 / self._wrenches_taken) * self._wrench + wrench / self._wrenches_taken
            self._last_wrench, self.wrench_stamp = wrench.tolist(), stamp

    def _base_at(self, stamp: float) -> tuple[Array, Array]:
        elapsed = min(max(stamp - self.odometry.stamp, -SCAN_GRACE), self._age + ODOMETRY_GRACE)
        return self.odometry.pose + self.odometry.velocity * elapsed, self.odometry.velocity

    def _weight(self, position: Array) -> Array:
        force = -self._mass * GRAVITY * self._wiring.model.tool_pose(position).rotation[2]
        return self._tool_to_sensor.dot(np.concatenate((force, np.cross(self._centre, force))))

    def _latest_scan(self, time: float) -> Scan | None:
        beams = tuple(own for scanner in self.scanners.values() if (own := scanner.beams))
        if not beams or len(beams) < len(self.scanners):
            return None
        if self._scan is None or self._scan.beams != beams:
            age = self.newest_stamp - max(scanner.stamp for scanner in self.scanners.values())
            self._scan = Scan.of(time - age * self._wiring.ros.speed, beams)
        return self._scan


def _silence(what: str, age: float) -> str:
    since = f"for {1000 * age:.0f} ms" if math.isfinite(age) else "yet"
    return f"{what} has given no new valid reading {since}."
