"""The leaf's first swing, which is made with the handle turned."""

import math
from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from skills.estimation.fit import fit_knots
from skills.estimation.knots import knots_of
from skills.estimation.mechanism import Mechanism
from skills.priors import DoorPriors
from skills.robot.geometry import Array, Pose, across, clamp, cross, wrap


@dataclass(frozen=True, eq=False)
class Swing:
    """A narrow leaf turns far before its bolt is clear, and takes the handle's spindle round with it."""

    rest: Pose
    """Of the tool, before the handle was turned."""
    path: Array
    """Of the tool point, on the turned handle (n by 3)."""
    hinge: Mechanism

    @classmethod
    def fit(cls, rest: Pose, path: Array, priors: DoorPriors) -> "Swing | None":
        """None unless the path bends round an upright hinge."""
        knots = knots_of(path)
        hinge = fit_knots(knots, priors) if knots else None
        if hinge is None or hinge.radius is None or not hinge.swings_sideways:
            return None
        return cls(rest, path, hinge) if hinge.radius > priors.min_radius else None

    def rest_at(self, point: Array) -> Pose:
        """Where the leaf has taken `rest` when the tool is at a point, however far the handle is turned.

        The handle turns in a plane whose distance from the hinge is fixed: n(angle) . (p - o) = distance.
        """
        axis, origin = self.hinge.axis, self.hinge.origin
        normal = across(self.rest.rotation[:, 0], axis)
        ahead, aside = (point - origin).dot(normal), (point - origin).dot(cross(axis, normal))
        distance = (self.rest.position - origin).dot(normal)
        spread = math.acos(clamp(distance / math.hypot(ahead, aside), -1, 1))
        angle = min((wrap(math.atan2(aside, ahead) + side * spread) for side in (1, -1)), key=abs)
        turn = pin.exp3(angle * axis)
        return Pose(origin + turn.dot(self.rest.position - origin), turn.dot(self.rest.rotation))

    def path_of(self, point: Array) -> Array:
        """The way that the tool would have come, with the handle as it is now, when it is at a point."""
        first, now = self.rest_at(self.path[0]), self.rest_at(point)
        shift = (point - now.position).dot(now.rotation) - (self.path[0] - first.position).dot(first.rotation)
        return np.array([each + self.rest_at(each).rotation.dot(shift) for each in self.path])
