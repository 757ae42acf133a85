"""Finds a posture for doorways: the arm within the base's width, and as short as it can be."""

from typing import TYPE_CHECKING

import numpy as np

from skills.robot.geometry import Array

if TYPE_CHECKING:
    from skills.robot.model import RobotModel

_TRIES, _WIDEST_STEP, _FINEST_STEP = 1500, 0.5, 0.05  # rad
_INSIDE, _LINTEL = 0.04, 1.85  # m within the base's width; m above the floor
_WIDTH_COST, _TRAVEL_COST = 4.0, 0.04  # m of length that a metre of width is worth, and a radian
_JOINT_RESERVE, _CHECKS = 0.1, 8  # rad; postures on the way


def find_tucked_posture(model: "RobotModel") -> Array:
    """By hill climbing from the stowed posture, from which a straight, free move leads to it."""
    body, start, (lowest, highest) = model.collisions, model.stowed, model.lift_range
    radii, (back, right), (front, left) = (
        body.sphere_radii,
        model.outline.min(axis=0),
        model.outline.max(axis=0),
    )
    least_room = body.room(start, lowest)

    def cost(posture: Array) -> float:
        x, y, z = body.spheres(posture, highest).T
        wide = np.maximum(np.maximum(y - left, right - y) + radii + _INSIDE, 0)
        long = np.maximum(np.maximum(x - front, back - x) + radii, 0)
        tall = max((z + radii).max() - _LINTEL, 0)
        travel = np.abs((posture - start) / model.joint_scale).sum()
        return _WIDTH_COST * (wide.max() + wide.mean() + tall) + long.max() + _TRAVEL_COST * travel

    def is_free(posture: Array) -> bool:
        way = np.linspace(posture, start, _CHECKS, endpoint=False)
        return all(body.room(step, lowest) >= least_room for step in way)

    reserve, random = _JOINT_RESERVE * model.joint_scale, np.random.default_rng(0)
    lower, upper = np.minimum(model.lower + reserve, start), np.maximum(model.upper - reserve, start)
    best, least = start, cost(start)
    for size in np.geomspace(_WIDEST_STEP, _FINEST_STEP, _TRIES):
        step = size * model.joint_scale * random.normal(size=len(start)) * (random.random(len(start)) < 0.5)
        trial = np.clip(best + step, lower, upper)
        if (trial_cost := cost(trial)) < least and is_free(trial):
            best, least = trial, trial_cost
    return best
