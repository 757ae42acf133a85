"""Keeping the wrist off the jamb of a door that is pushed."""

import math
from dataclasses import dataclass

import numpy as np

from skills.motion import glide, springs
from skills.robot.geometry import UP, Pose, cross, yaw_rotation
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task

_STANDS_PROUD = (-0.025, 0.2)  # m in front of the handle


@dataclass(frozen=True)
class LeanFromJamb(Skill):
    """Turn the tool in its grip, away from a jamb that is near. The pull keeps it so until it is past."""

    angle_deg: NonNegative = parameter(13.0, "How far to turn.")
    within: Positive = parameter(0.16, "How near to the tool the jamb must be (m).")

    def run(self, task: Task) -> Steps:
        progress, out = task.progress, task.perceived.normal
        is_pushed = progress.direction is not None and progress.direction.dot(out) < -0.5
        if not is_pushed or progress.mechanism or progress.start is None or task.state.scan is None:
            return done("no_jamb")
        offsets = task.state.scan.points - progress.start[:2]
        ahead, left = offsets @ out[:2], offsets @ cross(out, UP)[:2]
        jamb = left[(ahead > _STANDS_PROUD[0]) & (ahead < _STANDS_PROUD[1]) & (np.abs(left) < self.within)]
        if not len(jamb):
            return done("no_jamb")
        task.lean, arm = math.copysign(math.radians(self.angle_deg), np.median(jamb)), springs(task)
        leaning = Pose(arm.point.position, yaw_rotation(task.lean) @ arm.point.rotation)
        task.turning = True
        try:
            yield from glide(task, arm, leaning, math.inf)
        finally:
            task.turning = False
        progress.resume()
        return done("leaning")
