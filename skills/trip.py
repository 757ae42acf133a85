"""Driving base and lift to a place with the arm drawn in, round whatever the scans show."""

import math
from collections.abc import Callable, Generator

import numpy as np

from skills.belief.outline import outline_of
from skills.controllers.base_tracking import BaseTracking
from skills.controllers.route_following import RouteFollowing
from skills.controllers.whole_body import WholeBody
from skills.motion import waiting_for
from skills.obstacles import on_the_floor
from skills.planning.footprint import as_points, footprint_of
from skills.planning.margin import Surroundings
from skills.planning.pose_route import Destination, plan_pose_route
from skills.planning.route import Route, plan_route
from skills.planning.standing import Floor
from skills.pulling.plan_base_path import plan_stance
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, capped, clamp, cross, norm, unit, wrap, yaw_rotation
from skills.skill import CONTROL_PERIOD
from skills.stowing import nearest_turn
from skills.task import Task
from skills.verdict import Outcome, Verdict

_ARRIVED_HEADING, _LINED_UP, _DRAWN_IN = 0.03, 0.06, 1.0  # rad
_FRONT_HALF_WIDTH = 0.1  # m to either side of the handle that is solid, seen by the scanner or not
_WIDEST_DETOUR = 2.0  # m
_LARGEST_MISS, _POSE_ROUTE_MISS = 0.08, 0.04  # m between the end of a route and the place
_STRAY = 0.035  # m by which noise may narrow a gap
_LAST_LEG, _DETOUR_SPEED = 0.2, 0.35  # m, m/s
_SLOWS_FROM, _STOPS_AT = math.radians(25), math.radians(60)  # of error in the heading, on a detour
_LIFT_NEARLY_THERE, _BRAKING_DISTANCE = 0.05, 0.2  # m
_LARGEST_TURN = 3.0  # rad; the tracking law would take a larger one the short way round
_NEAR_ENOUGH = 0.015  # m
_MOST_STALLS = 3
_TOOL_GAP, _CREEP = 0.08, 0.05  # m, m/s

_NO_ROUTE = Verdict(Outcome.UNREACHABLE, "no_route", "The base has no way to the handle.")


class Trip:
    """The place to stand and the way there, for as long as the scans bear them out.

    The way is a straight line if that is free. Otherwise it is a route of positions for a round base
    that moves every way, and a route of poses for any other.
    """

    def __init__(self, task: Task, arm: WholeBody, place: Array | None, lift: float) -> None:
        self._task, self._limits, self._arm = task, task.model.description.base, arm
        self._given, self._lift, self._stowed = place, lift, nearest_turn(task, task.model.stowed)
        self._footprint = footprint_of(task.model)
        self._scan, self._remembered = task.state.scan, np.empty((0, 2))
        if place is not None or task.belief.is_remembered:
            self._remembered = outline_of(task.belief)
        self._standing_open = np.vstack((self._remembered, task.left_open()))
        self._tall = self._standing_open
        """What the drawn-in arm must go round."""
        self._floor, self._stalls = self._look(), 0
        self._place: Array = task.state.base
        self._rolled: Array | None = None
        self._route: Route | None = None
        self._poses: RouteFollowing | None = None
        self._least_room: float | None = None
        """Along the way, as planned; None before there is a plan."""

    def plan(self) -> Generator[Command, None, Verdict | None]:
        # What made a plan fail may be hidden from the next viewpoint.
        if self._scan is not None:
            self._remembered = np.vstack((self._remembered, self._scan.points))
        self._route, self._poses, self._rolled = None, None, None
        if self._limits.drive != "fixed":
            if (place := self._given) is None:
                place = yield from waiting_for(self._find_place(), self._standing)
            if place is None:
                return Verdict(
                    Outcome.UNREACHABLE, "no_room", "The base has no room within reach of the handle."
                )
            self._place = place
            is_straight = self._floor.allows_straight_line(self._task.state.base, place)
            # It may find none: an open drawer can lie above the very place for the arm.
            if len(self._tall) and (self._stalls or not (is_straight and self._arm_sweeps_clear())):
                yield from waiting_for(self._find_poses(self._room_for_arm), self._standing)
            if not is_straight and self._poses is None:
                planning = self._find_route() if self._footprint.moves_freely else self._find_poses()
                if not (yield from waiting_for(planning, self._standing)):
                    return _NO_ROUTE
        self._least_room = self._room_ahead()
        return None

    def still_holds(self) -> bool:
        if self._least_room is None:
            return False
        if self._task.state.scan is self._scan:
            return True
        self._scan, self._floor = self._task.state.scan, self._look()
        return self._room_ahead() > min(self._least_room, 2 * _STRAY) - _STRAY

    def tries_again(self) -> bool:
        """After a stall. What stands open may hold back a base that has strayed from its route."""
        self._stalls += 1
        if self._stalls > _MOST_STALLS or not len(self._tall):
            return False
        self._least_room = None
        return True

    def has_arrived(self, tolerance: float) -> bool:
        state = self._task.state
        off = max(norm(self._place[:2] - state.base[:2]), abs(self._lift - state.lift))
        is_there = off < tolerance and abs(wrap(self._place[2] - state.base[2])) < _ARRIVED_HEADING
        return is_there and self._is_drawn_in

    def last_stretch(self, length: float) -> Array | None:
        """The place, once only so much is left of a straight way that needs no more turning or stowing."""
        base = self._task.state.base
        if self._route is not None or self._poses is not None or len(self._standing_open):
            return None
        is_near = (
            norm(self._place[:2] - base[:2]) < length and abs(wrap(self._place[2] - base[2])) < _LINED_UP
        )
        return self._place if is_near and self._arm.lift == self._lift and self._is_drawn_in else None

    def roll_tool_to(self, rotation: Array) -> None:
        """Turn the last joint from now on, so that at the place the tool has the roll of a rotation."""
        model, posture = self._task.model, self._stowed.copy()
        if self._rolled is not None or not model.can_roll:
            return
        tool = model.tool_pose(posture).rotation
        closing = tool.T.dot(yaw_rotation(-self._place[2])).dot(rotation[:, 2])
        sense = model.jacobian(posture)[3:, -1].dot(tool[:, 0])
        roll = math.copysign(1, sense) * math.atan2(-closing[1], closing[2])
        posture[-1] = clamp(posture[-1] + roll, model.lower[-1], model.upper[-1])
        self._rolled = posture

    @property
    def _is_drawn_in(self) -> bool:
        """However the tool is rolled."""
        if self._rolled is None:
            return self._arm.distance_to(self._stowed) < _DRAWN_IN
        return self._arm.distance_to(np.append(self._stowed[:-1], self._task.state.position[-1])) < _DRAWN_IN

    def command(self) -> Command:
        state, floor = self._task.state, self._floor
        if self._limits.drive == "differential" and norm(self._place[:2] - state.base[:2]) < _NEAR_ENOUGH:
            # It would turn back and forth between its heading and the way to the last centimetre.
            self._place = np.array([*state.base[:2], self._place[2]])
        base, (way, heading) = state.base, self._course()
        is_there, lifting = norm(way) < _LAST_LEG / 2, abs(self._lift - state.lift) > _LIFT_NEARLY_THERE
        if self._poses is None:
            twist = self._heading_for(way, heading, is_there and not lifting)
        else:
            twist = self._poses.update(base, CONTROL_PERIOD)
            if self._poses.has_arrived:
                self._end_the_route()

        # The arm may pass over a counter only at its final height, and comes down only beside one.
        self._arm.lift = self._lift
        if lifting and not floor.arm_is_clear(base[:2], base[2]):
            self._arm.lift = self._lift if is_there else max(self._lift, state.lift)
        elif lifting and not floor.arm_is_clear(base[:2] + capped(way, _BRAKING_DISTANCE), base[2]):
            twist[:2] = 0
        posture = self._stowed if self._rolled is None else self._rolled
        return self._arm.fold(state, posture, twist, _TOOL_GAP, _CREEP)

    def _find_place(self) -> Generator[None, None, Array | None]:
        task, handle = self._task, self._task.handle
        if (stance := (yield from plan_stance(task))) is not None:
            # It may be askew to the wall, so that the arm would meet that in turning.
            self._tall = np.vstack((self._standing_open, as_points(np.empty((0, 2, 2)), on_the_floor(task))))
            return stance
        facing = math.atan2(-handle.normal[1], -handle.normal[0])
        return (yield from self._floor.find_place(task.workspace, handle.position[:2], facing))

    def _heading_for(self, way: Array, heading: float, is_there: bool) -> Array:
        base = self._task.state.base
        turn = self._floor.clear_turn(base, heading)
        if self._limits.drive != "holonomic" or (is_there and abs(turn) < _SLOWS_FROM):
            turn = wrap(heading - base[2])
        target = base + np.array([*way, clamp(turn, -_LARGEST_TURN, _LARGEST_TURN)])
        twist = BaseTracking().update(self._limits, base, target)
        if self._route is not None:
            facing_it = clamp((_STOPS_AT - abs(turn)) / (_STOPS_AT - _SLOWS_FROM), 0, 1)
            twist[:2] = capped(twist[:2], _DETOUR_SPEED) * (facing_it if norm(way) > _LAST_LEG else 1)
        return twist

    def _end_the_route(self) -> None:
        """A differential base would have to turn across the way, and back, for the last centimetres."""
        self._poses = None
        if self._limits.drive == "differential":
            self._place = np.array([*self._task.state.base[:2], self._place[2]])
        self._least_room = self._room_ahead()

    def _course(self) -> tuple[Array, float]:
        """Where to head for, as an offset whose length is the distance left, and which way to face."""
        position, route, arm = self._task.state.base[:2], self._route, norm(self._floor.tip)
        if route is not None:
            way = unit(route.advance(position) - position) * route.remaining
            if route.remaining > _LAST_LEG:
                # The drawn-in arm still sticks out, so it points along the route.
                x, y = route.ahead(arm, position) - position
                return way, math.atan2(y, x) if route.remaining > arm else self._place[2]
        return self._place[:2] - position, self._place[2]

    def _find_route(self) -> Generator[None, None, bool]:
        start, goal = self._task.state.base[:2], self._place[:2]
        route = yield from plan_route(
            start,
            (start + goal) / 2,
            norm(goal - start) / 2 + _WIDEST_DETOUR,
            lambda bases: self._floor.surroundings.room(bases) - _STRAY / 2,
            # Weighted so that no detour is too dear.
            lambda bases: 10 * np.linalg.norm(bases - goal, axis=1),
        )
        self._route = Route(route.points, norm(route.points[-1] - goal))
        return self._route.miss <= _LARGEST_MISS

    def _room_for_arm(self, poses: Array) -> Array:
        """Between the drawn-in arm and what stands open, less what it should have (m)."""
        rooms = self._footprint.rooms(np.vstack((poses, self._place)), self._tall)[1]
        return rooms[:-1] - clamp(rooms[-1] - _STRAY, 0, _TOOL_GAP)

    def _arm_sweeps_clear(self) -> bool:
        """On the straight way, however far the turn runs ahead of the drive or lags behind it."""
        base = self._task.state.base
        drives, turns = np.mgrid[0:1:12j, 0:1:12j].reshape(2, -1)
        way = (*(self._place[:2] - base[:2]), wrap(self._place[2] - base[2]))
        poses = base + np.column_stack((drives, drives, turns)) * way
        if self._limits.drive == "differential":  # It turns to the way, drives, and turns back.
            course = math.remainder(math.atan2(way[1], way[0]) - base[2], math.pi)
            poses = np.vstack((poses, base + np.column_stack((drives, drives, turns)) * (*way[:2], course)))
        rooms = self._room_for_arm(poses)
        return bool(rooms.min() >= min(rooms[0] - _STRAY / 2, 0))

    def _find_poses(self, reach: Callable[[Array], Array] | None = None) -> Generator[None, None, bool]:
        goal, around = self._place[:2], self._floor.surroundings
        destination = Destination(
            goal, lambda bases: np.hypot(*(bases - goal).T) - _POSE_ROUTE_MISS, self._place[2]
        )
        points = as_points(around.segments, around.points)
        if reach is not None and reach(self._place[None])[0] < 0:
            return False
        poses = yield from plan_pose_route(self._footprint, self._task.state.base, destination, points, reach)
        self._poses = None if poses is None else RouteFollowing(self._limits, poses, _DETOUR_SPEED)
        return poses is not None

    def _room_ahead(self) -> float:
        base = self._task.state.base
        if self._poses is not None:
            return float(self._floor.room(self._poses.to_go[::2]).min())
        if self._route is not None:
            return float(self._floor.surroundings.room(np.vstack((self._route.to_go, self._place[:2]))).min())
        return float(self._floor.room(np.linspace([*base[:2], self._place[2]], self._place, 40)).min())

    def _look(self) -> Floor:
        task, handle = self._task, self._task.handle
        sideways = _FRONT_HALF_WIDTH * unit(cross(handle.normal, UP))
        front = np.array([(handle.position - sideways, handle.position + sideways)])[..., :2]
        points = np.vstack((self._remembered, on_the_floor(task)))
        return Floor.of(
            task.model,
            Surroundings(self._limits.footprint, front if self._given is None else front[:0], points),
        )

    def _standing(self) -> Command:
        self._arm.lift = self._task.state.lift
        return self._arm.fold(self._task.state, self._stowed, np.zeros(3))
