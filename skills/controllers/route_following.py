"""Drives a base along a route of poses, as fast as its limits allow."""

import math

import numpy as np

from skills.controllers.base_tracking import BaseTracking
from skills.interpolation import smoothed
from skills.robot.description import Base
from skills.robot.geometry import Array, clamp

_STEP, _SMOOTHING = 0.02, 2.5  # m between the poses that are followed; steps
_LIMIT_SHARE = 0.7  # of the base's acceleration and turn rate; the rest is left for feedback
_LAG = 0.08  # m behind the moving pose at which that waits for the base
_ARRIVED = 0.02  # m


class RouteFollowing:
    """A pose moves along the smoothed route, slowing for bends and for its end, and the base tracks it."""

    def __init__(self, limits: Base, route: Array, speed: float = math.inf) -> None:
        self._limits, scale = limits, np.array((1, 1, limits.footprint))
        lengths = np.append(0, np.linalg.norm(np.diff(route, axis=0) * scale, axis=1).cumsum())
        along = np.linspace(0, lengths[-1], int(lengths[-1] / _STEP) + 2)
        poses = np.column_stack([np.interp(along, lengths, axis) for axis in route.T])
        self._poses = smoothed(poses, _SMOOTHING)
        self._slopes = np.gradient(self._poses, axis=0)

        # Rates are in steps a second.
        self._acceleration = _LIMIT_SHARE * limits.max_acceleration / _STEP
        bends = np.linalg.norm(np.gradient(self._slopes, axis=0) * scale, axis=1) / _STEP
        slowness = np.maximum.reduce(
            (
                np.hypot(*self._slopes[:, :2].T) / min(speed, limits.max_speed),
                np.abs(self._slopes[:, 2]) / (_LIMIT_SHARE * limits.max_turn_rate),
                np.sqrt(bends / self._acceleration),
            )
        )
        self._rates = (1 / np.maximum(slowness, 1e-3)).tolist()
        self._rates[-1] = 1.0
        for index in reversed(range(len(self._rates) - 1)):
            self._rates[index] = min(
                self._rates[index], math.sqrt(self._rates[index + 1] ** 2 + 2 * self._acceleration)
            )
        self._at = self._rate = 0.0
        self._lag = 0.0

    @property
    def to_go(self) -> Array:
        return self._poses[int(self._at) :]

    @property
    def has_arrived(self) -> bool:
        return self._at >= len(self._poses) - 1 and self._lag < _ARRIVED

    def update(self, base: Array, period: float) -> Array:
        """The twist, in the base's own frame."""
        last = len(self._poses) - 1
        index = min(int(self._at), last - 1)
        pose = self._poses[index] + (self._at - index) * (self._poses[index + 1] - self._poses[index])
        tracking = BaseTracking(gain=3.0)
        self._lag = tracking.lag(self._limits, base, pose)
        wanted = self._rates[index] * clamp(2 * (1 - self._lag / _LAG), 0, 1) * (self._at < last)
        self._rate = min(wanted, self._rate + self._acceleration * period)
        self._at = min(self._at + self._rate * period, last)
        return tracking.along(self._limits, base, pose, self._slopes[index] * self._rate)
