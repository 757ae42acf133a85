"""What ros2_control's stock controllers make of the messages that they get."""

import math
from collections.abc import Mapping

import numpy as np

from hw_backend.admittance import softest_stiffness
from hw_backend.controllers import Controller
from hw_backend.limits import weight_on_motors
from hw_backend.messages import (
    BaseCommand,
    GripperGoal,
    JointCommand,
    Message,
    StampedBaseCommand,
    Trajectory,
)
from hw_backend.wiring import Wiring
from sim_backend.engine import TIME_STEP
from skills.robot.command import Command
from skills.robot.geometry import Array
from skills.robot.sensing import Readings

_DAMPING_RATIO = 4.0  # of the servo to the skills' springs
_MOST_DAMPED = 1.4  # share of a joint's speed that one step of the simulator takes away; it diverges from 2
_SAME_POSTURE = 0.05  # rad


class JointController:
    """A forward, trajectory or gripper action controller. It keeps its last command for ever."""

    def __init__(self, controller: Controller) -> None:
        self.joints = controller.joints
        self.is_active = True
        self.taken_at = -math.inf
        self._times, self._values = np.zeros(0), np.zeros((0, len(self.joints)))

    def take(self, message: Message, now: float, measured: Mapping[str, float]) -> None:
        if not self.is_active:
            return
        match message:
            case JointCommand(values) if np.isfinite(values).all():
                # Its update returns an error for the wrong length, and the manager deactivates it.
                self.is_active = len(values) == len(self.joints)
                if self.is_active:
                    self._follow(now, [0.0], values[None])
            case GripperGoal(_, position, _):
                self._follow(now, [0.0], np.array([[position]]))
            case Trajectory(names, times, positions) if self._accepts(message):
                rows = positions[:, [list(names).index(name) for name in self.joints]]
                if times[0] > 0:  # It sets out from where the joints are, not from its last command.
                    times, rows = [0.0, *times], np.vstack(([measured[name] for name in self.joints], rows))
                self._follow(now, list(times), rows)

    def output(self, now: float) -> dict[str, float]:
        if not (self.is_active and len(self._times)):
            return {}
        if len(self._times) == 1:
            return dict(zip(self.joints, self._values[0].tolist(), strict=True))
        columns = zip(self.joints, self._values.T, strict=True)
        return {name: float(np.interp(now, self._times, column)) for name, column in columns}

    def _follow(self, now: float, times: list[float], values: Array) -> None:
        self.taken_at, self._times, self._values = now, now + np.array(times), values

    def _accepts(self, trajectory: Trajectory) -> bool:
        has_all_joints = sorted(trajectory.names) == sorted(self.joints)
        has_points = trajectory.positions.shape == (len(trajectory.times), len(self.joints))
        return has_all_joints and has_points and bool((np.diff(trajectory.times) > 0).all())


class StockControllers:
    """Only the base times out, and an arm that is not sent positions, by the robot file's watchdog."""

    def __init__(self, wiring: Wiring, readings: Readings) -> None:
        self._wiring, self._ros = wiring, wiring.ros
        self.by_topic = {each.topic: JointController(each) for each in wiring.controllers}
        self._readings = readings
        self._targets = wiring.joint_values(readings.position, readings.lift, readings.gripper)
        self._stiffness = (
            wiring.model.stiffness * self._ros.served.stiffness / softest_stiffness(wiring.model)
        )
        self._damping, self._damped_posture = wiring.model.damping, np.full(len(wiring.arm), math.inf)
        self._wraps = wiring.model.continuous & self._ros.served.wraps_joints
        self._twist, self._twist_at = np.zeros(3), -math.inf
        self._is_halted = self._is_by_effort = False

    def take(self, topic: str, message: Message, now: float) -> None:
        if self._is_halted:
            return
        if isinstance(message, BaseCommand | StampedBaseCommand):
            if np.isfinite(message.twist).all():
                stamp = getattr(message, "stamp", 0.0) if self._ros.served.base_timeout else 0.0
                self._twist, self._twist_at = message.twist, stamp or now
        else:
            self.by_topic[topic].take(
                message, now, self._measured() if isinstance(message, Trajectory) else {}
            )

    def halt(self, readings: Readings) -> None:
        """The emergency stop: every drive brakes where it is, and commands count no more."""
        if not self._is_halted:
            self._is_halted, self._twist = True, np.zeros(3)
            self._targets.update(zip(self._wiring.arm, readings.position.tolist(), strict=True))
            self._targets.update(dict.fromkeys(self._wiring.lift, readings.lift))

    def command(self, readings: Readings, now: float, period: float) -> Command:
        """For the step that is to come."""
        wiring, arm, self._readings = self._wiring, self._ros.arm, readings
        model, zero, targets = wiring.model, np.zeros(len(wiring.arm)), self._targets
        outputs: dict[str, float] = {}
        for controller in () if self._is_halted else self.by_topic.values():
            outputs |= controller.output(now + period)
        effort = None
        if arm.mode != "position" and wiring.arm[0] in outputs:
            values = np.array([outputs.pop(name) for name in wiring.arm])
            is_watched = now - self.by_topic[arm.topic].taken_at <= (arm.watchdog or math.inf)
            if arm.mode == "velocity":
                outputs |= {
                    n: targets[n] + is_watched * v * period for n, v in zip(wiring.arm, values, strict=True)
                }
            elif is_watched:
                effort = values
                outputs |= dict(zip(wiring.arm, readings.position.tolist(), strict=True))
        targets |= outputs

        twist = self._twist if now - self._twist_at <= self._ros.served.base_timeout else np.zeros(3)
        lift = targets[wiring.lift[0]] if wiring.lift else 0.0
        gap = wiring.gap(np.array([targets[name] for name in wiring.fingers]))
        if effort is not None:  # The simulator's servo always adds the arm's weight.
            weight = zero if arm.carries_own_weight else weight_on_motors(model, readings.position)
            return Command(zero, zero, zero, zero, effort - weight, twist, lift, gap)
        position = np.array([targets[name] for name in wiring.arm])
        position += self._wraps * math.tau * np.round((readings.position - position) / math.tau)
        damping = self._stable_damping(readings.position)
        return Command(position, zero, self._stiffness, damping, zero, twist, lift, gap)

    def _stable_damping(self, posture: Array) -> Array:
        """Where two axes line up, a joint turns little inertia, and the full damping would make it buzz."""
        model = self._wiring.model
        if (np.abs(posture - self._damped_posture) > _SAME_POSTURE * model.joint_scale).any():
            rate = np.abs(np.linalg.eigvals(np.linalg.inv(model.inertia(posture)) * model.damping)).max()
            ratio = min(_DAMPING_RATIO, _MOST_DAMPED / (rate * TIME_STEP))
            self._damping, self._damped_posture = ratio * model.damping, posture
        return self._damping

    def _measured(self) -> dict[str, float]:
        readings = self._readings
        return self._wiring.joint_values(readings.position, readings.lift, readings.gripper)
