"""What the scan shows behind a handle: the front's normal, and whether a door stands ajar."""

import math
from dataclasses import dataclass

from skills.estimation.surface import face_behind, turn_between
from skills.planning.wall import wall_askew_to, wall_round
from skills.ports import HandleSkill
from skills.skill import Steps, done
from skills.task import Task

_UPRIGHT = 0.3  # of the normal, upward
_MOST_ASKEW, _DEEPEST = math.radians(45), 0.4  # of a carcass to a door that stands ajar; m
_SIGNIFICANT = 3.0  # standard deviations


@dataclass(frozen=True)
class SightFront(HandleSkill):
    """Correct the handle's normal by the surface that the scan shows behind it. It takes no time."""

    def run(self, task: Task) -> Steps:
        yield from ()
        belief, priors, scan = task.belief, task.priors.door, task.state.scan
        if (
            scan is None
            or belief.articulation.start is not None
            or abs(belief.perceived.normal[2]) > _UPRIGHT
        ):
            return done("as_told")
        told = belief.perceived
        wall, depths = wall_round(told, scan.points, priors), (-priors.max_reveal, _DEEPEST)
        likely = None if wall is None else wall.normal
        front = face_behind(told.position, told.normal, scan.points, _MOST_ASKEW, depths, likely)
        error = abs(turn_between(told.normal, front.normal)) if front else 0.0
        is_wrong = (
            front is not None
            and told.position_sd is None  # A camera has seen the leaf itself.
            and front.depth < priors.max_reveal
            and _SIGNIFICANT * front.normal_sd < error < math.radians(priors.max_normal_error_deg)
        )
        belief.see_front(front, wall, is_wrong)
        if not is_wrong:
            return done("as_told")
        return done(
            "normal_corrected", f"The front is {math.degrees(error):.0f} degrees off the told normal."
        )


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
