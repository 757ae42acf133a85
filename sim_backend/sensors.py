"""The simulated robot's sensors, with their noise: encoders, wrist sensor, odometry and scanner."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from sim_backend.contacts import Contacts
from sim_backend.engine import Body, Engine
from sim_backend.servo import Servo
from sim_backend.wrist_sensor import WristSensor
from skills.robot.geometry import Array, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings
from skills.robot.state import Scan

# Standard deviations.
_ENCODER_NOISE, _RATE_NOISE, _JOINT_TORQUE_NOISE = 1e-4, 2e-3, 0.05  # rad, rad/s, Nm
_WRENCH_NOISE = np.repeat([0.1, 0.005], 3)  # N, Nm
_WRENCH_BIAS = np.repeat([3.0, 0.15], 3)
_ODOMETRY_SCALE = 0.004  # share of the distance, the same all through a run
_ODOMETRY_WALK = np.array([0.001, 0.001, 0.001])  # m, m and rad after one metre
_RANGE_NOISE = 0.01  # m

_SCAN_PERIOD, _SCAN_BEAMS, _SCAN_RANGE = 0.2, 240, 3.0  # s, all round, m
_BEARINGS = np.linspace(-math.pi, math.pi, _SCAN_BEAMS, endpoint=False)
_BEAMS = np.column_stack((np.cos(_BEARINGS), np.sin(_BEARINGS), np.zeros(_SCAN_BEAMS)))


class Sensors:
    def __init__(
        self,
        engine: Engine,
        body: Body,
        servo: Servo,
        contacts: Contacts,
        model: RobotModel,
        random: np.random.Generator,
    ) -> None:
        self._engine, self._body, self._servo, self.random = engine, body, servo, random
        self._description, self._fingers = model.description, model.fingers
        self._wrist = WristSensor(engine, body, model, contacts)

        count = len(servo.arm)
        joint_noise = np.repeat([_ENCODER_NOISE, _RATE_NOISE, _JOINT_TORQUE_NOISE], count)
        self._noise = np.concatenate((joint_noise, _WRENCH_NOISE, _ODOMETRY_WALK))
        self.wrench_bias: Array = random.normal(0, _WRENCH_BIAS)
        self.odometry_scale: Array = 1 + random.normal(0, _ODOMETRY_SCALE, 3)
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
        exact = (*positions[:count], *rates[:count], *servo.torque, *self._wrist.load(elapsed))
        measured = noise[:-3] + exact
        base_velocity = self._roll_on(
            positions[count : count + 3], rates[count : count + 3], noise[-3:].tolist()
        )
        if self._description.scanner and (self._scan is None or time - self._scan.time >= _SCAN_PERIOD):
            self._scan = Scan(time, self._sweep(self._description.scanner.height))
        return Readings(
            time=time,
            position=measured[:count],
            velocity=measured[count : 2 * count],
            torque=measured[2 * count : 3 * count],
            lift=positions[count + 3] if servo.lift else 0.0,
            base=self._odometry,
            base_velocity=base_velocity,
            gripper=self._fingers.gap(positions[count + 3 + len(servo.lift) :]),
            wrench=measured[-6:] + self.wrench_bias,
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

    def _sweep(self, height: float) -> Array:
        """Beams leave from the rim of the footprint, as from scanners at the base's corners."""
        beams = _BEAMS.dot(yaw_rotation(self.true_base[2]).T)
        centre, rim = np.array([*self.true_base[:2], height]), self._description.base.footprint + 0.005
        hits = self._engine.rayTestBatch(
            (centre + rim * beams).tolist(), (centre + _SCAN_RANGE * beams).tolist()
        )
        fractions = np.array([hit[2] if hit[0] != self._body.id else 1.0 for hit in hits])
        ranges = rim + fractions * (_SCAN_RANGE - rim) + self.random.normal(0, _RANGE_NOISE, _SCAN_BEAMS)
        points = (ranges[:, None] * _BEAMS).dot(yaw_rotation(self._odometry[2]).T)
        return self._odometry[:2] + points[fractions < 1, :2]
