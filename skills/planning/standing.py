"""Where the base stands to take hold of a handle, and which way it may face while it gets there."""

import math
from dataclasses import dataclass

import numpy as np

from skills.planning.margin import Surroundings
from skills.planning.workspace import Workspace
from skills.robot.geometry import Array, norm, wrap, yaw_rotation

_ENOUGH_ROOM, _LEAST_ROOM = 0.1, 0.03  # m round the base
_ENOUGH_REACH, _LEAST_REACH = 0.15, 0.06  # m from the edge of the workspace
_TURNS = np.radians((0, 25, -25, 50, -50))  # of the base, away from facing the surface
_SHIFT_COST, _TURN_COST = 0.1, 0.04  # metres of room worth a metre from the middle, and a radian
_TOOL_GAP = 0.07  # m between the drawn-in tool and anything else
_STEP, _TURN_STEP = 0.05, math.radians(6)  # m, rad: at which a motion is checked
_ALONG_THE_ARM = np.linspace(0.5, 1, 4)


@dataclass(frozen=True, eq=False)
class Floor:
    """The room that base and drawn-in arm have. The scanner gives no heights, so anything may be tall."""

    surroundings: Surroundings
    tip: Array
    """Of the drawn-in tool, (x, y) in the base's frame."""

    def place_for(self, workspace: Workspace, handle: Array, facing: float) -> Array | None:
        """The base pose that puts a handle (x, y) in the middle of the workspace, or the best with room."""
        usual = handle - _turned(workspace.middle, facing)
        if self.surroundings.room(usual[None])[0] >= _ENOUGH_ROOM:
            return np.array([*usual, facing])
        best, place = -math.inf, None
        for turn in _TURNS:
            reach, clearance = workspace.interior(-turn)
            positions = handle - _turned(reach, facing + turn)
            room = self.surroundings.room(positions)
            tool_gap = _turned(reach - self.tip, turn)[:, 0]
            merit = (
                2 * np.minimum(room, _ENOUGH_ROOM)
                + np.minimum(clearance, _ENOUGH_REACH)
                - _SHIFT_COST * np.linalg.norm(positions - usual, axis=1)
                - _TURN_COST * abs(turn)
            )
            merit[(room < _LEAST_ROOM) | (clearance < _LEAST_REACH) | (tool_gap < _TOOL_GAP)] = -math.inf
            if merit.max(initial=-math.inf) > best:
                best, place = merit.max(), np.array([*positions[merit.argmax()], facing + turn])
        return place

    def allows_straight_line(self, start: Array, place: Array) -> bool:
        """For the base, and over any distance worth turning for, for the tool at the place's heading."""
        distance = norm(place[:2] - start[:2])
        line = np.linspace(start[:2], place[:2], 2 + int(distance / _STEP))
        room = self.surroundings.room(line)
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

    def _sweep(self, base: Array, turn: float) -> float:
        """How much of a turn brings the tool no nearer to anything than it may be, or is already."""
        turns = np.linspace(0, turn, 2 + int(abs(turn) / _TURN_STEP))
        bearings = base[2] + turns + math.atan2(self.tip[1], self.tip[0])
        gaps = self._gaps(base[:2] + norm(self.tip) * np.column_stack((np.cos(bearings), np.sin(bearings))))
        blocked = gaps < min(_TOOL_GAP, gaps[0] - _LEAST_ROOM / 2)
        return float(turns[blocked.argmax() - 1]) if blocked.any() else turn

    def _is_clear(self, points: Array) -> np.ndarray:
        return self._gaps(points) > _TOOL_GAP

    def _gaps(self, points: Array) -> Array:
        return self.surroundings.room(points) + self.surroundings.footprint


def _turned(points: Array, angle: float) -> Array:
    return points @ yaw_rotation(angle)[:2, :2].T
