"""Keeping the wrist off the jamb of a door that is pushed."""

import math
from dataclasses import dataclass

import numpy as np

from skills.motion import glide, springs
from skills.ports import HandleSkill
from skills.robot.geometry import UP, Pose, cross, yaw_rotation
from skills.skill import NonNegative, Positive, Steps, done, parameter
from skills.task import Task

_STANDS_PROUD = (-0.025, 0.2)  # m in front of the handle


@dataclass(frozen=True)
class LeanFromJamb(HandleSkill):
    """Turn the tool in its grip, away from a jamb that is near. The pull keeps it so until it is past."""

    angle_deg: NonNegative = parameter(13.0, "How far to turn.")
    within: Positive = parameter(0.16, "How near to the tool the jamb must be (m).")

    def run(self, task: Task) -> Steps:
        articulation, out = task.belief.articulation, task.belief.perceived.normal
        way = articulation.direction if task.belief.known_way is None else task.belief.known_way
        is_pushed, is_past = way is not None and way.dot(out) < -0.5, articulation.distance > self.within
        if (
            not is_pushed
            or is_past
            or task.belief.grip.lean
            or articulation.start is None
            or task.state.scan is None
        ):
            return done("no_jamb")
        offsets = task.state.scan.points - articulation.start[:2]
        ahead, left = offsets @ out[:2], offsets @ cross(out, UP)[:2]
        # A jamb that is flush with the shut leaf lies behind the handle, but the tool is past it by now.
        deepest = min(_STANDS_PROUD[0], (task.state.tool.position - articulation.start).dot(out))
        jamb = left[(ahead > deepest) & (ahead < _STANDS_PROUD[1]) & (np.abs(left) < self.within)]
        if not len(jamb):
            return done("no_jamb")
        lean, arm = math.copysign(math.radians(self.angle_deg), np.median(jamb)), springs(task)
        with task.belief.leaning(lean):
            leaning = Pose(arm.point.position, yaw_rotation(lean) @ arm.point.rotation)
            yield from glide(task, arm, leaning, math.inf)
        return done("leaning")
