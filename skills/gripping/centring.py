"""Finding where the handle lies on the fingers' pads, which closing them does not tell."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from skills.controllers.joint_springs import JointSprings
from skills.gripping.grasp import close_fingers
from skills.gripping.reach import lift_off
from skills.motion import during, glide, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.robot.geometry import Array, Pose, clamp, norm
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_TOUCHING = 2.0  # N
_SLIMMEST_PUSH_BAR = 0.016  # m between the pads
_LONGEST_FEEL = 3.0  # s
_AT_REST_WITHIN, _AT_REST_FOR = 0.0005, 0.06  # m, s
_PLAY = 0.008  # m by which the fingers open again, so that only one touches
_LEANING_GAIN, _FASTEST = 0.012, 0.05  # m/s per N, m/s
_SAMPLES, _ROUNDS = 8, 3
_FARTHEST_SHIFT, _SHIFT_SPEED = 0.022, 0.08  # m, m/s
_BEST_DEPTH, _DEEPEST = 0.01, 0.03  # m behind the tool point
_AT_THE_TIP, _AT_THE_EDGE = 0.008, 0.013  # m from the tip, and from the middle of the pads
_RISES, _MOST_RISE = 0.004, 0.016  # m, of a knob from where the pad's edge touched it to its middle


@dataclass(frozen=True)
class CentreOnHandle(HandleSkill):
    """Lean a finger on the handle, and move until the contact is in the middle of the pads.

    A knob that is held by the edge of the pads would pop out, and so would a grip that is pinched by the
    fingertips. A slim bar or lever needs none of this at the first try.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    force: Positive = parameter(5.0, "With which a finger leans (N).")
    tolerance: NonNegative = parameter(0.004, "How far off the middle of the pads the handle may stay (m).")
    back_off: NonNegative = parameter(0.003, "How far to lift the fingertips off the surface first (m).")

    def run(self, task: Task) -> Steps:
        arm, belief = springs(task), task.belief
        is_bar = belief.perceived.kind != "knob"
        if is_bar:
            arm.gripper = max(0.0, task.state.gripper - task.model.closing_speed * arm.period)
        if belief.grip.has_touched:
            yield from lift_off(task, arm, self.back_off)
        if is_bar:  # Closing rolls the fingers square to it.
            yield from close_fingers(task, arm)
            # A push bar could not go in with the fingertips on the leaf.
            slimmest = _SLIMMEST_PUSH_BAR if belief.grip.has_touched else task.priors.door.max_lever_thickness
            is_thick = task.state.gripper > slimmest and belief.may_be_a_room_door
            if not (task.fingers_hold and (is_thick or belief.grip.misses or belief.grip.slips)):
                return done("no_need")
        start, way = task.state.tool.position, 0.0
        last: tuple[float, float] | None = None
        for _ in range(_ROUNDS):
            way = yield from _close_until_touching(task, arm, way)
            is_there = task.state.gripper > task.priors.door.min_handle_thickness
            if not is_there or (contact := (yield from self._lean(task, arm, way))) is None:
                return Verdict(Outcome.NO_HANDLE, "grasp_missed", "The fingers felt no handle.")
            axes = arm.point.rotation
            ahead, along, _ = (contact - task.state.tool.position).dot(axes)
            is_shallow, height = ahead > task.model.tool.tip - _AT_THE_TIP, -way * contact.dot(axes[:, 2])
            is_at_edge = abs(along) > _AT_THE_EDGE
            ahead = clamp(ahead + _BEST_DEPTH, -_FARTHEST_SHIFT, _FARTHEST_SHIFT) * (
                is_shallow or ahead < -_DEEPEST
            )
            along = clamp(along, -_FARTHEST_SHIFT, _FARTHEST_SHIFT) * (abs(along) > self.tolerance)
            # Towards its middle a knob rises. A bar touches the pads at either edge, wherever it is held.
            if last and is_at_edge and height < last[1] + _RISES:
                along, is_at_edge = -last[0], False
            is_unsure, last = is_at_edge or is_shallow, (along, height)
            if ahead or along:
                gap = task.state.gripper + 2 * (_MOST_RISE if is_unsure else _PLAY / 2)
                arm.gripper = min(task.model.max_gap, gap)
                aside = (task.state.tool.position - arm.point.position).dot(axes[:, 2])
                aside -= way * (gap - arm.gripper) / 2
                yield from _shift(task, arm, arm.point.shifted(axes.dot((ahead, along, aside))))
            if not is_unsure:
                break
        off = abs((task.state.tool.position - start).dot(arm.point.rotation[:, 1]))
        return done("centred", f"The handle was {1000 * off:.0f} mm off the middle of the pads.")

    def _lean(self, task: Task, arm: JointSprings, way: float) -> Generator[Command, None, Array | None]:
        """Where one finger touches the handle."""
        closing, fastest = way * arm.point.rotation[:, 2], min(_FASTEST, task.contact_speed)
        arm.gripper, samples = min(task.model.max_gap, task.state.gripper + _PLAY), list[Array]()
        clear_at, start = math.inf, task.state.tool.position
        farthest = (
            task.model.max_gap / 2 if way * task.force.dot(arm.point.rotation[:, 2]) < 1 else _FARTHEST_SHIFT
        )
        for _ in during(task, _LONGEST_FEEL):
            leaning = task.force.dot(closing)
            if task.state.gripper > arm.gripper - _PLAY / 4:
                clear_at = min(clear_at, task.state.time)
            if leaning > self.force / 2 and task.state.time - clear_at > _AT_REST_FOR:
                samples.append(_contact(task))
            if len(samples) == _SAMPLES:
                return np.median(samples, axis=0)
            if (task.state.tool.position - start).dot(closing) > farthest:
                # A light slide goes along with the finger, so the handle is on its pad.
                return task.state.tool.position - closing * task.state.gripper / 2 if leaning > 1 else None
            arm.move(clamp(_LEANING_GAIN * (self.force - leaning), -fastest, fastest) * closing)
            yield arm.update(task.state)
        return None


@dataclass(frozen=True)
class CentreOnKnob(CentreOnHandle):
    """`CentreOnHandle`, by the name with which it was released."""


def _close_until_touching(task: Task, arm: JointSprings, way: float) -> Generator[Command, None, float]:
    """Returns which way along the closing axis to lean: as given, or else as the first finger presses."""
    closing, narrowing = arm.point.rotation[:, 2], min(4 * _FASTEST, task.model.closing_speed)
    gap, since = task.state.gripper, task.state.time
    arm.gripper = gap
    for _ in during(task, _LONGEST_FEEL):
        if abs(task.state.gripper - gap) > _AT_REST_WITHIN or (gap - arm.gripper < _PLAY / 2 and arm.gripper):
            gap, since = task.state.gripper, task.state.time
        is_pinched = task.state.time - since > _AT_REST_FOR
        if is_pinched or abs(task.force.dot(closing)) > _TOUCHING:
            break
        if gap < task.priors.door.min_handle_thickness:
            break
        arm.gripper = max(0.0, arm.gripper - narrowing * arm.period)
        yield arm.update(task.state)
    return way or math.copysign(1.0, task.force.dot(closing))


def _contact(task: Task) -> Array:
    """The point on a pad at which a force makes a moment: M = r x F, with r_z at the pad."""
    tool = task.state.tool
    (fx, fy, fz), (mx, my, _) = task.force.dot(tool.rotation), task.moment.dot(tool.rotation)
    pad = -math.copysign(task.state.gripper / 2, fz)
    return tool.position + tool.rotation.dot(((pad * fx - my) / fz, (mx + pad * fy) / fz, pad))


def _shift(task: Task, arm: JointSprings, target: Pose) -> Generator[Command, None, None]:
    """It stops short at whatever is in the way."""
    way = target.position - arm.point.position
    for command in glide(task, arm, target, min(_SHIFT_SPEED, task.contact_speed / 2)):
        if task.force.dot(way) > 3 * _TOUCHING * norm(way):
            back = arm.point.position - _PLAY * way / norm(way)
            yield from glide(task, arm, Pose(back, target.rotation), _SHIFT_SPEED)
            return
        yield command
