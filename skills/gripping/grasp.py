"""Closing the gripper on a handle, and checking that it holds something."""

from dataclasses import dataclass

from skills.gripping.aim import aim, guess
from skills.gripping.reach import lift_off
from skills.motion import during, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability
from skills.robot.geometry import norm
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_CENTRING_GAIN = 0.02  # m/s per N
_AT_REST_WITHIN, _AT_REST_FOR = 0.0005, 0.08  # m, s
_STOPPED_BEYOND = 0.006  # m that the fingers lag behind their target
_CENTRED = 2.0  # N


@dataclass(frozen=True)
class Grasp(HandleSkill):
    """Close the fingers, letting the arm give way to whichever touches first. Closing fully is a miss."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    back_off: NonNegative = parameter(0.003, "How far to lift the fingertips off the surface first (m).")
    timeout: Positive = parameter(3.0, "How long the fingers may take (s).")

    def run(self, task: Task) -> Steps:
        arm, opened_to = springs(task), task.state.gripper
        closing = arm.point.rotation[:, 2]
        closing_step = task.model.closing_speed * arm.period
        arm.gripper = max(0.0, opened_to - closing_step)
        if self.back_off:
            yield from lift_off(task, arm, self.back_off)

        gap, since = opened_to, task.state.time
        for _ in during(task, self.timeout + opened_to / task.model.closing_speed):
            is_stopped = task.state.gripper - arm.gripper > _STOPPED_BEYOND
            arm.gripper = 0.0 if is_stopped else max(0.0, arm.gripper - closing_step)
            if abs(task.state.gripper - gap) > _AT_REST_WITHIN:
                gap, since = task.state.gripper, task.state.time
            side_force = task.force.dot(closing) * closing
            is_at_rest = gap < opened_to and task.state.time - since > _AT_REST_FOR
            if is_at_rest and task.command.gripper == 0 and norm(side_force) < _CENTRED:
                break
            arm.move(-_CENTRING_GAIN * side_force)
            yield arm.update(task.state)

        if not task.fingers_hold:
            return Verdict(Outcome.NO_HANDLE, "grasp_missed", "The fingers closed on nothing.")
        if task.state.gripper > guess(task).thickest:
            return Verdict(Outcome.NO_HANDLE, "grasp_missed", "The fingers seem to hold two handles.")
        task.belief.take_hold(task.state, aim(task).rotation)
        return done("grasped", f"The fingers hold something {1000 * task.state.gripper:.0f} mm thick.")
