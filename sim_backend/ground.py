"""The floor of a picture: endless, tiled for a sense of scale, and with shadows, which PyBullet's lacks."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter
from scipy.spatial import ConvexHull

from skills.robot.geometry import Array

_FLOOR, _GROUT = np.array([(176, 194, 214), (196, 210, 226)], float)
_TILE, _GROUT_WIDTH = 0.5, 0.016  # m
_FADES_FROM, _FADES_OVER = 1.5, 4.0  # m from the handle
_SHADOW_STRENGTH, _SHADOW_BLUR = 0.2, 0.004  # the blur is a share of the picture's width
_SHADOW_SLANT = np.array([-0.16, 0.2])  # m along the floor, per metre of height


class Ground:
    def __init__(self, world_to_clip: Array, size: tuple[int, int], centre: Array) -> None:
        self._world_to_clip, self._size = world_to_clip, size
        across, up = np.meshgrid(np.linspace(-1, 1, size[0]), np.linspace(1, -1, size[1]))
        floor_to_clip = world_to_clip[np.ix_((0, 1, 3), (0, 1, 3))]
        hits = np.dstack((across, up, np.ones_like(up))) @ np.linalg.inv(floor_to_clip).T
        offsets = hits[..., :2] / np.maximum(hits[..., 2:], 1e-9) - centre[:2]  # The sky is far away.
        is_grout = (offsets % _TILE < _GROUT_WIDTH).any(axis=2, keepdims=True)
        haze = np.clip((np.linalg.norm(offsets, axis=2, keepdims=True) - _FADES_FROM) / _FADES_OVER, 0, 1)
        self.picture: NDArray[np.uint8] = (_FLOOR + is_grout * (1 - haze) * (_GROUT - _FLOOR)).astype(
            np.uint8
        )

    def shadow(self, hulls: Iterable[Array]) -> Image.Image:
        """A mask: how much darker each pixel of the floor is under some convex bodies."""
        mask = Image.new("L", self._size)
        draw = ImageDraw.Draw(mask)
        for hull in hulls:
            on_floor = hull[:, :2] + hull[:, 2:] * _SHADOW_SLANT
            clip = (
                np.column_stack((on_floor, np.zeros(len(hull)), np.ones(len(hull)))) @ self._world_to_clip.T
            )
            if len(hull) > 3 and (clip[:, 3] > 0).all():
                pixels = (clip[:, :2] / clip[:, 3:] * (1, -1) + 1) / 2 * self._size
                outline = pixels[ConvexHull(pixels, qhull_options="QJ").vertices]
                draw.polygon(outline.ravel().tolist(), round(255 * _SHADOW_STRENGTH))
        return mask.filter(ImageFilter.BoxBlur(_SHADOW_BLUR * self._size[0]))
