"""Hooking a handle by feel (Jain and Kemp 2010, section VIII-C), and checking the catch."""

from dataclasses import dataclass

from skills.gripping.aim import aim
from skills.motion import during, springs
from skills.robot.command import Capability
from skills.robot.geometry import clamp
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FORCE_GAIN = 0.012  # m/s per N
_DEEPEST_RECESS = 0.045  # m
_LONGEST_SLIDE = 8.0  # s
_GRAZING = 0.4  # N
_BACKING_OFF_GAIN = 0.04  # m/s per N


@dataclass(frozen=True)
class SlideToHandle(Skill):
    """Slide the hook along the surface, pressing lightly, until the handle is felt.

    The paper switches between steps in and out at the two forces; a proportional law about their
    middle keeps within the same band without chatter. Where the surface falls away, the hook waits
    to sink in, which is how it finds a recessed handle.
    """

    NEEDS = Skill.NEEDS | {Capability.HOOK}

    min_press: Positive = parameter(1.0, "Least force on the surface (N).")
    max_press: Positive = parameter(3.0, "Most force on the surface (N).")
    felt_at: Positive = parameter(4.5, "The side force that means the handle is there (N).")
    distance: Positive = parameter(0.1, "How far to slide before giving up (m).")
    speed: Positive = parameter(0.06, "m/s.")

    def run(self, task: Task) -> Steps:
        arm, start = springs(task), task.state.tool.position
        forward, _, sideways = arm.point.rotation.T
        for _ in during(task, _LONGEST_SLIDE):
            press, moved = task.force.dot(forward), task.state.tool.position - start
            if task.force.dot(sideways) > self.felt_at + max(0.0, press - self.max_press):
                return done("handle_felt")
            if moved.dot(sideways) > self.distance or moved.dot(forward) > _DEEPEST_RECESS:
                break
            inward = _FORCE_GAIN * ((self.min_press + self.max_press) / 2 - press)
            arm.move(inward * forward + self.speed * clamp(press / self.min_press, 0, 1) * sideways)
            yield arm.update(task.state)
        return Verdict(
            Outcome.NO_HANDLE, "hook_missed", "The hook slid along the surface and felt no handle."
        )


@dataclass(frozen=True)
class SeatHook(Skill):
    """Draw the hook back until it bears on the handle. If it comes free instead, it caught nothing."""

    NEEDS = Skill.NEEDS | {Capability.HOOK}

    force: Positive = parameter(1.5, "The pull that shows the hook has caught (N).")
    distance: Positive = parameter(0.075, "How far it may come back (m).")
    speed: Positive = parameter(0.04, "m/s.")

    def run(self, task: Task) -> Steps:
        arm, start = springs(task), task.state.tool.position
        forward, _, sideways = arm.point.rotation.T
        for _ in during(task, _LONGEST_SLIDE):
            if (start - task.state.tool.position).dot(forward) > self.distance:
                break
            # Only graze the bar: friction on the shank would pass for a catch, or drag a light drawer.
            side_force = task.force.dot(sideways)
            if -task.state.force.dot(forward) > self.force + abs(side_force) and task.force.dot(forward) < 0:
                task.take_hold(aim(task).rotation)
                return done("hooked")
            back = self.speed * clamp(2 - side_force, 0, 1)
            arm.move(-back * forward + _BACKING_OFF_GAIN * min(0.0, _GRAZING - side_force) * sideways)
            yield arm.update(task.state)
        return Verdict(Outcome.NO_HANDLE, "hook_missed", "The hook came back with nothing in it.")
