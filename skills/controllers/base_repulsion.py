"""The base keeps the tool away from the workspace boundary (Jain and Kemp 2010, equations 10-12)."""

from dataclasses import dataclass

import numpy as np

from skills.planning.workspace import Workspace, heading_of
from skills.robot.geometry import Array, Pose, clamp, unit


@dataclass(frozen=True)
class BaseRepulsion:
    """v = -speed * r / |r|, with r the sum of (x - p) / |x - p|^2 over the boundary points p near x.

    The paper switches the full speed on and off at one distance; here it fades in over `ramp`.
    """

    speed: float = 0.15
    begins_at: float = 0.08
    """Clearance below which the base moves (m)."""
    ramp: float = 0.04
    neighbourhood: float = 0.2
    """The paper's 10 cm, widened for a boundary that is sampled every 5 cm."""

    def update(self, workspace: Workspace, tool_in_base: Pose, clearance: float) -> Array:
        """The base twist, for a tool pose and its clearance."""
        if clearance >= self.begins_at:
            return np.zeros(3)
        point = tool_in_base.position[:2]
        offsets = point - workspace.boundary(heading_of(tool_in_base))
        squares = (offsets**2).sum(axis=1)
        near = squares < self.neighbourhood**2
        # Outside the workspace, the boundary would push the tool farther out.
        away = (
            (offsets[near] / squares[near, None]).sum(axis=0) if clearance > 0 else workspace.middle - point
        )
        speed = self.speed * clamp((self.begins_at - clearance) / self.ramp, 0, 1)
        return np.array([*(-speed * unit(away)), 0.0])
