"""Taking the base out of the way of a self-closing door, with the handle still held."""

import math
from dataclasses import dataclass

import numpy as np

from skills.doors.leaf_tracker import LeafTracker
from skills.doors.passage import NO_ROOM, Passage, heading_for
from skills.motion import during
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.command import Capability
from skills.robot.geometry import Array
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_OFF_THE_LEAF = 0.2  # m, on the handle's side; any less, and the forearm would meet the leaf's edge
_LARGEST_MISS, _ARRIVED = 0.17, 0.06  # m
_LEAST_ORBIT = math.radians(22)


@dataclass(frozen=True)
class StepRound(HandleSkill):
    """Hold the door open by its handle, and drive to beyond the leaf's edge, where it cannot be hit."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    timeout: Positive = parameter(12.0, "s.")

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
        handle = doorway.point(angle, *doorway.handle)
        yaw = heading_of(task.state.tool) + doorway.sense * (angle - task.belief.articulation.angle)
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
