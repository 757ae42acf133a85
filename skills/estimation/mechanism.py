"""A one-joint mechanism as the robot has estimated it, in the odometry frame."""

import math
from dataclasses import dataclass
from typing import Literal

from skills.robot.geometry import Array, cross, unit


@dataclass(frozen=True, eq=False)
class Mechanism:
    kind: Literal["revolute", "prismatic"]
    axis: Array
    """Unit vector. The handle has so far turned about it by the right-hand rule, or slid along it."""
    origin: Array
    """The centre of the handle's circle; for a slide, the point of its line where the track began."""
    radius: float | None
    """Metres; None for a slide."""
    radius_sd: float | None
    """Standard deviation of the radius (m)."""
    certain: bool
    """False while the track is too short to rule out the other kind."""

    @property
    def swings_sideways(self) -> bool:
        """Whether it is a hinge that is nearer to upright than to level."""
        return self.radius is not None and bool(abs(self.axis[2]) > math.sqrt(0.5))

    def tangent(self, point: Array) -> Array:
        """The direction in which a point of the moving part goes on opening."""
        if self.kind == "prismatic":
            return self.axis
        return unit(cross(self.axis, point - self.origin))
