"""Keeping a self-closing door open with the tip of the tool, on the face that has no grip on it."""

import math
from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from skills.doors.passage import NO_ROOM, Passage, bearings_to
from skills.motion import during, springs
from skills.planning.workspace import heading_of
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, Pose, clamp, norm, wrap
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_LEAD_GAIN, _LONGEST_LEAD = 2.5, 0.16  # 1/s, m
_TURN_RATE = 1.5  # rad/s
_LEAST_SLANT = math.radians(22)  # of the tool to the leaf, so that only its tip touches
_ACCELERATION = 0.45  # m/s2
_OFF_THE_LEAF = 0.33  # m to the base's centre
_FARTHEST_RELEASE, _ARRIVED = 0.6, 0.15  # m
_LOST_AFTER = 0.7  # s


class _Prop:
    """Holds the tip where the leaf should be. The equilibrium point leads it by what the load deflects."""

    def __init__(self, passage: Passage) -> None:
        self._passage, self._task, self._arm = passage, passage.task, springs(passage.task)
        task, doorway = passage.task, passage.doorway
        self.angle = task.progress.angle
        axes = np.array((doorway.point(self.angle, 1) - doorway.hinge, doorway.tangent(self.angle)))
        self._on_leaf = axes @ (task.state.tool.position[:2] - doorway.hinge)
        self._lead = axes @ (self._arm.point.position - task.state.tool.position)[:2]
        self.radius = float(self._on_leaf[0])
        self._felt_at = task.state.time

    @property
    def tip(self) -> Array:
        return self._passage.doorway.point(self.angle, *self._on_leaf)

    @property
    def lag(self) -> float:
        """How far the tool is short of its place (m)."""
        tangent = self._passage.doorway.tangent(self.angle)
        return float((self.tip - self._task.state.tool.position[:2]).dot(tangent))

    @property
    def has_lost_the_leaf(self) -> bool:
        return self._task.state.time - self._felt_at > _LOST_AFTER

    def update(self, base_target: Array) -> Command:
        task, arm, doorway = self._task, self._arm, self._passage.doorway
        if norm(task.force) > 1:
            self._felt_at = task.state.time
        self._lead[1] = clamp(self._lead[1] + _LEAD_GAIN * self.lag * CONTROL_PERIOD, 0, _LONGEST_LEAD)
        task.progress.turn_to(self.angle - self.lag / self.radius)

        bearing = float(bearings_to(self.tip, task.state.base[:2]))
        square = float(bearings_to(doorway.tangent(self.angle), np.zeros(2)))
        most = math.pi / 2 - _LEAST_SLANT
        turn = wrap(square + clamp(wrap(bearing - square), -most, most) - heading_of(arm.point))
        step = clamp(turn, -_TURN_RATE * CONTROL_PERIOD, _TURN_RATE * CONTROL_PERIOD)
        position = doorway.point(self.angle, *(self._on_leaf + self._lead))
        arm.point = Pose(
            np.array([*position, arm.point.position[2]]), pin.exp3(step * UP) @ arm.point.rotation
        )
        return arm.update(task.state, self._passage.drive(base_target, bearing))


_LOST = Verdict(Outcome.SLIPPED, "leaf_missed", "The tool has lost the leaf.")


@dataclass(frozen=True)
class PushLeafOpen(Skill):
    """Push a caught leaf back to where it was let go, while the base lines up with the doorway."""

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.3, "Top speed of the tool (m/s).")
    timeout: Positive = parameter(10.0, "s.")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        prop, goal, doorway = _Prop(passage), task.progress.widest_angle, passage.doorway
        distance, bearing = map(float, doorway.polar(task.state.base[:2]))
        speed = -self.speed / 2
        for _ in during(task, self.timeout):
            remaining = (goal - prop.angle) * prop.radius
            if remaining <= 0.002 and prop.lag < 0.05:
                return done("leaf_open")
            if prop.has_lost_the_leaf:
                return _LOST
            braking = math.sqrt(2 * _ACCELERATION * max(remaining, 0))
            speed = min(self.speed, speed + _ACCELERATION * CONTROL_PERIOD, braking)
            prop.angle += speed * CONTROL_PERIOD / prop.radius
            # Once the leaf has passed it, the base closes in, as the arm would not reach.
            passed = clamp(prop.angle - bearing - _OFF_THE_LEAF / distance, 0, 1)
            yield prop.update(doorway.point(bearing, distance * (1 - passed)))
        return Verdict(Outcome.BLOCKED, "stall", f"The leaf does not go beyond {task.opening}.")


@dataclass(frozen=True)
class DrivePastLeaf(Skill):
    """Keep the leaf open with the tool, and drive as far into the doorway as the arm allows."""

    NEEDS_FORCE_LIMIT = True

    timeout: Positive = parameter(10.0, "s.")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        prop, doorway = _Prop(passage), passage.doorway
        tip, start, clear = prop.tip, task.state.base[:2], passage.room(prop.angle)
        middle = doorway.point(0, (doorway.handle[0] + doorway.width) / 4 + 0.04)

        def room(bases: Array) -> Array:
            bearings = bearings_to(tip, bases)
            off_the_leaf = (doorway.hinge - bases) @ doorway.tangent(prop.angle) - _OFF_THE_LEAF
            arm = passage.arm_room(bases, tip, bearings, bearings)
            return np.minimum.reduce((clear(bases), 2 * arm, 2 * off_the_leaf))

        route = yield from passage.plan(
            room, lambda bases: np.linalg.norm(bases - middle, axis=1), lambda: prop.update(start)
        )
        if route.miss > _FARTHEST_RELEASE:
            return NO_ROOM
        for _ in during(task, self.timeout):
            ahead = route.advance(task.state.base[:2])
            if route.remaining < _ARRIVED:
                return done("in_the_doorway")
            if prop.has_lost_the_leaf:
                return _LOST
            yield prop.update(ahead)
        return NO_ROOM
