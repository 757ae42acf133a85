"""Closing the gripper on a handle, and checking that it holds something."""

import math
from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from skills.controllers.whole_body import WholeBody
from skills.controllers.wrench_servo import WrenchServo
from skills.gripping.aim import aim, guess
from skills.gripping.reach import lift_off
from skills.motion import during, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability
from skills.robot.geometry import Pose, norm
from skills.skill import Motion, NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_CENTRING_GAIN, _ALIGNING_RATE = 0.02, 16.0  # m/s per N, 1/s
_AT_REST_WITHIN, _AT_REST_FOR = 0.0005, 0.08  # m, s
_STOPPED_BEYOND = 0.006  # m that the fingers lag behind their target
_CENTRED, _ALIGNED = 2.0, 0.2  # N, Nm
_SLIM_BAR_RADIUS = 0.005  # m
_ASKEW = math.radians(2)


@dataclass(frozen=True)
class Grasp(HandleSkill):
    """Close the fingers, letting the arm give way and the wrist roll to suit. Closing fully is a miss."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    back_off: NonNegative = parameter(0.003, "How far to lift the fingertips off the surface first (m).")
    timeout: Positive = parameter(3.0, "How long the fingers may take (s).")

    def run(self, task: Task) -> Steps:
        arm = springs(task)
        if self.back_off:
            arm.gripper = max(0.0, task.state.gripper - task.model.closing_speed * arm.period)
            yield from lift_off(task, arm, self.back_off)
        yield from close_fingers(task, arm, self.timeout)

        if not task.fingers_hold:
            return Verdict(Outcome.NO_HANDLE, "grasp_missed", "The fingers closed on nothing.")
        if task.state.gripper > guess(task).thickest:
            tool = task.state.tool
            side = math.copysign(1.0, (task.handle.position - tool.position).dot(tool.rotation[:, 2]))
            inset = task.state.gripper / 2 - _SLIM_BAR_RADIUS
            task.belief.note_two_handles(tool.position + side * inset * tool.rotation[:, 2])
            return Verdict(Outcome.NO_HANDLE, "grasp_missed", "The fingers seem to hold two handles.")
        aimed = aim(task).rotation
        roll = pin.log3(aimed.T @ task.state.tool.rotation)[0]
        if abs(roll) > _ASKEW or guess(task).crossed:
            aimed = aimed @ pin.exp3(np.array((roll, 0, 0)))
            task.belief.feel_direction(aimed[:, 1])
        task.belief.take_hold(task.state, aimed)
        return done("grasped", f"The fingers hold something {1000 * task.state.gripper:.0f} mm thick.")


def close_fingers(task: Task, arm: WholeBody, timeout: float = 3.0) -> Motion:
    """Until they are at rest, and neither push the handle aside nor twist it."""
    forward, _, closing = arm.point.rotation.T
    closing_step = task.model.closing_speed * arm.period
    aligning_gain = (
        _ALIGNING_RATE * WrenchServo(task.model, task.state, task.command.position).roll_compliance
    )
    gap, since = task.state.gripper, task.state.time
    for _ in during(task, timeout + gap / task.model.closing_speed):
        is_stopped = task.state.gripper - arm.gripper > _STOPPED_BEYOND
        arm.gripper = 0.0 if is_stopped else max(0.0, arm.gripper - closing_step)
        if abs(task.state.gripper - gap) > _AT_REST_WITHIN or task.command.gripper:
            gap, since = task.state.gripper, task.state.time
        side_force, moment = task.force.dot(closing) * closing, task.moment.dot(forward) * task.model.can_roll
        if task.state.time - since > _AT_REST_FOR and norm(side_force) < _CENTRED and abs(moment) < _ALIGNED:
            break
        twisting = moment - np.clip(moment, -_ALIGNED / 2, _ALIGNED / 2)
        turn = pin.exp3(-aligning_gain * twisting * arm.period * forward)
        arm.point = Pose(arm.point.position, turn @ arm.point.rotation)
        arm.move(arm.give_to_force(task.state, side_force, _CENTRING_GAIN).dot(closing) * closing)
        yield arm.update(task.state)
