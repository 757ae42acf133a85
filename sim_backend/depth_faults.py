"""What a stereo depth camera makes of a perfect depth image."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from skills.robot.camera import Intrinsics
from skills.robot.camera_description import CameraDescription

_Field = NDArray[np.float32]

_NOISE_FLOOR = 0.27  # fraction of the noise at 1 m that does not grow with range; gives 16 mm at 2 m
_NOISE_GRAIN, _PATCH_GRAIN, _RIPPLE_GRAIN = 3, 14, 60  # pixels over which each kind of error is alike
_THIN_PARTS_KEPT_ABOVE = 0.7  # standard deviations, so a quarter of a thin part returns its own depth
_SLANT_SPREAD_DEG, _DARK_PENALTY_DEG = 5.0, 15.0
_DARK_BELOW = 60.0  # of 255


def spoil_depth(
    depth: _Field, brightness: _Field, camera: CameraDescription, bias: float, random: np.random.Generator
) -> _Field:
    """`depth` is exact (m), and `bias` is this camera's error at 1 m. Zero is no return."""
    faults, shape = camera.faults, depth.shape
    is_in_range = (depth >= camera.min_range) & (depth <= camera.max_range)
    if faults.thinnest > 1:
        background = ndimage.grey_closing(depth, size=faults.thinnest)
        is_kept = _smooth_noise(shape, _PATCH_GRAIN, random) > _THIN_PARTS_KEPT_ABOVE
        depth = np.where(is_kept | (background > camera.max_range), depth, background)

    grain = _smooth_noise(shape, _NOISE_GRAIN, random)
    steepest = faults.steepest_deg - _DARK_PENALTY_DEG * np.clip(1 - brightness / _DARK_BELOW, 0, 1)
    # The edge of a near object counts as steep too, which gives it the shadow that a stereo camera sees.
    returns = _slant_deg(depth, Intrinsics.of(camera)) < steepest + _SLANT_SPREAD_DEG * grain[::-1]

    squared = depth * depth  # an error in disparity grows so
    error = faults.noise * (_NOISE_FLOOR + (1 - _NOISE_FLOOR) * squared) * grain
    error += squared * (bias + faults.ripple * _smooth_noise(shape, _RIPPLE_GRAIN, random))
    return np.where(is_in_range & returns, np.round(depth + error, 3), 0).astype(np.float32)


def _slant_deg(depth: _Field, intrinsics: Intrinsics) -> _Field:
    """Between each pixel's ray and the normal of the surface that it meets."""
    x = (np.arange(intrinsics.width, dtype=np.float32) - intrinsics.cx) / intrinsics.fx
    y = (np.arange(intrinsics.height, dtype=np.float32)[:, None] - intrinsics.cy) / intrinsics.fy
    # On a plane n . p = 1, the inverse depth is n . (x, y, 1).
    inverse = 1 / depth
    down, right = np.gradient(inverse)
    nx, ny = right * intrinsics.fx, down * intrinsics.fy
    nz = inverse - nx * x - ny * y
    cosine = inverse / np.sqrt((nx * nx + ny * ny + nz * nz) * (x * x + y * y + 1))
    return np.degrees(np.arccos(np.minimum(cosine, 1)))


def _smooth_noise(shape: tuple[int, ...], grain: int, random: np.random.Generator) -> _Field:
    """Gaussian noise of unit variance that is alike over some pixels."""
    from PIL import Image

    coarse = random.standard_normal((shape[0] // grain + 2, shape[1] // grain + 2), dtype=np.float32)
    fine = np.asarray(Image.fromarray(coarse).resize((shape[1], shape[0]), Image.Resampling.BICUBIC))
    return fine / fine.std()
