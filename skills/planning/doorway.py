"""A hinged door seen from above, in coordinates about its hinge."""

import math
from dataclasses import dataclass

import numpy as np

from skills.estimation.mechanism import Mechanism
from skills.robot.geometry import UP, Array, across, cross, unit

_WALL_LENGTH = 3.0  # m
_BEFORE_THE_LEAF = 0.025  # m beyond the shut handle
_LEAF_BAND, _STILL_NEAR_HINGE = 0.14, 0.25  # m


@dataclass(frozen=True, eq=False)
class Doorway:
    """A bearing is an angle about the hinge: zero along the closed leaf, and positive as it opens."""

    hinge: Array
    along: Array
    """The closed leaf's direction from the hinge."""
    opening: Array
    """The way that the closed leaf moves."""
    pushed: bool
    handle: Array
    """How far the handle is along the leaf, and off it in the way that it opens (m)."""
    overhang: float
    """How far the leaf may reach beyond its handle (m)."""

    @staticmethod
    def of(mechanism: Mechanism, handle: Array, normal: Array, overhang: float) -> "Doorway | None":
        """From the closed handle and its surface's normal. None unless the leaf swings sideways."""
        if not mechanism.swings_sideways:
            return None
        out, offset = unit(across(normal, UP)), handle - mechanism.origin
        pushed = bool(mechanism.tangent(handle).dot(out) < 0)
        along, opening = cross(out, UP), -out if pushed else out
        along = along * math.copysign(1, along.dot(offset))
        on_leaf = np.array([offset.dot(along), offset.dot(opening)])
        return Doorway(mechanism.origin[:2], along[:2], opening[:2], pushed, on_leaf, overhang)

    @property
    def width(self) -> float:
        """The most that the leaf may measure."""
        return float(self.handle[0]) + self.overhang

    @property
    def sense(self) -> float:
        """1 if it opens anticlockwise, else -1."""
        return float(self.along[0] * self.opening[1] - self.along[1] * self.opening[0])

    def point(self, angle: float, along: float, ahead: float = 0.0) -> Array:
        """A point that moves with the leaf: along it from the hinge, and off it in the way that it opens."""
        cos, sin = math.cos(angle), math.sin(angle)
        return (
            self.hinge + (cos * along - sin * ahead) * self.along + (sin * along + cos * ahead) * self.opening
        )

    def tangent(self, angle: float) -> Array:
        return math.cos(angle) * self.opening - math.sin(angle) * self.along

    def polar(self, points: Array) -> tuple[Array, Array]:
        """The distance from the hinge and the bearing of each point."""
        along, ahead = (points - self.hinge) @ self.along, (points - self.hinge) @ self.opening
        return np.hypot(along, ahead), np.arctan2(ahead, along)

    def depth(self, points: Array) -> Array:
        """How far each point is beyond the closed handle, on the side to which the robot wants to go."""
        return ((points - self.hinge) @ self.opening - self.handle[1]) * (1 if self.pushed else -1)

    def leaf(self, angle: float) -> Array:
        return np.array((self.hinge, self.point(angle, self.width)))

    @property
    def walls(self) -> Array:
        """Two segments that a way through must pass between, whatever the scanner has seen."""
        ends = ((0, -_WALL_LENGTH), (self.width, self.width + _WALL_LENGTH))
        return np.array([[self.point(0, along) for along in wall] for wall in ends])

    def face_before_hinge(self, points: Array, angle: float) -> float:
        """How far the scanned leaf lags behind the line from its hinge, near that hinge (m); 0 if unseen."""
        along = (points - self.hinge) @ (self.point(angle, 1) - self.hinge)
        lags = -(points - self.hinge) @ self.tangent(angle)
        lags = lags[
            (np.abs(lags) < _LEAF_BAND) & (along > _STILL_NEAR_HINGE) & (along < 2 * _STILL_NEAR_HINGE)
        ]
        return float(np.median(lags)) if len(lags) else 0.0

    def without_leaf(self, points: Array, angle: float) -> Array:
        """The scanned points that will not move with the leaf."""
        along = (points - self.hinge) @ (self.point(angle, 1) - self.hinge)
        off = np.abs((points - self.hinge) @ self.tangent(angle))
        # The jamb that a pushed leaf shuts against lies within the leaf's greatest width, and before it.
        is_jamb = self.pushed & (along > self.handle[0]) & (self.depth(points) < _BEFORE_THE_LEAF)
        return points[(off > _LEAF_BAND) | (along < _STILL_NEAR_HINGE) | (along > self.width) | is_jamb]
