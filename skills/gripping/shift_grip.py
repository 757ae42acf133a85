"""Taking a lever nearer to its tip, where the same force makes more torque."""

import math
from collections.abc import Generator
from dataclasses import dataclass

from skills.doors.handle_drive import SHORTEST_ARM
from skills.doors.lock import may_be_latched
from skills.gripping.grasp import close_fingers
from skills.motion import during, glide, springs
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.robot.geometry import norm
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_PLAY = 0.012  # m by which the fingers open
_STEP, _SPEED = 0.015, 0.07  # m, m/s
_LONGEST_OPENING = 1.0  # s
_OBSTRUCTED = 8.0  # N
_THINNER = 0.8  # of the gap, at which the fingers are on the handle's very end


@dataclass(frozen=True)
class ShiftGrip(HandleSkill):
    """Get ready for another try at the latch. Fails when there is none left that could differ.

    After a stop that freed nothing, the next try turns the other way. A lever that was too stiff is taken
    nearer to its tip. One that did not move may be held at its spindle, so it is taken at each end in turn.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    distance: Positive = parameter(0.06, "The farthest that the fingers move along the handle (m).")

    def run(self, task: Task) -> Steps:
        latch = task.belief.latch
        if latch.held or not (latch.turns and task.fingers_hold and may_be_latched(task)):
            return Verdict(Outcome.FAILED, "no_other_grip", "There is no latch to try again.")
        if len(latch.stops) == 1 and latch.turns[-1].end == "stop":
            return done("same_grip", "The handle may turn the other way too.")
        is_knob = task.state.gripper > task.priors.door.max_lever_thickness
        for place in [] if latch.stops or is_knob else self._places(task):
            here = latch.place
            shift = yield from _shift(task, place - here)
            if not task.fingers_hold:
                task.belief.lose_hold()
                return Verdict(Outcome.SLIPPED, "slip", "The fingers lost the handle as they moved along it.")
            task.belief.shift_hold(task.state, here + shift, place)
            if abs(shift) > _STEP / 2 and (here + shift) * place > 0 and abs(here + shift) > _STEP / 2:
                return done(
                    "grip_shifted", f"The fingers have moved {1000 * abs(shift):.0f} mm along the handle."
                )
        latch.note_searched()
        return Verdict(Outcome.FAILED, "no_other_grip", "No other grip would give more torque.")

    def _places(self, task: Task) -> list[float]:
        """Along the tool's y axis, from the first grip."""
        latch = task.belief.latch
        arms = [turn.arm.real for turn in latch.turns if turn.end == "stiff" and abs(turn.arm) > SHORTEST_ARM]
        places = [math.copysign(self.distance, arms[0])] if arms else [self.distance, -self.distance]
        return [place for place in places if place not in latch.aims]


def _shift(task: Task, distance: float) -> Generator[Command, None, float]:
    """Move the grip by a distance, or as far as leaves a step of the handle beyond the fingers."""
    start, gap, along = task.state.tool, task.state.gripper, task.state.tool.rotation[:, 1]
    step, moved = math.copysign(_STEP, distance), 0.0
    task.belief.begin_turning()

    def grip_at(place: float) -> Generator[Command, None, bool]:
        arm = springs(task)
        arm.gripper = min(task.model.max_gap, gap + _PLAY)
        for _ in during(task, _LONGEST_OPENING):
            if task.state.gripper > arm.gripper - _PLAY / 3:
                break
            yield arm.update(task.state)
        for command in glide(task, arm, start.shifted(place * along), _SPEED):
            if norm(task.force) > _OBSTRUCTED and abs(place) > abs(moved):
                return False
            yield command
        yield from close_fingers(task, arm)
        return task.fingers_hold and task.state.gripper > _THINNER * gap

    while abs(moved) < abs(distance) and (yield from grip_at(moved + 2 * step)):
        moved += 2 * step
    if abs(moved) < abs(distance):
        moved += step * (yield from grip_at(moved + step))
    if moved:
        moved -= step
    yield from grip_at(moved)
    task.belief.end_turning()
    return moved
