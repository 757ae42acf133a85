"""Driving through an open doorway, with nothing in hand."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from skills.controllers.tool_sparing import ToolSparing
from skills.doors.passage import Passage, bearings_to
from skills.motion import during, stow
from skills.planning.route import Route
from skills.ports import HandleSkill
from skills.robot.command import Command
from skills.robot.geometry import Array, clamp, norm, wrap
from skills.skill import Positive, Steps, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_ARRIVED, _LARGEST_MISS = 0.06, 0.2  # m
_CHECKED_AHEAD = slice(3, 20)  # points of the route
_STRAY = 0.02  # m by which noise may narrow a route
_SLOWS_FROM, _STOPS_AT = math.radians(35), math.radians(70)  # of error in the heading


@dataclass(frozen=True)
class DriveThrough(HandleSkill):
    """Draw the arm in and drive to the far side, by a route that is planned again if the scan blocks it."""

    depth: Positive = parameter(0.85, "How far beyond the closed handle the base's centre must get (m).")
    timeout: Positive = parameter(20.0, "s.")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        route, scan, backwards = None, task.state.scan, None
        room = passage.room(None)
        limits = task.model.description.base
        arm_length = norm(task.model.tool_pose(task.model.stowed).position[:2])
        for _ in during(task, self.timeout):
            base = task.state.base
            if self._miss(passage, base[None, :2])[0] <= _ARRIVED:
                break
            if route is None:
                route = yield from self._plan(passage, keep_moving=backwards is None)
                if route.miss > _LARGEST_MISS:
                    return Verdict(Outcome.BLOCKED, "no_room", "There is no way through the doorway.")
                continue
            ahead = route.advance(base[:2])
            if route.remaining < _ARRIVED:
                break
            # The drawn-in arm still sticks out, so it points along the route, or trails along it.
            heading = float(bearings_to(route.ahead(arm_length, base[:2]), base[:2]))
            if backwards is None:
                backwards = self._trails_arm(passage, heading)
            if backwards:
                heading = float(bearings_to(base[:2], ahead))
            twist = passage.drive(ahead, heading if route.remaining > arm_length / 3 else base[2])
            if not backwards:
                twist[:2] *= clamp(
                    (_STOPS_AT - abs(wrap(heading - base[2]))) / (_STOPS_AT - _SLOWS_FROM), 0, 1
                )
            yield replace(stow(task), base_twist=ToolSparing().update(twist, task.state, room, limits))
            if task.state.scan is not scan:
                scan, room = task.state.scan, passage.room(None)
                if (room(route.to_go[_CHECKED_AHEAD]) < -_STRAY).any():
                    route = None
        else:
            return Verdict(Outcome.BLOCKED, "no_room", "The base did not get through the doorway.")
        return Verdict(
            Outcome.PASSED_THROUGH, "passed_through", "The robot is through and clear of the door."
        )

    def _plan(self, passage: Passage, keep_moving: bool) -> Generator[Command, None, Route]:
        task = passage.task
        twist = task.command.base_twist * keep_moving
        return passage.plan(
            passage.room(task.belief.articulation.angle),
            lambda bases: self._miss(passage, bases),
            lambda: replace(stow(task), base_twist=twist),
        )

    def _miss(self, passage: Passage, bases: Array) -> Array:
        """Far enough in, and out of the leaf's sweep."""
        doorway, footprint = passage.doorway, passage.task.model.description.base.footprint
        in_sweep = doorway.pushed * (doorway.width + footprint + _ARRIVED - doorway.polar(bases)[0])
        return np.maximum(self.depth - doorway.depth(bases), in_sweep)

    @staticmethod
    def _trails_arm(passage: Passage, heading: float) -> bool:
        """Between leaf and frame there is no room to turn round."""
        base, doorway = passage.task.state.base, passage.doorway
        inside = not doorway.pushed and doorway.polar(base[:2])[1] < passage.task.belief.articulation.angle
        return bool(inside and abs(wrap(heading - base[2])) > math.pi / 2)
