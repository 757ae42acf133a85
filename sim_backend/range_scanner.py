"""A simulated planar range scanner."""

import math

import numpy as np

from sim_backend.engine import Body, Engine
from skills.robot.description import Scanner
from skills.robot.geometry import Array, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.outline import distance_to_rim
from skills.robot.state import Beams

_BEAMS_PER_TURN = 240
_RANGE_NOISE = 0.01  # m, one standard deviation
_PAST_THE_RIM = 0.005  # m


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

    def sweep(self, base: Array, odometry: Array, random: np.random.Generator) -> Beams:
        """From where the base is, and placed by where it believes that it is."""
        reach, rim = self._mount.range, self._rim
        directions = self._directions.dot(yaw_rotation(base[2]).T)
        origin = np.array([*self._pose(base)[:2], self._mount.height])
        hits = self._engine.rayTestBatch(
            (origin + rim[:, None] * directions).tolist(), (origin + reach * directions).tolist()
        )
        fractions = np.array([hit[2] if hit[0] != self._body.id else math.nan for hit in hits])
        ranges = rim + fractions * (reach - rim) + random.normal(0, _RANGE_NOISE, len(rim))
        ranges[fractions >= 1] = math.inf
        return Beams(self._pose(odometry), self._bearings, ranges, reach)

    def _pose(self, base: Array) -> Array:
        return base + yaw_rotation(base[2]).dot(self._place)
