"""The handle as perceived: all that the robot is told of a mechanism."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from skills.robot.geometry import UP, Array


@dataclass(frozen=True, eq=False)
class Handle:
    kind: Literal["bar", "recessed", "knob", "lever", "push_bar"]
    position: Array
    """Its centre, in the odometry frame."""
    normal: Array
    """Unit vector out of the surface."""
    direction: Array | None
    """Unit vector along the bar, with an arbitrary sign; None for a knob."""
    position_sd: float | None = None
    """Standard deviation of the position (m), for a handle that the robot has seen. None if it was told."""

    @staticmethod
    def unlocated() -> "Handle":
        """A placeholder for a handle that is still to be found."""
        return Handle("bar", np.array([0.0, 0.0, 1.0]), np.array([-1.0, 0.0, 0.0]), UP, math.inf)

    @property
    def is_located(self) -> bool:
        return self.position_sd != math.inf
