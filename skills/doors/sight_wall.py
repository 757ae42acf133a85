"""Seeing that a door stands ajar, and counting its opening from the wall."""

import math
from dataclasses import dataclass

from skills.belief.belief import Belief
from skills.planning.wall import wall_askew_to
from skills.ports import HandleSkill
from skills.robot.geometry import UP
from skills.skill import Steps, done
from skills.task import Task


@dataclass(frozen=True)
class SightWall(HandleSkill):
    """Look for the wall round the door, and note it if the leaf is askew to it. It takes no time."""

    def run(self, task: Task) -> Steps:
        yield from ()
        if task.state.scan is not None and task.belief.articulation.mechanism is None:
            task.belief.see_wall(wall_askew_to(task.handle, task.state.scan.points, task.priors.door))
        if task.belief.wall is None:
            return done("not_ajar")
        return done(
            "ajar", f"The leaf is {abs(math.degrees(task.belief.wall.leaf_turn)):.0f} degrees off the wall."
        )


def count_from_wall(belief: Belief) -> None:
    """Add how far the door stood ajar to its opening, once the hinge is known to lie in that wall."""
    wall, mechanism, priors = belief.wall, belief.articulation.mechanism, belief.priors
    if wall is None or mechanism is None or mechanism.radius is None or mechanism.radius_sd is None:
        return
    ajar = wall.leaf_turn * float(mechanism.axis.dot(UP))
    tolerance = priors.max_reveal + 2 * mechanism.radius_sd * math.sin(abs(wall.leaf_turn))
    is_room_door = mechanism.radius > priors.min_room_door_radius
    if ajar > 0 and is_room_door and abs(wall.offset(mechanism.origin)) < tolerance:
        belief.articulation.set_initial_angle(ajar)
        belief.square_up()
