"""Guessing a model's unit and up axis from its doors and drawers, and standing it where a robot can work."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sim_backend.models.assembly import Assembly
from sim_backend.models.handles import ALIGNED
from sim_backend.models.operation import Operation
from sim_backend.models.start import find_start
from sim_backend.models.survey import Operable, Survey
from sim_backend.spec import Triple
from skills.files.shapes import extent
from skills.files.urdf_document import rotation_from_rpy
from skills.robot.geometry import UP, Array, across, unit

UpAxis = Literal["y", "z"]
UPRIGHT_RPY_DEG: dict[UpAxis, Triple] = {"z": (0.0, 0.0, 0.0), "y": (90.0, 0.0, 0.0)}

PLAUSIBLE_LEAF = (0.08, 3.2)  # m, its longest side
WIDEST_HANDLE = 0.075  # m
TYPICAL_LEAF, TYPICAL_HANDLE = 0.7, 0.018  # m
INCH = 0.0254
SCALE_PENALTIES = {1000: 0, 100: 0, 10: 0, 0.5: 0, 0.25: 0, 0.1: 0, INCH: 1.5, 0.01: 0, 0.001: 0}
"""The scales that are tried. Inches are rare, and easily mistaken for centimetres."""

REACHABLE_HEIGHTS = (0.4, 1.5)  # m
HEIGHT_MARGIN = 0.05  # m
LOWEST_IN_A_ROOM = 0.15  # m: a room that is raised any more than it must be floats over the scanner
TABLE_TOP_MODEL = 1.0  # m: anything lower is raised as if it stood on a table
TABLE_TOP_HANDLE = 0.8  # m
FLOOR_TOLERANCE = 0.02  # m


@dataclass(frozen=True)
class Placement:
    position: Triple
    rpy_deg: Triple
    handle_height: float
    start_distance: float
    start_offset: float


def guess_scale(survey: Survey) -> float:
    """1 unless the leaves or handles of an unscaled model are of a size that nobody builds."""
    if not survey.operable:
        return 1.0
    leaf = float(
        np.median([extent(each.operation.leaf.triangles).max() for each in survey.operable.values()])
    )
    handle = float(np.median([each.found.width for each in survey.operable.values()]))
    if PLAUSIBLE_LEAF[0] <= leaf <= PLAUSIBLE_LEAF[1] and handle <= WIDEST_HANDLE:
        return 1.0

    def oddness(scale: float) -> float:
        # Handles vary less in size than doors do.
        misfit = abs(math.log(scale * leaf / TYPICAL_LEAF)) + 2 * abs(
            math.log(scale * handle / TYPICAL_HANDLE)
        )
        return misfit + SCALE_PENALTIES[scale]

    return float(min(SCALE_PENALTIES, key=oddness))


def guess_up_axis(survey: Survey) -> UpAxis:
    """z, as URDF has it, unless the evidence for y outweighs that."""
    if not survey.operable:
        return "z"
    triangles, joints = survey.assembly.root.family_triangles(), survey.operable.values()
    for_y, for_z = (_uprightness(triangles, joints, up) for up in np.eye(3)[1:])
    return "y" if for_y > for_z + 1.25 else "z"


def _uprightness(triangles: Array, joints: Collection[Operable], up: Array) -> float:
    """Points for standing on the origin's plane and for upright hinges; against lids and rising drawers."""
    heights = triangles @ up
    points = 1.5 if abs(heights.min()) < 0.03 * np.ptp(heights) else 0.0
    for each in joints:
        joint, handle = each.operation.joint, each.operation.handle
        facing = up.dot(handle.normal)
        cues = [
            (1.0 if joint.revolute else -2.0, abs(up.dot(joint.axis)) > ALIGNED),
            (-1.0, facing > ALIGNED),
            (-4.0, facing < -ALIGNED),
            (-0.75, not joint.revolute and _is_upright_drawer_bar(each, up)),
        ]
        points += sum(weight for weight, present in cues if present) / len(joints)
    return points


def _is_upright_drawer_bar(each: Operable, up: Array) -> bool:
    handle = each.operation.handle
    pulled = abs(each.operation.joint.axis.dot(handle.normal)) > ALIGNED
    return bool(pulled and handle.direction and abs(up.dot(handle.direction)) > ALIGNED)


def place(assembly: Assembly, operation: Operation, up: UpAxis) -> Placement:
    """Upright and out of the floor, then raised or lowered until the chosen handle is within reach."""
    rotation = rotation_from_rpy(np.radians(UPRIGHT_RPY_DEG[up]))
    triangles = assembly.root.family_triangles() @ rotation.T
    handle, normal = rotation @ operation.handle.position, rotation @ operation.handle.normal
    lowest = float(triangles[..., 2].min())
    lift = -lowest if lowest < -FLOOR_TOLERANCE else 0.0

    low, high = REACHABLE_HEIGHTS
    if handle[2] + lift < low:
        small = extent(triangles)[2] < TABLE_TOP_MODEL
        lift = TABLE_TOP_HANDLE - handle[2] if small else max(lift, LOWEST_IN_A_ROOM - handle[2])
    elif handle[2] + lift > high:
        on_floor = low - FLOOR_TOLERANCE <= handle[2] - lowest <= high
        lift = -lowest if on_floor else high - HEIGHT_MARGIN - handle[2]
    lift = round(float(lift), 3)
    distance, offset = find_start(triangles + lift * UP, handle, unit(across(normal, UP)))
    return Placement((0.0, 0.0, lift), UPRIGHT_RPY_DEG[up], float(handle[2] + lift), distance, offset)
