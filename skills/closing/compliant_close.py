"""Moving a held mechanism back until it stops, and telling by feel whether that stop is its frame."""

import math
from dataclasses import dataclass

from skills.belief.belief import Belief
from skills.controllers.base_tracking import BaseTracking
from skills.planning.base_path import BasePath
from skills.ports import HandleSkill, keyed
from skills.pulling.puller import Puller
from skills.robot.geometry import Array, clamp, norm
from skills.skill import CONTROL_PERIOD, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_ACCELERATION, _BRAKING = 0.25, 0.2  # m/s2
_NEAR_THE_FRAME, _NEAR_A_GUESS = 0.04, 0.1  # m before a stop that has been felt, and before any other
_RUNNING_FORCE_MEMORY = 0.5  # s
_LEANING_BAND = 5.0  # N over which the push fades out against a stop
_HEADROOM = 10.0  # N below the force threshold
_BREAKAWAY = 20.0  # N that a mechanism at rest may need, where its stop could be anywhere
_STOPPED_WITHIN, _STOPPED_FOR, _STUCK_FOR = 0.002, 0.3, 3.0  # m, s, s
_LEAN, _PAST_THE_JAMB, _CATCHING_UP = math.radians(13), math.radians(20), 1.4
_SLOWEST = 0.012  # m/s; any less would pass for a stop
_BASE_LAG = 0.15  # m behind its path at which the push waits for the base


@dataclass(frozen=True)
class CompliantClose(HandleSkill):
    """Move the handle back along its path until it stops, while the base runs its own path backwards.

    A mechanism whose joint is not known is pushed in slowly, and its joint is learnt on the way.
    """

    NEEDS_FORCE_LIMIT = True

    path: BasePath | None = keyed("path", "For the base, from shut to the present opening.")
    speed: Positive = parameter(0.12, "Top speed of the handle (m/s).")
    end_speed: Positive = parameter(0.03, "Speed wherever the frame is to be expected (m/s).")
    end_force: Positive = parameter(15.0, "How much harder to press at the frame than on the way (N).")

    def run(self, task: Task) -> Steps:
        belief, is_known = task.belief, task.belief.is_remembered
        if not is_known:
            belief.expect_to_close()
        sense = -1.0 if is_known else 1.0
        puller, tracking, speed = Puller(task), BaseTracking(gain=2.0), 0.0
        running = 0.0 if is_known else _BREAKAWAY
        last, since, lean = task.state.tool.position, task.state.time, 0.0
        creeping = _NEAR_THE_FRAME if belief.has_felt_shut else _NEAR_A_GUESS
        while True:
            if is_known and (wanted_lean := _lean_from_jamb(belief)) != lean:
                belief.turn_in_grip(wanted_lean - lean)
                lean = wanted_lean
            force = sense * float(task.force.dot(puller.tangent))
            left = belief.articulation.distance - creeping if is_known else 0.0
            most = task.supervision.force_threshold - _HEADROOM
            if left <= 0:
                most = min(most, max(running, 0.0) + self.end_force)
            if norm(task.state.tool.position - last) > _STOPPED_WITHIN:
                last, since = task.state.tool.position, task.state.time
            still_for = task.state.time - since
            if still_for > _STUCK_FOR or (still_for > _STOPPED_FOR and force > most - _LEANING_BAND / 2):
                return done("stopped", f"The mechanism has stopped against {force:.0f} N.")
            is_running = left > 0 or (force < running + self.end_force / 3 and still_for < _STOPPED_FOR)
            if is_running and speed > 0:
                running += (force - running) * CONTROL_PERIOD / _RUNNING_FORCE_MEMORY

            # A stretched arm, or one that yields late, must not strike the frame harder than it presses.
            slowest = self.end_force / task.impact if task.impact else math.inf
            end_speed = min(self.end_speed, max(self.end_force / puller.impact, _SLOWEST), slowest)
            wanted = min(self.speed, math.sqrt(end_speed**2 + 2 * _BRAKING * max(left, 0.0)))
            wanted *= clamp((most - force) / _LEANING_BAND, 0, 1)
            twist: Array | None = None
            if is_known and self.path is not None:
                pose, slope = self.path.at(belief.articulation.distance)
                wanted *= clamp(2 * (1 - norm(pose[:2] - task.state.base[:2]) / _BASE_LAG), 0, 1)
                limits = task.model.description.base
                twist = tracking.update(limits, task.state.base, pose, slope * puller.speed * (left > 0))
            speed = min(wanted, speed + _ACCELERATION * CONTROL_PERIOD)
            yield puller.update(sense * speed, twist)


def _lean_from_jamb(belief: Belief) -> float:
    """How far to turn the tool in its grip, so that the wrist passes the jamb as it draws a door shut."""
    doorway, angle = belief.doorway, belief.articulation.angle
    if doorway is None or not doorway.pushed or not belief.is_room_door:
        return 0.0
    heading = _CATCHING_UP * max(angle - _PAST_THE_JAMB, 0.0) - _LEAN
    return doorway.sense * min(heading - angle, 0.0)


@dataclass(frozen=True)
class FeelShut(HandleSkill):
    """With the mechanism pressed against a stop, check that this is where it stood before it was opened.

    The odometry's drift is measured by the scans, or else by where the open handle was found again.
    It takes no time.
    """

    tolerance: Positive = parameter(0.006, "A narrower gap counts as shut (m).")

    def run(self, task: Task) -> Steps:
        yield from ()
        belief, mechanism = task.belief, task.belief.articulation.mechanism
        start = belief.articulation.start
        if not belief.has_felt_shut or mechanism is None or start is None:
            return _unconfirmed("the robot has not felt it shut from here")
        opening_way, bar = mechanism.tangent(start), belief.perceived.direction
        if (drift := belief.landmarks.drift(start, opening_way)) is None:
            if mechanism.swings_sideways and bar is not None and abs(bar[2]) < 0.5:
                return _unconfirmed("a level bar does not tell how far the odometry has drifted along it")
            drift = float(belief.regrasp_offset.dot(opening_way))
        if task.model.tool_kind == "hook" and opening_way.dot(belief.perceived.normal) > 0.5:
            # A hook pulls on the back of the bar, but pushes on the leaf.
            if belief.face_contact is None:
                return _unconfirmed("the hook has never felt its face")
            out = belief.perceived.normal
            start = start + out * (belief.face_contact - start).dot(out)
        gap = float((task.state.tool.position - start).dot(opening_way)) - drift
        if gap > self.tolerance:
            return Verdict(Outcome.BLOCKED, "not_shut", f"It stopped {gap:.3f} m short of where it was shut.")
        if gap < -2 * self.tolerance:
            return _unconfirmed(f"it went {-gap:.3f} m past where it was found")
        message = f"It is back against its frame, within {abs(gap):.3f} m of where it was found."
        return Verdict(Outcome.CLOSED, "against_frame", message)


def _unconfirmed(cause: str) -> Verdict:
    return Verdict(
        Outcome.FAILED, "not_confirmed", f"The mechanism has stopped and may be shut, but {cause}."
    )
