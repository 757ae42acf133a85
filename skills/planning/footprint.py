"""How much room a base of any outline has, at many poses at once."""

import numpy as np

from skills.robot.geometry import Array
from skills.robot.model import RobotModel
from skills.robot.outline import gap_to_outline

AMPLE_ROOM = 0.2  # m; no more than this is measured

_CELL = 0.01  # m
_SPACING = 0.03  # m between the points that stand for a surface
_NO_POINTS = np.empty((0, 2))

_known: dict[tuple[str, bool], "Footprint"] = {}


class Footprint:
    """Tables of the distance from the base's outline, and from the drawn-in arm, in the base's frame."""

    def __init__(self, model: RobotModel, posture: Array) -> None:
        self.drive, outline = model.description.base.drive, model.outline
        self.moves_freely = model.is_round and self.drive == "holonomic"
        """It fits wherever its centre does, at any heading, so a plan needs only positions."""
        stowed = model.tool_pose(posture)
        self.tip = (stowed.position + model.tool.tip * stowed.rotation[:, 0])[:2]
        self.shoulder = model.joint_origins(model.ready)[0, :2]
        arm = np.column_stack((model.collisions.spheres(posture, 0.0)[:, :2], model.collisions.sphere_radii))
        self.inscribed = -float(gap_to_outline(outline, np.zeros((1, 2)))[0])
        """The radius of the largest circle about the base's origin that it covers (m)."""
        self.radius = float(np.hypot(*outline.T).max())
        self._extent = max(self.radius, (np.hypot(*arm[:, :2].T) + arm[:, 2]).max(initial=0)) + AMPLE_ROOM
        self._half = int(self._extent / _CELL) + 2
        cells = (np.indices((2 * self._half + 1,) * 2).reshape(2, -1).T - self._half) * _CELL
        # In pieces that stay in the processor's cache.
        gaps = [gap_to_outline(outline, piece) for piece in np.array_split(cells, self._half)]
        self._base = np.minimum(np.concatenate(gaps), AMPLE_ROOM).astype(np.float32)
        self._arm = np.full(len(cells), AMPLE_ROOM, np.float32)
        for x, y, radius in arm:
            np.minimum(self._arm, np.hypot(*(cells - (x, y)).T) - radius, out=self._arm, casting="same_kind")

    def room(self, poses: Array, points: Array) -> Array:
        """From the outline at each pose (x, y, heading) to the nearest point; negative inside."""
        return self._base.take(self._cells(poses, points, self.radius + AMPLE_ROOM)).min(
            0, initial=AMPLE_ROOM
        )

    def rooms(self, poses: Array, points: Array) -> tuple[Array, Array]:
        """As `room`, and the same for the drawn-in arm."""
        cells = self._cells(poses, points, self._extent)
        return self._base.take(cells).min(0, initial=AMPLE_ROOM), self._arm.take(cells).min(
            0, initial=AMPLE_ROOM
        )

    def _cells(self, poses: Array, points: Array, reach: float) -> np.ndarray:
        """Where each point that matters falls in the tables, from each pose: (points, poses)."""
        if not len(poses):
            return np.empty((0, 0), np.int32)
        low, high = poses[:, :2].min(axis=0), poses[:, :2].max(axis=0)
        near = points[np.hypot(*(points - points.clip(low, high)).T) < reach] - low
        (x, y), cos, sin = (poses[:, :2] - low).T, np.cos(poses[:, 2]), np.sin(poses[:, 2])
        lifted = np.column_stack((near / _CELL, np.ones(len(near)))).astype(np.float32)
        middle, last = self._half + 0.5, 2 * self._half
        ahead = lifted @ np.array((cos, sin, middle - (cos * x + sin * y) / _CELL), np.float32)
        left = lifted @ np.array((-sin, cos, middle - (cos * y - sin * x) / _CELL), np.float32)
        return ahead.clip(0, last).astype(np.int32) * (last + 1) + left.clip(0, last).astype(np.int32)


def footprint_of(model: RobotModel, tucked: bool = False) -> Footprint:
    """With the arm stowed, or tucked in for a doorway."""
    if (key := (model.fingerprint, tucked)) not in _known:
        _known[key] = Footprint(model, model.tucked if tucked else model.stowed)
    return _known[key]


def as_points(segments: Array, scanned: Array = _NO_POINTS) -> Array:
    """Points along segments (n, 2 ends, 2), and scanned points, thinned where they are dense."""
    counts = 2 + (np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) / _SPACING).astype(int)
    if len(scanned):
        scanned = scanned[np.unique(np.round(scanned / _SPACING).dot((1, 1j)), return_index=True)[1]]
    lines = (
        first + np.arange(count)[:, None] * ((last - first) / (count - 1))  # `np.linspace` is slower
        for (first, last), count in zip(segments, counts.tolist(), strict=True)
    )
    return np.concatenate((*lines, scanned))
