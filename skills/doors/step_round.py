"""Taking the base out of the way of a self-closing door, with the handle still held."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from skills.controllers.route_following import RouteFollowing
from skills.doors.leaf_tracker import LeafTracker
from skills.doors.passage import NO_ROOM, Passage, heading_for
from skills.motion import during, waiting_for
from skills.planning.footprint import footprint_of
from skills.planning.pose_route import Destination, plan_pose_route
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.pulling.puller import Puller, swivel_of
from skills.robot.command import Capability
from skills.robot.geometry import Array
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_OFF_THE_LEAF = 0.2  # m, on the handle's side; any less, and the forearm would meet the leaf's edge
_LARGEST_MISS, _ARRIVED = 0.17, 0.06  # m
_LEAST_ORBIT = math.radians(22)
_SPEED, _FARTHEST_OFF, _LEAST_REACH = 0.25, 0.6, 0.04  # m/s on a route of poses; m from the leaf; m
_GAPS = 0.15, 0.0  # m between the base and the sweep of the leaf
_YAW_RESERVE = np.array([[-0.1], [0.1]])  # rad

_CANNOT_OVERTAKE = Verdict(
    Outcome.UNREACHABLE,
    "no_room",
    "Only a round base that moves every way can overtake a pulled door that is closing.",
)


@dataclass(frozen=True)
class StepRound(HandleSkill):
    """Hold the door open by its handle, and drive to beyond the leaf's edge, where it cannot be hit."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    timeout: Positive = parameter(
        12.0, "For a round base that moves every way; any other gets three times as long (s)."
    )

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        doorway, angle = passage.doorway, task.belief.articulation.widest_angle
        assert task.state.scan is not None
        if not doorway.pushed and not LeafTracker(doorway, task.state.scan, task.state.time, angle).sees_leaf:
            return Verdict(Outcome.FAILED, "leaf_unseen", "The scanner does not see the leaf, to catch it.")
        side = -1.0 if doorway.pushed else 1.0
        puller, place = Puller(task), task.belief.articulation.distance_at(angle)
        if not (doorway.pushed or footprint_of(task.model).moves_freely):
            return _CANNOT_OVERTAKE
        handle = doorway.point(angle, *doorway.handle)
        yaw = heading_of(task.state.tool) + doorway.sense * (angle - task.belief.articulation.angle)
        if not footprint_of(task.model).moves_freely:
            return (yield from self._by_poses(passage, puller, angle))
        target, clear = doorway.point(angle, passage.orbit - 0.05, side * _OFF_THE_LEAF), passage.room(angle)

        def room(bases: Array) -> Array:
            arm = passage.arm_room(bases, handle, heading_for(handle, yaw, bases), np.array(yaw))
            off_the_leaf = side * (bases - doorway.hinge) @ doorway.tangent(angle) - _OFF_THE_LEAF / 2
            return np.minimum.reduce((clear(bases), 2 * arm, 2 * off_the_leaf))

        route = yield from passage.plan(
            room, lambda bases: np.linalg.norm(bases - target, axis=1), lambda: puller.hold_at(place)
        )
        needed = angle - _LEAST_ORBIT
        if route.miss > _LARGEST_MISS or (not doorway.pushed and passage.free_orbit(angle, needed) > needed):
            return NO_ROOM
        for _ in during(task, self.timeout):
            base = task.state.base[:2]
            ahead = route.advance(base)
            if route.remaining < _ARRIVED:
                return done("out_of_the_sweep")
            yield puller.hold_at(place, passage.drive(ahead, float(heading_for(handle, yaw, base))))
        return NO_ROOM

    def _by_poses(self, passage: Passage, puller: Puller, angle: float) -> Steps:
        """Past a door that was pushed."""
        task, doorway = passage.task, passage.doorway
        handle, place = doorway.point(angle, *doorway.handle), task.belief.articulation.distance_at(angle)
        into_the_leaf = doorway.tangent(angle)
        yaws = math.atan2(into_the_leaf[1], into_the_leaf[0]) + _YAW_RESERVE
        workspace = task.workspace.swivelling(swivel_of(task))

        def miss(gap: float, bases: Array) -> Array:
            off = (doorway.hinge - bases) @ into_the_leaf
            in_sweep = doorway.width + passage.radius + gap - doorway.polar(bases)[0]
            return np.maximum.reduce((in_sweep, _OFF_THE_LEAF - off, off - _FARTHEST_OFF))

        # The farther out the base is, the sooner its arm can follow.
        for gap in _GAPS:
            planning = plan_pose_route(
                footprint_of(task.model),
                task.state.base,
                Destination(doorway.point(angle, passage.orbit, -_OFF_THE_LEAF), partial(miss, gap)),
                passage.points(angle),
                lambda poses: workspace.clearances_from(poses, handle, yaws).min(axis=0) - _LEAST_REACH,
            )
            if (poses := (yield from waiting_for(planning, lambda: puller.hold_at(place)))) is not None:
                break
        if poses is None:
            return NO_ROOM
        route = RouteFollowing(task.model.description.base, poses, _SPEED)
        for _ in during(task, 3 * self.timeout):
            if route.has_arrived:
                return done("out_of_the_sweep")
            yield puller.hold_at(place, route.update(task.state.base, CONTROL_PERIOD))
        return NO_ROOM
