"""Taking the base out of the way of a self-closing door, with the handle still held."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from skills.closers.gauge import brake, gauge, refusal_of
from skills.closers.hand_off import HandOff, hand_offs
from skills.closers.leaf_tracker import LeafTracker
from skills.closers.rehearsal import IN_GOOD_TIME, find_arc, rehearse_route
from skills.controllers.route_following import RouteFollowing
from skills.doors.passage import NO_ROOM, OFF_THE_STOP, Passage
from skills.motion import during, waiting_for
from skills.planning.footprint import footprint_of
from skills.planning.margin import Surroundings
from skills.planning.pose_search import search_poses
from skills.planning.route import plan_route
from skills.ports import HandleSkill
from skills.pulling.puller import Puller, swivel_of
from skills.robot.command import Capability, Command
from skills.robot.geometry import Array, norm
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SPEED, _AT_REST = 0.25, 0.02  # m/s
_HELD_BACK = 0.3  # of the base's speed, while the arm cannot follow
_LEAST_REACH, _OVERTAKING = 0.02, 1.2  # m; s after which the leaf's speed counts
_SEARCHES = ((0.1, 3), (1.2, 7))  # m of route beyond the best, and how many routes are rehearsed
_ARCS_TRIED, _STRETCH = 2, 0.2  # m beyond the middle of the workspace

_UNSEEN = Verdict(Outcome.FAILED, "leaf_unseen", "The scanner does not see the leaf, to catch it.")
_TOO_FEW_JOINTS = Verdict(
    Outcome.UNREACHABLE, "no_room", "The arm has too few joints to get clear of a door that is closing."
)


@dataclass(frozen=True)
class StepRound(HandleSkill):
    """Hold the door open by its handle, and drive out of its sweep to where the arm has room to let go.

    A pulled door is first given way to, which measures its closer.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    timeout: Positive = parameter(
        12.0, "For a round base that moves every way; any other gets three times as long (s)."
    )

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        if task.model.has_short_arm:
            return _TOO_FEW_JOINTS
        articulation, puller = task.belief.articulation, Puller(task)
        articulation.freeze()  # The track says no more from here on, and slipping wheels would bend it.
        # A pushed leaf would come at the base, so it is measured only from outside its sweep.
        if not passage.doorway.pushed and (refusal := (yield from _measure(passage, puller))):
            return refusal
        puller.leave_the_base_alone()
        angle = articulation.widest_angle - OFF_THE_STOP
        place = articulation.distance_at(angle)
        planning = _plan(hand_offs(passage, angle))
        if (poses := (yield from waiting_for(planning, lambda: puller.hold_at(place)))) is None:
            return NO_ROOM

        moves_freely, limits = footprint_of(task.model).moves_freely, task.model.description.base
        route = (
            RouteFollowing(limits, poses, math.inf if moves_freely else _SPEED) if len(poses) > 1 else None
        )
        for _ in during(task, self.timeout * (1 if moves_freely else 3)):
            if route is not None and not route.has_arrived:
                pace = _HELD_BACK if puller.is_held_back else 1.0
                yield puller.hold_at(place, pace * route.update(task.state.base, CONTROL_PERIOD))
            elif norm(task.state.base_velocity) > _AT_REST or (
                puller.speed > _AT_REST and not puller.is_held_back
            ):
                yield puller.hold_at(place)
            else:
                return done("out_of_the_sweep")
        return NO_ROOM


def _measure(passage: Passage, puller: Puller) -> Generator[Command, None, Verdict | None]:
    task = passage.task
    if not LeafTracker(
        passage.doorway, passage.scan, task.state.time, task.belief.articulation.angle
    ).sees_leaf:
        return _UNSEEN
    closer = yield from gauge(task, puller, lambda speed: puller.update(-speed))
    yield from brake(puller, lambda speed: puller.update(-speed))
    if closer is None:
        return None
    task.belief.note_self_closing(closer.speed_after(_OVERTAKING) / norm(passage.doorway.handle))
    return refusal_of(closer)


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


def _plan(choices: list[HandOff]) -> Generator[None, None, Array | None]:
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
