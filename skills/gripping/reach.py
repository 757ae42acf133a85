"""The first two moves towards any handle: to a point in front of it, and on until the tool touches."""

from dataclasses import dataclass

from skills.gripping.aim import aim
from skills.motion import glide, springs
from skills.robot.geometry import Pose, norm
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FARTHEST_SHORTFALL = 0.02  # m
_FINGER_GAPS = {"bar": 0.07, "lever": 0.085}  # m; a knob gets all that there is


@dataclass(frozen=True)
class Reach(Skill):
    """Bring the tool in front of the handle, turned to suit it, with the fingers open."""

    standoff: Positive = parameter(0.035, "From the handle's centre to the tool's tip (m).")
    beside: NonNegative = parameter(0.0, "How far to the side to stay, so that a hook passes the bar (m).")
    speed: Positive = parameter(0.25, "Average speed of the tool (m/s).")
    max_force: Positive = parameter(15.0, "A force that means something is in the way (N).")

    def run(self, task: Task) -> Steps:
        kind, tool = task.handle.kind, task.model.tool_kind
        if (tool, kind) in (("hook", "knob"), ("gripper", "recessed")):
            message = f"A {tool} cannot hold a handle of the kind '{kind}'. Change robot.tool."
            return Verdict(Outcome.FAILED, "wrong_tool", message)
        arm, handle = springs(task), aim(task)
        arm.gripper = min(task.model.max_gap, _FINGER_GAPS.get(kind, task.model.max_gap))
        target = handle.shifted(handle.rotation @ (-self.standoff - task.model.tool.tip, 0, -self.beside))
        for command in glide(task, arm, target, self.speed):
            if norm(task.force) > self.max_force:
                return Verdict(
                    Outcome.NO_HANDLE, "obstructed", "The tool met something on its way to the handle."
                )
            yield command
        if arm.shortfall > _FARTHEST_SHORTFALL:
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", "The arm cannot reach the handle from here.")
        return done("reached")


@dataclass(frozen=True)
class Touch(Skill):
    """Move the tool straight in until it feels the surface."""

    depth: float = parameter(0.06, "How far past the handle's centre the tool point may go (m).")
    must_touch: bool = parameter(True, "Whether getting that far with no contact is a miss.")
    speed: Positive = parameter(0.05, "m/s.")
    force: Positive = parameter(2.0, "The force that counts as contact (N).")

    def run(self, task: Task) -> Steps:
        arm, handle = springs(task), aim(task)
        forward = handle.rotation[:, 0]
        while _depth(arm.point, handle) < self.depth:
            if task.state.force.dot(forward) > self.force and task.force.dot(forward) > self.force / 2:
                return done("touched")
            arm.move(self.speed * forward)
            yield arm.update(task.state)
        if self.must_touch:
            return Verdict(Outcome.NO_HANDLE, "no_surface", "There is no surface beside the handle.")
        return done("depth_reached")


def _depth(tool: Pose, handle: Pose) -> float:
    return float((tool.position - handle.position).dot(handle.rotation[:, 0]))
