"""Choosing where the base stands when a self-closing door is let go."""

from collections.abc import Generator
from itertools import islice

import numpy as np

from skills.closers.hand_off import HandOff
from skills.closers.rehearsal import IN_GOOD_TIME, find_arc, rehearse_route
from skills.planning.footprint import footprint_of
from skills.planning.margin import Surroundings
from skills.planning.pose_search import search_poses
from skills.planning.route import plan_route
from skills.pulling.puller import swivel_of
from skills.robot.geometry import Array, norm

_LEAST_REACH, _STRETCH = 0.02, 0.2  # m inside the workspace; m beyond its middle
_SEARCHES = ((0.1, 3), (1.2, 7))  # m of route beyond the best, and how many routes are rehearsed
_ARCS_TRIED = 2


def plan_stance(choices: list[HandOff]) -> Generator[None, None, Array | None]:
    """A route to a stance for the first of some hand-offs that has one. A quick search comes first."""
    passage, task, angle = choices[0].passage, choices[0].passage.task, choices[0].angle
    if not (passage.doorway.pushed or (yield from _has_way_round(choices[0]))):
        return None
    handle, yaw = choices[0].tool_at(np.array(angle), choices[0].waypoints[0])
    workspace, footprint = task.workspace.swivelling(swivel_of(task)), footprint_of(task.model)
    start, points = task.state.base[None], np.vstack((passage.points(angle), task.coverage.unseen()))

    def reach(poses: Array) -> Array:
        return passage.reach(poses, handle, yaw, angle, choices[0].edge, workspace) - _LEAST_REACH

    for hand_off in choices:
        tried: set[bytes] = set()
        best, widest = None, 0.0
        for slack, count in _SEARCHES:
            routes = yield from search_poses(
                footprint,
                start,
                np.zeros(1),
                points,
                reach,
                hand_off.cost,
                hand_off.way_out_of_the_sweep,
                slack,
            )
            for poses in islice((route for route in routes if route[-1].tobytes() not in tried), count):
                tried.add(poses[-1].tobytes())
                if (state := (yield from rehearse_route(hand_off, poses))) is None:
                    continue
                _, done_at = yield from find_arc(hand_off, state, _ARCS_TRIED)
                if done_at > IN_GOOD_TIME:
                    return poses
                best, widest = (poses, done_at) if done_at > widest else (best, widest)
            if not tried:
                break
        if best is not None:
            return best
    return None


def _has_way_round(hand_off: HandOff) -> Generator[None, None, bool]:
    """Whether the circle that fits inside the base could get round the open leaf, within reach of it."""
    passage, doorway, edge = hand_off.passage, hand_off.passage.doorway, hand_off.edge
    leaf = np.array([(doorway.hinge, tip := doorway.point(hand_off.angle, edge))])
    around = Surroundings(footprint_of(passage.task.model).inscribed, leaf, passage.scan.points)
    start, before = passage.task.state.base[:2], doorway.point(0, edge * 2 / 3, edge * 2 / 3)
    reach = max(norm(start - tip), norm(passage.task.workspace.middle)) + _STRETCH

    def room(bases: Array) -> Array:
        return np.minimum(around.room(bases), reach - np.hypot(*(bases - tip).T))

    route = yield from plan_route(start, tip, reach, room, lambda bases: np.hypot(*(bases - before).T))
    return route.miss < edge / 2
