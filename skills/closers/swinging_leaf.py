"""Letting go of a self-closing door: to be rid of it, or to catch it from behind."""

import math
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, replace

from skills.closers.base_arc import ArcFollowing
from skills.closers.gauge import brake, gauge, refusal_of
from skills.closers.hand_off import HandOff, hand_offs
from skills.closers.rehearsal import find_arc
from skills.closers.tool_path import FORESIGHT, ToolPath
from skills.doors.passage import NO_ROOM, Passage
from skills.motion import during, waiting_for
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.command import Capability, Command
from skills.robot.geometry import clamp, norm
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_ARCS_TRIED = 8
_NEAREST_STOP = math.radians(16)  # from shut; the wrist is on the wall's side of the leaf
_ALMOST_SHUT = math.radians(11)
_YIELDING_GAIN, _LONGEST_YIELDING = 0.05, 0.6  # m/s2 per N, s
_LEAVING, _NEARLY = 1.2, 0.9  # s in which the tool is clear; of the free leaf's speed by then
# Times the rate that was rehearsed. Padded fingers bear a leaf that catches up with them, and others may not.
_PADDED_MARGIN, _BARE_MARGIN = 2.3, 1.4
_MOVING, _TIMING = 0.001, 0.1  # m/s; s over which the leaf's speed is taken
_LOST_AFTER = 3  # scans
_OVERTAKEN, _FARTHEST_LANDING = 0.045, 0.17  # m
_BRAKING, _BRAKING_FORCE, _BRAKING_BAND = 1.2, 0.8, 15.0  # m/s2; of the force threshold; N
_FASTEST_CATCH = 0.75  # m/s at the handle
_SETTLED, _LANDING_TIME, _LONGEST_SWING = 0.9, 0.3, 3.0  # s; by the first, a damper has taken over
_LEISURE, _HASTE = 0.7, 1.15  # times the waypoints' pace
_IN_STEP = 0.6  # s
_BARE_LANDING = 0.7  # of the landing speed, for fingers that may be hard
_NOISE_MARGIN = 3.0  # standard deviations

_MISSED = Verdict(Outcome.SLIPPED, "leaf_missed", "The closing door got past the tool.")


def _rehearsed(passage: Passage) -> Generator[Command, None, tuple[HandOff, ArcFollowing] | None]:
    """Hold the door while the base's way is chosen and it sets off. None if the arm has no room on any."""
    task = passage.task
    puller, angle, place = Puller(task), task.belief.articulation.angle, task.belief.articulation.distance
    puller.leave_the_base_alone()
    for hand_off in hand_offs(passage, angle):
        arc, _ = yield from waiting_for(
            find_arc(hand_off, task.state, _ARCS_TRIED), lambda: puller.hold_at(place)
        )
        if arc is not None:
            base = hand_off.following(arc)
            while base.is_running_up:
                yield puller.hold_at(place, base.update(task.state.base, angle, 0.0))
            return hand_off, base
    return None


@dataclass(frozen=True)
class CatchLeaf(HandleSkill):
    """Let go of a pulled door, overtake its edge as it closes, and brake it with the tool.

    The scanner tracks the leaf. If it comes too fast, or too near to shut, the tool keeps out of its sweep
    and lets it shut.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    landing_speed: Positive = parameter(0.13, "At which leaf and tool come together (m/s).")
    force: Positive = parameter(5.0, "The force that means the leaf has landed (N).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        if (plan := (yield from _rehearsed(passage))) is None:
            return NO_ROOM
        path = ToolPath(*plan)
        verdict = (yield from self._overtake(plan[0], path)) or (yield from self._brake(passage, path))
        task.belief.articulation.turn_to(max(path.leaf.angle, 0.0))
        return verdict or done("leaf_caught", f"The leaf has landed on the tool at {task.opening}.")

    def _overtake(self, hand_off: HandOff, path: ToolPath) -> Generator[Command, None, Verdict | None]:
        """Until the leaf lands on the tool."""
        task, doorway, leaf = hand_off.passage.task, hand_off.passage.doorway, path.leaf
        radius, (_, off_the_handle, _, beside, behind, _) = norm(doorway.handle), hand_off.waypoints[:, 0]
        landed = self.force + _NOISE_MARGIN * task.state.force_noise
        while True:
            time, pressing = path.time, task.force[:2].dot(doorway.tangent(path.angle))
            # With the wall near, the tool brakes although the leaf has yet to land.
            braking_angle = (radius * leaf.rate) ** 2 / (2 * _BRAKING) / radius
            if time > behind and (pressing > landed or leaf.angle - braking_angle < _NEAREST_STOP):
                return None
            # The waypoints keep step with the leaf, so the way is the one that was rehearsed.
            late = (hand_off.angle - leaf.angle) / hand_off.rate - time
            haste = clamp(1 + late / _IN_STEP, _LEISURE if time > off_the_handle else 1, _HASTE)
            to_go = (max(path.duration - time, 0.0) + _LANDING_TIME) / haste
            speed = -radius * (leaf.rate + min(leaf.acceleration, 0.0) * FORESIGHT * (time > _SETTLED))
            stops_at = leaf.angle - (speed * to_go + speed**2 / (2 * _BRAKING)) / radius
            is_too_fast = leaf.misses >= _LOST_AFTER or speed > _FASTEST_CATCH or stops_at < _NEAREST_STOP
            is_outside = time < (beside + behind) / 2
            if is_too_fast and is_outside:
                yield from path.retreat()
                message = (
                    f"The door shuts too fast to be caught, at {speed:.2f} m/s or more, so it was let shut."
                )
                return Verdict(Outcome.UNREACHABLE, "closer_too_fast", message)
            if leaf.angle < _ALMOST_SHUT or self._landing(path) > _FARTHEST_LANDING:
                yield from path.retreat()
                return _MISSED
            yield path.update(self._landing(path))
            # The tool comes in only once it is seen to be behind the leaf.
            if not (is_outside and time >= beside and path.past_the_face < _OVERTAKEN):
                path.advance(haste)

    def _brake(self, passage: Passage, path: ToolPath) -> Generator[Command, None, Verdict | None]:
        task, radius = passage.task, norm(passage.doorway.handle)
        speed, landing = -radius * min(path.leaf.rate, 0.0), self._landing(path)
        task.belief.note_self_closing(max(speed / radius, task.belief.closing_rate or 0))
        for _ in during(task, _LONGEST_SWING):
            spare = _BRAKING_FORCE * task.supervision.force_threshold - norm(task.force)
            speed -= _BRAKING * clamp(spare / _BRAKING_BAND, -1, 1) * CONTROL_PERIOD
            if speed <= 0:
                break
            yield path.update(landing, -speed / radius)
        for _ in during(task, _LONGEST_SWING):
            if task.force[:2].dot(passage.doorway.tangent(path.angle)) > self.force / 2:
                return None
            yield path.update(landing, 0.0)
        return _MISSED

    def _landing(self, path: ToolPath) -> float:
        """How much nearer to the leaf the tool has come since its last waypoint (m)."""
        share = 1 if path.is_padded else _BARE_LANDING
        return max(0.0, path.time - path.duration) * self.landing_speed * share


@dataclass(frozen=True)
class LetSwing(HandleSkill):
    """Give way to a pushed door until its closer's damper bears it, then let go and draw clear.

    A door that would throw its leaf at the tool, as one on a bare spring does, is kept.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    force: Positive = parameter(5.0, "Below this the handle is let go (N).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        if (plan := (yield from _rehearsed(passage))) is None:
            return NO_ROOM
        (hand_off, base), puller, radius = plan, Puller(task), norm(passage.doorway.handle)

        def give_way(speed: float) -> Command:
            twist = base.update(task.state.base, task.belief.articulation.angle, -speed / radius)
            return replace(puller.update(-speed, twist), base_twist=twist)

        closer = yield from gauge(task, puller, give_way)
        margin = _BARE_MARGIN if hand_off.may_catch else _PADDED_MARGIN
        refusal = None if closer is None else refusal_of(closer, margin * hand_off.rate * radius)
        if closer is None or refusal:
            yield from brake(puller, give_way)
            return refusal or NO_ROOM
        # A leaf that still gained speed would strike the fingers as they open.
        speed, free = -puller.speed, closer.speed_after(_LEAVING)
        states = deque([task.state], round(_TIMING / CONTROL_PERIOD))
        for _ in during(task, _LONGEST_YIELDING):
            force = task.force.dot(puller.tangent)
            if force < self.force and speed > _NEARLY * free and len(states) == states.maxlen:
                break
            speed += (
                max(_YIELDING_GAIN * force, closer.acceleration - closer.damping * speed) * CONTROL_PERIOD
            )
            yield give_way(speed)
            states.append(task.state)
        moved = (states[0].tool.position - task.state.tool.position).dot(puller.tangent)
        path = ToolPath(hand_off, base, -max(moved / (task.state.time - states[0].time), _MOVING) / radius)
        for _ in during(task, _LONGEST_SWING):
            if path.time >= path.duration:
                break
            yield path.update()
            path.advance()
        else:
            yield from path.retreat()
        task.belief.articulation.turn_to(max(path.angle, 0.0))
        return done("let_swing")
