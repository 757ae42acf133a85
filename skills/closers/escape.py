"""Taking the tool off a propped leaf, as the base sets off through the doorway."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from itertools import product

import numpy as np

from skills.controllers.kinematic_arm import PERIOD, KinematicArm
from skills.controllers.route_following import RouteFollowing
from skills.doors.passage import Passage
from skills.motion import smooth
from skills.planning.footprint import footprint_of
from skills.planning.workspace import heading_of
from skills.robot.geometry import Array, Pose, norm, wrap, yaw_rotation

_SPEED, _TURN_RATE, _QUICKEST = 0.45, 1.3, 0.7  # m/s and rad/s on average, s
_LONGER, _ASIDE = (0.0, 0.15, 0.3), (0.0, 0.12, -0.12)  # m than the stowed arm; m away from the leaf
_AMPLE_ROOM, _REHEARSED_FOR, _CHECKED_EVERY = 0.04, 2.7, 3  # m, s, steps


@dataclass(frozen=True, eq=False)
class Escape:
    """The tool's way in the base's frame, to where it trails in the middle of the doorway."""

    start: Pose
    shift: Array
    turn: float

    def starting_at(self, point: Pose) -> "Escape":
        """From the springs' equilibrium, as a step from there would jolt the leaf."""
        turned = wrap(heading_of(point) - heading_of(self.start))
        return Escape(point, self.shift + self.start.position - point.position, self.turn - turned)

    def at(self, time: float) -> Pose:
        duration = max(norm(self.shift) / _SPEED, abs(self.turn) / _TURN_RATE, _QUICKEST)
        share = smooth(min(time / duration, 1))
        return Pose(
            self.start.position + share * self.shift, yaw_rotation(share * self.turn).dot(self.start.rotation)
        )


def plan_escape(passage: Passage, line: Array, edge: float, rate: float) -> Generator[None, None, Escape]:
    """The first that keeps the arm well clear of leaf and frame, or else the one that keeps it clearest."""
    task, doorway = passage.task, passage.doorway
    base, length = task.state.base, float(np.hypot(*footprint_of(task.model).tip))
    start = task.state.tool.in_base(base)
    trailing = math.atan2(doorway.opening[1], doorway.opening[0]) - base[2]
    tried = []
    for longer, aside in product(_LONGER, _ASIDE):
        place = base[:2] + (length + longer) * doorway.opening + aside * doorway.along
        end = Pose(np.append(place, 0), np.eye(3))
        shift = np.append((end.in_base(base).position - start.position)[:2], 0)
        escape = Escape(start, shift, wrap(trailing) - wrap(heading_of(start)))
        tried.append(((yield from _room_of(passage, escape, line, edge, rate)), escape))
        if tried[-1][0] > _AMPLE_ROOM:
            break
    return max(tried, key=lambda each: each[0])[1]


def _room_of(
    passage: Passage, escape: Escape, line: Array, edge: float, rate: float
) -> Generator[None, None, float]:
    """The least that the arm has outside the base's outline, once the tool has left the leaf (m)."""
    task, model = passage.task, passage.task.model
    base, angle = task.state.base, task.belief.articulation.angle
    arm = KinematicArm(model, task.state, lambda: passage.obstacles(angle, edge))
    route, least = RouteFollowing(model.description.base, line), math.inf
    for step, time in enumerate(np.arange(PERIOD, _REHEARSED_FOR, PERIOD)):
        base = base + yaw_rotation(base[2]).dot(route.update(base, PERIOD)) * PERIOD
        angle -= rate * PERIOD
        yield from arm.step(base, escape.at(time).in_world(base))
        if step % _CHECKED_EVERY:
            continue
        places, radii = passage.outer_links(arm.state, with_tool=bool(time > _QUICKEST))
        gaps = np.minimum(passage.to_the_leaf(places, angle, edge), passage.to_the_jambs(places, edge))
        least = (gaps - radii).min(initial=least)
        yield
    return least
