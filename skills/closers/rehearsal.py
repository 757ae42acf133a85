"""Trying a hand-off on the robot's model before the door is let go."""

import math
from collections.abc import Generator

import numpy as np
import scipy

from skills.closers.base_arc import Arc
from skills.closers.hand_off import GIVING_WAY, LANDING, HandOff
from skills.controllers.kinematic_arm import PERIOD, KinematicArm
from skills.planning.workspace import heading_of
from skills.pulling.puller import swivel_of
from skills.robot.geometry import Array, Pose, clamp, wrap, yaw_rotation
from skills.robot.state import RobotState

IN_GOOD_TIME = math.radians(32)  # from shut, where the wall leaves the arm room

_STEPS_A_POSE, _SETTLING, _MOST_WAITS, _SWIVEL_STEP = 2, 3, 4, 0.07  # steps; rad
_HELD, _LAG, _ASTRAY = 0.02, 0.04, 0.13  # m by which the tool misses: holding, landing, and at most
_LATEST, _GRAZING = math.radians(18), 0.02  # from shut; m between the tool's axis and the leaf


def rehearse_route(hand_off: HandOff, poses: Array) -> Generator[None, None, RobotState | None]:
    """The robot at the end of a route, if its arm can keep hold of the handle all the way."""
    task = hand_off.passage.task
    arm = KinematicArm(
        task.model, task.state, lambda: hand_off.passage.obstacles(hand_off.angle, hand_off.edge)
    )
    square, most = hand_off.pose_at(hand_off.angle, hand_off.waypoints[0], task.state.tool), swivel_of(task)
    swivel = wrap(heading_of(task.state.tool) - heading_of(square))
    along = np.arange(_STEPS_A_POSE * (len(poses) - 1) + _SETTLING) / _STEPS_A_POSE
    for pose in np.column_stack([np.interp(along, range(len(poses)), axis) for axis in poses.T]):
        if most:
            in_base = square.in_base(pose)
            best = task.workspace.best_swivel(in_base.position[:2], heading_of(in_base), most)
            swivel += clamp(best - swivel, -_SWIVEL_STEP, _SWIVEL_STEP)
        for _ in range(_MOST_WAITS):
            miss = yield from arm.step(pose, Pose(square.position, yaw_rotation(swivel).dot(square.rotation)))
            if miss < _HELD:
                break
        if miss > _ASTRAY / 2:
            break
    return arm.state if miss < _HELD else None


def find_arc(
    hand_off: HandOff, state: RobotState, tries: int
) -> Generator[None, None, tuple[Arc | None, float]]:
    """The base's arc on which the arm is through its waypoints in good time, or else soonest.

    With it comes the leaf's angle at that moment, which is zero if the arm keeps up on none.
    """
    best, widest = None, 0.0
    for arc in hand_off.arcs_from(state.base)[:tries]:
        yield
        if (angle := (yield from _let_go(hand_off, state, arc))) > widest:
            best, widest = arc, angle
        if widest > IN_GOOD_TIME:
            break
    return best, widest


def _let_go(hand_off: HandOff, state: RobotState, arc: Arc) -> Generator[None, None, float]:
    passage, angle, first = hand_off.passage, hand_off.angle, state.tool
    arm = KinematicArm(passage.task.model, state, lambda: passage.obstacles(angle, hand_off.edge))
    base, table = hand_off.following(arc), hand_off.waypoints_from(first, angle)
    path, last = scipy.interpolate.PchipInterpolator(table[:, 0], table), float(table[-1, 0])
    time, end = (-GIVING_WAY, last) if passage.doorway.pushed else (-hand_off.delay, last + LANDING)
    while base.is_running_up:
        if (yield from arm.step(base.advance(angle, 0.0, PERIOD)[0], first)) > _HELD:
            return 0.0
    while (angle := angle - hand_off.rate * PERIOD) > _LATEST:
        pose = base.advance(angle, -hand_off.rate, PERIOD)[0]
        miss = yield from arm.step(pose, hand_off.pose_at(angle, path(clamp(time, 0, last)), first))
        if miss > (_LAG if time > last + LANDING / 2 else _ASTRAY):
            break
        if table[1, 0] < time < table[-2, 0] and hand_off.tool_room(arm.state.tool, angle) < _GRAZING:
            break
        if (time := time + PERIOD * hand_off.pace(miss)) >= end and miss < _LAG:
            return angle * (not passage.doorway.pushed or hand_off.is_out_of_the_sweep(arm.state, angle))
    return 0.0
