"""The pixels of a handle: what differs from the front round it, in colour or in relief.

A thin or shiny handle mostly returns the depth of its door, and a white one on a white door has little
colour of its own, so neither cue is enough alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from skills.perception.detector import Detection
from skills.perception.front import Front
from skills.robot.camera import RgbdImage
from skills.robot.geometry import Array

_Mask = NDArray[np.bool_]

HIGHEST_RELIEF, DEEPEST_RECESS = 0.13, 0.06  # m; real handles lie well within these
_LEAST_RELIEF = 0.012  # m
_WINDOW, _BOX_MARGIN, _SURROUND = 0.45, 0.06, 0.12  # m round a click, a box, and the handle's middle
_CLICK_ERROR_PIXELS = 4
_LEAST_CONTRAST = 10.0  # of 255
_THICKEST = 0.125  # m; the pocket of a recessed pull
_SHORTEST = 0.015  # m
_PIXELS_ACROSS = 300  # a larger window is thinned out
_ENCLOSED = 0.65  # fraction of its rim
_GAP = 0.03  # m between two patches of relief on one handle
_NARROWEST_LIP, _LIP_FRACTIONS = 0.01, (0.1, 0.6)  # m; of a recess's outline


@dataclass(frozen=True, eq=False)
class Outline:
    rays: Array
    """Of the handle's pixels, (n, 3)."""
    relief: float | None
    """How far its near side stands out of the front, or its floor lies behind (m). None if unseen."""
    is_framed: bool
    """The front returns depth all round it. A dark door does not, and the plane is then its wall's."""
    lip: Array | None = None
    """The rays of a flush strip along one side of a recess, behind which the fingers go."""


def trace_outline(
    image: RgbdImage, front: Front, u: float, v: float, area: Detection | float
) -> Outline | None:
    """Of the thing in a box or within some metres of a pixel. None if nothing has a handle's size."""
    patch = _Patch(image, front, u, v, area)
    for mask, is_by_colour in patch.masks():
        part = patch.part_at_pixel(mask)
        if part is not None and patch.fits_a_hand(part) and (not is_by_colour or patch.stands_alone(part)):
            relief = patch.relief_of(part)
            lip = patch.lip_of(part, relief) if relief is not None and relief < 0 else None
            return Outline(patch.rays[part], relief, patch.frames(part), lip)
    return None


def extent(points: Array) -> tuple[Array, Array, float, float]:
    """Middle, long axis, length and width of the points of a flat shape."""
    mean = points.mean(axis=0)
    axes = np.linalg.eigh((points - mean).T @ (points - mean))[1].T[:0:-1]
    low, high = np.quantile((points - mean) @ axes.T, (0.01, 0.99), axis=0)
    # Across the axis the mean is the better middle, since posts stick out on one side.
    return mean + axes[0] * (low[0] + high[0]) / 2, axes[0], *(high - low).tolist()


class _Patch:
    def __init__(self, image: RgbdImage, front: Front, u: float, v: float, area: Detection | float) -> None:
        lens, box = image.intrinsics, area if isinstance(area, Detection) else None
        scale = lens.fx / front.meet(lens.rays(u, v))[2]  # pixels per metre
        reach = np.full(2, _WINDOW * scale) if box is None else np.array(box.size) / 2 + _BOX_MARGIN * scale
        reach = np.maximum(reach, 3 * _CLICK_ERROR_PIXELS)
        step = int(np.minimum(2 * reach, (lens.width, lens.height)).max() // _PIXELS_ACROSS) or 1
        columns = np.arange(max(0, round(u - reach[0])), min(lens.width, round(u + reach[0]) + 1), step)
        rows = np.arange(max(0, round(v - reach[1])), min(lens.height, round(v + reach[1]) + 1), step)
        self._front, self._scale = front, scale / step
        self.rays = lens.rays(columns[None, :].astype(float), rows[:, None].astype(float))

        depth = image.depth[np.ix_(rows, columns)]
        self._height = np.where(depth > 0, front.height_of(self.rays * depth[..., None]), np.nan)
        self._least_relief = max(_LEAST_RELIEF, 3.5 * front.roughness)

        across, down = columns[None, :] - u, rows[:, None] - v
        if isinstance(area, Detection):
            spread = np.maximum(np.array(area.size) / 2, 2)
        else:
            spread = np.full(2, max(area * scale, _CLICK_ERROR_PIXELS))
        self._offset = np.hypot(across / spread[0], down / spread[1])
        """From the pixel; 1 is as far as the handle is expected."""

        colour = image.colour[np.ix_(rows, columns)].astype(np.float32)
        is_round = np.hypot(across, down) < max(_SURROUND * scale, 3 * _CLICK_ERROR_PIXELS)
        is_front = is_round & ~(np.abs(self._height) > self._least_relief)
        is_surely_front = is_front & (depth > 0)
        paint = colour[
            next(m for m in (is_surely_front, is_front, is_round) if 4 * m.sum() >= is_round.sum())
        ]
        differences = np.linalg.norm(paint - np.median(paint, axis=0), axis=1)
        self._least_contrast = max(_LEAST_CONTRAST, 3 * float(np.median(differences)))
        self._contrast = np.linalg.norm(colour - np.median(paint, axis=0), axis=2)
        margin = self._least_relief
        self._contrast[
            (self._height < -DEEPEST_RECESS - margin) | (self._height > HIGHEST_RELIEF + margin)
        ] = 0
        if image.hidden is not None:
            self._contrast[image.hidden[np.ix_(rows, columns)]] = 0

    def masks(self) -> Iterator[tuple[_Mask, bool]]:
        """Guesses at the handle's pixels, from the most inclusive on, and whether each goes by colour."""
        stands_out = (self._height > self._least_relief) & (self._height < HIGHEST_RELIEF)
        stands_out = scipy.ndimage.binary_opening(stands_out, np.ones((2, 2)))
        peak = self._contrast.flat[(self._contrast * np.exp(-(self._offset**2))).argmax()]
        if peak > 1.3 * self._least_contrast:
            differs = self._contrast > max(0.4 * peak, min(self._least_contrast, 0.6 * peak))
            yield differs | stands_out, True
            yield differs, True
            yield self._contrast > 0.7 * peak, True
        near_relief = scipy.ndimage.maximum_filter(stands_out, max(1, round(_GAP * self._scale)))
        yield near_relief & (stands_out | np.isnan(self._height)), False

    def part_at_pixel(self, mask: _Mask) -> _Mask | None:
        labels, count = scipy.ndimage.label(mask, np.ones((3, 3)))
        votes = np.bincount(labels.ravel(), (np.exp(-(self._offset**2)) * (self._offset < 1.5)).ravel())
        return labels == 1 + votes[1:].argmax() if count and votes[1:].max() > 1 else None

    def fits_a_hand(self, part: _Mask) -> bool:
        """It has a handle's size, and is no seam or edge that runs right through the window."""
        if part.sum() < 6 or (part[0].any() and part[-1].any()) or (part[:, 0].any() and part[:, -1].any()):
            return False
        _, _, length, width = extent(self._front.meet(self.rays[part]))
        return length >= _SHORTEST and width <= _THICKEST

    def stands_alone(self, part: _Mask) -> bool:
        """The front's own colour lies round most of it, which is not so along an edge."""
        ring = scipy.ndimage.maximum_filter(part, 9) & ~scipy.ndimage.maximum_filter(part, 3)
        limit = max(2 * self._least_contrast, 0.5 * float(np.median(self._contrast[part])))
        return bool((self._contrast[ring] < limit).sum() >= _ENCLOSED * ring.sum())

    def frames(self, part: _Mask) -> bool:
        ring = scipy.ndimage.maximum_filter(part, 2 * round(_GAP * self._scale) + 3) & ~part
        return bool((np.abs(self._height[ring]) < self._least_relief).sum() > ring.sum() / 2)

    def lip_of(self, part: _Mask, floor: float) -> Array | None:
        is_flush = scipy.ndimage.median_filter(part & (self._height > floor / 2), 3)
        narrowest = max(2, round(_NARROWEST_LIP * self._scale))
        is_lip = scipy.ndimage.binary_opening(is_flush, np.ones((narrowest, narrowest)))
        if not _LIP_FRACTIONS[0] < is_lip.sum() / part.sum() < _LIP_FRACTIONS[1]:
            return None
        # A flange all round the recess has the same middle as the recess.
        shift = np.linalg.norm(np.argwhere(is_lip).mean(axis=0) - np.argwhere(part).mean(axis=0))
        return self.rays[is_lip] if shift > _NARROWEST_LIP * self._scale else None

    def relief_of(self, part: _Mask) -> float | None:
        heights = self._height[part]
        proud, sunk = heights[heights > self._least_relief], heights[heights < -self._least_relief]
        if len(sunk) > max(0.3 * len(heights), len(proud)):
            return float(np.median(sunk))
        return float(np.quantile(proud, 0.6)) if len(proud) >= max(4, 0.04 * len(heights)) else None
