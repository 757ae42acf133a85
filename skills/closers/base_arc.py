"""The arcs on which a base can go along with a closing leaf."""

import math
from dataclasses import dataclass

import numpy as np

from skills.controllers.base_tracking import BaseTracking
from skills.planning.doorway import Doorway
from skills.robot.description import Base
from skills.robot.geometry import Array, clamp
from skills.skill import CONTROL_PERIOD

# For each radian that the leaf shuts, the base goes round the hinge (rad), turns (rad) and backs off (m).
_ANY_DRIVE = [(0, 0, 0), (0, 1.5, 0), (0.6, 0, 0), (0.6, 1.5, 0), (1.2, 0, 0), (1.2, 1.2, 0), (1.2, 2.5, 0)]
_SHARES = {
    "holonomic": np.array([*_ANY_DRIVE, (0.3, 0.5, 0.5), (1, 0, 0.5), (1, 2, 0.5)]),
    "differential": np.array([*_ANY_DRIVE, (0.6, 0.6, 0), (0.3, 1, 0.5), (0, 3, 0), (0.6, 3, 0)]),
}
_LIMIT_SHARE = 0.85  # of the base's acceleration
_RUN_UP, _GETTING_GOING = 0.08, 0.6  # m; s in which the leaf gathers speed, and is seen to
_CATCHING_UP, _SLOPE = 1.5, 0.01  # 1/s; rad over which the arc's direction is taken


@dataclass(frozen=True, eq=False)
class Arc:
    """The base's pose by the turn of the leaf that it has followed (rad). Its arrays broadcast."""

    doorway: Doorway
    base: Base
    starts: Array
    """Poses, (..., 3)."""
    shares: Array
    """Rows of `_SHARES`."""

    @staticmethod
    def all_from(stances: Array, doorway: Doorway, base: Base) -> "Arc":
        """(stances, arcs)."""
        return Arc(doorway, base, stances[:, None], _SHARES[base.drive])

    @property
    def limits(self) -> tuple[Array, Array]:
        """The top rate (rad/s) and acceleration (rad/s2) at which the base can follow."""
        base, length, turn = self.base, np.abs(self._velocity) + 1e-3, self.shares[..., 1] + 1e-3
        rate = np.minimum(base.max_speed / length, base.max_turn_rate / turn)
        return rate, _LIMIT_SHARE * base.max_acceleration / np.maximum(length, base.footprint * turn)

    def run_up(self, rate: float) -> Array:
        """The turn in which the base gathers speed before a pulled leaf is let go (rad)."""
        fastest, acceleration = self.limits
        needed = np.minimum(rate, fastest) ** 2 / (2 * acceleration)
        is_wanted = (np.abs(self._velocity) * needed > _RUN_UP) & (not self.doorway.pushed)
        return is_wanted * _RUN_UP / (np.abs(self._velocity) + 1e-3)

    def at(self, turn: Array | float) -> Array:
        sense, heading = self.doorway.sense, np.exp(1j * self.starts[..., 2])
        bend = -1j * sense * np.maximum(self.shares[..., 0 if self.base.drive == "holonomic" else 1], 1e-4)
        shift = self._velocity * heading * (np.exp(bend * turn) - 1) / bend
        return self.starts + np.stack((shift.real, shift.imag, -sense * self.shares[..., 1] * turn), -1)

    @property
    def _velocity(self) -> np.ndarray:
        """At the start, for each rad/s; complex, with the real axis straight ahead."""
        hinge = (self.doorway.hinge - self.starts[..., :2]).dot((1, 1j)) * np.exp(-1j * self.starts[..., 2])
        velocity = hinge * (
            1j * self.doorway.sense * self.shares[..., 0] - self.shares[..., 2] / np.abs(hinge)
        )
        return velocity if self.base.drive == "holonomic" else velocity.real


class ArcFollowing:
    """Takes the base along an arc as the leaf shuts from an angle, as fast as it can, for a turn at most."""

    def __init__(self, arc: Arc, angle: float, most: float, rate: float) -> None:
        """`rate` is the one that is expected of the leaf (rad/s)."""
        self._arc, self._angle, self._most, self._expected = arc, angle, most, rate
        self._fastest, self._acceleration = map(float, arc.limits)
        self._run_up = min(float(arc.run_up(rate)), most / 2)
        self._turn = self._rate = self._following_for = 0.0

    @property
    def is_running_up(self) -> bool:
        """The leaf is to be held meanwhile."""
        return self._turn < self._run_up

    def advance(self, angle: float, rate: float, period: float) -> tuple[Array, Array]:
        """Where the base should be, and its velocity, for the leaf's angle and rate."""
        wanted = -rate + _CATCHING_UP * (self._angle - angle + self._run_up - self._turn)
        if self._run_up and self._following_for < _GETTING_GOING:
            wanted = self._expected
        self._following_for += period * (not self.is_running_up)
        braking = math.sqrt(2 * self._acceleration * max(self._most - self._turn, 0))
        step = self._acceleration * period
        self._rate = clamp(min(wanted, self._fastest, braking), max(self._rate - step, 0), self._rate + step)
        self._turn += self._rate * period
        pose, further = self._arc.at(self._turn + np.array((0, _SLOPE)))
        return pose, (further - pose) * self._rate / _SLOPE

    def update(self, base: Array, angle: float, rate: float) -> Array:
        """The twist."""
        return BaseTracking(gain=3.0).along(self._arc.base, base, *self.advance(angle, rate, CONTROL_PERIOD))
