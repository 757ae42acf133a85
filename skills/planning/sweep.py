"""Where handle and leaf will be as the mechanism opens, according to one estimate of it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pinocchio as pin

from skills.estimation.mechanism import Mechanism
from skills.planning.margin import Surroundings
from skills.priors import DoorPriors
from skills.robot.geometry import UP, Array, across, cross, unit

# Only the handle's path is sensed, so the rest of the mechanism is taken to be on the large side.
_CROWDING = 0.04  # m of the largest overhang that the base's own margin covers
_WALL_HALF_WIDTH = 2.0  # m
_KERB_GAP, _KERB_LENGTH = 0.03, 1.5  # m


@dataclass(frozen=True, eq=False)
class Sweep:
    mechanism: Mechanism
    start: Array
    """The handle, closed."""
    normal: Array
    """Out of the closed surface."""
    length: float
    """Of the handle's path to the goal (m)."""
    footprint: float
    obstacles: Array
    """Scanned points that do not move with the mechanism, (n, 2)."""
    priors: DoorPriors = DoorPriors()
    face: float = 0.0
    """How far before its estimated hinge a pushed leaf has been scanned (m)."""

    @cached_property
    def facing(self) -> float:
        """The heading that looks at the closed surface."""
        return math.atan2(-self.normal[1], -self.normal[0])

    @cached_property
    def swings_sideways(self) -> bool:
        return self.mechanism.swings_sideways

    @cached_property
    def is_pushed(self) -> bool:
        return self.swings_sideways and bool(self.mechanism.tangent(self.start).dot(self.normal) < -0.5)

    def tool_at(self, distance: float) -> tuple[Array, float]:
        """The handle's position, and how far the leaf has turned about the vertical."""
        mechanism = self.mechanism
        if mechanism.radius is None:
            return self.start + distance * mechanism.axis, 0.0
        turn = mechanism.axis * distance / mechanism.radius
        position = mechanism.origin + pin.exp3(turn) @ (self.start - mechanism.origin)
        return position, float(turn[2]) if self.swings_sideways else 0.0

    def surroundings_at(self, distance: float) -> Surroundings:
        """For a round base."""
        segments = self.upright_at(distance)
        if self.is_pushed:
            segments = np.array((np.array(self._kerb())[:, :2], *segments))
        return Surroundings(self.footprint, segments, self.obstacles)

    def upright_at(self, distance: float) -> Array:
        """The wall and then the leaf, seen from above: (n, 2 ends, 2)."""
        handle, sideways = self.tool_at(distance)[0], unit(cross(self.normal, UP))
        overhang, half_width = self.priors.max_overhang - _CROWDING, self.priors.max_front_width / 2
        wall = (self.start - _WALL_HALF_WIDTH * sideways, self.start + _WALL_HALF_WIDTH * sideways)
        if self.swings_sideways:
            hinge = self.mechanism.origin
            leaf = (hinge, handle + overhang * unit(across(handle - hinge, UP)))
        else:
            edge = handle + overhang * self.normal * (self.mechanism.radius is not None)
            leaf = (edge - half_width * sideways, edge + half_width * sideways)
        # A leaf that is pushed leaves an opening, whose sides the scanner sees.
        return np.array((leaf,) if self.is_pushed else (wall, leaf))[..., :2]

    def _kerb(self) -> tuple[Array, Array]:
        """Keeps the base on the hinge's side of the handle, and so the forearm off the jamb."""
        beside = self.start + (self.footprint + _KERB_GAP) * unit(
            across(self.start - self.mechanism.origin, self.normal)
        )
        return beside + self.footprint * self.normal, beside + _KERB_LENGTH * self.normal
