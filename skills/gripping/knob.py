"""Finding the middle of a knob along the fingers' pads, which closing them does not do."""

import math
from dataclasses import dataclass

import numpy as np

from skills.controllers.joint_springs import JointSprings
from skills.gripping.reach import lift_off
from skills.motion import during, glide, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability
from skills.robot.geometry import clamp
from skills.skill import Motion, NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_TOUCHING = 2.0  # N
_CLOSING_TIME, _LONGEST_FEEL = 1.5, 1.5  # s
_AT_REST_WITHIN, _AT_REST_FOR = 0.0005, 0.05  # m, s
_PLAY = 0.008  # m by which the fingers open again, so that only one touches
_LEANING_GAIN, _FASTEST = 0.012, 0.05  # m/s per N, m/s
_SAMPLES = 8
_FARTHEST_SHIFT, _SHIFT_SPEED = 0.025, 0.08  # m, m/s


@dataclass(frozen=True)
class CentreOnKnob(HandleSkill):
    """Lean one finger on the knob, and move over to where the wrist feels the contact.

    With the contact at (y, z) in the tool's frame, the moment about its axis is y Fz - z Fy.
    A knob that is held by the edge of the pads would pop out when it is turned or pulled.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    force: Positive = parameter(5.0, "With which the finger leans (N).")
    tolerance: NonNegative = parameter(0.004, "How far off the middle of the pads the knob may stay (m).")
    back_off: NonNegative = parameter(0.003, "How far to lift the fingertips off the surface first (m).")

    def run(self, task: Task) -> Steps:
        arm = springs(task)
        yield from lift_off(task, arm, self.back_off)
        yield from _close_until_touching(task, arm)
        _, along, closing = arm.point.rotation.T
        way = math.copysign(1.0, task.force.dot(closing))
        fastest = min(_FASTEST, task.contact_speed)
        offsets: list[float] = []
        for _ in during(task, _LONGEST_FEEL):
            leaning = way * task.force.dot(closing)
            if leaning > self.force / 2:
                offsets.append(_contact_along_pad(task))
            if len(offsets) == _SAMPLES:
                break
            arm.move(way * clamp(_LEANING_GAIN * (self.force - leaning), -fastest, fastest) * closing)
            yield arm.update(task.state)
        else:
            return Verdict(Outcome.NO_HANDLE, "grasp_missed", "The fingers felt no knob.")

        offset = clamp(float(np.median(offsets)), -_FARTHEST_SHIFT, _FARTHEST_SHIFT)
        if abs(offset) > self.tolerance:
            arm.gripper = min(task.model.max_gap, task.state.gripper + _PLAY)
            sag = (task.state.tool.position - arm.point.position).dot(closing) * closing
            yield from glide(task, arm, arm.point.shifted(offset * along + sag), _SHIFT_SPEED)
        return done("centred", f"The knob was {1000 * abs(offset):.0f} mm off the middle of the pads.")


def _close_until_touching(task: Task, arm: JointSprings) -> Motion:
    closing, opened_to = arm.point.rotation[:, 2], task.state.gripper
    arm.gripper, gap, since = 0.0, opened_to, task.state.time
    for _ in during(task, _CLOSING_TIME):
        if abs(task.state.gripper - gap) > _AT_REST_WITHIN:
            gap, since = task.state.gripper, task.state.time
        at_rest = gap < opened_to and task.state.time - since > _AT_REST_FOR
        if at_rest or abs(task.state.force.dot(closing)) > _TOUCHING:
            break
        yield arm.update(task.state)
    arm.gripper = min(task.model.max_gap, task.state.gripper + _PLAY)


def _contact_along_pad(task: Task) -> float:
    forward, along, closing = task.state.tool.rotation.T
    pressing = task.force.dot(closing)
    pad = -math.copysign(task.state.gripper / 2, pressing)
    return float((task.moment.dot(forward) + pad * task.force.dot(along)) / pressing)
