"""Keeping a self-closing door open with the tip of the tool, on the face that has no grip on it."""

import math
from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from skills.doors.passage import NO_ROOM, Passage, bearings_to, heading_for
from skills.motion import during, springs
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, Pose, clamp, norm, wrap
from skills.skill import Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_GAIN, _ACCELERATION = 3.0, 0.5  # 1/s, m/s2
_HOLDING_SPEED = 0.15  # m/s
_EASES_FROM, _STOPS_AT = 26.0, 9.0  # N below the force threshold
_TURN_GAIN, _TURN_RATE = 4.0, 1.5  # 1/s, rad/s
# Of the tool to the leaf, so that only its tip touches: near the wall, and elsewhere.
_SLANT = math.radians(20), math.radians(45)
_THERE, _OFF_THE_STOP = 0.05, math.radians(4)  # m
_OFF_THE_LEAF = 0.33  # m to the base's centre
_FARTHEST_RELEASE, _ARRIVED = 0.6, 0.15  # m
_WAITING_POINT = 0.75  # m from the hinge, along the wall, at least
_SLIDING_GAIN = 0.003  # m/s per N
_LOST_AFTER = 2.0  # s; a heavy leaf coasts ahead of the tool for a while


def waiting_bearing(passage: Passage) -> float:
    """Where on its orbit the base is in line with the doorway, and reaches the open leaf."""
    return math.acos(min(max(_WAITING_POINT, passage.doorway.handle[0]) / passage.orbit, 1))


class _Prop:
    """Moves the leaf to its widest angle with the tool's tip, and keeps it there."""

    def __init__(self, passage: Passage) -> None:
        self._passage, self._task, self._arm = passage, passage.task, springs(passage.task)
        task = passage.task
        self._radius = float(passage.doorway.polar(task.state.tool.position[:2])[0])
        self._tip_bearing = self._bearing_of_tip() - task.belief.articulation.angle
        self._speed, self._felt_at = 0.0, task.state.time

    @property
    def remaining(self) -> float:
        """How far the tip has still to go (m)."""
        articulation = self._task.belief.articulation
        return (articulation.widest_angle - _OFF_THE_STOP - articulation.angle) * self._radius

    @property
    def has_lost_the_leaf(self) -> bool:
        return self._task.state.time - self._felt_at > _LOST_AFTER

    def update(self, base_target: Array, top_speed: float = _HOLDING_SPEED) -> Command:
        task, arm, doorway = self._task, self._arm, self._passage.doorway
        if (force := norm(task.force)) > 1:
            self._felt_at = task.state.time
        task.belief.articulation.turn_to(self._bearing_of_tip() - self._tip_bearing)
        easing = clamp(
            (task.supervision.force_threshold - force - _STOPS_AT) / (_EASES_FROM - _STOPS_AT), -1, 1
        )
        self._speed = min(
            _GAIN * self.remaining, easing * top_speed, self._speed + _ACCELERATION * arm.period
        )

        angle, tip, base = task.belief.articulation.angle, task.state.tool.position[:2], task.state.base[:2]
        distance, bearing = map(float, doorway.polar(tip))
        outward = np.append((tip - doorway.hinge) / distance, 0)
        # The tip sticks to the leaf, so an error in the hinge would build up a force along it.
        sliding = arm.give_to_force(task.state, task.force.dot(outward) * outward, _SLIDING_GAIN).dot(outward)
        sliding += _GAIN * (self._radius - distance)
        arm.move(self._speed * np.append(doorway.tangent(bearing), 0) + sliding * outward)

        square = float(bearings_to(doorway.tangent(angle), np.zeros(2)))
        most = math.pi / 2 - clamp(angle - _SLANT[0] / 2, *_SLANT)
        yaw = square + clamp(wrap(float(bearings_to(tip, base)) - square), -most, most)
        # Going by the tool itself, as the load bends the wrist.
        turn_rate = clamp(_TURN_GAIN * wrap(yaw - heading_of(task.state.tool)), -_TURN_RATE, _TURN_RATE)
        arm.point = Pose(arm.point.position, pin.exp3(turn_rate * arm.period * UP) @ arm.point.rotation)
        return arm.update(task.state, self._passage.drive(base_target, float(heading_for(tip, yaw, base))))

    def _bearing_of_tip(self) -> float:
        return float(self._passage.doorway.polar(self._task.state.tool.position[:2])[1])


_LOST = Verdict(Outcome.SLIPPED, "leaf_missed", "The tool has lost the leaf.")


@dataclass(frozen=True)
class PushLeafOpen(HandleSkill):
    """Push a caught leaf back to where it was let go, while the base lines up with the doorway."""

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.3, "Top speed of the tool (m/s).")
    timeout: Positive = parameter(10.0, "s.")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        prop, doorway = _Prop(passage), passage.doorway
        distance, bearing = map(float, doorway.polar(task.state.base[:2]))
        for _ in during(task, self.timeout):
            # A base that has chased a fast leaf goes back with it.
            bearing = max(bearing, min(task.belief.articulation.angle, waiting_bearing(passage)))
            if prop.remaining < _THERE:
                return done("leaf_open")
            if prop.has_lost_the_leaf:
                return _LOST
            # Once the leaf has passed it, the base closes in, as the arm would not reach.
            passed = clamp(task.belief.articulation.angle - bearing - _OFF_THE_LEAF / distance, 0, 1)
            yield prop.update(doorway.point(bearing, distance * (1 - passed)), self.speed)
        return Verdict(Outcome.BLOCKED, "stall", f"The leaf does not go beyond {task.opening}.")


@dataclass(frozen=True)
class DrivePastLeaf(HandleSkill):
    """Keep the leaf open with the tool, and drive as far into the doorway as the arm allows."""

    NEEDS_FORCE_LIMIT = True

    timeout: Positive = parameter(10.0, "s.")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        prop, doorway = _Prop(passage), passage.doorway
        angle, tip, start = task.belief.articulation.angle, task.state.tool.position[:2], task.state.base[:2]
        clear = passage.room(angle)
        middle = doorway.point(0, (doorway.handle[0] + doorway.width) / 4 + 0.04)

        def room(bases: Array) -> Array:
            bearings = bearings_to(tip, bases)
            off_the_leaf = (doorway.hinge - bases) @ doorway.tangent(angle) - _OFF_THE_LEAF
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
