"""The first two moves towards any handle: to a point in front of it, and on until the tool touches."""

from dataclasses import dataclass

import numpy as np

from skills.controllers.joint_springs import JointSprings
from skills.gripping.aim import aim, depth_of, guess
from skills.motion import during, glide, glide_while_parking, hold_still, springs
from skills.ports import HandleSkill
from skills.robot.geometry import Array, norm, unit
from skills.skill import Motion, NonNegative, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FARTHEST_SHORTFALL = 0.02  # m
_NOISE_SDS = 3.0
_ACCELERATION, _SETTLING, _WHILE_SETTLING = 0.6, 0.2, 4.0  # m/s2; s; times the force of a contact
_LIFTING_TIME, _LONGEST_SLACKENING = 0.1, 2.0  # s
_WARY_SPEED, _BRAKING = 0.04, 8.0  # m/s, 1/s
_NEAR_THE_HANDLE = 0.018  # m from the tool's tip to the handle's centre
_SHORT_OF_THE_LEAF = 0.025  # m; a lever leaves room for a hand
_TRUSTED = 4  # tries for which the scan gives the depth
_TRACK_HALF_WIDTH, _SCAN_TOLERANCE = 0.06, 0.03  # m
_ON_THE_LOOSE = 0.55  # of a touch's speed


@dataclass(frozen=True)
class Reach(HandleSkill):
    """Bring the tool in front of the handle, turned to suit it, with the fingers open.

    The base meanwhile drives whatever `Approach` has left of its way.
    """

    standoff: Positive = parameter(0.035, "From the handle's centre to the tool's tip (m).")
    beside: NonNegative = parameter(0.0, "How far to the side to stay, so that a hook passes the bar (m).")
    speed: Positive = parameter(0.32, "Average speed of the tool (m/s).")
    max_force: Positive = parameter(15.0, "A force that means something is in the way (N).")

    def run(self, task: Task) -> Steps:
        kind, tool = task.handle.kind, task.model.tool_kind
        if (tool, kind) in (("hook", "knob"), ("gripper", "recessed")):
            message = f"A {tool} cannot hold a handle of the kind '{kind}'. Change robot.tool."
            return Verdict(Outcome.FAILED, "wrong_tool", message)
        arm, handle = springs(task), aim(task)
        arm.gripper = min(task.model.max_gap, guess(task).gap)
        target = handle.shifted(handle.rotation @ (-self.standoff - task.model.tool.tip, 0, -self.beside))
        speed = min(_WARY_SPEED, task.contact_speed) if may_be_covered(task, target.position) else self.speed
        motion = glide(task, arm, target, speed)
        if (stance := task.belief.stance) is not None:
            motion = glide_while_parking(task, arm, target, speed, stance)
        for command in motion:
            if norm(task.force) > self.max_force:
                yield from _slacken(task, self.max_force / 2)
                return Verdict(
                    Outcome.NO_HANDLE, "obstructed", "The tool met something on its way to the handle."
                )
            yield command
        task.belief.head_for(None)
        if arm.shortfall > _FARTHEST_SHORTFALL:
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", "The arm cannot reach the handle from here.")
        return done("reached")


@dataclass(frozen=True)
class Touch(HandleSkill):
    """Move the tool straight in until it feels the surface.

    With `brisk_speed`, it is gentle only where a surface is to be expected. Fingers then stop short of a
    leaf that the scanner has seen, wherever the handle was told to be.
    """

    depth: float = parameter(0.06, "How far past the handle's centre the tool point may go (m).")
    deeper: NonNegative = parameter(0.0, "How much farther it may go after a miss (m).")
    must_touch: bool = parameter(True, "Whether getting that far with no contact is a miss.")
    speed: Positive = parameter(0.04, "The blow of the contact grows with it (m/s).")
    force: Positive = parameter(2.0, "The force that counts as contact (N).")
    brisk_speed: NonNegative = parameter(0.0, "Before that; less if a blow would near the force limit (m/s).")

    def run(self, task: Task) -> Steps:
        arm, handle, belief, tip = springs(task), aim(task), task.belief, task.model.tool.tip
        forward = handle.rotation[:, 0]
        deepest, gentle_from = self.depth + self.deeper * (belief.grip.misses > 0), -_NEAR_THE_HANDLE - tip
        if self.brisk_speed and not self.must_touch and belief.leaf_depth and belief.grip.misses < _TRUSTED:
            deepest = gentle_from = belief.leaf_depth - _SHORT_OF_THE_LEAF - tip
            if belief.perceived.kind == "push_bar":
                deepest = gentle_from = deepest - task.priors.door.max_press_travel / 2
        # What stands open would coast away from a blow, and the grip would be shallower than it seems.
        began, gentle = task.state.time, self.speed * (_ON_THE_LOOSE if belief.is_ajar else 1.0)
        while (depth := depth_of(arm.point, handle)) < deepest:
            elapsed = task.state.time - began
            felt = max(self.force, _NOISE_SDS * task.state.force_noise)
            if elapsed < _SETTLING:  # The tool's own inertia is still felt.
                felt *= _WHILE_SETTLING
            if task.state.force.dot(forward) > felt and task.force.dot(forward) > felt / 2:
                task.belief.note_touch(_landing_point(task))
                return done("touched")
            haste = min(_BRAKING * (gentle_from - depth), _ACCELERATION * elapsed)
            speed = max(gentle, min(self.brisk_speed, gentle + haste))
            arm.move(min(speed, task.contact_speed) / task.model.heft * forward)
            yield arm.update(task.state)
        if self.must_touch:
            return Verdict(Outcome.NO_HANDLE, "no_surface", "There is no surface beside the handle.")
        return done("depth_reached")


def _slacken(task: Task, force: float) -> Motion:
    """Stand until a force has gone. One that stays may be the sensor's, which shows only at rest."""
    for _, command in zip(during(task, _LONGEST_SLACKENING), hold_still(task), strict=False):
        if norm(task.force) < force:
            break
        yield command


def _landing_point(task: Task) -> Array:
    """Where on the tool's tip a force along its axis makes the moment that is felt."""
    tool = task.state.tool
    pressing, (_, pitch, yaw) = task.force.dot(tool.rotation[:, 0]), task.moment.dot(tool.rotation)
    _, side, up = task.force.dot(tool.rotation) * task.model.tool.tip
    return tool.position + tool.rotation.dot(
        (task.model.tool.tip, (side - yaw) / pressing, (pitch + up) / pressing)
    )


def may_be_covered(task: Task, target: Array) -> bool:
    """Whether the scan shows something under the tool's way, such as a door in front of the handle."""
    if task.state.scan is None:
        return False
    out, tip = unit(task.handle.normal[:2]), task.model.tool.tip
    offsets = task.state.scan.points - target[:2]
    ahead, aside = offsets.dot(out) + tip, offsets.dot((-out[1], out[0]))
    way = (task.state.tool.position - target)[:2].dot(out)
    return bool(((ahead > _SCAN_TOLERANCE) & (ahead < way) & (np.abs(aside) < _TRACK_HALF_WIDTH)).any())


def lift_off(task: Task, arm: JointSprings, distance: float) -> Motion:
    """Stop pressing on the surface, and draw the tool back from it by a distance."""
    forward = arm.point.rotation[:, 0]
    if task.impact:  # An arm that yields late would let the closing fingers' tips ram the surface.
        distance += task.model.fingers.advance(task.state.gripper)
    lifting = distance + (arm.point.position - task.state.tool.position).dot(forward)
    for _ in during(task, _LIFTING_TIME):
        arm.move(-lifting / _LIFTING_TIME * forward)
        yield arm.update(task.state)
