"""Finds a ready posture: the tool level and pointing forward, with the most room to follow a handle."""

import math
from collections.abc import Callable, Iterator
from copy import copy
from itertools import product

import numpy as np
import pinocchio as pin

from skills.robot.geometry import Array, Pose, capped, norm
from skills.robot.kinematics import Kinematics

# Where to try the tool, from the shoulder, in shares of the arm's length.
_AHEAD, _ABOVE = (0.5, 0.6, 0.7, 0.8), (-0.1, 0.1, 0.3)
_SEEDS, _SEARCH_STEPS, _LONGEST_STEP = 16, 30, 0.6  # for each place; rad
_SAME_POSTURE = 0.5  # rad
_BODY_CLEARANCE, _FLOOR_CLEARANCE = 0.15, 0.1  # m
# The moves that a posture is tried on: forward, left and up in shares of the length, and yaw in rad.
_MOVES = np.array(
    [
        *((sign * 0.25, 0, up, 0) for sign in (1, -1) for up in (-0.15, 0, 0.15)),
        *((0, sign * 0.35, 0, 0) for sign in (1, -1)),
        *((0, 0, sign * 0.3, 0) for sign in (1, -1)),
        *((-0.1, side * 0.15, 0, sign * 1.0) for side in (1, -1) for sign in (1, -1)),
    ]
)
_STRIDES = 5  # in which a move is made
_USUAL_HANDLE_HEIGHT, _STRIDES_PER_METRE = 0.9, 40.0  # m, and what it costs to be far from it
_ELBOW_COST = 80.0  # strides for each metre that a joint is beside the line from shoulder to tool


def find_ready_posture(
    arm: Kinematics, footprint: float, middle_of_lift: float, is_clear: Callable[[Array], bool]
) -> Array | None:
    """None if the arm cannot hold the tool so, clear of all else. The same arm gives the same answer."""
    points = np.vstack((arm.joint_origins(arm.ready), arm.tool_pose(arm.ready).position))
    shoulder = points[min(1, len(points) - 2)] * (0, 0, 1) + points[0] * (1, 1, 0)
    length = float(np.linalg.norm(np.diff(points[1:], axis=0), axis=1).sum())
    random, candidates = np.random.default_rng(0), list[Array]()
    for ahead, above in product(_AHEAD, _ABOVE):
        place = shoulder + length * np.array([ahead, 0, above])
        if norm(place[:2]) > footprint + _BODY_CLEARANCE:
            candidates += filter(is_clear, _postures_at(arm, Pose(place, np.eye(3)), random))

    def merit(posture: Array) -> float:
        """How many strides of the moves succeed. Among equals, room at the nearest joint limit decides."""
        strides = sum(1 for _ in _strides(_drawn_to(arm, posture), length, footprint, is_clear))
        room = min(1.0, (posture - arm.lower).min(), (arm.upper - posture).min())
        height = arm.tool_pose(posture, middle_of_lift).position[2]
        # An elbow that sticks out sideways meets the frame of a door that is pushed.
        aside = np.abs(arm.joint_origins(posture)[:, 1] - shoulder[1]).max()
        return strides + room - _STRIDES_PER_METRE * abs(height - _USUAL_HANDLE_HEIGHT) - _ELBOW_COST * aside

    return max(candidates, key=merit, default=None)


def _postures_at(arm: Kinematics, target: Pose, random: np.random.Generator) -> list[Array]:
    middle, span = (arm.lower + arm.upper) / 2, np.minimum(arm.upper - arm.lower, math.tau)
    found: list[Array] = []
    for seed in range(_SEEDS):
        posture = middle + span * random.uniform(-0.4, 0.4, len(middle))
        # Drawn to its own seed, each search ends with the elbow somewhere else.
        trial = _drawn_to(arm, (middle + posture) / 2 if seed % 2 else posture)
        for _ in range(_SEARCH_STEPS):
            posture = posture + capped(trial.step_towards(posture, target)[0] - posture, _LONGEST_STEP)
        posture = middle + (posture - middle + math.pi) % math.tau - math.pi  # unwinds an endless joint
        settled = _drawn_to(arm, posture).solve(target, posture, tolerance=1e-3)
        if settled is None or arm.joint_origins(settled)[1:, 2].min(initial=1) < _FLOOR_CLEARANCE:
            continue
        if all(norm(settled - other) > _SAME_POSTURE for other in found):
            found.append(settled)
    return found


def _strides(
    arm: Kinematics, length: float, footprint: float, is_clear: Callable[[Array], bool]
) -> Iterator[None]:
    """One for each stride that the arm follows, with the tool set for a level bar and for an upright one."""
    start = arm.tool_pose(arm.ready)
    for roll in (0, -math.pi / 2) if arm.can_roll else (0,):
        rolled = start.rotation @ pin.exp3(np.array([roll, 0.0, 0.0]))
        first = arm.solve(Pose(start.position, rolled), arm.ready)
        for move in _MOVES:
            position = first
            for share in np.arange(1, _STRIDES + 1) / _STRIDES:
                point = start.position + share * length * move[:3]
                if position is None or norm(point[:2]) < footprint:
                    break
                turned = pin.exp3(np.array([0, 0, share * move[3]])) @ rolled
                position = arm.solve(Pose(point, turned), position, tolerance=0.005)
                if position is None or not is_clear(position):
                    break
                yield


def _drawn_to(arm: Kinematics, posture: Array) -> Kinematics:
    trial = copy(arm)
    trial.ready = posture
    return trial
