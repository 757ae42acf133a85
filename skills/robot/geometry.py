"""Poses and small vector operations, written out because they run in every control cycle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

GRAVITY = 9.81  # m/s2
UP: Array = np.array([0.0, 0.0, 1.0])
UP.flags.writeable = False


def norm(vector: Array) -> float:
    return math.hypot(*vector.tolist())


def unit(vector: Array) -> Array:
    """The vector's direction; zero stays zero."""
    return vector / max(norm(vector), 1e-12)


def cross(a: Array, b: Array) -> Array:
    """`np.cross` for two 3-vectors, at a twentieth of its cost."""
    ax, ay, az = a.tolist()
    bx, by, bz = b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def across(vector: Array, direction: Array) -> Array:
    """The part of a vector that is perpendicular to a unit direction."""
    return vector - direction * vector.dot(direction)


def capped(vector: Array, length: float) -> Array:
    """The vector, shortened to a length if it is longer."""
    actual = norm(vector)
    return vector if actual <= length else vector * (length / actual)


def clamp(value: float, lowest: float, highest: float) -> float:
    value = value if value < highest else highest
    return value if value > lowest else lowest


def wrap(angle: float) -> float:
    """The same angle within -pi to pi."""
    return math.remainder(angle, math.tau)


def yaw_rotation(angle: float) -> Array:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array((cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0)).reshape(3, 3)


@dataclass(frozen=True, slots=True, eq=False)
class Pose:
    """A frame within its parent: the origin in metres, and the axes as the rotation's columns."""

    position: Array
    rotation: Array

    @staticmethod
    def planar(x_y_heading: Array) -> "Pose":
        x, y, heading = x_y_heading.tolist()
        return Pose(np.array([x, y, 0.0]), yaw_rotation(heading))

    def __matmul__(self, child: "Pose") -> "Pose":
        return Pose(self.position + self.rotation.dot(child.position), self.rotation.dot(child.rotation))

    def relative(self, other: "Pose") -> "Pose":
        """Another frame of the same parent, as seen from this one."""
        return Pose((other.position - self.position).dot(self.rotation), self.rotation.T.dot(other.rotation))

    def in_base(self, base: Array) -> "Pose":
        """This pose in the world, as seen from a base at x, y and heading."""
        x, y, heading = base.tolist()
        own_x, own_y, own_z = self.position.tolist()
        return _turned(-heading, (own_x - x, own_y - y, own_z), self.rotation)

    def in_world(self, base: Array) -> "Pose":
        """The inverse of `in_base`."""
        x, y, heading = base.tolist()
        return _turned(heading, self.position.tolist(), self.rotation, x, y)

    def shifted(self, offset: Array) -> "Pose":
        return Pose(self.position + offset, self.rotation)


def _turned(yaw: float, position: Sequence[float], rotation: Array, dx: float = 0.0, dy: float = 0.0) -> Pose:
    """A pose turned about the vertical, and then shifted along the floor."""
    cos, sin, (x, y, z) = math.cos(yaw), math.sin(yaw), position
    (a, b, c), (d, e, f), upward = rotation.tolist()
    forward = cos * a - sin * d, cos * b - sin * e, cos * c - sin * f
    left = sin * a + cos * d, sin * b + cos * e, sin * c + cos * f
    origin = np.array((cos * x - sin * y + dx, sin * x + cos * y + dy, z))
    return Pose(origin, np.array(forward + left + tuple(upward)).reshape(3, 3))
