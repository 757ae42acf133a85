"""Keeps a moving base from driving its tool into something."""

from dataclasses import dataclass

import numpy as np

from skills.planning.route import Measure
from skills.robot.description import Base
from skills.robot.geometry import Array, unit, yaw_rotation
from skills.robot.state import RobotState

_PROBES = np.array(((0, 0), (0.01, 0), (0, 0.01)))  # m


@dataclass(frozen=True)
class ToolSparing:
    """The tool closes on the nearest thing at no more than max(braking * (distance - gap), creep)."""

    gap: float = 0.16
    """From a leaf or a wall, which clears a handle (m)."""
    braking: float = 2.0
    """1/s."""
    creep: float = -np.inf
    """A speed that is always allowed, for passing over something that may be low (m/s)."""
    steps_aside: bool = True
    """Whether a holonomic base may leave its course, rather than only slow down."""

    def update(self, twist: Array, state: RobotState, room: Measure, base: Base) -> Array:
        """The nearest twist that obeys this. `room` is that of the base's footprint."""
        here, *beside = room(state.tool.position[:2] + _PROBES) + base.footprint
        to_base = yaw_rotation(-state.base[2])[:2, :2]
        away = unit(to_base @ (np.array(beside) - here))
        x, y = to_base @ (state.tool.position[:2] - state.base[:2])
        closing = -away.dot(twist[:2] + twist[2] * np.array((-y, x)))
        allowed = max(self.braking * (here - self.gap), self.creep)
        if closing > allowed > 0 and not (self.steps_aside and base.drive == "holonomic"):
            return twist * allowed / closing
        return twist + np.array([*away, 0]) * max(0.0, closing - allowed)
