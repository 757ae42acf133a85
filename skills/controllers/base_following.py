"""A holonomic base trails the tool, with no plan and no model of the mechanism."""

import math
from dataclasses import dataclass

import numpy as np

from skills.planning.workspace import Workspace, heading_of
from skills.robot.geometry import Array, Pose, clamp


@dataclass(frozen=True)
class BaseFollowing:
    """v = gain * (x - middle), with x the tool in the base's frame; it turns about the tool to face it.

    Both terms grow from zero, so the base never jerks an arm that is stiff or that hangs free.
    """

    gain: float = 0.6
    """1/s."""
    free_yaw: float = math.radians(25)
    """How far the tool may turn before the base does (rad)."""

    def update(self, workspace: Workspace, tool_in_base: Pose) -> Array:
        """The base twist."""
        x, y, _ = tool_in_base.position.tolist()
        yaw = heading_of(tool_in_base)
        turn = self.gain * (yaw - clamp(yaw, -self.free_yaw, self.free_yaw))
        forward, left = self.gain * (tool_in_base.position[:2] - workspace.middle)
        return np.array([forward + turn * y, left - turn * x, turn])
