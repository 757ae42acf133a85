"""Where the base stands to take hold of a handle, and which way it may face while it gets there."""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from skills.planning.footprint import Footprint, as_points, footprint_of
from skills.planning.margin import Surroundings
from skills.planning.workspace import Workspace
from skills.robot.geometry import Array, norm, wrap, yaw_rotation
from skills.robot.model import RobotModel

_ENOUGH_ROOM, _LEAST_ROOM = 0.1, 0.03  # m round the base
_ENOUGH_REACH, _LEAST_REACH = 0.15, 0.06  # m from the edge of the workspace
_TURNS = np.radians((0, 25, -25, 50, -50))  # of the base, away from facing the surface
_SHIFT_COST, _TURN_COST = 0.1, 0.04  # metres of room worth a metre from the middle, and a radian
_TOOL_GAP = 0.07  # m between the drawn-in tool and anything else
_STOPS_SHORT = 0.09  # m from the drawn-in tool to the handle
_STEP, _TURN_STEP = 0.05, math.radians(6)  # m, rad: at which a motion is checked
_WRIST_LENGTH = 0.25  # m of tool and wrist that lie along the handle's normal
_ARM_SAMPLES = 5
_ALONG_THE_ARM = np.linspace(0.5, 1, _ARM_SAMPLES)


@dataclass(frozen=True, eq=False)
class Floor:
    """The room that base and drawn-in arm have. The scanner gives no heights, so anything may be tall."""

    surroundings: Surroundings
    tip: Array
    """Of the drawn-in tool, (x, y) in the base's frame."""
    outline: Footprint | None = None
    """Of a base that is not round."""

    @staticmethod
    def of(model: RobotModel, surroundings: Surroundings) -> "Floor":
        footprint = footprint_of(model)
        return Floor(surroundings, footprint.tip, None if model.is_round else footprint)

    def room(self, poses: Array) -> Array:
        """Round the base at each pose (m)."""
        around = self.surroundings
        if self.outline is None:
            return around.room(poses[:, :2])
        return self.outline.room(poses, as_points(around.segments, around.points))

    def find_place(
        self, workspace: Workspace, handle: Array, facing: float
    ) -> Generator[None, None, Array | None]:
        """The base pose that puts a handle (x, y) in the middle of the workspace, or the best with room.

        It yields now and then, to be spread over control cycles.
        """
        heading = facing - workspace.facing
        # An arm that cannot draw its tool in far must stop short, and reach with the base's help.
        ahead = _turned(np.array([1.0, 0.0]), workspace.facing)
        middle = workspace.middle + max(_STOPS_SHORT - (workspace.middle - self.tip).dot(ahead), 0) * ahead
        usual = np.array([*handle - _turned(middle, heading), heading])
        wrist = handle - _turned(np.array([_WRIST_LENGTH, 0.0]), facing)
        if min(self.room(usual[None])[0], self._arm_room(usual[None, :2], wrist)[0]) >= _ENOUGH_ROOM:
            return usual
        best, place = -math.inf, None
        least_reach = min(_LEAST_REACH, workspace.interior(workspace.facing)[1].max() / 2)
        for turn in _TURNS:
            reach, clearance = workspace.interior(workspace.facing - turn)
            positions = handle - _turned(reach, heading + turn)
            room = self.room(np.column_stack((positions, np.full(len(positions), heading + turn))))
            tool_gap = _turned(reach - self.tip, turn - workspace.facing)[:, 0]
            valid = (room > _LEAST_ROOM) & (clearance > least_reach) & (tool_gap > _TOOL_GAP)
            positions = positions[valid]
            # What lies under the arm may be a low counter, so it only counts against a place.
            merit = (
                2 * np.minimum(room[valid], _ENOUGH_ROOM)
                + 2 * np.clip(self._arm_room(positions, wrist), _STEP, _ENOUGH_ROOM)
                + np.minimum(clearance[valid], _ENOUGH_REACH)
                - _SHIFT_COST * np.linalg.norm(positions - usual[:2], axis=1)
                - _TURN_COST * abs(turn)
            )
            if merit.max(initial=-math.inf) > best:
                best, place = merit.max(), np.array([*positions[merit.argmax()], heading + turn])
            yield
        return place

    def allows_straight_line(self, start: Array, place: Array) -> bool:
        """For the base, and over any distance worth turning for, for the tool at the place's heading."""
        distance = norm(place[:2] - start[:2])
        line = np.linspace(start[:2], place[:2], 2 + int(distance / _STEP))
        room = self.surroundings.room(line)
        # A base that is not round must have room to turn, or else get a route that says where to.
        if self.outline is not None and room.min() < _LEAST_ROOM:
            return False
        if room.min() < min(_ENOUGH_ROOM, room[0], room[-1]) - _LEAST_ROOM / 2:
            return False
        return distance < norm(self.tip) or bool(self._is_clear(line + _turned(self.tip, place[2])).all())

    def arm_is_clear(self, position: Array, heading: float) -> bool:
        return bool(self._is_clear(position + np.outer(_ALONG_THE_ARM, _turned(self.tip, heading))).all())

    def clear_turn(self, base: Array, heading: float) -> float:
        """The turn to a heading: the short way, else the long way, else as far as the tool has room."""
        short = wrap(heading - base[2])
        possible = self._sweep(base, short)
        if possible == short or abs(short) < math.pi / 2:
            return possible
        long = short - math.copysign(math.tau, short)
        return long if self._sweep(base, long) == long else possible

    def gaps(self, points: Array) -> Array:
        """From each point to the nearest thing (m)."""
        return self.surroundings.room(points) + self.surroundings.footprint

    def _sweep(self, base: Array, turn: float) -> float:
        """How much of a turn brings the tool no nearer to anything than it may be, or is already."""
        turns = np.linspace(0, turn, 2 + int(abs(turn) / _TURN_STEP))
        bearings = base[2] + turns + math.atan2(self.tip[1], self.tip[0])
        gaps = self.gaps(base[:2] + norm(self.tip) * np.column_stack((np.cos(bearings), np.sin(bearings))))
        blocked = gaps < min(_TOOL_GAP, gaps[0] - _LEAST_ROOM / 2)
        return float(turns[blocked.argmax() - 1]) if blocked.any() else turn

    def _arm_room(self, positions: Array, wrist: Array) -> Array:
        along = np.linspace(positions, wrist, _ARM_SAMPLES + 3)[3:]
        return self.gaps(along.reshape(-1, 2)).reshape(_ARM_SAMPLES, -1).min(axis=0)

    def _is_clear(self, points: Array) -> np.ndarray:
        return self.gaps(points) > _TOOL_GAP


def _turned(points: Array, angle: float) -> Array:
    return points @ yaw_rotation(angle)[:2, :2].T
