"""Unlatching a lever with a wrist that cannot roll."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from skills.belief.latch import Turn
from skills.controllers.wrench_servo import WrenchServo
from skills.doors.handle_drive import wrench_error
from skills.doors.lock import most_force
from skills.gripping.grasp import close_fingers
from skills.motion import during, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.robot.geometry import Array, clamp, norm
from skills.skill import Motion, NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_PLAY, _JUST_CLEAR = 0.055, 0.008  # m by which the fingers open, so that the lever can tilt between them
_FRICTION = 0.6  # of the press, which a pad is trusted to bear along the spindle
_USUAL_ARM, _STEEPEST = 0.075, math.radians(38)  # m from the spindle to the finger; the lever's tilt
_FORCE_GAIN, _PLACE_GAIN = 0.006, 6.0  # m/s per N, 1/s
_NEARLY = 4.0  # N
_TILTS, _TURNS, _FARTHEST = 0.005, 0.015, 0.13  # m by which the finger has pressed the lever
_PROGRESS, _THERE = 0.002, 0.004  # m
_PATIENCE, _LONGEST = 0.4, 12.0  # s
_BEYOND_THE_LATCH = 1.25  # times its depth
_ACCELERATION = 0.4  # m/s2


@dataclass(frozen=True)
class PressLever(HandleSkill):
    """Press a lever with one finger, move the leaf off its latch by that pad's friction, and grip again.

    Closed fingers would keep the lever level, so they are open until it is back. With so little force
    on the leaf, it never calls a door locked.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    press: Positive = parameter(50.0, "The most across the lever; less if the force limit is low (N).")
    speed: Positive = parameter(0.08, "Top speed of the finger (m/s).")
    shift: NonNegative = parameter(0.02, "How far from the grip to press, towards the lever's tip (m).")

    def run(self, task: Task) -> Steps:
        if not task.feels_handle:
            return Verdict(Outcome.SLIPPED, "slip", "The fingers hold no lever to press.")
        belief, press = task.belief, min(self.press, 0.9 * most_force(task) / math.hypot(1, _FRICTION))
        belief.begin_turning()
        finger, gave = _Finger(task, press, self.speed), None
        down = -math.copysign(1.0, task.state.tool.rotation[2, 2])
        yield from finger.open()
        for sense in (down, -down):
            yield from finger.press(sense, _TILTS)
            if finger.pressed(sense) >= _TILTS:
                gave = yield from self._work(task, finger, sense)
                break
        if not finger.is_off:
            yield from finger.grip_again()
        if finger.deepest > _TURNS:  # How far it turned is not known, nor whether it met its stop.
            belief.note_turn(Turn("stiff", 0.0, press), finger.rest)
        belief.end_turning()
        if not task.fingers_hold:
            belief.lose_hold()
            return Verdict(Outcome.SLIPPED, "slip", "The lever slipped from under the finger.")
        belief.articulation.resume()
        if gave is not None:
            belief.note_way(gave)
            return done("gives", "It gives with its lever pressed.")
        message = (
            f"The lever went {1000 * finger.deepest:.0f} mm under {press:.0f} N, and the door did not give. "
            "This arm cannot roll its wrist, so the door may only be latched."
        )
        return Verdict(Outcome.BLOCKED, "unsure", message)

    def _work(self, task: Task, finger: "_Finger", sense: float) -> Generator[Command, None, Array | None]:
        """With the lever just tilted. Returns the way in which the door gave, if it did."""
        belief = task.belief
        # Fingers that have slipped off may have been too near the tip.
        place = yield from finger.move_to_the_tip(sense, self.shift / (1 + 3 * belief.grip.slips))
        belief.articulation.begin(finger.rest.position + place * finger.rest.rotation[:, 1])
        yield from finger.press(sense, _FARTHEST)
        distance = _BEYOND_THE_LATCH * task.priors.door.max_latch_depth
        for way in (1.0, -1.0) if belief.looks_pushed else (-1.0, 1.0):
            if not finger.is_off and (yield from finger.lean(sense, way, distance)):
                return -way * task.handle.normal
        return None


class _Finger:
    """Motions of the open hand, along the axes that the tool had when it held the lever at rest.

    A `sense` is the sign of the press along the fingers' closing axis.
    """

    def __init__(self, task: Task, press: float, speed: float) -> None:
        self._task, self._arm, self._press, self._speed = task, springs(task), press, speed
        self.rest, self._thickness = task.state.tool, task.state.gripper
        self._gap = min(task.model.max_gap, self._thickness + _PLAY)
        self._velocity, self._last_place, self._depth = np.zeros(3), np.zeros(3), 0.0
        self._to_spindle = 0.0
        """Along the lever: 1 or -1, once that is known."""
        self.deepest = 0.0
        """The most by which the lever has been pressed (m)."""
        self.is_off = False
        """The finger has lost the lever, and may be beyond it."""

    def pressed(self, sense: float) -> float:
        return sense * float(self._place[2]) - (self._gap - self._thickness) / 2

    def open(self) -> Motion:
        self._arm.gripper = self._gap
        for _ in during(self._task, _LONGEST):
            if self._task.state.gripper > self._gap - _THERE:
                break
            yield self._arm.update(self._task.state)

    def press(self, sense: float, farthest: float) -> Motion:
        """Until the lever has gone so far, or bears all the force."""
        task, reached, since, most = self._task, -math.inf, self._task.state.time, 0.0
        for _ in during(task, _LONGEST):
            pressed, pressing = self.pressed(sense), self._pressing(sense)
            most, self.deepest = max(most, pressing), max(self.deepest, pressed)
            self.is_off = pressed > _FARTHEST or (pressed > _TURNS and pressing < most / 4)
            if pressed >= farthest or self.is_off:
                break
            if pressed > reached + _PROGRESS or pressing < self._press - _NEARLY:
                reached, since = max(pressed, reached), task.state.time
            elif task.state.time - since > _PATIENCE:
                break
            yield self._move(sense, None, sense * _FORCE_GAIN * (self._press - pressing))

    def move_to_the_tip(self, sense: float, distance: float) -> Generator[Command, None, float]:
        """From a lever that has begun to tilt. Returns how far along the tool's y axis it got."""
        # The lever then meets that edge of the pad which is nearer to the spindle.
        moment = self._task.moment.dot(self.rest.rotation[:, 0]) - sense * self._gap / 2 * self._force[1]
        to_spindle = math.copysign(1.0, sense * moment)
        for _ in during(self._task, _LONGEST):
            rise, aside = self.pressed(sense) + _JUST_CLEAR, -to_spindle * distance - self._place[1]
            is_clear = self._pressing(sense) < _NEARLY
            if is_clear and (abs(aside) < _THERE or -to_spindle * self._force[1] > 2 * _NEARLY):
                break
            rising = _PLACE_GAIN * rise if is_clear else self._speed
            yield self._move(sense, None, -sense * rising, _PLACE_GAIN * aside * is_clear)
        self._to_spindle = to_spindle
        return float(self._place[1])

    def lean(self, sense: float, way: float, distance: float) -> Generator[Command, None, bool]:
        """On the leaf, forwards or backwards, with the lever kept pressed. Returns whether it gave."""
        task, reached, since = self._task, -math.inf, self._task.state.time
        for _ in during(task, _LONGEST):
            moved, leaning, pressing = way * self._place[0], way * self._force[0], self._pressing(sense)
            self.is_off = pressing < self._press / 4
            if self.is_off or moved > distance:
                self._depth = self._place[0]
                return not self.is_off
            spare = _FRICTION * min(pressing, self._press) - leaning
            if moved > reached + _PROGRESS or spare > _NEARLY:
                reached, since = max(moved, reached), task.state.time
            elif task.state.time - since > _PATIENCE:
                break
            yield self._move(sense, way * _FORCE_GAIN * spare, sense * _FORCE_GAIN * (self._press - pressing))
        for _ in during(task, _LONGEST):
            if way * self._force[0] < _NEARLY:
                break
            yield self._move(sense, None, sense * _FORCE_GAIN * (self._press - self._pressing(sense)))
        return False

    def grip_again(self) -> Motion:
        """The fingers close as the lever comes back, so that the leaf is never let go."""
        task, height = self._task, float(self._place[2])
        sense = math.copysign(1.0, height)
        for _ in during(task, _LONGEST):
            if sense * (off := float(self._place[2])) < _THERE:
                break
            if norm(task.force) > most_force(task) or sense * self._force[2] < -self._press / 2:
                self.is_off = True
                return
            self._arm.gripper = self._thickness + (self._gap - self._thickness) * min(off / height, 1.0)
            keeping = _PLACE_GAIN * (self._depth - self._place[0])
            yield self._move(sense, keeping, -_PLACE_GAIN * off - _FORCE_GAIN * self._force[2])
        yield from close_fingers(task, self._arm)

    @property
    def _place(self) -> Array:
        return self.rest.relative(self._task.state.tool).position

    @property
    def _force(self) -> Array:
        return self._task.force.dot(self.rest.rotation)

    def _tilt(self, sense: float) -> float:
        return self._to_spindle * clamp(self.pressed(sense) / _USUAL_ARM, 0, _STEEPEST)

    def _pressing(self, sense: float) -> float:
        return sense * float(self._force[2]) / math.cos(self._tilt(sense))

    def _move(self, sense: float, ahead: float | None, across: float, along: float = 0.0) -> Command:
        """At three speeds. With no speed `ahead`, it keeps its depth or puts no force on the leaf.

        The press is kept square to the tilted lever, or the finger would slide down it.
        """
        task, arm, place, force = self._task, self._arm, self._place, self._force
        is_touching = sense * force[2] > _NEARLY
        if is_slack := ahead is None:
            ahead = _PLACE_GAIN * (self._depth - place[0]) * (not is_touching)
        wanted = np.array((ahead, along, across)).clip(-self._speed, self._speed)
        moved, self._last_place = place - self._last_place, place
        for axis in (0, 2):  # A force may build up quickly against what stands still, but not a blow.
            if wanted[axis] * force[axis] > 0 and moved[axis] / wanted[axis] > arm.period / 4:
                fastest = arm.force_limit.speed(task.state, task.force, self.rest.rotation[:, axis])
                wanted[axis] = clamp(wanted[axis], -fastest, fastest)
        step = _ACCELERATION * arm.period
        self._velocity += (wanted - self._velocity).clip(-step, step)
        squaring = np.array((0, abs(force[2]) * math.tan(self._tilt(sense)), 0, 0, 0, 0))
        by_force = np.array((is_slack and is_touching, is_touching, 0, 0, 1, 1))
        twist = np.append(self.rest.rotation.dot(self._velocity).dot(task.state.tool.rotation), np.zeros(3))
        servo = WrenchServo(task.model, task.state, task.command.position)
        servo.move(arm, wrench_error(task, squaring, self.rest) * by_force, twist)
        return arm.update(task.state)
