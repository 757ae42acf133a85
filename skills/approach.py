"""Base and lift bring the handle to the middle of the arm's workspace, round whatever the scan shows."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from skills.belief.outline import outline_of
from skills.controllers.base_tracking import BaseTracking
from skills.controllers.tool_sparing import ToolSparing
from skills.motion import during, stow
from skills.planning.margin import Surroundings
from skills.planning.route import Route, plan_route
from skills.planning.standing import Floor
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, Pose, capped, clamp, cross, norm, unit, wrap, yaw_rotation
from skills.skill import Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_ARRIVED_HEADING = 0.03  # rad
_FRONT_HALF_WIDTH = 0.1  # m to either side of the handle that is solid, seen by the scanner or not
_WIDEST_DETOUR = 2.0  # m
_LARGEST_MISS = 0.08  # m between the end of a route and the place
_STRAY = 0.035  # m by which noise may narrow a gap
_LAST_LEG, _DETOUR_SPEED = 0.2, 0.35  # m, m/s
_SLOWS_FROM, _STOPS_AT = math.radians(25), math.radians(60)  # of error in the heading, on a detour
_LIFT_NEARLY_THERE, _BRAKING_DISTANCE = 0.05, 0.2  # m
_LARGEST_TURN = 3.0  # rad; the tracking law would take a larger one the short way round
_STUCK_WITHIN, _STUCK_FOR = 0.005, 1.5  # m or rad, s

_SPARING = ToolSparing(gap=0.08, creep=0.05, steps_aside=False)
_Plan = TypeVar("_Plan")
_DOUBTFUL_REACH = 0.05  # m, one cell of the workspace's map


@dataclass(frozen=True)
class Approach(HandleSkill):
    """Drive base and lift, with the arm drawn in, until the handle is in the middle of its workspace.

    Where there is no room for that, the base takes the next best place. It drives round what it sees.
    """

    tolerance: Positive = parameter(0.02, "How near to its place the base must come (m).")
    max_force: Positive = parameter(20.0, "A force on the tool that means something is in the way (N).")
    timeout: Positive = parameter(60.0, "When to give up (s).")

    def run(self, task: Task) -> Steps:
        if not len(task.workspace.interior(0.0)[0]):
            message = f"The arm cannot reach a handle {task.handle.position[2]:.2f} m above the floor."
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", message)
        if task.model.description.base.drive == "fixed" and (gap := _beyond_reach(task)) > _DOUBTFUL_REACH:
            message = f"The handle is about {gap:.2f} m outside the workspace, and the base is fixed."
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", message)
        lift = task.lift_for(task.handle.position[2])
        return (yield from drive(task, None, lift, self.tolerance, self.max_force, self.timeout))


def drive(
    task: Task, place: Array | None, lift: float, tolerance: float, max_force: float, timeout: float
) -> Steps:
    """Drive to a base pose, with the arm drawn in. With no pose given, to the best one for the handle."""
    trip, moved = _Trip(task, place, lift), task.state
    most = max_force + norm(task.force)
    for _ in during(task, timeout):
        if not trip.still_holds() and (failure := (yield from trip.plan())):
            return failure
        state = task.state
        if trip.has_arrived(tolerance):
            return done("arrived")
        if norm(task.force) > most:
            return Verdict(Outcome.UNREACHABLE, "obstructed", "The tool met something on the way.")
        if max(norm(state.base - moved.base), abs(state.lift - moved.lift)) > _STUCK_WITHIN:
            moved = state
        elif state.time - moved.time > _STUCK_FOR:
            break
        yield trip.command()
    return Verdict(Outcome.UNREACHABLE, "approach_stalled", "The base did not get to its place.")


def _beyond_reach(task: Task) -> float:
    handle = task.handle
    tool = Pose(handle.position, yaw_rotation(math.atan2(-handle.normal[1], -handle.normal[0])))
    tool = Pose.planar(task.state.base).relative(tool)
    points, _ = task.workspace.interior(heading_of(tool))
    return float(np.linalg.norm(points - tool.position[:2], axis=1).min(initial=norm(tool.position[:2])))


class _Trip:
    """The place to stand and the way there, for as long as the scans bear them out."""

    def __init__(self, task: Task, place: Array | None, lift: float) -> None:
        self._task, self._limits = task, task.model.description.base
        self._given, self._lift = place, lift
        self._resting = replace(Command.resting(task.model, task.state), gripper=task.command.gripper)
        stowed = task.model.tool_pose(task.model.stowed)
        self._tip = (stowed.position + task.model.tool.tip * stowed.rotation[:, 0])[:2]
        self._scan, self._remembered = task.state.scan, task.left_open()
        if place is not None or task.belief.is_remembered:
            self._remembered = np.vstack((self._remembered, outline_of(task.belief)))
        self._floor = self._look()
        self._place: Array = task.state.base
        self._route: Route | None = None
        self._least_room: float | None = None
        """Along the way, as planned; None before there is a plan."""

    def plan(self) -> Generator[Command, None, Verdict | None]:
        task, handle, base = self._task, self._task.handle, self._task.state.base
        # What made a plan fail may be hidden from the next viewpoint.
        self._remembered, self._route = self._floor.surroundings.points, None
        if self._limits.drive != "fixed":
            facing = math.atan2(-handle.normal[1], -handle.normal[0])
            place = self._given
            if place is None:
                finding = self._floor.find_place(task.workspace, handle.position[:2], facing)
                place = yield from self._waiting_for(finding)
            if place is None:
                return Verdict(
                    Outcome.UNREACHABLE, "no_room", "The base has no room within reach of the handle."
                )
            self._place = place
            if not self._floor.allows_straight_line(base, place):
                self._route = yield from self._find_route()
                if self._route.miss > _LARGEST_MISS:
                    return Verdict(Outcome.UNREACHABLE, "no_route", "The base has no way to the handle.")
        self._least_room = self._room_ahead()
        return None

    def still_holds(self) -> bool:
        if self._least_room is None:
            return False
        if self._task.state.scan is self._scan:
            return True
        self._scan, self._floor = self._task.state.scan, self._look()
        return self._room_ahead() > min(self._least_room, 2 * _STRAY) - _STRAY

    def has_arrived(self, tolerance: float) -> bool:
        state = self._task.state
        off = max(norm(self._place[:2] - state.base[:2]), abs(self._lift - state.lift))
        return off < tolerance and abs(wrap(self._place[2] - state.base[2])) < _ARRIVED_HEADING

    def command(self) -> Command:
        state, floor = self._task.state, self._floor
        base, (way, heading) = state.base, self._course()
        is_there, lifting = norm(way) < _LAST_LEG / 2, abs(self._lift - state.lift) > _LIFT_NEARLY_THERE
        turn = floor.clear_turn(base, heading)
        if self._limits.drive != "holonomic" or (is_there and not lifting and abs(turn) < _SLOWS_FROM):
            turn = wrap(heading - base[2])
        target = base + np.array([*way, clamp(turn, -_LARGEST_TURN, _LARGEST_TURN)])
        twist = BaseTracking().update(self._limits, base, target)
        if self._route is not None:
            facing_it = clamp((_STOPS_AT - abs(turn)) / (_STOPS_AT - _SLOWS_FROM), 0, 1)
            twist[:2] = capped(twist[:2], _DETOUR_SPEED) * (facing_it if norm(way) > _LAST_LEG else 1)

        # The arm may pass over a counter only at its final height, and comes down only beside one.
        lift = self._lift
        if lifting and not floor.arm_is_clear(base[:2], base[2]):
            lift = lift if is_there else max(lift, state.lift)
        elif lifting and not floor.arm_is_clear(base[:2] + capped(way, _BRAKING_DISTANCE), base[2]):
            twist[:2] = 0
        spared = _SPARING.update(twist, state, floor.surroundings.room, self._limits)
        return self._stowing(spared, lift)

    def _course(self) -> tuple[Array, float]:
        """Where to head for, as an offset whose length is the distance left, and which way to face."""
        position, route, arm = self._task.state.base[:2], self._route, norm(self._tip)
        if route is not None:
            way = unit(route.advance(position) - position) * route.remaining
            if route.remaining > _LAST_LEG:
                # The drawn-in arm still sticks out, so it points along the route.
                x, y = route.ahead(arm, position) - position
                leads = route.remaining > arm or self._limits.drive != "holonomic"
                return way, math.atan2(y, x) if leads else self._place[2]
        return self._place[:2] - position, self._place[2]

    def _find_route(self) -> Generator[Command, None, Route]:
        start, goal = self._task.state.base[:2], self._place[:2]
        planning = plan_route(
            start,
            (start + goal) / 2,
            norm(goal - start) / 2 + _WIDEST_DETOUR,
            lambda bases: self._floor.surroundings.room(bases) - _STRAY / 2,
            # Weighted so that no detour is too dear.
            lambda bases: 10 * np.linalg.norm(bases - goal, axis=1),
        )
        points = (yield from self._waiting_for(planning)).points
        return Route(points, norm(points[-1] - goal))

    def _waiting_for(self, planning: Generator[None, None, _Plan]) -> Generator[Command, None, _Plan]:
        while True:
            try:
                next(planning)
            except StopIteration as end:
                return end.value
            yield self._stowing(np.zeros(3), self._task.state.lift)

    def _room_ahead(self) -> float:
        position, goal = self._task.state.base[:2], self._place[:2]
        way = np.linspace(position, goal, 40) if self._route is None else np.vstack((self._route.to_go, goal))
        return float(self._floor.surroundings.room(way).min())

    def _look(self) -> Floor:
        handle = self._task.handle
        sideways = _FRONT_HALF_WIDTH * unit(cross(handle.normal, UP))
        front = np.array([(handle.position - sideways, handle.position + sideways)])[..., :2]
        if self._given is not None:
            front = front[:0]
        points = self._remembered if self._scan is None else np.vstack((self._remembered, self._scan.points))
        return Floor(Surroundings(self._limits.footprint, front, points), self._tip)

    def _stowing(self, twist: Array, lift: float) -> Command:
        position = stow(self._task).position
        return replace(self._resting, position=position, base_twist=twist, lift=lift)
