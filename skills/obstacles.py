"""What the whole-body controller is to keep the robot off, from what the task knows."""

from dataclasses import replace

import numpy as np

from skills.belief.outline import solid_of
from skills.controllers.dampers import Obstacles
from skills.planning.doorway import Doorway
from skills.robot.geometry import Array
from skills.task import Task

_LIKELY_OVERHANG = 0.8  # of the most
_FRAME_DEPTH, _ARM_RANGE = 0.25, 1.2  # m to either side of the closed leaf, and from the tool


def obstacles_of(task: Task) -> Obstacles:
    """For the arm, upright surfaces, depth points and what was left open; for the base, the unseen floor."""
    points = np.concatenate((task.vision.obstacles, *map(solid_of, task.other_open())))
    return Obstacles(_leaf_and_frame(task), points, task.coverage.unseen())


def obstacles_on_the_way(task: Task) -> Obstacles:
    """While the base drives, the tool too keeps off all that the robot has left open."""
    obstacles, belief = obstacles_of(task), task.belief
    is_open = belief.is_remembered and belief.is_ajar
    if belief.grip.held or not (is_open or task.other_open()):
        return obstacles
    points = np.vstack((obstacles.points, solid_of(belief))) if is_open else obstacles.points
    return replace(obstacles, points=points, count_for_tool=True)


def _leaf_and_frame(task: Task) -> Array:
    """The leaf whose handle is held, and the frame that the arm reaches through to push it."""
    belief = task.belief
    if not (belief.grip.held or belief.is_ajar):
        return np.empty((0, 2, 2))
    if (doorway := belief.doorway) is None:
        return as_posts(_wall_pushed_through(task))
    angle, (along, ahead) = belief.articulation.angle, doorway.handle
    face = ahead + (1 if doorway.pushed else -1) * task.priors.door.handle_standoff
    walls = np.array(
        [
            (
                doorway.point(angle, 0, face),
                doorway.point(angle, along + _LIKELY_OVERHANG * doorway.overhang, face),
            )
        ]
    )[: int(belief.grip.held)]
    if doorway.pushed and task.state.scan is not None:
        walls = np.vstack(
            (walls, frame_posts(doorway, angle, task.state.scan.points, task.state.tool.position))
        )
    return walls


def _wall_pushed_through(task: Task) -> Array:
    """Until the hinge is known: what is scanned near the tool, if the door has given to a push."""
    belief, scan = task.belief, task.state.scan
    way, start = belief.articulation.direction, belief.articulation.start
    if scan is None or way is None or start is None or way.dot(belief.perceived.normal) > -0.5:
        return np.empty((0, 2))
    offsets = scan.points - start[:2]
    is_near = (np.abs(offsets.dot(way[:2])) < _FRAME_DEPTH) & (np.hypot(*offsets.T) < _ARM_RANGE)
    return scan.points[is_near & belief.hangs_in_a_wall]


def on_the_floor(task: Task) -> Array:
    """Points (n, 2) that a plan for the base must keep it off: scanned, left open or never seen."""
    scanned = np.empty((0, 2)) if task.state.scan is None else task.state.scan.points
    return np.vstack((scanned, task.left_open(), task.coverage.unseen()))


def as_posts(points: Array) -> Array:
    """Scanned points as walls of no length, for things that are known to be tall."""
    return np.repeat(points[:, None], 2, axis=1)


def frame_posts(doorway: Doorway, angle: float, points: Array, tool: Array) -> Array:
    near = (np.abs(doorway.depth(points)) < _FRAME_DEPTH) & (np.hypot(*(points - tool[:2]).T) < _ARM_RANGE)
    return as_posts(doorway.without_leaf(points[near], angle))
