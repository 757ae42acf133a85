"""The joints that follow the arm's own by <mimic>: the stages of a telescope, or a parallelogram."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from skills.robot.fingers import with_followers
from skills.robot.geometry import Array


@dataclass(frozen=True, eq=False)
class Coupling:
    """The URDF's joints are at `matrix @ position + offset`."""

    names: tuple[str, ...]
    """The arm's own joints, and then their followers."""
    matrix: Array
    offset: Array

    @staticmethod
    def of(robot: Element, arm_joints: Sequence[str]) -> "Coupling":
        still = dict.fromkeys(arm_joints, 0.0)
        at_zero = with_followers(robot, still)
        moved = [with_followers(robot, {**still, joint: 1.0}) for joint in arm_joints]
        matrix = [[each[name] - offset for each in moved] for name, offset in at_zero.items()]
        return Coupling(tuple(at_zero), np.array(matrix), np.array(list(at_zero.values())))

    @property
    def followers(self) -> tuple[str, ...]:
        return self.names[self.matrix.shape[1] :]

    def expand(self, position: Array) -> Array:
        return self.matrix.dot(position) + self.offset
