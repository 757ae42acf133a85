"""Drives a holonomic base to a pose, which may be moving."""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.description import Base
from skills.robot.geometry import Array, clamp, wrap

_BRAKING_SHARE = 0.7  # of the base's acceleration limit


@dataclass(frozen=True)
class BaseTracking:
    """twist = the target's velocity + gain * error, and never faster than it can brake from."""

    gain: float = 5.0
    """1/s."""

    def update(self, limits: Base, base: Array, target: Array, target_velocity: Array | None = None) -> Array:
        x, y, heading = base.tolist()
        target_x, target_y, target_heading = target.tolist()
        vx, vy, turn_rate = (0.0, 0.0, 0.0) if target_velocity is None else target_velocity.tolist()
        braking = _BRAKING_SHARE * limits.max_acceleration

        distance = max(math.hypot(target_x - x, target_y - y), 1e-9)
        rate = min(self.gain, math.sqrt(2 * braking / distance))
        vx, vy = vx + rate * (target_x - x), vy + rate * (target_y - y)
        slowing = min(1.0, limits.max_speed / max(math.hypot(vx, vy), 1e-9))

        turn = wrap(target_heading - heading)
        turn_rate += turn * min(self.gain, math.sqrt(2 * braking / limits.footprint / max(abs(turn), 1e-9)))
        cos, sin = slowing * math.cos(heading), slowing * math.sin(heading)
        turn_rate = clamp(turn_rate, -limits.max_turn_rate, limits.max_turn_rate)
        return np.array([cos * vx + sin * vy, cos * vy - sin * vx, turn_rate])
