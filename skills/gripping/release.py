"""Letting go of the handle without moving the mechanism."""

from dataclasses import dataclass

import numpy as np

from skills.motion import during, glide, hold_still, springs
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.geometry import Array, norm, yaw_rotation
from skills.skill import Motion, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SLACKENING_TIME, _REOPENING_TIME = 0.2, 3.0  # s
_COASTING_TIME = 0.2  # s
_YIELDING_GAIN = 0.015  # m/s per N
_FASTEST_YIELDING = 15.0  # 1/s
_LONGEST_OPENING = 2.0  # s
_TRIES, _CATCHING = 3, 2.0  # at drawing fingers back; N
_AVERAGE = 0.9  # of the bearable speed; a glide is still gathering speed where the handle is
_HOOK_LIFT = 0.004  # m towards the surface


@dataclass(frozen=True)
class EaseOff(HandleSkill):
    """Take the force off the handle. Fails if the mechanism follows, as one that shuts by itself does."""

    force: Positive = parameter(0.8, "The force that counts as none (N).")
    give: Positive = parameter(0.012, "How far the handle may move back (m).")
    timeout: Positive = parameter(1.5, "s.")

    def run(self, task: Task) -> Steps:
        opened, was_open_enough = task.belief.articulation.distance, task.is_open_enough
        # A heavy leaf coasts on for a moment before its closer is felt again.
        coasting = _COASTING_TIME if norm(task.force) > task.priors.door.min_closer_force else 0.0
        for _, command in zip(during(task, _SLACKENING_TIME), hold_still(task), strict=False):
            yield command
        arm, yielding, loaded_at = springs(task), _yielding(task), task.state.time
        for _ in during(task, self.timeout):
            if opened - task.belief.articulation.distance > self.give:
                if was_open_enough and not task.is_open_enough:
                    yield from _reopen(task, opened)
                task.belief.note_self_closing()
                return Verdict(Outcome.FAILED, "springs_back", "The mechanism shuts by itself.")
            if norm(task.force) >= self.force:
                loaded_at = task.state.time
            elif task.state.time - loaded_at >= coasting:
                break
            arm.move(-yielding.dot(task.force))
            yield arm.update(task.state)
        return done("eased_off")


def _reopen(task: Task, distance: float) -> Motion:
    puller = Puller(task)
    for _ in during(task, _REOPENING_TIME):
        yield puller.hold_at(distance)


def _yielding(task: Task) -> Array:
    """Velocity for each newton. It is less along a stretched arm, whose stiffness would make it chatter."""
    levers = yaw_rotation(task.state.base[2]) @ task.model.jacobian(task.state.position)[:3]
    compliances, axes = np.linalg.eigh(levers / task.model.stiffness @ levers.T)
    return axes * np.minimum(_YIELDING_GAIN, _FASTEST_YIELDING * compliances) @ axes.T


@dataclass(frozen=True)
class Release(HandleSkill):
    """Open the fingers, or move the hook out from behind the handle."""

    speed: Positive = parameter(0.07, "Average speed of the hook (m/s).")

    def run(self, task: Task) -> Steps:
        was_caught = task.belief.grip.held
        task.belief.let_go()
        yield from (
            self._unhook(task, was_caught) if task.model.tool_kind == "hook" else self._open_fingers(task)
        )
        return done("released")

    def _unhook(self, task: Task, was_caught: bool) -> Motion:
        arm, tool = springs(task), task.state.tool
        # Off the back of the bar; or, after a miss or a push, off the surface, on which it could wedge.
        was_caught &= task.goal.kind != "close" or task.belief.is_ajar
        lift = _HOOK_LIFT if was_caught else -_HOOK_LIFT / 2
        if was_caught:  # Rubber that still touches the bar would wedge on it as the wrist gives.
            yield from glide(task, arm, tool.shifted(lift * tool.rotation[:, 0]), self.speed)
        aside = tool.rotation @ (lift, 0, -task.priors.tool.hook_clearance)
        yield from glide(task, arm, tool.shifted(aside), self.speed)

    def _open_fingers(self, task: Task) -> Motion:
        arm, clearance = springs(task), task.priors.tool.finger_clearance
        arm.gripper = min(task.model.max_gap, task.state.gripper + clearance)
        for _ in during(task, _LONGEST_OPENING):
            if task.state.gripper > arm.gripper - clearance / 5:
                break
            yield arm.update(task.state)


@dataclass(frozen=True)
class Withdraw(HandleSkill):
    """Draw the tool straight back, clear of the handle. Fails if it drags something along."""

    distance: Positive = parameter(0.1, "m.")
    speed: Positive = parameter(0.15, "Average speed of the tool (m/s).")
    max_force: Positive = parameter(8.0, "A force that means the tool is still caught (N).")

    def run(self, task: Task) -> Steps:
        arm, tool = springs(task), task.state.tool
        backward, closing = -tool.rotation[:, 0], tool.rotation[:, 2]
        target = tool.shifted(self.distance * backward)
        speed = self.speed
        if not task.model.description.tools[task.model.tool_kind].mount:  # A hand of any shape may catch.
            speed = min(speed, _AVERAGE * arm.force_limit.speed(task.state, task.force, backward))
        for tries_left in reversed(range(_TRIES if task.model.tool_kind == "gripper" else 1)):
            for command in glide(task, arm, target, speed):
                if task.force.dot(backward) > self.max_force:
                    break
                yield command
            else:
                return done("withdrawn")
            if tries_left:
                # A jaw that does not move, or one with a lip, still catches the handle.
                pressing = task.force.dot(closing)
                aside = (
                    -np.sign(pressing) * (abs(pressing) > _CATCHING) * task.priors.tool.finger_clearance / 2
                )
                arm.gripper, target = task.model.max_gap, target.shifted(aside * closing)
                yield from glide(task, arm, task.state.tool.shifted(aside * closing), self.speed)
        return Verdict(Outcome.FAILED, "snagged", "The tool is still caught on the mechanism.")
