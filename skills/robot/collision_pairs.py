"""Which pairs of hulls to keep apart, and by how much: found by sampling postures, as MoveIt does."""

from collections.abc import Iterable, Sequence
from functools import cache

import coal
import numpy as np

from skills.robot.collision_hulls import Hull
from skills.robot.geometry import Array

BODY_MARGIN = 0.025  # m that the arm keeps from base and floor
ARM_MARGIN = 0.008  # m that it keeps from itself
_USUALLY = 30  # percentile of a pair's distances; links that are as near as that so often are built so
_FEWEST_FALSE_ALARMS = 5
_UNSAMPLED = 0.012  # m by which meshes may touch sooner than in any of the samples

Sample = tuple[Array, Array]
"""In one posture: the distance between the hulls of each pair, and each hull's frame as a 4 by 4 matrix."""


def margins_of(
    hulls: Sequence[Hull], pairs: np.ndarray, on_arm: np.ndarray, samples: Iterable[Sample]
) -> Array:
    """The least distance for each pair (m), or NaN for one to leave out. `on_arm` says if both move.

    The hulls of links that nest in each other overlap where the links do not. Their margin is negative.
    """

    @cache
    def mesh(index: int) -> coal.BVHModelOBBRSS:
        vertices, model = hulls[index].triangles.reshape(-1, 3), coal.BVHModelOBBRSS()
        model.beginModel(len(vertices) // 3, len(vertices))
        model.addVertices(vertices)
        model.addTriangles(np.arange(len(vertices)).reshape(-1, 3))
        model.endModel()
        return model

    rows, false_alarms, first_touch = [], np.zeros(len(pairs)), np.full(len(pairs), np.nan)
    for distances, frames in samples:
        rows.append(distances)
        for pair in np.flatnonzero(on_arm & (distances < 0)).tolist():
            first, second = pairs[pair].tolist()
            here, there = (coal.Transform3s(frame[:3, :3], frame[:3, 3]) for frame in frames[pairs[pair]])
            has_meshes = len(hulls[first].triangles) and len(hulls[second].triangles)
            request, result = coal.CollisionRequest(), coal.CollisionResult()
            if not has_meshes or coal.collide(mesh(first), here, mesh(second), there, request, result):
                first_touch[pair] = np.fmax(first_touch[pair], distances[pair])
            else:
                false_alarms[pair] += 1

    # An arm can be put through its base or the floor in most postures, and must still be kept out.
    often, mostly = np.percentile(rows, (_USUALLY, 100 - _USUALLY), axis=0)
    # A wrist that can fold into itself is nearly touching in many, though it is not built so.
    usual = np.where(on_arm, np.maximum(often, mostly / 2), mostly)
    margins = np.where(usual > 0, np.minimum(np.where(on_arm, ARM_MARGIN, BODY_MARGIN), usual / 2), np.nan)
    return np.where(
        false_alarms >= _FEWEST_FALSE_ALARMS, np.minimum(first_touch + _UNSAMPLED, margins), margins
    )
