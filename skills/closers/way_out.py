"""Where a base can let go of a door that it props, and back through the doorway before the leaf arrives."""

import math
from collections.abc import Generator
from functools import partial

import numpy as np

from skills.closers.hand_off import USUAL_RATE
from skills.closers.prop import Prop
from skills.doors.passage import Passage
from skills.plane import as_pairs
from skills.planning.footprint import footprint_of
from skills.planning.lattice import squeeze
from skills.planning.pose_search import distances_to, search_poses
from skills.robot.geometry import Array

_ACROSS, _ALONG, _FARTHEST = 0.015, 0.08, 1.0  # m between the poses that are tried; m before the doorway
_ASKEW = np.radians((0, 30, -30, 60, -60, 90, -90))  # rad, for a base that can drive so
_BEHIND_THE_DOOR, _LEAF_GAP = 0.35, 0.09  # m
_ACCELERATION_SHARE, _RATE_MARGIN = 0.6, 1.15
_AMPLE_ROOM, _AMPLE_REACH, _AMPLE_LEAD = 0.1, 0.08, 0.25  # m, m, rad
_ROOM_COST, _REACH_COST, _LEAD_COST = 2.0, 1.0, 2.0  # m of route that having none is worth
_JOINED, _JOINING_COST = 0.05, 5.0  # m from the present pose; m for each metre


def plan_way_out(passage: Passage, prop: Prop) -> Generator[None, None, Array | None]:
    """Poses to where the leaf is let go, and last the pose behind the doorway. The arm trails."""
    task, doorway = passage.task, passage.doorway
    footprint, base = footprint_of(task.model), task.state.base
    points = np.vstack((passage.points(prop.angle), passage.handles(prop.angle), task.coverage.unseen()))
    trailing = math.atan2(doorway.opening[1], doorway.opening[0]) - task.model.facing
    length = max(footprint.radius, float(np.hypot(*footprint.tip)))
    depths = np.arange(-length - _BEHIND_THE_DOOR, _FARTHEST, _ALONG)
    places = passage.in_world(
        0.0, np.arange(footprint.inscribed, prop.edge - footprint.inscribed, _ACROSS)[:, None] + 1j * depths
    )
    if not len(places):
        return None
    exits, costs = [], []
    for askew in _ASKEW if footprint.drive == "holonomic" else _ASKEW[:1]:
        poses = np.stack(np.broadcast_arrays(places.real, places.imag, trailing + askew), -1)
        room = np.minimum.accumulate(footprint.room(poses.reshape(-1, 3), points).reshape(places.shape), 1)
        yield
        if not (is_free := room >= 0).any():
            continue
        lead = _leads(passage, prop, poses, depths)[is_free]
        yield
        reach = prop.reach(poses[is_free])
        cost = _ROOM_COST * squeeze(room[is_free], _AMPLE_ROOM) + _LEAD_COST * squeeze(lead, _AMPLE_LEAD)
        is_safe = (lead >= 0) & (reach >= 0)
        exits.append(poses[is_free][is_safe])
        costs.append((cost + _REACH_COST * squeeze(reach, _AMPLE_REACH))[is_safe])
        yield
    if not sum(map(len, exits)):
        return None

    def joining(poses: Array) -> Array:
        distances = distances_to(base, poses)
        return np.where(distances < _JOINED, _JOINING_COST * distances, np.inf)

    # From the doorway backwards, as only a few poses fit there.
    routes = yield from search_poses(
        footprint,
        np.vstack(exits),
        np.concatenate(costs),
        points,
        prop.reach,
        joining,
        partial(distances_to, base),
        cramped=base,
    )
    if (route := next(routes, None)) is None:
        return None
    release = route[0]
    behind = release[:2] + (depths[0] - (release[:2] - doorway.hinge).dot(doorway.opening)) * doorway.opening
    route = np.vstack((base, route[-2::-1] if len(route) > 1 else route, (*behind, release[2])))
    route[:, 2] = np.unwrap(route[:, 2])
    return route


def _leads(passage: Passage, prop: Prop, poses: Array, depths: Array) -> Array:
    """By what angle the robot stays ahead of the leaf, if it sets off from each pose (lanes, depths)."""
    model, doorway = passage.task.model, passage.doorway
    limits, corners = model.description.base, model.outline.dot((1, 1j))
    sides = np.linspace(corners, np.roll(corners, 1), max(1, 16 // len(corners)), endpoint=False)
    body = np.append(sides, 0) * np.exp(1j * poses[0, 0, 2])
    body[-1] = np.hypot(*footprint_of(model).tip) * complex(*doorway.opening)
    distances, bearings = doorway.polar(poses[:, :, None, :2] + as_pairs(body))
    is_swept = (distances < prop.edge + _LEAF_GAP) & (bearings > 0)
    touches_at = np.where(is_swept, bearings + _LEAF_GAP / np.maximum(distances, 0.3), -np.inf).max(axis=2)

    ways, acceleration = depths[:, None] - depths, _ACCELERATION_SHARE * limits.max_acceleration
    speeding_up = ways.clip(0, limits.max_speed**2 / (2 * acceleration))
    times = np.sqrt(2 * speeding_up / acceleration) + (ways - speeding_up) / limits.max_speed
    angles = prop.angle - _RATE_MARGIN * (passage.task.belief.closing_rate or USUAL_RATE) * times
    return np.where(ways >= 0, angles - touches_at[:, None], np.inf).min(axis=2)
