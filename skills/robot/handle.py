"""The handle as perceived: all that the robot is told of a mechanism."""

import math
from dataclasses import dataclass
from typing import Literal

from skills.robot.geometry import Array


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

    @property
    def is_located(self) -> bool:
        """False for a placeholder that stands for a handle which is still to be found."""
        return self.position_sd != math.inf
