"""Drives a lever or a knob round a spindle that it finds as it goes."""

import cmath
import math
from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from skills.belief.latch import IN_THE_FINGERS, Turn
from skills.controllers.wrench_servo import WrenchServo
from skills.doors.lock import trial_force
from skills.motion import during, springs
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, clamp, cross, norm
from skills.skill import Motion
from skills.task import Task

SHORTEST_ARM = 0.012  # m; on a shorter one, a force is no help

_WRIST_RATE = 20.0  # 1/s, at which the wrist's moment nears its limit against a stop
_FASTEST, _ACCELERATION = 0.11, 10.0  # m/s of the tool, rad/s2
_WRIST_SHARE = 0.1  # of its limit, which the wrist bears of a lever that moves
_PROBING_RATE = 12.0  # 1/s
_PROGRESS, _STALLED_FOR, _LONGEST_STALL = math.radians(1), 0.15, 1.5  # s
_LONGEST_TURN, _LONGEST_PROBE, _DWELL = 12.0, 2.0, 0.1  # s
_LONGEST_RELAXING = 0.5  # s
_OF_THE_LIMIT = 0.7  # on force, with the leaf's own
_REACHED = 0.88  # of a wanted force or moment
_KNOWS_ARM_FROM = math.radians(4)
_KNOWS_PIVOT_FROM = math.radians(11)
_WITHIN_A_KNOB = 0.7  # of the gap
_ON_A_PAD, _OFF_THE_AXIS = 0.35, 0.006  # of the gap; m
_PRISED, _PRISED_OPEN = 0.004, 0.009  # m by which the fingers are forced apart
_STOP_RATIO, _STOP_MARGIN = 1.1, 0.2  # a stop bears this much more than the spring there; Nm
_UNEVEN = 0.08  # of a spring's torque, by which it strays from a straight line
_HOLDING_RATIO, _HOLDING_SHARE = 1.25, 0.87  # of the spring's torque; of the force limit
_HELD = 1.06  # times the spring's torque, under which the handle may creep off its stop
_FLEX = math.radians(7)  # by which grip and arm let the tool creep on at a stop
_SHORTEST_CURVE = math.radians(19)
_TILT_STIFFNESS, _LEAST_RIGHTING = 25.0, 0.3  # Nm/rad, Nm
_PAD_DEPTH, _PAD_WIDTH = 0.06, 0.02  # m from the tool point to a contact, along the tool and across it
_DRAWN_OFF = 0.002  # m
_SLIPS_FROM = 0.8  # of the wrist's limit, beyond which a knob's turn is that of the fingers on it
_SLID, _YIELDS, _OFF_THE_FRAME = 0.025, 0.007, 0.02  # m
_ROLLING_OFF = math.radians(12)  # of the fingers on a lever that stands still
_HOLDING_RATE = 6.0  # 1/s, at which a leaf that has sunk back is opened again
_AT_REST, _JAMMED_FOR = math.radians(2), 0.4  # s


@dataclass(frozen=True)
class Effort:
    """The most that may be applied to a handle."""

    moment: float
    """By the wrist (Nm)."""
    force: float
    """Across the handle (N)."""
    torque: float
    """By both together, about the spindle (Nm)."""


@dataclass(frozen=True)
class Spring:
    """A handle's return spring, as a straight line through the end of its travel."""

    angle: float
    """Of that end (rad)."""
    running: float
    """The torque there (Nm)."""
    slope: float
    """Nm/rad."""

    @classmethod
    def fit(cls, curve: list[tuple[float, float]]) -> "Spring":
        """From a curve of angles and torques, going by the way to its end."""
        angles, torques = np.array(curve).T
        end, before = angles[-1] - _FLEX / 2, angles < angles[-1] - _FLEX
        if before.sum() < 2:
            return cls(end, float(torques[0]), 0.0)
        last = before & (angles > angles[-1] - 4 * _FLEX)
        last[before.sum() - 1] = True  # A handle that jumped leaves no other point so near.
        slope = max(np.polyfit(angles[last], torques[last], 1)[0], 0.0) if last.sum() > 2 else 0.0
        return cls(end, float(np.median(torques[last] + slope * (end - angles[last]))), slope)

    def most_excess(self, felt: list[tuple[float, float]]) -> float:
        """By how much the torque rose above the line at its end (Nm). In a stall it stays on the line."""
        beyond = [(angle - self.angle, torque) for angle, torque in felt if angle > self.angle]
        return max((torque - self.running - self.slope * turn for turn, torque in beyond), default=0.0)


class HandleDrive:
    """The wrist turns the handle while it can. Beyond that, a force along the arc does the rest.

    Nothing is pressed along the spindle, so the bolt is free. With the tool point at rho from the spindle,
    as a complex number across the tool, a turn by theta moves it by (exp(i theta) - 1) rho.
    """

    def __init__(self, task: Task, effort: Effort, rest: Pose, held: Turn | None = None) -> None:
        self._task, self._springs, self._effort, self._rest = task, springs(task), effort, rest
        self._gap, self._moment_limit = task.belief.grip.thickness, effort.moment
        self._is_bar = self._gap < task.priors.door.max_lever_thickness
        if held:  # A leaf that has swung may have prised the fingers already.
            self._gap = max(self._gap, task.state.gripper)
        self.arm = held.arm if held else 0j
        self.angle = held.angle if held else 0.0
        self._rate, self._keeps_arm = 0.0, held is not None
        self._holds_leaf = abs(rest.relative(task.state.tool).position[0]) > _OFF_THE_FRAME
        self._depth = rest.relative(task.state.tool).position[0]
        self._slack_at, self._crept = 0j, 0.0
        self._measure()
        # A weak wrist would fold under the press.
        strongest = self._servo.strongest(np.array((0.0, 0.0, 1.0)), effort.moment)
        self._effort = replace(effort, force=min(effort.force, strongest))
        self.slip = self.angle - held.angle if held and abs(held.arm) < SHORTEST_ARM else 0.0
        """How far the fingers have turned on a knob, so that it is at rest at this angle (rad)."""

    @property
    def has_slid(self) -> bool:
        """The handle has moved aside without turning, as that of a sliding door does."""
        return abs(self._moved) > _SLID and abs(self.angle) < _KNOWS_ARM_FROM

    @property
    def has_yielded(self) -> bool:
        """It has moved under the second half of the force, as neither play nor the grip's give does."""
        return self._crept > _YIELDS

    def short_of_rest(self, sense: float) -> float:
        """By the wrist's roll, or by the place on a lever's arc if the fingers have turned on it (rad)."""
        short = sense * (self.angle - self.slip)
        return min(short, abs(self._moved / self.arm)) if abs(self.arm) > 3 * SHORTEST_ARM else short

    @property
    def wrench(self) -> tuple[float, float]:
        """The force along the fingers' closing axis (N), and the moment about the tool's axis (Nm)."""
        forward, _, closing = self._task.state.tool.rotation.T
        return float(self._task.force.dot(closing)), float(self._task.moment.dot(forward))

    def probe(self, press: float, sense: float) -> Motion:
        """Apply the most force and moment, each with a sign or as 0, until both have been borne a moment."""
        task, reached_at = self._task, math.inf
        for _ in during(task, _LONGEST_PROBE):
            force, moment = self.wrench
            wanted = press * self._effort.force, sense * self._moment_limit
            if press * force >= _REACHED * abs(wanted[0]) and sense * moment >= _REACHED * abs(wanted[1]):
                reached_at = min(reached_at, task.state.time)
            if task.state.time - reached_at > _DWELL:
                return
            rolling = _PROBING_RATE * self._servo.roll_compliance * (wanted[1] - moment)
            yield self._update(1j * wanted[0], wanted[1], rolling)

    def turn(
        self, sense: float, rate: float, farthest: float, least_press: float
    ) -> Generator[Command, None, Turn]:
        """Follow a handle that has begun to turn, until it bears all the effort and stands still."""
        task, reached, moved_at, spent_at = self._task, -math.inf, 0.0, math.inf
        most = most_force = 0.0
        curve: list[tuple[float, float]] = []
        felt: list[tuple[float, float]] = []
        noted_at = self._moved
        for _ in during(task, _LONGEST_TURN):
            torque, now = sense * self._torque(), task.state.time
            if sense * self.angle > reached + _PROGRESS:
                reached, moved_at, spent_at = sense * self.angle, now, math.inf
                # Near the wrist's limit it is the fingers that turn on a knob.
                is_gripped = self._is_bar or most < _SLIPS_FROM * self._effort.moment
                # On a lever, however thick, they turn without going along its arc.
                if abs(self.arm) > 3 * SHORTEST_ARM:
                    is_gripped = abs(self._moved - noted_at) > abs(self.arm) * _PROGRESS / 2
                    self._keeps_arm = not is_gripped and len(curve) > _FLEX / _PROGRESS
                if is_gripped or not curve:
                    curve.append((reached, torque))
                noted_at = self._moved
            felt.append((sense * self.angle, torque))
            most, most_force = max(most, torque), max(most_force, self._along_arc(sense))
            if _KNOWS_PIVOT_FROM < reached < _SHORTEST_CURVE and self._rolls_over_its_end(torque):
                return Turn("rolled", most, most_force, self.angle, self.arm)
            spare = self._moment_limit - sense * self.wrench[1]
            if spare < (1 - _REACHED) * self._moment_limit and self._along_arc(sense) >= self._most_press - 6:
                spent_at = min(spent_at, now)
            if now - spent_at > _STALLED_FOR or now - moved_at > _LONGEST_STALL or reached > farthest:
                break
            if self._keeps_arm and reached - curve[-1][0] > _ROLLING_OFF:  # They would fly off its tip.
                self._moment_limit = min(self._moment_limit, abs(self.wrench[1])) / 2
                break
            if not task.fingers_hold:
                break
            yield self._roll(sense, min(rate, _WRIST_RATE * self._servo.roll_compliance * spare))

        spring, arm = Spring.fit(curve), max(abs(self.arm), SHORTEST_ARM)
        running = spring.running
        needed = _HOLDING_RATIO * running + 1.5 * _STOP_MARGIN
        moment = min(needed, self._moment_limit)
        # The leaf is yet to be tried with as much again.
        room = math.sqrt(max((_HOLDING_SHARE * task.goal.force_limit) ** 2 - self._effort.force**2, 0))
        bearable = min(self._most_press, max(room, least_press))
        force = min(max((needed - moment) / arm, least_press), bearable) * self._arc(sense)
        holding = np.array((0, force.real, force.imag, sense * moment, 0, 0))
        is_slipping = (
            reached > farthest or not task.fingers_hold or task.state.gripper > self._gap + _PRISED_OPEN
        )
        is_stop = most >= _STOP_RATIO * running + _STOP_MARGIN and moment + bearable * arm >= _HELD * running
        # A short curve does not show its slope, so a stall could not be told from a stop.
        is_stop &= curve[-1][0] > _SHORTEST_CURVE
        is_stop &= spring.most_excess(felt) > _STOP_MARGIN / 2 + _UNEVEN * running
        turn = Turn("stop" if is_stop else "stiff", most, most_force, sense * curve[-1][0], self.arm, holding)
        return replace(turn, end="slip") if is_slipping else turn

    def let_back(self, rate: float) -> Generator[Command, None, None]:
        """Follow the handle to where it was at rest, or until it will come no farther."""
        task, sense = self._task, math.copysign(1.0, self.angle)
        free_at = task.state.time
        for _ in during(task, _LONGEST_TURN):
            spare = _REACHED * self._moment_limit + sense * self.wrench[1]
            if spare > 0.25 * self._moment_limit:
                free_at = task.state.time
            if sense * (self.angle - self.slip) < _AT_REST or task.state.time - free_at > _JAMMED_FOR:
                break
            braking = math.sqrt(_ACCELERATION * abs(self.angle - self.slip))
            bearable = 1.5 * _WRIST_RATE * self._servo.roll_compliance * spare
            yield self._roll(sense, -min(rate, braking, bearable))
        self._rate = 0.0
        for _ in during(task, _LONGEST_RELAXING):
            force, moment = self.wrench
            force = abs(force) if self._holds_leaf else norm(task.force)
            if force < 0.1 * self._effort.force and abs(moment) < 0.3 * self._effort.moment:
                break
            yield self._update(0j, 0.0)

    def _rolls_over_its_end(self, torque: float) -> bool:
        """A spindle lies on the lever's axis. Fingers that overhang its end pivot on the pad that presses."""
        latch, off_axis = self._task.belief.latch, abs(self.arm.imag)
        is_on_a_pad = abs(self.arm) < IN_THE_FINGERS and off_axis > max(_ON_A_PAD * self._gap, _OFF_THE_AXIS)
        is_pressed = abs(self._force_across()) > self._effort.force / 2
        return self._is_bar and (
            (is_on_a_pad and is_pressed) or latch.rules_out(latch.place, self.arm, torque)
        )

    def _roll(self, sense: float, rate: float) -> Command:
        """Turn at a rate, which is negative on the way back. A force along the arc relieves the wrist."""
        period, arm = self._springs.period, max(abs(self.arm), SHORTEST_ARM)
        relief = (sense * self.wrench[1] - _WRIST_SHARE * self._moment_limit) / arm
        press = clamp(self._along_arc(sense) + relief, 0, self._most_press)
        rate = clamp(rate, -1.5 * _FASTEST / arm, _FASTEST / arm)
        self._rate = math.copysign(min(abs(rate), abs(self._rate) + _ACCELERATION * period), rate)
        return self._update(press * self._arc(sense), None, sense * self._rate)

    def _update(self, force: complex, moment: float | None, rate: float = 0.0) -> Command:
        task = self._task
        self._measure()
        error = wrench_error(task, np.array((0, force.real, force.imag, moment or 0.0, 0, 0)), self._rest)
        opening = 0.0
        if self._holds_leaf:  # It stays where it is, unless it is pressed on a bolt that has caught.
            error[0] -= clamp(error[0], -trial_force(task), trial_force(task))
            sunk = self._depth - self._rest.relative(task.state.tool).position[0]
            # On a narrow leaf, the lever's own way back changes the tool's depth.
            is_sinking = sunk * self._depth > 0 and task.belief.latch.swing is None
            opening = _HOLDING_RATE * sunk * (is_sinking and not error[0])
        # An arm that takes only positions would slam a leaf that it has drawn off its frame.
        if task.impact and self._rest.relative(task.state.tool).position[0] < -_DRAWN_OFF:
            error[0] = min(error[0], 0.0)
        error[3] *= moment is not None
        along_arc = 1j * rate * self.arm
        twist = np.array(
            (opening, along_arc.real, along_arc.imag, rate, *tilt_rate(task, self._servo, error))
        )
        self._servo.move(self._springs, error, twist)
        return self._springs.update(task.state)

    def _measure(self) -> None:
        state = self._task.state
        tool = self._rest.relative(state.tool)
        roll = math.atan2(
            tool.rotation[2, 1] - tool.rotation[1, 2], tool.rotation[1, 1] + tool.rotation[2, 2]
        )
        self.angle += (roll - self.angle + math.pi) % math.tau - math.pi
        self._moved = complex(*tool.position[1:])
        if abs(self._force_across()) < self._effort.force / 2:
            self._slack_at = self._moved
        self._crept = max(self._crept, abs(self._moved - self._slack_at))
        if abs(self.angle) > _KNOWS_ARM_FROM and not self._keeps_arm:
            self.arm = self._moved / (cmath.exp(1j * self.angle) - 1)
        self._servo = WrenchServo(self._task.model, state, self._task.command.position)
        if self._is_bar and state.gripper > self._gap + _PRISED:  # The fingers have no more moment to give.
            self._moment_limit = clamp(abs(self.wrench[1]), 0.2 * self._effort.moment, self._moment_limit)

    @property
    def _most_press(self) -> float:
        # A pivot within a thick grip is that of a pad which rolls on a knob.
        if abs(self.arm) < (SHORTEST_ARM if self._is_bar else _WITHIN_A_KNOB * self._gap):
            return 0.0
        task = self._task
        on_leaf = task.force.dot(task.state.tool.rotation[:, 0])
        spare = math.sqrt(max((_OF_THE_LIMIT * task.goal.force_limit) ** 2 - on_leaf**2, 0))
        most = min(self._effort.force, spare)
        return clamp((self._effort.torque - self._moment_limit) / abs(self.arm), 0, most)

    def _arc(self, sense: float) -> complex:
        """The way in which the tool point goes."""
        return 1j * sense * self.arm / abs(self.arm) if self.arm else 0j

    def _force_across(self) -> complex:
        force: Array = self._task.force.dot(self._task.state.tool.rotation)
        return complex(*force[1:])

    def _along_arc(self, sense: float) -> float:
        return (self._force_across() * self._arc(sense).conjugate()).real

    def _torque(self) -> float:
        return self.wrench[1] + (self.arm.conjugate() * self._force_across()).imag


def wrench_error(task: Task, wanted: Array, rest: Pose) -> Array:
    """A wrench in the tool's frame less the smoothed one, with a spring that keeps the tool on its axis.

    A bar rolls between the pads, so a tool that gave way to every moment would tilt without end. The spring
    bears only what a force on the pads can explain: more is the leaf's, which turns the spindle as it swings.
    """
    axes = task.state.tool.rotation
    force, righting = task.force.dot(axes), _TILT_STIFFNESS * cross(axes[:, 0], rest.rotation[:, 0])
    most = _LEAST_RIGHTING + _PAD_DEPTH * math.hypot(*force[1:]) + _PAD_WIDTH * abs(force[0])
    righting *= most / max(norm(righting), most)
    return wanted + np.concatenate((-force, (righting - task.moment).dot(axes)))


def tilt_rate(task: Task, servo: WrenchServo, error: Array) -> Array:
    """At which to follow a narrow leaf's spindle. An arm that yields only after a delay would overshoot."""
    return np.zeros(2) if task.impact else servo.tilt_rate(error)
