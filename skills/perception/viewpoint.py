"""Where base and lift must be for one of the cameras to see a point from the front."""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
import scipy

from skills.perception.silhouette import silhouette
from skills.robot.camera import Intrinsics, camera_in_link, links_in_base
from skills.robot.geometry import Array, Pose, norm, unit, wrap, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_LIFT_STEP = 0.08  # m
_OVERLAP = 0.25  # fraction of one view that the next shares
_PEEK = 1 / 3  # of a view
_TURN_STEP = math.radians(5)
_TOO_NEAR, _GOOD_RANGE, _TOO_FAR = 0.9, 1.2, 1.6  # m from the base's centre to what the scanner shows ahead
_THUMBNAIL = 80  # pixels across
_DISTANCES = (1.0, 0.8, 1.25, 1.6, 2.0)  # times the wanted one
_BEARINGS = np.radians((0, 20, -20, 40, -40))  # from the front's normal
_TURNS = np.radians((0, 12, -12, 22, -22))  # of the camera, away from the point
_CLEAR_VIEW = 0.2  # m round the point that should be in the image and not behind the robot
_LEAST_VIEW = 0.03  # m
_BASE_ROOM, _TOOL_ROOM = 0.08, 0.15  # m
# Each in radians of slant: per unit of log range, per metre of view that is hidden, per radian, per metre.
_RANGE_COST, _HIDDEN_COST, _TURN_COST, _TRAVEL_COST = 0.8, 3.0, 0.4, 0.1


@dataclass(frozen=True, eq=False)
class Viewpoint:
    camera: str
    base: Array
    lift: float


@dataclass(frozen=True, eq=False)
class _Outlook:
    """What one camera can see at one height of the lift, with the arm stowed."""

    camera: str
    lift: float
    pose: Pose
    """In the base's frame."""
    lens: Intrinsics
    clearance: Array
    """For each pixel, the angle to the robot's silhouette or to the image's border (rad)."""
    min_range: float


def plan_viewpoint(
    model: RobotModel, state: RobotState, point: Array, normal: Array, distance: float
) -> Viewpoint | None:
    """The place with room from which a point is seen most squarely, at about a distance (m)."""
    facing, limits = math.atan2(-normal[1], -normal[0]), model.description.base
    scan = np.empty((0, 2)) if state.scan is None else state.scan.points
    tip, scored = _tool_tip(model), []
    for outlook in _outlooks(model):
        bases = state.base[None] if limits.drive == "fixed" else _bases(outlook, point, facing, distance)
        costs = _costs(outlook, bases, point, normal, distance)
        costs += _TRAVEL_COST * (np.linalg.norm(bases[:, :2] - state.base[:2], axis=1))
        if outlook.lift != state.lift:  # as far as the base could drive meanwhile
            costs += _TRAVEL_COST * abs(outlook.lift - state.lift) * limits.max_speed / model.max_lift_speed
        scored += [
            (costs[i], Viewpoint(outlook.camera, bases[i], outlook.lift))
            for i in np.flatnonzero(costs < np.inf)
        ]
    for _, viewpoint in sorted(scored, key=lambda pair: pair[0]):
        position = viewpoint.base[:2]
        ends = np.array((position, position + yaw_rotation(viewpoint.base[2])[:2, :2] @ tip))
        to_front = (ends - point[:2]) @ unit(normal[:2])
        to_scan = np.linalg.norm(scan - ends[:, None], axis=2).min(axis=1, initial=np.inf)
        has_room = np.minimum(to_front, to_scan) > (limits.footprint + _BASE_ROOM, _TOOL_ROOM)
        if limits.drive == "fixed" or has_room.all():
            return viewpoint
    return None


def search_stops(model: RobotModel, state: RobotState) -> list[tuple[Array, float]]:
    """Base poses and lifts to look round from, those that show more of what is ahead first.

    The arm is lowered out of the way, the base turns to both sides, steps in or back, and turns all round.
    The first turn to each side is short, to show what the arm hid. No turn goes where the arm has no room.
    """
    base, lift, description = state.base, state.lift, model.description
    lowered, raised = ([(base, end)] if abs(end - lift) > _LIFT_STEP else [] for end in model.lift_range)
    if description.base.drive == "fixed":
        return lowered + raised
    view = _widest_view(model)
    count = math.ceil(math.tau / (view * (1 - _OVERLAP)))
    turns = math.tau * np.arange(1, count) / count
    leftmost, rightmost = (_free_turn(model, state, side) for side in (1, -1))

    def turned(*angles: float) -> list[tuple[Array, float]]:
        """By angles to the left, which the base may reach either way round."""
        free = [angle for angle in angles if angle <= leftmost or math.tau - angle <= rightmost]
        return [(base + np.array((0, 0, angle)), lift) for angle in free]

    if not (leftmost or rightmost):  # The arm may be over a worktop, or under a cupboard.
        lowered = raised = []
    ahead, stepped = np.array((math.cos(base[2]), math.sin(base[2]))), []
    if state.scan is not None:
        offsets = state.scan.points - base[:2]
        distances = np.linalg.norm(offsets, axis=1)
        nearest = distances[offsets @ ahead > distances * math.cos(view / 2)].min(initial=math.inf)
        if nearest < _TOO_NEAR or _TOO_FAR < nearest < math.inf:
            stepped = [(base + np.array([*(nearest - _GOOD_RANGE) * ahead, 0]), lift)]
    ahead_first = turned(_PEEK * view, turns[0], math.tau - _PEEK * view, turns[-1])
    back = raised or [(base, lift)] * len(stepped)
    return [*lowered, *ahead_first, *stepped, *back, *turned(*turns[1:-1])]


def _tool_tip(model: RobotModel) -> Array:
    """Of the stowed arm, seen from above, in the base's frame."""
    tool = links_in_base(model, model.stowed, 0.0)[model.tool.frame]
    return (tool.position + model.tool.tip * tool.rotation[:, 0])[:2]


def _free_turn(model: RobotModel, state: RobotState, side: int) -> float:
    """How far the base can turn, 1 being to the left, before the arm nears what the scan shows (rad)."""
    if state.scan is None:
        return math.tau
    tip, angles = complex(*_tool_tip(model)), np.arange(0, math.tau, _TURN_STEP)
    # In these coordinates the arm runs from 0 along the real axis.
    heading = state.base[2] + side * angles + cmath.phase(tip)
    points = np.outer(np.exp(-1j * heading), (state.scan.points - state.base[:2]) @ (1, 1j))
    is_blocked = (np.abs(points - points.real.clip(0, abs(tip))) < _TOOL_ROOM).any(axis=1)
    return float(angles[max(is_blocked.argmax() - 1, 0)]) if is_blocked.any() else math.tau


def _widest_view(model: RobotModel) -> float:
    """From left to right (rad), which is an image's height if the camera lies on its side."""
    links, views = links_in_base(model, model.stowed, 0.0), []
    for camera in model.description.cameras.values():
        right, down, _ = np.abs((links[camera.link] @ camera_in_link(camera)).rotation[2])
        lens = Intrinsics.of(camera)
        views.append(2 * math.atan((lens.height if right > down else lens.width) / 2 / lens.fx))
    return max(views)


def _bases(outlook: _Outlook, point: Array, facing: float, distance: float) -> Array:
    scale, bearing, turn = np.array(list(product(_DISTANCES, _BEARINGS, _TURNS))).T
    x, y, _ = outlook.pose.rotation[:, 2]
    heading = wrap(facing - math.atan2(y, x)) + bearing + turn
    # Points of the floor are complex numbers here.
    eye = complex(*point[:2]) - scale * distance * np.exp(1j * (facing + bearing))
    base = eye - complex(*outlook.pose.position[:2]) * np.exp(1j * heading)
    return np.column_stack((base.real, base.imag, heading))


def _costs(outlook: _Outlook, bases: Array, point: Array, normal: Array, distance: float) -> Array:
    turn_back = np.exp(-1j * bases[:, 2])
    ahead, out = (complex(*point[:2]) - bases[:, :2] @ (1, 1j)) * turn_back, complex(*normal[:2]) * turn_back
    offsets = np.column_stack((ahead.real, ahead.imag, np.full(len(bases), point[2]))) - outlook.pose.position
    normals = np.column_stack((out.real, out.imag, np.full(len(bases), normal[2]))) / norm(normal)
    seen, ranges, lens = offsets @ outlook.pose.rotation, np.linalg.norm(offsets, axis=1), outlook.lens
    u, v = lens.project(seen).clip(0, (lens.width - 1, lens.height - 1)).round().astype(int).T
    view = outlook.clearance[v, u] * ranges
    costs = (
        np.arccos(np.clip(-(offsets * normals).sum(axis=1) / ranges, -1, 1))
        + _RANGE_COST * np.abs(np.log(ranges / distance))
        + _HIDDEN_COST * np.maximum(_CLEAR_VIEW * min(distance, 1) - view, 0)
        + _TURN_COST * np.abs(np.arctan2(seen[:, 0], seen[:, 2]))
    )
    return np.where((view > _LEAST_VIEW) & (seen[:, 2] > outlook.min_range + 0.15), costs, np.inf)


@lru_cache(maxsize=2)
def _outlooks(model: RobotModel) -> list[_Outlook]:
    outlooks, (lowest, highest) = [], model.lift_range
    for lift in np.linspace(lowest, highest, 1 + math.ceil((highest - lowest) / _LIFT_STEP)).tolist():
        links = links_in_base(model, model.stowed, lift)
        for name, camera in model.description.cameras.items():
            size = {"width": _THUMBNAIL, "height": round(_THUMBNAIL * camera.height / camera.width)}
            lens, pose = (
                Intrinsics.of(camera.model_copy(update=size)),
                links[camera.link] @ camera_in_link(camera),
            )
            is_free = np.pad(~silhouette(model, links, pose, lens)[1:-1, 1:-1], 1)
            clearance = scipy.ndimage.distance_transform_edt(is_free) / lens.fx
            outlooks.append(_Outlook(name, lift, pose, lens, clearance, camera.min_range))
    return outlooks
