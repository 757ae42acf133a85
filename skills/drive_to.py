"""Driving to a pose that the tree gives."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from skills.approach import drive
from skills.robot.geometry import yaw_rotation
from skills.skill import Positive, Skill, Steps, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict


@dataclass(frozen=True)
class DriveTo(Skill):
    """Draw the arm in and drive to a pose, round what the scanner sees and what has been left open."""

    x: float = parameter(0.0, "Along the frame's x axis (m).")
    y: float = parameter(0.0, "Along the frame's y axis (m).")
    heading_deg: float = parameter(0.0, "Turned to the left of the frame's x axis.")
    frame: Literal["odometry", "start"] = parameter(
        "odometry", "`start` is the base's pose when the run began: x ahead, and y to the left."
    )
    tolerance: Positive = parameter(0.02, "How near to the pose the base must come (m).")
    max_force: Positive = parameter(20.0, "A force on the tool that means something is in the way (N).")
    timeout: Positive = parameter(60.0, "When to give up (s).")

    def run(self, task: Task) -> Steps:
        if task.model.description.base.drive == "fixed":
            return Verdict(Outcome.UNREACHABLE, "fixed_base", "The base is fixed, so it cannot drive.")
        if task.belief.grip.held:
            return Verdict(Outcome.FAILED, "tool_in_use", "The tool still holds a handle. Let it go first.")
        place = np.array([self.x, self.y, math.radians(self.heading_deg)])
        if self.frame == "start":
            place = task.start_pose + yaw_rotation(task.start_pose[2]) @ place
        return (yield from drive(task, place, task.state.lift, self.tolerance, self.max_force, self.timeout))
