"""Drives a base to a pose, which may be moving."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from skills.robot.description import Base
from skills.robot.geometry import Array, clamp, wrap

_BRAKING_FRACTION = 0.7  # of the base's acceleration limit
_ON_THE_SPOT = 0.01  # m from its target, within which a differential base only turns to the heading
_STEERING_GAIN = 4.0  # 1/s
_SIDEWAYS_GAIN = 1.5  # 1/s; under half of the steering gain, or the base weaves
_STEERS_FULLY_FROM = 0.03  # m/s; the direction of a slower velocity means little
_REJOINING = 4.0  # rad of steering for each metre off a path
_STRAIGHT_ENOUGH = 0.35  # rad off its course, beyond which a base on its way to a pose only turns


@dataclass(frozen=True)
class BaseTracking:
    """velocity = the target's velocity + gain * error, and never faster than it can brake from.

    A differential base cannot have both position and heading. It follows a moving target's position,
    forwards or backwards; to a target with no velocity it turns, drives and turns again.
    """

    gain: float = 5.0
    """1/s."""

    def update(self, limits: Base, base: Array, target: Array, target_velocity: Array | None = None) -> Array:
        """The twist, in the base's own frame. Poses and the velocity are x, y and heading."""
        if limits.drive == "fixed":
            return np.zeros(3)
        x, y, heading = base.tolist()
        target_x, target_y, target_heading = target.tolist()
        vx, vy, turn_rate = (0.0, 0.0, 0.0) if target_velocity is None else target_velocity.tolist()
        # Planar vectors are complex numbers here, with the real axis straight ahead.
        to_base = complex(math.cos(heading), -math.sin(heading))
        error, velocity = complex(target_x - x, target_y - y) * to_base, complex(vx, vy) * to_base
        turn = wrap(target_heading - heading)

        if limits.drive == "holonomic":
            velocity += error * self._closing_rate(limits.max_acceleration, abs(error))
            turn_rate += self._turning(limits, turn)
        elif target_velocity is None:
            velocity, turn_rate = self._park(limits, error, turn)
        else:
            velocity, turn_rate = self._follow(limits, error, velocity, turn_rate)
        velocity *= min(1.0, limits.max_speed / max(abs(velocity), 1e-9))
        turn_rate = clamp(turn_rate, -limits.max_turn_rate, limits.max_turn_rate)
        return np.array([velocity.real, velocity.imag, turn_rate])

    def along(self, limits: Base, base: Array, pose: Array, velocity: Array) -> Array:
        """As `update`, for a pose that moves as the drive can, so its heading is followed too.

        A differential base steers into its path while it drives (Kanayama et al. 1990).
        """
        if limits.drive != "differential":
            return self.update(limits, base, pose, velocity)
        to_base = cmath.rect(1, -base[2])
        error, speed = complex(*(pose - base)[:2]) * to_base, (complex(*velocity[:2]) * to_base).real
        aim = math.atan(_REJOINING * error.imag) * clamp(speed / _STEERS_FULLY_FROM, -1, 1)
        speed += error.real * self._closing_rate(limits.max_acceleration, abs(error.real))
        turn_rate = velocity[2] + self._turning(limits, wrap(pose[2] - base[2]) + aim, _STEERING_GAIN)
        fastest, sharpest = limits.max_speed, limits.max_turn_rate
        return np.array([clamp(speed, -fastest, fastest), 0.0, clamp(turn_rate, -sharpest, sharpest)])

    @staticmethod
    def lag(limits: Base, base: Array, pose: Array) -> float:
        """How far the base is from a pose, in the ways that it can make up at once (m)."""
        error = complex(*(pose - base)[:2]) * cmath.rect(1, -base[2])
        shift = abs(error if limits.drive == "holonomic" else error.real)
        return max(shift, limits.footprint * abs(wrap(pose[2] - base[2])) / 2)

    def _park(self, limits: Base, error: complex, turn: float) -> tuple[complex, float]:
        speed = error.real * self._closing_rate(limits.max_acceleration, abs(error))
        if abs(error) < _ON_THE_SPOT:
            return speed, self._turning(limits, turn)
        bearing = math.atan2(error.imag, error.real)
        course = min(bearing, wrap(bearing + math.pi), key=lambda way: abs(way) + abs(wrap(turn - way)))
        speed = clamp(speed, -limits.max_speed, limits.max_speed)
        return speed * max(0.0, 1 - (course / _STRAIGHT_ENOUGH) ** 2), self._turning(limits, course)

    def _follow(
        self, limits: Base, error: complex, velocity: complex, turn_rate: float
    ) -> tuple[complex, float]:
        rate = self._closing_rate(limits.max_acceleration, abs(error))
        speed = velocity.real + rate * error.real
        aim = velocity + min(rate, _SIDEWAYS_GAIN) * error
        course = math.remainder(math.atan2(aim.imag, aim.real), math.pi)
        steering = self._turning(limits, course, _STEERING_GAIN) * min(1.0, abs(aim) / _STEERS_FULLY_FROM)
        return speed, turn_rate * math.cos(course) ** 2 + steering

    def _turning(self, limits: Base, angle: float, gain: float | None = None) -> float:
        return angle * self._closing_rate(limits.max_acceleration / limits.footprint, abs(angle), gain)

    def _closing_rate(self, acceleration: float, distance: float, gain: float | None = None) -> float:
        return min(gain or self.gain, math.sqrt(2 * _BRAKING_FRACTION * acceleration / max(distance, 1e-9)))
