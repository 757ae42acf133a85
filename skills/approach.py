"""Base and lift bring the handle to the middle of the arm's workspace."""

import math
from dataclasses import dataclass, replace

import numpy as np

from skills.controllers.base_tracking import BaseTracking
from skills.motion import during
from skills.robot.command import Command
from skills.robot.geometry import Array, capped, norm, wrap, yaw_rotation
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_STOWING_RATE = 1.5  # rad/s
_ARRIVED_HEADING = 0.03  # rad


@dataclass(frozen=True)
class Approach(Skill):
    """Drive base and lift, with the arm drawn in, until the handle is in the middle of its workspace."""

    tolerance: Positive = parameter(0.02, "How near to its place the base must come (m).")
    timeout: Positive = parameter(40.0, "When to give up (s).")

    def run(self, task: Task) -> Steps:
        handle, model = task.handle, task.model
        if not len(task.workspace.interior(0.0)[0]):
            message = f"The arm cannot reach a handle {handle.position[2]:.2f} m above the floor."
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", message)
        target, lift, tracking = _place_for(task), task.lift_for(handle.position[2]), BaseTracking()
        command = replace(Command.resting(model, task.state), lift=lift, gripper=task.command.gripper)
        for _ in during(task, self.timeout):
            state = task.state
            off = max(norm(target[:2] - state.base[:2]), abs(lift - state.lift))
            if off < self.tolerance and abs(wrap(target[2] - state.base[2])) < _ARRIVED_HEADING:
                return done("arrived")
            step = capped(model.stowed - command.position, _STOWING_RATE * CONTROL_PERIOD)
            twist = tracking.update(model.description.base, state.base, target)
            command = replace(command, position=command.position + step, base_twist=twist)
            yield command
        return Verdict(Outcome.UNREACHABLE, "approach_stalled", "The base did not get to the handle.")


def _place_for(task: Task) -> Array:
    handle = task.handle
    if task.model.description.base.drive == "fixed":
        return task.state.base
    heading = math.atan2(-handle.normal[1], -handle.normal[0])
    return np.array([*(handle.position[:2] - yaw_rotation(heading)[:2, :2] @ task.workspace.middle), heading])
