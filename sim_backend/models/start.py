"""Where the robot can start, in front of a handle and clear of the rest of the model."""

import math
from itertools import product

import numpy as np

from sim_backend.models.relief import ray_hits
from sim_backend.spec import Start
from skills.robot.geometry import UP, Array, cross

ROOM_BEHIND_BASE = 0.55  # m from the base's centre
NEAREST_START = 0.6  # m
BASE_ROOM, ARM_ROOM = 0.35, 0.15  # m round the base's centre, and round the drawn-in arm
ARM_MIDDLE = 0.35  # m ahead of the base's centre
ROBOT_HEIGHTS = (0.03, 1.5)  # m
STEP, FARTHEST_SHIFT = 0.1, 1.0  # m


def find_start(triangles: Array, handle: Array, outwards: Array) -> tuple[float, float]:
    """`Start.distance` and `Start.offset`, for triangles that stand on the floor at z = 0."""
    facing = _distance(triangles, handle, outwards)
    heights = triangles[..., 2]
    in_the_way = triangles[
        (heights.max(axis=1) > ROBOT_HEIGHTS[0]) & (heights.min(axis=1) < ROBOT_HEIGHTS[1])
    ]
    corners = (in_the_way - handle) @ np.column_stack((outwards, cross(outwards, UP)))
    starts, ends = corners.reshape(-1, 2), np.roll(corners, 1, axis=1).reshape(-1, 2)

    shifts = np.arange(-FARTHEST_SHIFT, FARTHEST_SHIFT + STEP / 2, STEP).round(2).tolist()
    for farther, offset in sorted(product(shifts, shifts), key=lambda shift: math.hypot(*shift)):
        base = np.array([facing + farther, offset])
        if (
            base[0] >= NEAREST_START
            and _gap(base, starts, ends) > BASE_ROOM
            and _gap(base - (ARM_MIDDLE, 0), starts, ends) > ARM_ROOM
        ):
            return round(facing + farther, 2), offset + 0.0
    return facing, 0.0


def _distance(triangles: Array, handle: Array, outwards: Array) -> float:
    """The usual one, or less where furniture stands opposite."""
    usual = float(Start.model_fields["distance"].default)
    starts = (np.r_[handle[:2], height] + NEAREST_START * outwards for height in (0.2, 0.5, 0.8))
    free = min(ray_hits(triangles, start, outwards).min(initial=math.inf) for start in starts) + NEAREST_START
    return round(float(np.clip(free - ROOM_BEHIND_BASE, NEAREST_START, usual)), 2)


def _gap(point: Array, starts: Array, ends: Array) -> float:
    """To the nearest of some edges, seen from above."""
    spans, offsets = ends - starts, point - starts
    along = np.clip((offsets * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-12), 0, 1)
    return float(np.linalg.norm(offsets - along[:, None] * spans, axis=1).min(initial=math.inf))
