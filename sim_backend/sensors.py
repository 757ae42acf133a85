"""The simulated robot's sensors, with their noise: encoders, wrist sensor, odometry and scanner."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import Body, Engine
from sim_backend.imperfections import PERFECT, Imperfections
from sim_backend.range_scanner import RangeScanner
from sim_backend.servo import Servo
from sim_backend.wrist_sensor import WristSensor
from skills.robot.geometry import Array, unit, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings
from skills.robot.state import Scan

# Standard deviations.
_ENCODER_NOISE, _RATE_NOISE, _JOINT_TORQUE_NOISE = 1e-4, 2e-3, 0.05  # rad, rad/s, Nm
_WRENCH_NOISE = np.repeat([0.1, 0.005], 3)  # N, Nm
_WRENCH_BIAS = np.repeat([3.0, 0.15], 3)
_ODOMETRY_SCALE = 0.004  # share of the distance, the same all through a run
_ODOMETRY_WALK = np.array([0.001, 0.001, 0.001])  # m, m and rad after one metre
_SCAN_PERIOD = 0.2  # s


class Sensors:
    def __init__(
        self,
        engine: Engine,
        body: Body,
        servo: Servo,
        contacts: Contacts,
        model: RobotModel,
        random: np.random.Generator,
        imperfections: Imperfections = PERFECT,
    ) -> None:
        self._engine, self._body, self._servo, self.random = engine, body, servo, random
        self._fingers = model.fingers
        self._scanners = [RangeScanner(engine, body, model, mount) for mount in model.description.scanners]
        self._wrist = None
        if model.description.wrench == "sensor":
            self._wrist = WristSensor(engine, body, model, contacts, imperfections.mass_error)

        scale = model.joint_scale
        joint_noise = _ENCODER_NOISE * scale, _RATE_NOISE * scale, _JOINT_TORQUE_NOISE / scale
        wrench_noise = np.hypot(_WRENCH_NOISE, imperfections.force_noise * _WRENCH_NOISE / _WRENCH_NOISE[0])
        self._noise = np.concatenate((*joint_noise, wrench_noise, _ODOMETRY_WALK))
        self.wrench_bias: Array = random.normal(0, _WRENCH_BIAS)
        self._drift = np.append(imperfections.force_drift * unit(self.wrench_bias[:3]), np.zeros(3))
        self._drifts = bool(imperfections.force_drift)
        if not self._wrist:  # The wrench is then only the error that `SimRobot` lays on the joints.
            self.wrench_bias = np.zeros(6)
        self.odometry_scale: Array = (1 + random.normal(0, _ODOMETRY_SCALE, 3)) / (
            1 - imperfections.wheel_slip
        )
        self.true_base: Array = np.array([joint[0] for joint in engine.getJointStates(body.id, servo.planar)])
        self._odometry = self.true_base.copy()
        self._scan: Scan | None = None

    def miscount(self, error: Array) -> None:
        """Add an error to the odometry: x and y along the world's axes, and heading."""
        self._odometry = self._odometry + yaw_rotation(self._odometry[2] - self.true_base[2]).dot(error)

    def read(self, time: float, elapsed: float) -> Readings:
        servo, count = self._servo, len(self._servo.arm)
        positions, rates, _, _ = zip(*servo.joint_states(), strict=True)
        noise = self.random.standard_normal(len(self._noise)) * self._noise
        load = self._wrist.load(elapsed) if self._wrist else [0.0] * 6
        exact = (*positions[:count], *rates[:count], *servo.read_torque(), *load)
        measured = noise[:-3] + exact
        base_velocity = self._roll_on(
            positions[count : count + 3], rates[count : count + 3], noise[-3:].tolist()
        )
        if self._scanners and (self._scan is None or time - self._scan.time >= _SCAN_PERIOD):
            self._scan = Scan.of(
                time,
                [scanner.sweep(self.true_base, self._odometry, self.random) for scanner in self._scanners],
            )
        wrench = measured[-6:] + self.wrench_bias
        return Readings(
            time=time,
            position=measured[:count],
            velocity=measured[count : 2 * count],
            torque=measured[2 * count : 3 * count],
            lift=positions[count + 3] if servo.lift else 0.0,
            base=self._odometry,
            base_velocity=base_velocity,
            gripper=self._fingers.gap(positions[count + 3 + len(servo.lift) :]),
            wrench=wrench + time * self._drift if self._drifts else wrench,
            scan=self._scan,
        )

    def _roll_on(self, pose: Sequence[float], velocity: Sequence[float], walk: Sequence[float]) -> Array:
        """Add the base's latest move to the odometry, and return its velocity as measured."""
        (old_x, old_y, old_heading), self.true_base = self.true_base.tolist(), np.array(pose)
        dx, dy, turn = pose[0] - old_x, pose[1] - old_y, pose[2] - old_heading
        x, y, heading = self._odometry.tolist()
        scale_x, scale_y, scale_turn = self.odometry_scale.tolist()
        askew = cmath.rect(1, heading - old_heading)
        move, spread = askew * complex(scale_x * dx, scale_y * dy), math.sqrt(math.hypot(dx, dy, turn))
        self._odometry = np.array(
            (
                x + move.real + walk[0] * spread,
                y + move.imag + walk[1] * spread,
                heading + scale_turn * turn + walk[2] * spread,
            )
        )
        rate = askew * complex(scale_x * velocity[0], scale_y * velocity[1])
        return np.array((rate.real, rate.imag, scale_turn * velocity[2]))
