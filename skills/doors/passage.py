"""What the skills that pass a door share: the doorway, the room round it, and ways to drive in it."""

import math
from collections.abc import Callable, Generator

import numpy as np

from skills.controllers.base_tracking import BaseTracking
from skills.motion import waiting_for
from skills.planning.doorway import Doorway
from skills.planning.footprint import as_points, footprint_of
from skills.planning.margin import Surroundings
from skills.planning.route import Measure, Route, plan_route
from skills.robot.command import Command
from skills.robot.geometry import Array, clamp, wrap
from skills.skill import CONTROL_PERIOD
from skills.task import Task
from skills.verdict import Outcome, Verdict

NO_DOORWAY = Verdict(Outcome.UNREACHABLE, "no_doorway", "Only a door that swings aside can be passed.")
NO_ROOM = Verdict(Outcome.UNREACHABLE, "no_room", "There is no room for the base to get past the door.")
NO_SCANNER = Verdict(Outcome.FAILED, "no_scanner", "Passing a door needs a range scanner.")

_SAFETY_GAP = 0.03  # m
_ARM_GAP = 0.04  # m from the workspace boundary
_HINGE_DOUBT, _LEAF = 0.04, 0.04  # m by which the estimated hinge may be off, and a leaf's thickness
_HALF_A_LEVER = 0.05  # m
_MAP_SIZE = 1.75  # m to each side of the doorway
_ORBIT_GAP = 0.21  # m between the footprint and the leaf's sweep, in which the arm has room to work
_LEAST_ORBIT_GAP, _ORBIT_REACH = 0.05, 0.5  # m; a large base keeps less, or its arm would not reach the leaf
_ORBIT_STEP, _ORBIT_LEAD = math.radians(3), 0.2  # rad


class Passage:
    def __init__(self, task: Task, doorway: Doorway) -> None:
        self.task, self.doorway = task, doorway
        self._limits = task.model.description.base
        footprint = footprint_of(task.model)
        self.radius = self._limits.footprint if task.model.is_round else footprint.radius
        """Of the circle that covers the base (m)."""
        self.orbit = doorway.width + max(
            self.radius + _LEAST_ORBIT_GAP, min(self.radius + _ORBIT_GAP, _ORBIT_REACH)
        )
        """The distance from the hinge at which the base goes round the leaf (m)."""
        self._heading: float | None = None

    @staticmethod
    def of(task: Task) -> "Passage | Verdict":
        if task.state.scan is None:
            return NO_SCANNER
        return NO_DOORWAY if task.belief.doorway is None else Passage(task, task.belief.doorway)

    def room(self, angle: float | None) -> Measure:
        """Among the walls, what the scanner sees now, and the leaf at an angle."""
        assert self.task.state.scan is not None
        doorway, points = self.doorway, self.task.state.scan.points
        segments = doorway.walls if angle is None else np.array((*doorway.walls, doorway.leaf(angle)))
        near = points[doorway.polar(points)[0] < self.orbit + 1]
        return Surroundings(self.radius + _SAFETY_GAP, segments, near).room

    def points(self, angle: float) -> Array:
        """The obstacles of `room` for a base that may only just fit, so what is assumed is set back."""
        assert self.task.state.scan is not None
        doorway, points = self.doorway, self.task.state.scan.points
        along = doorway.handle[0]
        leaf = (doorway.point(angle, 0, _HINGE_DOUBT), doorway.point(angle, along, _HINGE_DOUBT))
        walls = doorway.walls
        walls[0, 0] = doorway.point(0, -_HINGE_DOUBT)
        return as_points(np.array((*walls, leaf)), points[doorway.polar(points)[0] < self.orbit + 1])

    def handles(self, angle: float) -> Array:
        """The ends of those on the leaf's two faces, (4, 2). They are above the scanner's plane."""
        along, ahead = self.doorway.handle
        other = ahead + (1 if self.doorway.pushed else -1) * (
            2 * self.task.priors.door.handle_standoff + _LEAF
        )
        return np.array(
            [
                self.doorway.point(angle, along + end, off)
                for off in (ahead, other)
                for end in (-_HALF_A_LEVER, _HALF_A_LEVER)
            ]
        )

    def arm_room(self, bases: Array, tool: Array, headings: Array, tool_yaws: Array) -> Array:
        """How far inside the workspace a tool point is, from each base pose."""
        (x, y), cos, sin = (tool - bases).T, np.cos(headings), np.sin(headings)
        in_base = np.column_stack((cos * x + sin * y, cos * y - sin * x))
        return self.task.workspace.clearances(in_base, wrapped(tool_yaws - headings)) - _ARM_GAP

    def plan(
        self, room: Measure, miss: Measure, meanwhile: Callable[[], Command]
    ) -> Generator[Command, None, Route]:
        middle = self.doorway.point(0, self.doorway.width / 2)
        planning = plan_route(self.task.state.base[:2], middle, _MAP_SIZE, room, miss)
        return waiting_for(planning, meanwhile)

    def drive(self, position: Array, heading: float, velocity: Array | None = None) -> Array:
        """The twist towards a position, while turning with a heading that changes from call to call.

        A differential base cannot do both, so it waits, and moves only where the arm needs it to.
        """
        if self._limits.drive != "holonomic":
            return np.zeros(3)
        turn_rate = 0.0 if self._heading is None else wrap(heading - self._heading) / CONTROL_PERIOD
        self._heading = heading
        moving = np.array([*((0, 0) if velocity is None else velocity), clamp(turn_rate, -1, 1)])
        return BaseTracking(gain=3.0).update(
            self._limits, self.task.state.base, np.array([*position, heading]), moving
        )

    def free_orbit(self, first: float, last: float) -> float:
        """How far down from one bearing to another the orbit is free of obstacles."""
        bearings = np.arange(first, last, -_ORBIT_STEP)
        blocked = (
            self.room(None)(np.array([self.doorway.point(at, self.orbit) for at in (first, *bearings)])) < 0
        )
        return (
            float(bearings[max(int(blocked[1:].argmax()) - 1, 0)]) if blocked[1:].any() else min(first, last)
        )

    def on_orbit(self, bearing: float) -> Array:
        """The next point on the way to a bearing, which does not cut the corner."""
        now = float(self.doorway.polar(self.task.state.base[:2])[1])
        return self.doorway.point(clamp(bearing, now - _ORBIT_LEAD, now + _ORBIT_LEAD), self.orbit)


def bearings_to(target: Array, bases: Array) -> Array:
    offsets = target - bases
    return np.arctan2(offsets[..., 1], offsets[..., 0])


def wrapped(angles: Array) -> Array:
    return (angles + math.pi) % math.tau - math.pi


def heading_for(tool: Array, tool_yaw: float, bases: Array) -> Array:
    """At the tool, and a little turned the way that it points, which spares both shoulder and wrist."""
    bearings = bearings_to(tool, bases)
    return bearings + 0.35 * wrapped(tool_yaw - bearings)
