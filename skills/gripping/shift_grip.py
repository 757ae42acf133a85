"""Taking a lever nearer to its tip, where the same force makes more torque."""

import math
from collections.abc import Generator
from dataclasses import dataclass

from skills.belief.latch import Latch, Turn
from skills.controllers.whole_body import WholeBody
from skills.doors.handle_drive import SHORTEST_ARM
from skills.doors.lock import may_be_latched
from skills.gripping.grasp import close_fingers
from skills.motion import during, glide, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.robot.geometry import clamp, norm
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_PLAY = 0.024  # m by which the fingers open
_SPEED = 0.09  # m/s
_LEAST_SHIFT, _LONG = 0.015, 1.5  # m, times the wanted arm
_MOST_OF_THE_WAY = 0.5
_ENOUGH_ROOM = 0.8  # of the longest travel of a push bar
_LONGEST_OPENING = 1.0  # s
_OBSTRUCTED, _TOUCHING = 8.0, 3.0  # N
_THINNER = 0.7  # of the gap, at which the fingers are on the handle's very end


@dataclass(frozen=True)
class ShiftGrip(HandleSkill):
    """Get ready for another try at the latch. Fails when there is none left that could differ.

    After a stop that freed nothing, the next try turns the other way. A lever that was too stiff is taken
    nearer to its tip. One that did not move may be held at its spindle, so it is taken to each side, until
    two grips are twice `distance` apart. A push bar is taken less deep, as the fingertips may have met the
    leaf.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    distance: Positive = parameter(0.035, "How far to move each way, while the spindle is not known (m).")
    arm: Positive = parameter(0.078, "How far from the spindle to hold a stiff lever (m).")

    def run(self, task: Task) -> Steps:
        latch = task.belief.latch
        if latch.held or not (latch.turns and task.feels_handle and may_be_latched(task)):
            return Verdict(Outcome.FAILED, "no_other_grip", "There is no latch to try again.")
        ends = [turn.end for turn in latch.turns if turn.end in ("stop", "slip")]
        if len(ends) == 1 and latch.turns[-1].end in ends:
            return done("same_grip", "The handle may turn the other way too.")
        is_knob = task.state.gripper > task.priors.door.max_lever_thickness and not latch.press
        travel = gap = task.priors.door.max_press_travel
        if len(latch.turns) == 1 and not latch.has_turned:
            gap = yield from _feel_the_gap(task, travel)
        if (latch.press or gap < _ENOUGH_ROOM * travel) and not (latch.has_turned or latch.has_backed_off):
            latch.note_backing_off()
            if (yield from _shift(task, -clamp(travel - gap, travel / 2, travel), axis=0)):
                task.belief.shift_hold(task.state, latch.place, latch.place)
                return done("grip_shifted", "The fingertips have been drawn back from the leaf.")
        has_an_arm = abs(latch.turns[-1].arm) > SHORTEST_ARM
        for place in [] if latch.stops or (is_knob and not has_an_arm) else self._places(task):
            here = latch.place
            shift = yield from _shift(task, place - here)
            if not task.fingers_hold:
                task.belief.lose_hold()
                return Verdict(Outcome.SLIPPED, "slip", "The fingers lost the handle as they moved along it.")
            task.belief.shift_hold(task.state, here + shift, place)
            if shift:
                return done("grip_shifted", f"The fingers have moved {1000 * abs(shift):.0f} mm along it.")
        latch.note_searched()
        return Verdict(Outcome.FAILED, "no_other_grip", "No other grip would give more torque.")

    def _places(self, task: Task) -> list[float]:
        """Along the tool's y axis, from the first grip."""
        latch = task.belief.latch
        turned = [turn for turn in latch.turns if turn.has_turned]
        places = self._farther_out(task, turned[-1]) if turned else self._to_each_side(latch)
        tried = [0.0, *latch.aims]
        return [place for place in places if all(abs(place - aim) > _LEAST_SHIFT / 2 for aim in tried)]

    def _farther_out(self, task: Task, turn: Turn) -> list[float]:
        out, farther = turn.arm.real, max(self.arm - abs(turn.arm.real), _LEAST_SHIFT)
        if abs(out) < SHORTEST_ARM:  # The grip's give hides which side it is on, but most levers turn down.
            out = -turn.angle * task.state.tool.rotation[2, 2]
        sides = (out, -out) if abs(turn.arm.real) < _LEAST_SHIFT else (out,)
        shifts = [farther] * (abs(turn.arm) < _LONG * self.arm) + [farther / 2] * (farther > 2 * _LEAST_SHIFT)
        return [turn.place + math.copysign(shift, side) for shift in shifts for side in sides]

    def _to_each_side(self, latch: Latch) -> list[float]:
        """Until two grips are twice `distance` apart: one of them is then as far from any spindle."""
        turn = latch.turns[-1]
        held = [each.place for each in latch.fast] or [turn.place]
        if max(held) - min(held) > 2 * self.distance - _LEAST_SHIFT / 2:
            return []
        places = [max(held) + self.distance, min(held) - self.distance]
        # Fingers that rolled over the handle's end have the rest of it on the side of their pivot.
        return sorted(places, key=lambda place: place * turn.arm.real if turn.end == "rolled" else abs(place))


def _feel_the_gap(task: Task, farthest: float) -> Generator[Command, None, float]:
    """From the fingertips to the leaf (m), up to a distance. The scan is too rough to base a verdict on."""
    start, face = task.state.tool, task.belief.face_point
    forward = start.rotation[:, 0]
    # Fingertips that have since gone past that point had only met the handle.
    if face is not None and (face - start.position).dot(forward) > task.model.tool.tip / 2:
        return float((face - start.position).dot(forward)) - task.model.tool.tip
    task.belief.begin_turning()
    arm, gap = (yield from _open_fingers(task, task.state.gripper)), farthest
    home = arm.point.shifted(start.position - task.state.tool.position)
    for command in glide(task, arm, home.shifted(farthest * forward), min(_SPEED, task.contact_speed) / 3):
        if task.force.dot(forward) > _TOUCHING:
            gap = float((task.state.tool.position - start.position).dot(forward))
            break
        yield command
    yield from glide(task, arm, home, _SPEED)
    yield from close_fingers(task, arm)
    task.belief.end_turning()
    return gap


def _shift(task: Task, distance: float, axis: int = 1) -> Generator[Command, None, float]:
    """Move the grip along one of the tool's axes, and back again if the handle does not reach so far."""
    gap, start = task.state.gripper, task.state.tool
    way = distance * start.rotation[:, axis]
    task.belief.begin_turning()
    arm = yield from _open_fingers(task, gap)
    # Taken now, as the springs may be bent by what the tool meets on its way.
    home = arm.point.shifted(start.position - task.state.tool.position)
    for command in glide(task, arm, home.shifted(way), _SPEED):
        if task.force.dot(way) > _OBSTRUCTED * norm(way):
            break
        yield command
    else:
        yield from close_fingers(task, arm)
    has_arrived = (task.state.tool.position - start.position).dot(way) > _MOST_OF_THE_WAY * distance**2
    if not (has_arrived and task.fingers_hold and task.state.gripper > _THINNER * gap):
        distance, arm = 0.0, (yield from _open_fingers(task, gap))
        yield from glide(task, arm, home, _SPEED)
        yield from close_fingers(task, arm)
    task.belief.end_turning()
    return distance


def _open_fingers(task: Task, gap: float) -> Generator[Command, None, WholeBody]:
    arm = springs(task)
    arm.gripper = min(task.model.max_gap, gap + _PLAY)
    for _ in during(task, _LONGEST_OPENING):
        if task.state.gripper > arm.gripper - _PLAY / 2:
            break
        yield arm.update(task.state)
    return arm
