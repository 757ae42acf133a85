"""The default detector: a handle is a small island, in colour or in relief, on a plain and flat front."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy
from numpy.typing import NDArray

from skills.errors import InputError, Problem
from skills.perception.detector import Detection, Detector, strongest
from skills.perception.front import range_at
from skills.robot.camera import Intrinsics, RgbdImage

_Field = NDArray[np.float32]
_Mask = NDArray[np.bool_]

_WIDEST_IMAGE = 900  # pixels; a wider one is thinned out
_EDGE_LEVELS = (7.0, 14.0, 28.0, 56.0)  # of 255, over two pixels; a high one parts a handle from a seam
_SHORTEST, _LONGEST, _THICKEST = 0.02, 0.9, 0.14  # m
_FARTHEST = 4.0  # m
_MARGIN, _MARGIN_PIXELS = 0.025, 4  # m of plain front round a handle
_PLAIN_WITHIN = 0.25  # fraction of the handle's contrast
# A handle sits near its leaf's edge. If the rest is clean, this fraction of its margin may lie beyond.
_BEYOND_THE_EDGE, _CLEAN = 0.3, 0.97
_RELIEF_WINDOW = 0.05  # rad
_LEAST_RELIEF, _LEAST_RELIEF_AT_1M = 0.008, 0.012  # m; the second grows with the square of the range
_MOST_ISLANDS = 120  # that are examined, the strongest first
_MOST_DETECTIONS = 16
_LEAST_SCORE = 0.3


class GeometricDetector(Detector):
    """Needs no model. It cannot tell a handle from a light switch or a sticker of the same size."""

    NAME = "geometric"

    def __init__(self, model: str | None = None) -> None:
        if model is not None:
            raise InputError(
                Problem("The detector 'geometric' takes no model", "Use the detector 'learned'.")
            )

    def detect(self, image: RgbdImage) -> list[Detection]:
        step = -(-image.intrinsics.width // _WIDEST_IMAGE)
        image = _thinned(image, step)
        colour = scipy.ndimage.uniform_filter(image.colour.astype(np.float32), (3, 3, 1))
        edges, relief = _edge_strength(colour), _relief(image)
        floor = 3 * float(np.median(edges[::4, ::4]))  # what the sensor's noise alone would reach
        islands = [
            island
            for level in _EDGE_LEVELS
            if level > floor or level == _EDGE_LEVELS[-1]
            for island in _islands(edges > level)
        ]
        found = []
        for window, mask in [*islands[::-1][:_MOST_ISLANDS], *list(_islands(relief))[: _MOST_ISLANDS // 3]]:
            if (score := _score(image, colour, relief, window, mask)) >= _LEAST_SCORE:
                rows, columns = window
                left, top = step * columns.start, step * rows.start
                found.append(Detection(left, top, step * (columns.stop - 1), step * (rows.stop - 1), score))
        return strongest(found)[:_MOST_DETECTIONS]


def _thinned(image: RgbdImage, step: int) -> RgbdImage:
    lens, depth = image.intrinsics, image.depth[::step, ::step]
    lens = Intrinsics(lens.fx / step, lens.fy / step, lens.cx / step, lens.cy / step, *depth.shape[::-1])
    return replace(image, colour=image.colour[::step, ::step], depth=depth, intrinsics=lens)


def _edge_strength(colour: _Field) -> _Field:
    right, down = colour[1:-1, 2:] - colour[1:-1, :-2], colour[2:, 1:-1] - colour[:-2, 1:-1]
    squared = np.einsum("ijk,ijk->ij", right, right) + np.einsum("ijk,ijk->ij", down, down)
    return np.pad(np.sqrt(squared / 3), 1, mode="edge")


def _relief(image: RgbdImage) -> _Mask:
    """What is narrow, and nearer than the things on both sides of it: a morphological top hat."""
    returned = (image.depth > 0).astype(np.float32)
    weight = scipy.ndimage.uniform_filter(returned, 3)
    depth = np.where(weight > 0.3, scipy.ndimage.uniform_filter(image.depth, 3) / np.maximum(weight, 0.3), 0)
    behind = scipy.ndimage.grey_closing(depth, round(_RELIEF_WINDOW * image.intrinsics.fx) | 1)
    least = _LEAST_RELIEF + _LEAST_RELIEF_AT_1M * depth * depth
    return (depth > 0) & (behind - depth > 1.5 * least)


def _islands(mask: _Mask) -> Iterator[tuple[tuple[slice, slice], _Mask]]:
    """The connected parts of a mask that the image's border does not cut, and that are more than specks."""
    labels, _ = scipy.ndimage.label(mask, np.ones((3, 3)))
    sizes = np.bincount(labels.ravel())
    for label, (rows, columns) in enumerate(scipy.ndimage.find_objects(labels), 1):
        is_inside = rows.start and columns.start and rows.stop < len(mask) and columns.stop < len(mask[0])
        if is_inside and sizes[label] >= 16:
            yield (rows, columns), labels[rows, columns] == label


def _score(
    image: RgbdImage, colour: _Field, relief: _Mask, window: tuple[slice, slice], mask: _Mask
) -> float:
    """How much an island is like a handle: by its size, how plain its surroundings are, and its relief."""
    rows, columns = window
    depth = range_at(image, (columns.start + columns.stop - 1) / 2, (rows.start + rows.stop - 1) / 2)
    if depth is None or depth > _FARTHEST:
        return 0.0
    scale = image.intrinsics.fx / depth  # pixels per metre
    points = np.argwhere(mask).astype(float)
    points -= points.mean(axis=0)
    width, length = (np.ptp(points @ np.linalg.eigh(points.T @ points)[1], axis=0) - 2) / scale
    if not (_SHORTEST <= length <= _LONGEST and width <= _THICKEST):
        return 0.0

    margin = max(_MARGIN_PIXELS, round(_MARGIN * scale))
    top, left = max(0, rows.start - margin - 2), max(0, columns.start - margin - 2)
    wider = slice(top, rows.stop + margin + 2), slice(left, columns.stop + margin + 2)
    inside = np.zeros(relief[wider].shape, bool)
    inside[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left] = mask
    inside = scipy.ndimage.binary_fill_holes(inside)
    ring = scipy.ndimage.maximum_filter(inside, 2 * margin + 3) & ~scipy.ndimage.maximum_filter(inside, 3)
    if not ring.any():
        return 0.0
    difference = np.linalg.norm(colour[wider] - np.median(colour[wider][ring], axis=0), axis=2)
    contrast = float(np.quantile(difference[inside], 0.9))
    is_plain, around = difference[ring] < max(_PLAIN_WITHIN * contrast, 8), image.depth[wider][ring]
    behind = around - (np.median(around[around > 0]) if around.any() else 0)
    is_beyond = (behind > 0.1 + length / 2) | ((around == 0) & ~is_plain)
    if is_beyond.mean() < _BEYOND_THE_EDGE and is_plain[~is_beyond].mean() > _CLEAN:
        is_plain, around, behind = is_plain[~is_beyond], around[~is_beyond], behind[~is_beyond]
    plain = float(is_plain.mean())
    flat = float((np.abs(behind[around > 0]) < 0.1 + length / 2).mean()) if around.any() else 1.0
    proud = float(relief[wider][inside].mean())

    evidence = max(min(contrast / 60, 1.0), min(2 * proud, 1.0) * min(mask.sum() / 80, 1.0))
    is_long = length > 0.06 and length > 2.2 * width
    shape = 1.0 if is_long else 0.55 + 0.4 * min(5 * proud, 1.0)
    return evidence * shape * (plain * flat) ** 4
