"""The margin of valid base poses for one opening (Ahmad, Zhang and Liu 2012, section V-C)."""

from dataclasses import dataclass

import numpy as np

from skills.plane import as_complex, from_segments
from skills.planning.workspace import Workspace
from skills.robot.geometry import Array, yaw_rotation

_OPEN_SPACE = 100.0  # m of room where nothing is known; finite, so that it has a gradient
_ENOUGH_ROOM = 0.25  # m; beyond this, more room makes no pose better
_MIDDLE_WIDTH = 0.02  # m of room; poses within about this of the best fraction in the middle
_TRAVEL_COST = 0.1  # metres of room that are worth one metre of driving


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What the base must keep clear of, seen from above."""

    footprint: float
    segments: Array
    """Leaves and walls, (n, 2 ends, 2)."""
    points: Array
    """What the scanner has seen, (n, 2)."""

    def room(self, bases: Array) -> Array:
        """The gap between the footprint at each position and the nearest thing (m)."""
        starts, ends = as_complex(self.segments[:, 0]), as_complex(self.segments[:, 1])
        gaps = np.abs(from_segments(places := as_complex(bases), starts, ends - starts))
        nearest = gaps.min(axis=0, initial=_OPEN_SPACE)
        if len(self.points):
            lifted = np.array((*(-2 * self.points.T), np.abs(as_complex(self.points)) ** 2))
            squares = lifted.T.dot((places.real, places.imag, np.ones(len(places)))).min(axis=0)
            nearest = np.minimum(nearest, np.sqrt(np.maximum(squares + np.abs(places) ** 2, 0)))
        return nearest - self.footprint


@dataclass(frozen=True, eq=False)
class Margin:
    heading: float
    positions: Array
    """Of the base, (n, 2). The arm reaches the handle from each."""
    room: Array
    """How far each may be missed before a constraint breaks (m). The valid ones are positive."""

    @property
    def valid(self) -> Array:
        return self.positions[self.room > 0]

    def middle(self, previous: Array, stride: float) -> Array | None:
        """The position with most room that is within a stride of the previous one, if any is valid."""
        travel = np.abs(as_complex(self.positions) - complex(*previous))
        allowed = (self.room > 0) & (travel <= stride)
        if not allowed.any():
            return None
        merit = (np.minimum(self.room, _ENOUGH_ROOM) - _TRAVEL_COST * travel)[allowed]
        positions = self.positions[allowed]
        # Averaging smooths the grid away. Only the best one's neighbours count: a margin may be concave.
        near_best = np.abs(as_complex(positions) - complex(*positions[merit.argmax()])) < _ENOUGH_ROOM / 2
        weights = near_best * np.exp((merit - merit.max()) / _MIDDLE_WIDTH)
        return weights @ positions / weights.sum()


def margin_for(
    workspace: Workspace, surroundings: Surroundings, tool: Array, tool_heading: float, heading: float
) -> Margin:
    """The base positions, at a heading, from which the arm holds the tool at (x, y) and its own heading."""
    reach, clearance = workspace.interior(tool_heading - heading)
    positions = tool - reach @ yaw_rotation(heading)[:2, :2].T
    # The forearm must not come at the handle from beside or behind the leaf.
    in_front = (tool - positions) @ yaw_rotation(tool_heading)[:2, 0] - surroundings.footprint
    return Margin(heading, positions, np.minimum.reduce((clearance, in_front, surroundings.room(positions))))
