"""Seeing that a door stands ajar, and counting its opening from the wall."""

import math
from dataclasses import dataclass, replace

from skills.planning.wall import wall_askew_to
from skills.robot.geometry import UP, yaw_rotation
from skills.skill import Skill, Steps, done
from skills.task import Task

_HINGE_IN_WALL = 0.15  # m, beyond what the hinge's estimate may be off
_NARROWEST_DOOR = 0.5  # m


@dataclass(frozen=True)
class SightWall(Skill):
    """Look for the wall round the door, and note it if the leaf is askew to it. It takes no time."""

    def run(self, task: Task) -> Steps:
        yield from ()
        if task.state.scan is not None and task.progress.mechanism is None:
            task.wall = wall_askew_to(task.handle, task.state.scan.points)
        if task.wall is None:
            return done("not_ajar")
        return done("ajar", f"The leaf is {abs(math.degrees(task.wall.leaf_turn)):.0f} degrees off the wall.")


def count_from_wall(task: Task) -> None:
    """Once the hinge is known to lie in that wall, the opening includes how far the door stood ajar."""
    wall, mechanism = task.wall, task.progress.mechanism
    if wall is None or mechanism is None or mechanism.radius is None or mechanism.radius_sd is None:
        return
    ajar = wall.leaf_turn * float(mechanism.axis.dot(UP))
    doubt = _HINGE_IN_WALL + 2 * mechanism.radius_sd * math.sin(abs(wall.leaf_turn))
    if ajar > 0 and mechanism.radius > _NARROWEST_DOOR and abs(wall.offset(mechanism.origin)) < doubt:
        task.progress.add_head_start(ajar)
        square_up(task)


def square_up(task: Task) -> None:
    """Take the closed leaf to lie in the wall."""
    assert task.wall is not None and task.progress.start is not None
    back, told = yaw_rotation(-task.wall.leaf_turn), task.perceived
    direction = None if told.direction is None else back @ told.direction
    task.perceived = replace(
        told, position=task.progress.start, normal=back @ told.normal, direction=direction
    )
    task.grip_rotation, task.wall = back @ task.grip_rotation, None
