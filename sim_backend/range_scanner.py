"""A simulated planar range scanner."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sim_backend.engine import Body, Engine
from sim_backend.robot_body import PLANAR_JOINTS
from skills.robot.description import Scanner
from skills.robot.geometry import Array, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.outline import distance_to_rim
from skills.robot.state import Beams

_BEAMS_PER_TURN = 240
_RANGE_NOISE = 0.01  # m, one standard deviation
_PAST_THE_RIM, _BOX_MARGIN = 0.005, 0.02  # m


class RangeScanner:
    """Beams are traced from the base's rim, since the hull of a base has no slot for them to pass through."""

    def __init__(self, engine: Engine, body: Body, model: RobotModel, mount: Scanner) -> None:
        self._engine, self._body, self._mount = engine, body, mount
        self._place = np.array([*mount.position, math.radians(mount.yaw_deg)])
        half, count = math.radians(mount.fov_deg) / 2, round(_BEAMS_PER_TURN * mount.fov_deg / 360)
        is_all_round = mount.fov_deg == 360
        self._bearings = np.linspace(-half, half, count + (not is_all_round), endpoint=not is_all_round)
        angles = self._bearings + self._place[2]
        self._directions = np.column_stack((np.cos(angles), np.sin(angles), np.zeros(len(angles))))
        if model.is_round and not any(mount.position):
            rim = np.full(len(angles), model.description.base.footprint)
        else:
            rim = distance_to_rim(model.outline, self._place[:2], self._directions[:, :2])
        self._rim = rim + _PAST_THE_RIM
        self._base = body.id, body.joints[PLANAR_JOINTS[-1]]
        planar = engine.getJointStates(body.id, [body.joints[name] for name in PLANAR_JOINTS])
        origin, directions = self._beams(np.array([joint[0] for joint in planar]))
        hits = self._trace(origin, directions, self._rim)
        self._is_blind = np.array([hit[:2] == self._base for hit in hits])
        """The base itself is in the way of these beams."""

    def sweep(self, base: Array, odometry: Array, random: np.random.Generator) -> Beams:
        """From where the base is, and placed by where it believes that it is."""
        reach, (origin, directions) = self._mount.range, self._beams(base)
        starts = np.maximum(self._first_box(origin, directions), self._rim)
        traced = (starts < reach).nonzero()[0]
        hits = self._trace(origin, directions[traced], starts := starts[traced])
        fractions = [
            math.inf if hit[0] < 0 else math.nan if hit[0] == self._body.id else hit[2] for hit in hits
        ]
        ranges = np.full(len(directions), math.inf)
        ranges[traced] = starts + fractions * (reach - starts)
        ranges[self._is_blind] = math.nan
        ranges += random.normal(0, _RANGE_NOISE, len(ranges))
        return Beams(self._pose(odometry), self._bearings, ranges, reach)

    def _beams(self, base: Array) -> tuple[Array, Array]:
        """Their origin and their directions in the world."""
        origin = np.array([*self._pose(base)[:2], self._mount.height])
        return origin, self._directions.dot(yaw_rotation(base[2]).T)

    def _trace(self, origin: Array, directions: Array, starts: Array) -> Sequence[Any]:
        if not len(starts):
            return ()
        ends = origin + self._mount.range * directions
        return self._engine.rayTestBatch((origin + starts[:, None] * directions).tolist(), ends.tolist())

    def _first_box(self, origin: Array, directions: Array) -> Array:
        """How far each beam goes before it enters the bounding box of any link but the base.

        Tracing it only from there spares Bullet most of its work, which is to clear each beam of the base.
        """
        engine, around = self._engine, np.array((self._mount.range, self._mount.range, 0.0)) + _BOX_MARGIN
        links = engine.getOverlappingObjects(origin - around, origin + around) or ()
        boxes = np.array([engine.getAABB(*link) for link in links if link != self._base]).reshape(-1, 2, 3)
        low, high = (
            (boxes[:, 0] - origin - _BOX_MARGIN).T[..., None],
            (boxes[:, 1] - origin + _BOX_MARGIN).T[..., None],
        )
        per_x, per_y = 1 / np.where(directions[:, :2] == 0, 1e-12, directions[:, :2]).T
        xs, ys = (low[0] * per_x, high[0] * per_x), (low[1] * per_y, high[1] * per_y)
        enters = np.maximum(np.minimum(*xs), np.minimum(*ys))
        leaves = np.minimum(np.maximum(*xs), np.maximum(*ys))
        return enters.min(axis=0, initial=math.inf, where=leaves > np.maximum(enters, self._rim))

    def _pose(self, base: Array) -> Array:
        return base + yaw_rotation(base[2]).dot(self._place)
