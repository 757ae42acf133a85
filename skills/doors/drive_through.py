"""Driving through an open doorway, with nothing in hand."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from skills.controllers.dampers import Obstacles
from skills.controllers.route_following import RouteFollowing
from skills.controllers.whole_body import WholeBody
from skills.doors.passage import Passage, bearings_to
from skills.motion import during, springs, waiting_for
from skills.obstacles import as_posts
from skills.planning.footprint import as_points, footprint_of
from skills.planning.pose_route import Destination, plan_pose_route
from skills.planning.route import Route
from skills.ports import HandleSkill
from skills.robot.command import Command
from skills.robot.geometry import Array, clamp, norm, wrap
from skills.skill import CONTROL_PERIOD, Motion, Positive, Steps, parameter
from skills.stowing import move_joints, nearest_turn
from skills.task import Task
from skills.verdict import Outcome, Verdict

_ARRIVED, _LARGEST_MISS = 0.06, 0.2  # m
_CHECKED_AHEAD, _CHECKED_POSES = slice(3, 20), slice(4, 50, 2)  # points of the route
_STRAY = 0.02  # m by which noise may narrow a route
_SLOWS_FROM, _STOPS_AT = math.radians(35), math.radians(70)  # of error in the heading
_TOOL_GAP = 0.16  # m from a leaf or a wall, which clears a handle
_BEHIND_THE_WALL = 0.25  # m from the closed handle to the footprint's circle
_SPEED, _ARM_RANGE = 0.4, 1.5  # m/s on a route of poses; m from the base
_ARM_STICKS_OUT = 0.2  # m beyond the footprint, while the arm is still being drawn in
_BACKS_AWAY, _LONGEST_BACKING = 0.3, 6.0  # m, s
_HELD_UP = 0.2  # m; a base that moves less than this for a while is held up by its arm
_USUAL_SPEED = 0.5  # m/s; a slower base gets more time
_LEAF_PASSES = 1.2  # s
_FEW_TRIES = 30  # at a way for the arm
_STUCK_WITHIN, _STUCK_FOR = 0.01, 1.5  # m or rad, s

_NO_WAY = Verdict(Outcome.BLOCKED, "no_room", "There is no way through the doorway.")
_TOO_SLOW = Verdict(Outcome.BLOCKED, "no_room", "The base did not get through the doorway.")
_THROUGH = Verdict(Outcome.PASSED_THROUGH, "passed_through", "The robot is through and clear of the door.")


@dataclass(frozen=True)
class DriveThrough(HandleSkill):
    """Draw the arm in and drive to the far side, by a route that is planned again if the scan blocks it."""

    depth: Positive = parameter(0.85, "How far beyond the closed handle the base's centre must get (m).")
    timeout: Positive = parameter(
        20.0, "For a round base that moves every way; any other gets twice as long (s)."
    )

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        if footprint_of(task.model).moves_freely:
            return (
                yield from self._by_positions(passage, springs(task), nearest_turn(task, task.model.stowed))
            )
        return (yield from self._by_poses(passage, springs(task), nearest_turn(task, task.model.tucked)))

    def _by_poses(self, passage: Passage, arm: WholeBody, stowed: Array) -> Steps:
        task = passage.task
        footprint, angle = footprint_of(task.model, tucked=True), task.belief.articulation.angle
        limits, doorway, handles = task.model.description.base, passage.doorway, passage.handles(angle)
        beyond = doorway.point(0, doorway.handle[0] / 2, self.depth * (1 if doorway.pushed else -1))
        destination = Destination(beyond, lambda bases: self._miss(passage, bases))

        def obstacles() -> Obstacles:
            points = np.vstack((task.state.scan.points if task.state.scan else handles, handles))
            return Obstacles(
                as_posts(points[np.hypot(*(points - task.state.base[:2]).T) < _ARM_RANGE]),
                unseen=task.coverage.unseen(),
                count_for_tool=True,
            )

        # If the arm has no room to fold here, it does so on the way.
        arm.obstacles = obstacles
        if not task.belief.is_self_closing:
            yield from self._tuck_in(passage, arm, stowed)
        elif doorway.pushed:  # The tool is just clear of the closing leaf, and folding could bring it back.
            stowed = task.state.position
            for _ in during(task, _LEAF_PASSES):
                yield arm.fold(task.state, stowed, np.zeros(3))
        route, least_room, scan, moved = None, 0.0, task.state.scan, task.state
        for _ in during(task, 2 * self.timeout):
            state = task.state
            if self._miss(passage, state.base[None, :2])[0] <= _ARRIVED / 2:
                return _THROUGH
            if norm(state.base - moved.base) > _STUCK_WITHIN:
                moved = state
            if route is None or route.has_arrived or state.time - moved.time > _STUCK_FOR:
                points = np.vstack((passage.points(angle), handles, task.left_open(), task.coverage.unseen()))
                planning = plan_pose_route(footprint, state.base, destination, points)
                poses = yield from waiting_for(planning, lambda: arm.fold(task.state, stowed, np.zeros(3)))
                if poses is None:
                    return _NO_WAY
                route, moved = RouteFollowing(limits, poses, _SPEED), task.state
                least_room = min(footprint.room(route.to_go, points).min(), _STRAY) - _STRAY
            yield arm.fold(task.state, stowed, route.update(task.state.base, CONTROL_PERIOD))
            if (latest := task.state.scan) is not None and latest is not scan:
                scan = latest
                if footprint.room(route.to_go[_CHECKED_POSES], scan.points).min(initial=0) < least_room:
                    route = None
        return _TOO_SLOW

    def _tuck_in(self, passage: Passage, arm: WholeBody, tucked: Array, must_back: bool = False) -> Motion:
        """Where a leaf that was pulled leaves the arm no room to fold, the base first backs away from it."""
        task, doorway = passage.task, passage.doorway
        tall, most = arm.obstacles().walls[:, 0], task.goal.force_limit
        is_stuck = must_back or (yield from move_joints(task, arm, tucked, tall, most, tries=_FEW_TRIES))
        if doorway.pushed or not is_stuck:
            return
        base, held = task.state.base, task.state.position
        outside = max(float(doorway.polar(base[:2])[0]), doorway.width + passage.radius) + _BACKS_AWAY
        planning = plan_pose_route(
            footprint_of(task.model, tucked=not footprint_of(task.model).moves_freely),
            base,
            Destination(base[:2], lambda bases: outside - doorway.polar(bases)[0]),
            np.vstack((passage.points(task.belief.articulation.angle), task.coverage.unseen())),
        )
        poses = yield from waiting_for(planning, lambda: arm.fold(task.state, held, np.zeros(3)))
        if poses is None or len(poses) < 2:
            return
        route = RouteFollowing(task.model.description.base, poses, _SPEED)
        for _ in during(task, _LONGEST_BACKING):
            if route.has_arrived:
                break
            yield arm.fold(task.state, held, route.update(task.state.base, CONTROL_PERIOD))
        yield from move_joints(task, arm, tucked, tall, most, tries=_FEW_TRIES)

    def _by_positions(self, passage: Passage, arm: WholeBody, stowed: Array) -> Steps:
        task = passage.task
        if not task.belief.is_self_closing:  # The arm is drawn in beside the open leaf.
            angle, doorway = task.belief.articulation.angle, passage.doorway
            leaf = as_posts(np.vstack((as_points(doorway.leaf(angle)[None]), passage.handles(angle))))
            arm.obstacles = lambda: Obstacles(leaf, unseen=task.coverage.unseen(), count_for_tool=True)
        route, scan, backwards, moved = None, task.state.scan, None, task.state
        arm_length = norm(task.model.tool_pose(task.model.stowed).position[:2])
        for _ in during(task, self.timeout * max(1.0, _USUAL_SPEED / task.model.description.base.max_speed)):
            base = task.state.base
            if self._miss(passage, base[None, :2])[0] <= _ARRIVED:
                break
            moved = task.state if norm(base[:2] - moved.base[:2]) > _HELD_UP else moved
            if task.state.time - moved.time > 2 * _STUCK_FOR and not task.belief.is_self_closing:
                yield from self._tuck_in(passage, arm, stowed, must_back=True)
                route, moved = None, task.state
            if route is None:
                route = yield from self._plan(passage, arm, stowed, keep_moving=backwards is None)
                if route.miss > _LARGEST_MISS:
                    return _NO_WAY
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
            yield arm.fold(task.state, stowed, twist, _TOOL_GAP)
            if task.state.scan is not scan:
                scan, room = task.state.scan, passage.room(None)
                if (room(route.to_go[_CHECKED_AHEAD]) < -_STRAY).any():
                    route = None
        else:
            return _TOO_SLOW
        return _THROUGH

    def _plan(
        self, passage: Passage, arm: WholeBody, stowed: Array, keep_moving: bool
    ) -> Generator[Command, None, Route]:
        task = passage.task
        twist = task.command.base_twist * keep_moving
        return passage.plan(
            passage.room(task.belief.articulation.angle),
            lambda bases: self._miss(passage, bases),
            lambda: arm.fold(task.state, stowed, twist),
        )

    def _miss(self, passage: Passage, bases: Array) -> Array:
        """Far enough in, and out of the leaf's sweep."""
        doorway, footprint = passage.doorway, passage.task.model.description.base.footprint
        task = passage.task
        footprint += _ARM_STICKS_OUT * (
            task.belief.is_self_closing and not footprint_of(task.model).moves_freely
        )
        in_sweep = doorway.pushed * (doorway.width + footprint + _ARRIVED - doorway.polar(bases)[0])
        return np.maximum(max(self.depth, footprint + _BEHIND_THE_WALL) - doorway.depth(bases), in_sweep)

    @staticmethod
    def _trails_arm(passage: Passage, heading: float) -> bool:
        """Between leaf and frame there is no room to turn round."""
        base, doorway = passage.task.state.base, passage.doorway
        inside = not doorway.pushed and doorway.polar(base[:2])[1] < passage.task.belief.articulation.angle
        return bool(inside and abs(wrap(heading - base[2])) > math.pi / 2)
