"""Taking the base out of the way of a self-closing door, with the handle still held."""

import math
from collections.abc import Generator
from dataclasses import dataclass

from skills.closers.gauge import brake, gauge, refusal_of
from skills.closers.hand_off import hand_offs
from skills.closers.leaf_tracker import LeafTracker
from skills.closers.stance import plan_stance
from skills.controllers.route_following import RouteFollowing
from skills.doors.passage import NO_ROOM, OFF_THE_STOP, Passage
from skills.motion import during, waiting_for
from skills.planning.footprint import footprint_of
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.command import Capability, Command
from skills.robot.geometry import norm
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SPEED, _AT_REST = 0.25, 0.02  # m/s
_HELD_BACK = 0.3  # of the base's speed, while the arm cannot follow
_OVERTAKING = 1.2  # s after which the leaf's speed counts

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
        planning = plan_stance(hand_offs(passage, angle))
        if (poses := (yield from waiting_for(planning, lambda: puller.hold_at(place)))) is None:
            return NO_ROOM

        moves_freely, limits = footprint_of(task.model).moves_freely, task.model.description.base
        speed = math.inf if moves_freely else _SPEED
        route = RouteFollowing(limits, poses, speed) if len(poses) > 1 else None
        for _ in during(task, self.timeout * (1 if moves_freely else 3)):
            is_opening = puller.speed > _AT_REST and not puller.is_held_back
            if route is not None and not route.has_arrived:
                pace = _HELD_BACK if puller.is_held_back else 1.0
                yield puller.hold_at(place, pace * route.update(task.state.base, CONTROL_PERIOD))
            elif is_opening or norm(task.state.base_velocity) > _AT_REST:
                yield puller.hold_at(place)
            else:
                return done("out_of_the_sweep")
        return NO_ROOM


def _measure(passage: Passage, puller: Puller) -> Generator[Command, None, Verdict | None]:
    task, angle = passage.task, passage.task.belief.articulation.angle
    if not LeafTracker(passage.doorway, passage.scan, task.state.time, angle).sees_leaf:
        return _UNSEEN
    closer = yield from gauge(task, puller, lambda speed: puller.update(-speed))
    yield from brake(puller, lambda speed: puller.update(-speed))
    if closer is None:
        return None
    task.belief.note_self_closing(closer.speed_after(_OVERTAKING) / norm(passage.doorway.handle))
    return refusal_of(closer)
