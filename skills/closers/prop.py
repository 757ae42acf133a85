"""Keeps a self-closing door open with the tip of the tool, on the face that has no grip on it."""

import math
from collections.abc import Generator

import numpy as np

from skills.closers.leaf_tracker import leaf_overhang
from skills.controllers.route_following import RouteFollowing
from skills.doors.passage import NO_ROOM, Passage
from skills.motion import during, springs
from skills.planning.footprint import footprint_of
from skills.planning.workspace import heading_of
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, clamp, norm, wrap, yaw_rotation
from skills.skill import CONTROL_PERIOD, Motion
from skills.verdict import Outcome, Verdict

LOST = Verdict(Outcome.SLIPPED, "leaf_missed", "The tool has lost the leaf.")
OFF_THE_WALL = math.radians(32)  # from shut; until then a tool that slanted less would meet the wall

_GAIN, _THERE = 3.0, 0.015  # 1/s, m
_ACCELERATION, _BRAKING = 0.5, 0.3  # m/s2; a leaf that coasted ahead would come back with a blow
_UNGRIPPED = 1.5  # times the speed that is safe for a held handle, as the wrist gives way to a blow
_HOLDING_SPEED, _DRIVING_SPEED, _AT_REST = 0.14, 0.25, 0.02  # m/s
_EASES_FROM, _STOPS_AT = 26.0, 9.0  # N below the force threshold
_TURN_GAIN, _TURN_RATE, _TURN_ACCELERATION = 2.5, 0.7, 1.5  # 1/s, rad/s, rad/s2
_SLANTS = np.radians(np.linspace(-66, 66, 9))  # from square to the leaf, so that only the tip touches
_SLANT_COST, _CHANGE_COST, _AMPLE_REACH = 0.03, 0.02, 0.13  # m of reach for a radian squared; m
_SLANT_PERIODS = 10  # how often the slant is chosen
_LEAST_REACH, _FALLING_SHORT, _SPRINGS_STRETCH = 0.01, 0.02, 0.03  # m
_WRIST_LENGTH, _WRIST_RADIUS = 0.27, 0.04  # m
_FOLDS_FURTHER = 0.04  # m than when it is stowed
_SLIDING_GAIN = 0.003  # m/s per N
_TOUCHING, _OFF_IT_AFTER, _LOST_AFTER = 1.0, 0.3, 2.0  # N; s until the base waits, and gives up
_STUCK, _STUCK_FOR = 0.1, 1.5  # of the base's pace; s


class Prop:
    """The tip keeps its place on the leaf. The tool slants as gives the arm most room."""

    def __init__(self, passage: Passage) -> None:
        task, doorway = passage.task, passage.doorway
        self._passage, self._task, self._arm = passage, task, springs(task)
        self.angle = task.belief.articulation.angle
        """At which to keep the leaf."""
        self.edge = float(doorway.handle[0]) + leaf_overhang(doorway, passage.scan, self.angle)
        """From the hinge (m)."""
        self._radius, bearing = map(float, doorway.polar(self._tip))
        self._tip_bearing = bearing - self.angle
        self._speed = self._slant = self._turn_rate = 0.0
        self._felt_at, self._periods = task.state.time, 0
        self._arm.carriers_help = False
        self._arm.obstacles = lambda: passage.obstacles(task.belief.articulation.angle, self.edge)

    @property
    def is_there(self) -> bool:
        return self._remaining < _THERE

    @property
    def has_lost_the_leaf(self) -> bool:
        return self._task.state.time - self._felt_at > _LOST_AFTER

    @property
    def is_held_back(self) -> bool:
        return self._keeping_up < _STUCK

    def reach_at(self, poses: Array, angle: Array | float) -> Array:
        """The arm's room from base poses (m), with the leaf at an angle and the tool at its best slant."""
        return self._reaches(poses, angle).max(axis=0) - _LEAST_REACH

    def reach(self, poses: Array) -> Array:
        """For a route. Close by, a slant to either side may be in reach, but not the way between them."""
        footprint = footprint_of(self._task.model)
        shoulders = poses[:, :2].dot((1, 1j)) + np.exp(1j * poses[:, 2]) * complex(*footprint.shoulder)
        distances = np.abs(self._passage.in_world(self.angle + self._tip_bearing, self._radius) - shoulders)
        unfolded = (distances - norm(footprint.tip - footprint.shoulder) + _FOLDS_FURTHER) / 2
        return np.minimum(self.reach_at(poses, self.angle), unfolded)

    def update(self, twist: Array | None = None, top_speed: float = _HOLDING_SPEED) -> Command:
        task, arm, doorway, tip = self._task, self._arm, self._passage.doorway, self._tip
        if (force := norm(task.force)) > _TOUCHING:
            self._felt_at = task.state.time
        distance, bearing = map(float, doorway.polar(tip))
        task.belief.articulation.turn_to(bearing - self._tip_bearing)
        tangent, outward = (
            np.append(doorway.tangent(bearing), 0),
            np.append(tip - doorway.hinge, 0) / distance,
        )

        remaining, step = self._remaining, _ACCELERATION * arm.period
        top_speed = min(
            top_speed,
            max(_UNGRIPPED * arm.force_limit.speed(task.state, task.force, tangent), _HOLDING_SPEED),
        )
        # An arm that falls far short lets the leaf back.
        wanted = min(
            _GAIN * remaining, math.sqrt(2 * _BRAKING * abs(remaining)), self._keeping_up * top_speed
        )
        easing = (task.supervision.force_threshold - force - _STOPS_AT) / (_EASES_FROM - _STOPS_AT)
        self._speed = min(clamp(wanted, self._speed - step, self._speed + step), max(easing, -1) * top_speed)

        # The tip sticks to the leaf, so an error in the hinge would build up a force along it.
        sliding = arm.give_to_force(task.state, task.force.dot(outward) * outward, _SLIDING_GAIN).dot(outward)
        sliding += _GAIN * (self._radius - distance)
        arm.move(self._speed * tangent + max(self._keeping_up, 0) * sliding * outward)
        self._turn_on_the_tip()
        return arm.update(task.state) if twist is None else arm.update(task.state, twist)

    def settle(self, timeout: float) -> Motion:
        """Until the base is at rest."""
        for _ in during(self._task, timeout):
            if norm(self._task.state.base_velocity) < _AT_REST:
                break
            yield self.update()

    def drive(self, poses: Array, timeout: float) -> Generator[Command, None, Verdict | None]:
        """Along a route, and more slowly where the arm has to catch up. Returns why it could not."""
        task = self._task
        if len(poses) < 2:
            return None
        speed = math.inf if footprint_of(task.model).moves_freely else _DRIVING_SPEED
        route, moved_at = RouteFollowing(task.model.description.base, poses, speed), task.state.time
        for _ in during(task, timeout):
            if route.has_arrived:
                return None
            if self.has_lost_the_leaf:
                return LOST
            if not self.is_held_back:
                moved_at = task.state.time
            elif task.state.time - moved_at > _STUCK_FOR:
                break
            is_on_it = task.state.time - self._felt_at < _OFF_IT_AFTER
            pace = max(self._keeping_up * self._arm.pace, _STUCK) * is_on_it
            yield self.update(pace * route.update(task.state.base, CONTROL_PERIOD))
        return NO_ROOM

    @property
    def _remaining(self) -> float:
        return (self.angle - self._task.belief.articulation.angle) * self._radius

    @property
    def _keeping_up(self) -> float:
        """1 while the arm does, and less as it falls short."""
        return clamp(2 - self._arm.shortfall / _FALLING_SHORT, -0.5, 1)

    @property
    def _tip(self) -> Array:
        tool = self._task.state.tool
        return (tool.position + self._task.model.tool.tip * tool.rotation[:, 0])[:2]

    def _turn_on_the_tip(self) -> None:
        """It goes by the tool itself, as the load bends the wrist."""
        task, arm, sense = self._task, self._arm, self._passage.doorway.sense
        angle, heading = task.belief.articulation.angle, heading_of(task.state.tool)
        slant = wrap(heading - float(self._passage.yaw_at(angle, -1))) * sense
        if self._periods % _SLANT_PERIODS == 0:
            reaches = np.minimum(
                self._reaches(task.state.base, angle), _AMPLE_REACH - _SLANT_COST * _SLANTS**2
            )
            self._slant = float(_SLANTS[(reaches - _CHANGE_COST * (_SLANTS - slant) ** 2).argmax()])
        self._periods += 1
        if angle < OFF_THE_WALL:
            self._slant = max(self._slant, min(slant, _SLANTS[-1]))
        following, step = max(self._keeping_up, 0), _TURN_ACCELERATION * arm.period
        wanted = (
            following * arm.pace * sense * clamp(_TURN_GAIN * (self._slant - slant), -_TURN_RATE, _TURN_RATE)
        )
        # Where the wrist cannot turn so far, the tip's place counts for more.
        wanted += (1 - following) * _TURN_GAIN * wrap(heading - heading_of(arm.point))
        self._turn_rate = clamp(wanted, self._turn_rate - step, self._turn_rate + step)
        rotation = yaw_rotation(self._turn_rate * arm.period) @ arm.point.rotation
        arm.point = Pose(
            arm.point.position + task.model.tool.tip * (arm.point.rotation - rotation)[:, 0], rotation
        )

    def _reaches(self, poses: Array, angle: Array | float) -> Array:
        """One row for each slant."""
        passage, slants = self._passage, _SLANTS.reshape(-1, *[1] * max(poses.ndim - 1, np.ndim(angle)))
        yaws = passage.yaw_at(angle, -1, slants)
        # The springs' equilibrium is beyond the tip, and must be in reach too.
        tip = passage.in_world(angle + self._tip_bearing, self._radius + 1j * _SPRINGS_STRETCH)
        tool = tip - self._task.model.tool.tip * np.exp(1j * yaws)
        wrist_room = passage.to_the_jambs(tool - _WRIST_LENGTH * np.exp(1j * yaws), self.edge) - _WRIST_RADIUS
        return (
            np.minimum(passage.reach(poses, tool, yaws, angle, self.edge), wrist_room)
            - _SLANT_COST * slants**2
        )
