"""The flat front that carries a handle, fitted to the depth round a pixel.

On the plane n . p = 1 the inverse depth is n . (x, y, 1). The fit is made in those terms, since a depth
camera errs along its rays and by about the same inverse depth everywhere.
"""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.camera import RgbdImage
from skills.robot.geometry import Array, norm

_NEAR_RADIUS, _WIDE_RADIUS = 0.14, 0.3  # m round the pixel: for choosing the plane, and for its tilt
_WIDENINGS = (1, 0.5, 2, 4)  # of those radii: a front may be small, and a dark one returns nothing
_SAMPLES_ACROSS, _HYPOTHESES = 25, 120
_LEAST_RETURNS = 0.15  # fraction of a window
_LEAST_SUPPORT = 0.25  # fraction of the returns that lie on the plane
_TOLERANCE, _TOLERANCE_AT_1M = 0.004, 0.005  # m; the second grows with the square of the range
_STEEPEST = math.sin(math.radians(40))  # of a front's normal, out of the horizontal
_LEVEL_HANDICAP = 0.5  # a worktop must have twice the support to win against the front below it
_MOST_GRAZING = math.cos(math.radians(82))


@dataclass(frozen=True, eq=False)
class Front:
    """A plane in the camera's optical frame."""

    normal: Array
    """Unit vector, towards the camera."""
    distance: float
    """Of the lens from the plane (m)."""
    roughness: float
    """Standard deviation of the returns about the plane (m)."""
    is_upright: bool

    def height_of(self, points: Array) -> Array:
        """How far points stand out of the plane (m)."""
        return points.dot(self.normal) + self.distance

    def meet(self, rays: Array, height: float = 0.0) -> Array:
        """Where rays cross a parallel plane, a height in front of this one."""
        return rays * ((self.distance - height) / np.maximum(-rays.dot(self.normal), 1e-3))[..., None]


def range_at(image: RgbdImage, u: float, v: float) -> float | None:
    """The depth of the nearer things round a pixel, from the smallest window that has some (m)."""
    for fraction in (0.015, 0.04, 0.1, 0.2):
        _, depth = _samples(image, u, v, fraction * image.intrinsics.fx)
        if (depth > 0).mean() > _LEAST_RETURNS / 2:
            return float(np.quantile(depth[depth > 0], 0.35))
    return None


def fit_front(image: RgbdImage, u: float, v: float, up: Array) -> Front | None:
    """The plane with most support round a pixel, by RANSAC. None where the depth shows no plane."""
    if (depth := range_at(image, u, v)) is None:
        return None
    ray, pixels_per_metre = image.intrinsics.rays(u, v), image.intrinsics.fx / depth
    tolerance = _TOLERANCE + _TOLERANCE_AT_1M * depth**2
    for widening in _WIDENINGS:
        rays, depths = _samples(image, u, v, widening * _NEAR_RADIUS * pixels_per_metre)
        if (returned := depths > 0).mean() < _LEAST_RETURNS:
            continue
        spread = widening * _NEAR_RADIUS / depth / 1.5
        weights = np.exp(-0.5 * (np.linalg.norm(rays[returned] - ray, axis=1) / spread) ** 2)
        plane = _best_hypothesis(rays[returned] * depths[returned, None], weights, ray, tolerance, up)
        if plane is None:
            continue
        for radius in (_NEAR_RADIUS, _WIDE_RADIUS, _WIDE_RADIUS):
            samples = _samples(image, u, v, widening * radius * pixels_per_metre)
            plane, roughness = _refined(plane, *samples, tolerance)
        normal = -plane / norm(plane)
        if -normal.dot(ray) > _MOST_GRAZING * norm(ray):
            return Front(normal, 1 / norm(plane), roughness, bool(abs(normal.dot(up)) < _STEEPEST))
    return None


def _samples(image: RgbdImage, u: float, v: float, radius: float) -> tuple[Array, Array]:
    """Rays and depths on a grid round a pixel."""
    lens, step = image.intrinsics, max(1, round(2 * radius / _SAMPLES_ACROSS))
    columns = np.arange(max(0, round(u - radius)), min(lens.width, round(u + radius) + 1), step)
    rows = np.arange(max(0, round(v - radius)), min(lens.height, round(v + radius) + 1), step)
    rays = lens.rays(columns[None, :].astype(float), rows[:, None].astype(float))
    return rays.reshape(-1, 3), image.depth[np.ix_(rows, columns)].ravel().astype(float)


def _best_hypothesis(points: Array, weights: Array, ray: Array, tolerance: float, up: Array) -> Array | None:
    random = np.random.default_rng(0)
    a, b, c = points[random.choice(len(points), (3, _HYPOTHESES), p=weights / weights.sum())]
    normals = np.cross(b - a, c - a)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    offsets = (normals * a).sum(axis=1)
    errors = (points @ normals.T - offsets) / tolerance
    support = weights @ np.maximum(1 - errors**2 / 2, 0) / weights.sum()
    # A plane seen edge on would gather the stray returns along a silhouette.
    support *= (normals @ ray) * np.sign(offsets) > _MOST_GRAZING * norm(ray)
    best = int((support * np.where(np.abs(normals @ up) < _STEEPEST, 1, _LEVEL_HANDICAP)).argmax())
    return normals[best] / offsets[best] if support[best] > _LEAST_SUPPORT else None


def _refined(plane: Array, rays: Array, depths: Array, tolerance: float) -> tuple[Array, float]:
    """Least squares on the returns that lie near a plane, and their scatter (m)."""
    heights = (1 - depths * rays.dot(plane)) / norm(plane)
    near = (depths > 0) & (np.abs(heights) < 1.5 * tolerance)
    if near.sum() < 12:
        return plane, tolerance
    refined, _, rank, _ = np.linalg.lstsq(rays[near], 1 / depths[near], rcond=None)
    return refined if rank == 3 else plane, float(heights[near].std())
