"""Hooking a handle by feel (Jain and Kemp 2010, section VIII-C), and checking the catch."""

import math
from dataclasses import dataclass

from skills.gripping.aim import aim, depth_of
from skills.motion import during, glide, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability
from skills.robot.geometry import Pose, clamp, norm
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FORCE_GAIN = 0.012  # m/s per N
_LONGEST_SLIDE = 8.0  # s
_GRAZING = 0.4  # N
_BACKING_OFF_GAIN = 0.04  # m/s per N
_HOVER, _SHANK_CLEARANCE = 0.003, 0.002  # m
_RETREAT_SPEED = 0.1  # m/s
_SETTLING_TIME = 0.3  # s
_PROBE = 0.035  # m; a door that swings takes its bar aside too
_DEPTH_TOLERANCE = 0.02  # m by which the told handle may be off; an opening is never overrated
_KNOCK = 0.8  # N
_STEP, _RUBBING_MEMORY, _NOISE_SDS = 1.5, 0.6, 4.0  # N, s
_CAUGHT = 8.0  # N
_DEEPEST = 0.07  # m past the handle's centre


@dataclass(frozen=True)
class SlideToHandle(HandleSkill):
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
        rubbing, pressing = self.max_press, (self.min_press + self.max_press) / 2
        for _ in during(task, _LONGEST_SLIDE):
            press, moved = task.force.dot(forward), task.state.tool.position - start
            # A light sliding door goes along, so its handle adds only a little to the rubbing.
            side, step = task.force.dot(sideways), _STEP + 2 * task.state.force_noise
            felt_at = self.felt_at + max(0.0, press - self.max_press)
            if side > min(felt_at, rubbing + step + max(0.0, press - pressing)):
                return done("handle_felt")
            if press > self.min_press:
                rubbing += (side - rubbing) * arm.period / _RUBBING_MEMORY
            if moved.dot(sideways) > self.distance or moved.dot(forward) > task.priors.door.max_recess:
                break
            inward = _FORCE_GAIN * (pressing - press)
            inward = clamp(inward, -task.contact_speed, task.contact_speed / 2)
            arm.move(inward * forward + self.speed * clamp(press / self.min_press, 0, 1) * sideways)
            yield arm.update(task.state)
        return Verdict(
            Outcome.NO_HANDLE, "hook_missed", "The hook slid along the surface and felt no handle."
        )


@dataclass(frozen=True)
class SlideBack(HandleSkill):
    """Slide back to beside the handle, still pressing. A door that went with the hook comes back too."""

    NEEDS = Skill.NEEDS | {Capability.HOOK}

    beside: NonNegative = parameter(0.045, "Where to stop, to the side of the handle (m).")
    press: Positive = parameter(2.0, "Force on the surface (N).")
    speed: Positive = parameter(0.05, "Average speed of the hook (m/s).")

    def run(self, task: Task) -> Steps:
        arm, handle = springs(task), aim(task)
        forward, _, sideways = arm.point.rotation.T
        length = max((arm.point.position - handle.position).dot(sideways) + self.beside, 0.0)
        duration = length / self.speed
        for fraction in during(task, duration + _SETTLING_TIME):
            if norm(task.force) > _CAUGHT or depth_of(arm.point, handle) > _DEEPEST:
                return Verdict(Outcome.NO_HANDLE, "hook_missed", "The hook cannot slide back.")
            phase = min(fraction * (duration + _SETTLING_TIME) / max(duration, arm.period), 1.0)
            back = math.pi / 2 * self.speed * math.sin(math.pi * phase)
            arm.move(_FORCE_GAIN * (self.press - task.force.dot(forward)) * forward - back * sideways)
            yield arm.update(task.state)
        return done("slid_back")


@dataclass(frozen=True)
class SweepToHandle(HandleSkill):
    """Move the hook sideways, clear of any surface, until the handle is felt.

    It is for a handle with nothing close behind it, and for a door so light that rubbing it moves it.
    """

    NEEDS = Skill.NEEDS | {Capability.HOOK}

    depth: float = parameter(0.025, "The most that the tool point stays past the handle's centre (m).")
    felt_at: Positive = parameter(0.9, "The side force that means the handle is there (N).")
    distance: Positive = parameter(0.08, "How far to go before giving up (m).")
    speed: Positive = parameter(0.035, "m/s.")

    def run(self, task: Task) -> Steps:
        arm, tool = springs(task), task.state.tool
        forward, _, sideways = arm.point.rotation.T
        back = max(depth_of(tool, aim(task)) - self.depth, _HOVER)
        yield from glide(task, arm, Pose(tool.position - back * forward, arm.point.rotation), _RETREAT_SPEED)
        speed = min(self.speed, task.contact_speed)
        for _ in during(task, self.distance / speed):
            if task.state.force.dot(sideways) > max(self.felt_at, _NOISE_SDS * task.state.force_noise):
                return done("handle_felt")
            arm.move(speed * sideways)
            yield arm.update(task.state)
        return Verdict(Outcome.NO_HANDLE, "hook_missed", "The hook swept past and felt no handle.")


@dataclass(frozen=True)
class SeatHook(HandleSkill):
    """Draw the hook back until it bears on the handle. If it comes free instead, it caught nothing.

    A very light door comes along unfelt, so the hook feels sideways once more before it gives up.
    """

    NEEDS = Skill.NEEDS | {Capability.HOOK}

    force: Positive = parameter(1.2, "The force that shows the hook has caught (N).")
    clear_at: Positive = parameter(0.045, "How far in front of the handle's centre the hook is free (m).")
    speed: Positive = parameter(0.05, "m/s.")

    def run(self, task: Task) -> Steps:
        arm, handle, speed = springs(task), aim(task), min(self.speed, task.contact_speed)
        forward, _, sideways = arm.point.rotation.T
        # First off bar and surface: friction would pass for a catch, or wedge the hook.
        off = task.state.tool.position - _SHANK_CLEARANCE * (sideways + forward / 2)
        yield from glide(task, arm, Pose(off, arm.point.rotation), _RETREAT_SPEED)
        for _ in during(task, _LONGEST_SLIDE):
            if depth_of(task.state.tool, handle) < -self.clear_at:
                break
            side_force = task.force.dot(sideways)
            if -task.state.force.dot(forward) > self.force + abs(side_force) and task.force.dot(forward) < 0:
                task.belief.take_hold(task.state, handle.rotation)
                return done("hooked")
            back = speed * clamp(2 - side_force, 0, 1)
            arm.move(-back * forward + _BACKING_OFF_GAIN * min(0.0, _GRAZING - side_force) * sideways)
            yield arm.update(task.state)

        for _ in during(task, _PROBE / speed):
            if task.state.force.dot(sideways) > _KNOCK:
                task.belief.take_hold(task.state, handle.rotation)
                if task.belief.articulation.mechanism is None:
                    moved = max(self.clear_at - _DEPTH_TOLERANCE, 0.0)
                    task.belief.articulation.begin(task.state.tool.position + moved * forward)
                return done("hooked", "The handle came along with the hook.")
            arm.move(speed * sideways)
            yield arm.update(task.state)
        return Verdict(Outcome.NO_HANDLE, "hook_missed", "The hook came back with nothing in it.")
