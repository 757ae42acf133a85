"""Turning a lever or a knob until its stop is felt, and letting it back."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import pinocchio as pin

from skills.controllers.joint_springs import JointSprings
from skills.motion import during, smooth, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.robot.geometry import Array, Pose, across, clamp
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FOLLOWING_GAIN = 0.02  # m/s per N
_FADING_BAND = 0.8  # Nm below the most, over which the wrist slows down
_STOPPED_WITHIN, _STOPPED_FOR = math.radians(1), 0.12  # s
_PLAY = math.radians(12)  # a handle that turns less than this does not turn that way
_FARTHEST_TURN = math.radians(95)
_LEVER_MOVED = 0.006  # m


@dataclass(frozen=True)
class TurnHandle(HandleSkill):
    """Roll the wrist, one way and else the other, until the handle's stop is felt.

    The tool gives way to side forces, so it follows a lever round a spindle that it knows nothing of.
    It fails for a bar, and for a knob that is fixed: neither has a latch to draw.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    torque: Positive = parameter(2.0, "The most that the wrist applies (Nm).")
    press: NonNegative = parameter(10.0, "With which a lever that gives is pressed on (N).")
    rate: Positive = parameter(1.4, "rad/s.")

    def run(self, task: Task) -> Steps:
        kind = task.belief.perceived.kind
        if kind in ("lever", "knob"):
            task.belief.begin_turning()
            arm = springs(task)
            for sense in (1.0, -1.0):
                turned = yield from self._turn(task, arm, sense)
                if turned >= _FARTHEST_TURN or not task.fingers_hold:
                    break  # The fingers are slipping round it.
                if turned > _PLAY:
                    return done("turned", f"The {kind} stops after {math.degrees(turned):.0f} degrees.")
            yield from _roll_back(task, arm, 2 * self.rate)
            if kind == "lever":
                return done("lever_fixed", "The lever turns neither way.")
            task.belief.end_turning()
        return Verdict(Outcome.FAILED, "no_latch", f"The {kind} does not turn.")

    def _turn(self, task: Task, arm: JointSprings, sense: float) -> Generator[Command, None, float]:
        start, axis = task.state.tool.position, -task.handle.normal
        farthest, since = -math.inf, task.state.time
        while (turned := sense * _roll(task, task.state.tool)) < _FARTHEST_TURN:
            spare = self.torque - sense * float(task.state.moment.dot(axis))
            if turned > farthest + _STOPPED_WITHIN:
                farthest, since = turned, task.state.time
            elif task.state.time - since > _STOPPED_FOR * (1 if spare < _FADING_BAND else 5):
                break
            closing = task.state.tool.rotation[:, 2]
            gave = float((task.state.tool.position - start).dot(closing)) / _LEVER_MOVED
            pressing = task.belief.perceived.kind == "lever" and turned > _PLAY
            rate = sense * self.rate * clamp(spare / _FADING_BAND, -1, 1)
            _twist(task, arm, rate * arm.period, pressing * self.press * clamp(gave, -1, 1) * closing)
            yield arm.update(task.state)
        return turned


@dataclass(frozen=True)
class ReturnHandle(HandleSkill):
    """Let a turned handle back to rest, keeping the door where it is."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    rate: Positive = parameter(1.6, "On average (rad/s).")

    def run(self, task: Task) -> Steps:
        yield from _roll_back(task, springs(task), self.rate)
        task.belief.end_turning()
        task.belief.articulation.resume()
        return done("handle_at_rest")


def _roll_back(task: Task, arm: JointSprings, rate: float) -> Generator[Command, None, None]:
    rolled = _roll(task, arm.point)
    for fraction in during(task, abs(rolled) / rate + 0.1):
        _twist(task, arm, rolled * (1 - smooth(fraction)) - _roll(task, arm.point), 0 * task.force)
        yield arm.update(task.state)


def _roll(task: Task, tool: Pose) -> float:
    """How far a tool pose is rolled from that in which the handle was grasped (rad)."""
    grasped = task.belief.articulation.rotation @ task.belief.grip.rotation
    return float(pin.log3(grasped.T @ tool.rotation)[0])


def _twist(task: Task, arm: JointSprings, angle: float, side_force: Array) -> None:
    axis = -task.handle.normal
    arm.move(-_FOLLOWING_GAIN * across(task.force - side_force, axis))
    arm.point = Pose(arm.point.position, pin.exp3(angle * axis) @ arm.point.rotation)
