"""The base's reports, with a heading that does not wrap, and judged for whether they can be true."""

import math

import numpy as np

from hw_backend.messages import OdometrySample
from skills.robot.description import Base
from skills.robot.geometry import Array, norm, wrap, yaw_rotation

_LEAST_JUMP = 0.1  # m that the pose may differ from what the twist foretold
_UNSEEN_TRAVEL = 0.002  # m that the twist adds up to while the pose stays the same


class Odometry:
    """A pose that jumps, or that repeats while the twist is not zero, is left out."""

    def __init__(self, base: Base) -> None:
        self.stamp = math.inf if base.drive == "fixed" else -math.inf
        self.pose: Array = np.zeros(3)
        self.velocity: Array = np.zeros(3)
        """Rates of x, y and heading."""
        self._lengths = np.array((1, 1, base.footprint))
        self._unseen = np.zeros(3)

    def take(self, sample: OdometrySample, stamp: float) -> None:
        if stamp <= self.stamp or not math.isfinite(sample.pose.sum() + sample.twist.sum()):
            return
        pose = np.array([*sample.pose[:2], self.pose[2] + wrap(sample.pose[2] - self.pose[2])])
        velocity = yaw_rotation(pose[2]).dot(sample.twist)
        if math.isfinite(self.stamp):
            step, foretold = (
                (pose - self.pose) * self._lengths,
                velocity * self._lengths * (stamp - self.stamp),
            )
            self._unseen = self._unseen + foretold if norm(step) < 1e-12 else np.zeros(3)
            is_frozen = norm(self._unseen) > _UNSEEN_TRAVEL and velocity.any()
            if is_frozen or norm(step - foretold) > _LEAST_JUMP + norm(foretold):
                return
        self.stamp, self.pose, self.velocity = stamp, pose, velocity
