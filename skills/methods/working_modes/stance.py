"""Before the grasp: whether the arm can tow this handle, and where the base should stand."""

from dataclasses import dataclass, replace

import numpy as np

from skills.methods.working_modes.arm import ModularArm, ModularSkill
from skills.motion import during, smooth
from skills.robot.geometry import Pose, norm
from skills.skill import CONTROL_PERIOD, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_LEAST_ROOM = 0.05  # m from the edge of the workspace
_GRASP_ROOM = 0.02  # m, for a handle that is farther away than perceived
_SHORTEST_DRIVE = 0.8  # s


@dataclass(frozen=True)
class RequiresTowingArm(ModularSkill):
    """Fails at once unless the arm is of the paper's kind, and can tow a handle at this height."""

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        yield from ()
        if task.workspace.clearance(_towing_pose(task, arm)) < _LEAST_ROOM:
            height = task.handle.position[2]
            message = f"This arm cannot tow a handle {height:.2f} m above the floor. Use another tree."
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", message)
        return done("suitable")


@dataclass(frozen=True)
class StandBack(ModularSkill):
    """Back away from the handle until the arm will grasp it stretched out, with room to draw it in."""

    speed: Positive = parameter(0.1, "Average speed of the base (m/s).")

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        present = norm(task.handle.position[:2] - task.state.base[:2])
        way = max(0.0, _towing_pose(task, arm).position[0] - _GRASP_ROOM - present)
        duration, still = max(way / self.speed, _SHORTEST_DRIVE), np.zeros_like(task.state.position)
        for fraction in during(task, duration):
            step = way * (smooth(fraction + CONTROL_PERIOD / duration) - smooth(fraction))
            yield replace(task.command, velocity=still, base_twist=np.array([-step / CONTROL_PERIOD, 0, 0]))
        return done("stood_back")


def _towing_pose(task: Task, arm: ModularArm) -> Pose:
    """Of the tool, in the base's frame, with the turret straight ahead."""
    shoulder, elbow = arm.linkage.level(float(task.handle.position[2]))
    return task.model.tool_pose(np.array([0.0, shoulder, elbow, 0.0, -shoulder - elbow]))
