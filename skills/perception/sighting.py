"""From a pixel or a detection to the pose of a handle: the outline from the image, the plane from depth."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from skills.perception.detector import Detection, Detector
from skills.perception.front import Front, fit_front, range_at
from skills.perception.outline import extent, trace_outline
from skills.robot.camera import RgbdImage
from skills.robot.geometry import Array, across, norm, unit

HAND_HELD_UP: Array = np.array([0.0, -math.cos(0.3), -math.sin(0.3)])
"""Which way is up in the optical frame of a camera that is roughly upright and looks a little down."""

_USUAL_STANDOFF, _STANDOFF_SD = 0.04, 0.015  # m; real grips are 20 to 70 mm from their door
_GRIP_RADIUS = 0.007  # m from a grip's near side to its middle
_ROUND_UP_TO, _LARGEST_KNOB = 1.6, 0.085  # length over width; m
_LONGEST_LEVER, _LONGEST_HANDLE = 0.2, 1.3  # m
_POINTING_SD, _RANGE_SD = 0.01, 0.008  # rad; m at 1 m, growing with the square of the range
_CLICK_ERROR, _UNTRACED_SD = 0.02, 0.02  # m
_SAME_WITHIN = 0.025  # m


@dataclass(frozen=True, eq=False)
class Sighting:
    """A handle in one image. Vectors are in the camera's optical frame."""

    kind: Literal["bar", "recessed", "knob"] | None
    """None where it cannot be told: a lever looks like a short level bar."""
    pixel: tuple[float, float]
    position: Array
    normal: Array
    direction: Array | None
    """Along the grip. None for a knob, and where the handle's outline could not be traced."""
    score: float
    position_sd: float
    """m."""
    length: float | None = None
    """m."""
    relief: float | None = None
    """How far it was seen to stand out of the front (m); None if the depth does not show it."""

    def is_same_as(self, other: "Sighting") -> bool:
        return norm(self.position - other.position) < _SAME_WITHIN

    def is_part_of(self, other: "Sighting") -> bool:
        """It lies on a longer grip, of which a detector has boxed only some."""
        if other.direction is None or other.length is None or other.relief is None:
            return False
        offset, spare = self.position - other.position, other.length - (self.length or 0.0)
        is_in_line = norm(across(offset, other.direction)) < _SAME_WITHIN / 2
        return is_in_line and spare > _SAME_WITHIN and abs(offset.dot(other.direction)) < other.length / 2


def sight_at(
    image: RgbdImage, u: float, v: float, up: Array = HAND_HELD_UP, within: float = _CLICK_ERROR
) -> Sighting | None:
    """The handle at about `within` metres of a pixel. None only if the depth shows no surface there."""
    front = fit_front(image, u, v, up)
    return None if front is None else _measure(image, front, u, v, within, up)


def sight_without_front(image: RgbdImage, u: float, v: float, up: Array) -> Sighting | None:
    """The point at a pixel, taken to face the camera: a first guess where a front is too small to fit."""
    if (depth := range_at(image, u, v)) is None:
        return None
    position = image.intrinsics.rays(u, v) * depth
    deviation = math.hypot(_RANGE_SD * depth**2, 2 * _UNTRACED_SD)
    return Sighting(None, (u, v), position, -unit(across(position, up)), None, 1.0, deviation)


def sight_all(image: RgbdImage, detector: Detector, up: Array | None = None) -> list[Sighting]:
    """Each detection that has a handle's size and sits on an upright front, best first.

    Without `up`, the camera is taken to be held by hand.
    """
    may_lean, up = up is None and detector.RECOGNISES, HAND_HELD_UP if up is None else up
    sightings: list[Sighting] = []
    for box in sorted(detector.detect(image), key=lambda box: -box.score):
        u, v = box.centre
        if not image.intrinsics.contains(u, v) or image.hides(u, v):
            continue
        front = fit_front(image, u, v, up)
        if front is None or not (front.is_upright or may_lean):
            continue
        sighting = _measure(image, front, u, v, box, up)
        is_too_large = max(box.size) / image.intrinsics.fx * sighting.position[2] > _LONGEST_HANDLE
        if not is_too_large and not any(map(sighting.is_same_as, sightings)):
            sightings.append(sighting)
    return sightings


def _measure(
    image: RgbdImage, front: Front, u: float, v: float, area: Detection | float, up: Array
) -> Sighting:
    lens, score = image.intrinsics, area.score if isinstance(area, Detection) else 1.0
    outline = trace_outline(image, front, u, v, area)
    if outline is None:
        position = front.meet(lens.rays(u, v), _USUAL_STANDOFF)
        deviation = math.hypot(_deviation(front, position, None), _UNTRACED_SD)
        return Sighting(None, (u, v), position, front.normal, None, score, deviation)

    relief = outline.relief
    is_recess = relief is not None and relief < 0 and outline.is_framed
    standoff = _USUAL_STANDOFF if relief is None else 0.0 if is_recess else relief - _GRIP_RADIUS
    position, axis, length, width = extent(front.meet(outline.rays, standoff))
    kind: Literal["bar", "recessed", "knob"] | None = None
    if is_recess:
        kind = "recessed"
        if outline.lip is not None:
            lip, axis, length, width = extent(front.meet(outline.lip))
            inward = unit(across(position - lip, axis))
            position = position + inward * ((lip - position).dot(inward) + width / 2)
    elif length < _LARGEST_KNOB and length < _ROUND_UP_TO * width:
        kind = "knob"
    elif length > _LONGEST_LEVER or abs(axis.dot(up)) > norm(across(axis, up)):
        kind = "bar"
    direction = None if kind == "knob" else axis * np.sign(axis[np.abs(axis).argmax()])
    u, v = lens.project(position).tolist()
    deviation = _deviation(front, position, relief)
    return Sighting(kind, (u, v), position, front.normal, direction, score, deviation, length, relief)


def _deviation(front: Front, position: Array, relief: float | None) -> float:
    """From the camera's mounting, its depth, and a standoff that is only assumed."""
    distance = norm(position)
    assumed = _STANDOFF_SD * distance / max(-front.normal.dot(position), 0.01) if relief is None else 0.0
    return math.hypot(_POINTING_SD * distance, _RANGE_SD * distance**2, assumed)
