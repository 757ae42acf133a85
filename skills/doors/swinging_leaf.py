"""Letting go of a self-closing door: to be rid of it, or to catch it from behind."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pinocchio as pin
import scipy

from skills.doors.leaf_tracker import LeafTracker, leaf_overhang
from skills.doors.passage import NO_ROOM, Passage, heading_for
from skills.doors.propping import waiting_bearing
from skills.motion import during, springs
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.command import Capability, Command
from skills.robot.geometry import UP, Pose, clamp, norm, unit, wrap
from skills.skill import CONTROL_PERIOD, Motion, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

# Time (s); then the tool from the handle, as it moves with the leaf: towards the edge, out of the face and
# up (m), and turned towards the hinge (degrees); then the base, out of the face (m).
_AT_THE_HANDLE = (0.0, 0.0, 0.0, 0.0, 0, 0.2)
_BESIDE_THE_EDGE = 0.075  # m, which clears the fingers
_BEHIND_THE_LEAF, _LANDS_AT = -0.25, -0.175  # m from the handle: clear of the leaf, and nearly on it

_MAY_COME_IN, _COMING_IN = math.radians(45), 0.25  # of the wrist's turn; m for each radian more
_FINGERS_FREE_AFTER = 0.45  # s
_LEAD, _WRIST = 0.06, 0.15  # s by which the arm is late; m from the tool point
_TRAILING = math.radians(8)  # of the base behind the leaf, beyond its waiting point
_SMOOTHING = 0.12  # s, of the steps that each scan makes in the leaf's angle
_NEAREST_STOP = math.radians(16)  # from shut; the wrist is on the wall's side of the leaf
_ALMOST_SHUT, _PASSED = math.radians(22), math.radians(12)
_YIELDING_GAIN, _FASTEST_YIELDING = 0.03, 0.45  # m/s2 per N, m/s
_LONGEST_YIELDING, _LEAVING_SPEED = 2.0, 0.6  # s, m/s
_TEST_SPEED, _TEST_TIME, _UNDAMPED = 0.3, 0.25, 0.68  # m/s; s; of the force at rest, which a spring keeps up
_LOST_AFTER = 3  # scans
_LAG, _SLOWEST_PACE = 0.12, 0.2  # m behind its waypoints from which the tool is waited for; of their pace
_BRAKING, _BRAKING_FORCE, _BRAKING_BAND = 1.2, 0.8, 15.0  # m/s2; of the force threshold; N
_FASTEST_CATCH = 0.7  # m/s at the handle
_SETTLED, _FORESIGHT = (
    0.9,
    0.4,
)  # s by which a damper has taken over; s for which a gain in speed is projected
_LANDING_TIME = 0.45  # s
_HASTY_FROM, _HASTE = math.radians(17), 1.3  # 1/s of the leaf; times the waypoints' pace
_RETREAT_SPEED, _LONGEST_SWING = 0.5, 3.0  # m/s, s

_MISSED = Verdict(Outcome.SLIPPED, "leaf_missed", "The closing door got past the tool.")


def _away(overhang: float) -> tuple[tuple[float, ...], ...]:
    beside = overhang + _BESIDE_THE_EDGE
    time = 0.25 + beside / _LEAVING_SPEED
    return (
        _AT_THE_HANDLE,
        (0.25, 0.01, 0.075, 0.0, 0, 0.2),
        (time, beside, 0.06, 0.04, 0, 0.2),
        (time + 0.25, beside + 0.05, 0.06, 0.04, 0, 0.2),
    )


def _round_the_edge(overhang: float) -> tuple[tuple[float, ...], ...]:
    """For a leaf that reaches some way beyond its handle. Up to the fifth, they keep out of its way."""
    beside = overhang + _BESIDE_THE_EDGE
    return (
        _AT_THE_HANDLE,
        (0.25, 0.01, 0.075, 0.0, 0, 0.15),
        (0.6, beside, 0.05, 0.05, 0, 0.05),
        (1.05, beside, _BEHIND_THE_LEAF, 0.13, 25, -0.05),
        (1.35, beside - 0.04, _BEHIND_THE_LEAF, 0.15, 75, -0.1),
        (1.8, min(overhang - 0.1, 0), _LANDS_AT, 0.15, 118, -0.1),
    )


class _LeafRelativeTrajectory:
    """Moves tool and base through waypoints that travel with the leaf, which the scanner tracks."""

    def __init__(self, passage: Passage, waypoints: Sequence[tuple[float, ...]], rate: float) -> None:
        task, self._passage = passage.task, passage
        assert task.state.scan is not None
        self._task, self._arm, self._doorway = task, springs(task), passage.doorway
        self.leaf = LeafTracker(
            self._doorway, task.state.scan, task.state.time, task.belief.articulation.angle, rate
        )
        self._side = -1.0 if self._doorway.pushed else 1.0
        table = np.array(waypoints)
        self._path, self.duration = (
            scipy.interpolate.PchipInterpolator(table[:, 0], table[:, 1:]),
            float(table[-1, 0]),
        )
        self._beside, widest = float(table[:, 1].max()), table[:, 1].argmax()
        self._beside_until = math.inf if self._doorway.pushed else float(table[widest, 0])
        self._first_angle = self.angle = self.leaf.angle
        self._first = task.state.tool
        self._preload = self._arm.point.position - self._first.position
        self._last_bearing = passage.free_orbit(self.angle, 0.0 if self._doorway.pushed else _ALMOST_SHUT)
        self._waiting = 0.0 if self._doorway.pushed else waiting_bearing(passage)
        self.lag = 0.0
        """How far the tool is from where it should be (m)."""
        self._arm.gripper = min(task.model.max_gap, task.state.gripper + task.priors.tool.finger_clearance)
        task.belief.let_go()

    def update(self, time: float, nearer: float = 0.0, rate: float | None = None) -> Command:
        """The command for a time along the waypoints, with the tool some way nearer to the leaf's back.

        With a `rate` (rad/s) the tool goes by that, and no longer by the leaf.
        """
        task, arm, doorway, leaf = self._task, self._arm, self._doorway, self.leaf
        assert task.state.scan is not None
        leaf.update(task.state.scan, task.state.time)
        if rate is None:
            rate = leaf.rate
            lead = _LEAD * (rate + min(leaf.acceleration, 0.0) * _FORESIGHT)
            self.angle += (leaf.angle + lead - self.angle) / _SMOOTHING * CONTROL_PERIOD
        self.angle += rate * CONTROL_PERIOD
        outward, off, up, turned, base_off = self._path(min(time, self.duration)).tolist()
        along, ahead = doorway.handle
        if time > self._beside_until:  # Until the wrist has turned, coming in would strike the leaf's edge.
            turned_so_far = math.radians(turned) - abs(
                wrap(heading_of(arm.point) - heading_of(task.state.tool))
            )
            outward = max(outward, self._beside - _COMING_IN * max(turned_so_far - _MAY_COME_IN, 0))
        position = doorway.point(self.angle, along + outward, ahead + self._side * (off + nearer))
        yaw = doorway.sense * (self.angle - self._first_angle - self._side * math.radians(turned))
        self._preload = self._preload * (1 - CONTROL_PERIOD / _SMOOTHING)
        arm.point = Pose(
            np.array([*position, self._first.position[2] + up]) + self._preload,
            pin.exp3(yaw * UP) @ self._first.rotation,
        )
        askew = abs(wrap(heading_of(arm.point) - heading_of(task.state.tool)))
        self.lag = norm(position - task.state.tool.position[:2]) + _WRIST * askew
        if time > _FINGERS_FREE_AFTER:
            arm.gripper = 0.0

        bearing = self.angle + self._side * base_off / self._passage.orbit
        bearing = max(bearing, min(self._waiting, self.angle + _TRAILING))
        following = bearing > self._last_bearing and bearing != self._waiting
        velocity = following * rate * self._passage.orbit * doorway.tangent(bearing)
        heading = float(heading_for(position, heading_of(arm.point), task.state.base[:2]))
        place = self._passage.on_orbit(max(bearing, self._last_bearing))
        # The orbit is known to be free. Help for an arm that moves so fast would throw the base off it.
        twist = self._passage.drive(place, heading, velocity)
        return replace(arm.update(task.state, twist), base_twist=twist)

    def retreat(self) -> Motion:
        """Stop the base, and draw the tool out of the leaf's sweep."""
        task, arm, doorway = self._task, self._arm, self._doorway
        for _ in during(task, _LONGEST_SWING):
            assert task.state.scan is not None
            self.leaf.update(task.state.scan, task.state.time)
            tool, base = task.state.tool.position[:2], task.state.base[:2]
            distance, bearing = doorway.polar(tool)
            is_clear = distance > doorway.width + _BESIDE_THE_EDGE or self.leaf.angle < bearing - _PASSED
            if is_clear and norm(task.state.base_velocity) < _RETREAT_SPEED / 10:
                break
            way = tool - doorway.hinge if bearing > _ALMOST_SHUT else base - tool
            # The tool goes along with the braking base, which may be nearer to the wall than it.
            velocity = unit(way) * _RETREAT_SPEED * (not is_clear) + task.state.base_velocity[:2] * is_clear
            arm.move(np.append(velocity, 0))
            yield replace(arm.update(task.state), base_twist=np.zeros(3))


@dataclass(frozen=True)
class CatchLeaf(HandleSkill):
    """Let go of a pulled door, overtake its edge as it closes, and brake it with the tool.

    The scanner measures how fast the closer is. If the leaf would come too fast, or too near to shut, the
    tool keeps out of its sweep and lets it shut.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    landing_speed: Positive = parameter(0.13, "At which leaf and tool come together (m/s).")
    force: Positive = parameter(5.0, "The force that means the leaf has landed (N).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        assert task.state.scan is not None
        doorway, articulation = passage.doorway, task.belief.articulation
        waypoints = _round_the_edge(leaf_overhang(doorway, task.state.scan, articulation.angle))
        trajectory, time = _LeafRelativeTrajectory(passage, waypoints, 0.0), 0.0
        leaf, radius = trajectory.leaf, norm(doorway.handle)
        while True:
            landing = max(0.0, time - trajectory.duration) * self.landing_speed
            pressing = task.force[:2].dot(doorway.tangent(trajectory.angle))
            # With the wall near, the tool brakes although the leaf has yet to land.
            braking_angle = (radius * leaf.rate) ** 2 / (2 * _BRAKING) / radius
            is_late = leaf.angle - braking_angle < _NEAREST_STOP
            if time > waypoints[4][0] and (pressing > self.force or is_late):
                break
            haste = _HASTE if -leaf.rate > _HASTY_FROM else 1.0
            to_go = (max(trajectory.duration - time, 0.0) + _LANDING_TIME) / haste
            speed = -radius * (leaf.rate + min(leaf.acceleration, 0.0) * _FORESIGHT * (time > _SETTLED))
            stops_at = leaf.angle - (speed * to_go + speed**2 / (2 * _BRAKING)) / radius
            is_too_fast = leaf.misses >= _LOST_AFTER or speed > _FASTEST_CATCH or stops_at < _NEAREST_STOP
            if (
                (is_too_fast and time < waypoints[4][0])
                or leaf.angle < _ALMOST_SHUT / 2
                or landing > -_LANDS_AT
            ):
                yield from trajectory.retreat()
                articulation.turn_to(max(leaf.angle, 0.0))
                if not is_too_fast:
                    return _MISSED
                message = (
                    f"The door shuts too fast to be caught, at {speed:.2f} m/s or more, so it was let shut."
                )
                return Verdict(Outcome.UNREACHABLE, "closer_too_fast", message)
            yield trajectory.update(time, landing)
            time += CONTROL_PERIOD * haste * clamp(2 - trajectory.lag / _LAG, _SLOWEST_PACE, 1)

        speed = -radius * min(leaf.rate, 0.0)
        for _ in during(task, _LONGEST_SWING):
            spare = _BRAKING_FORCE * task.supervision.force_threshold - norm(task.force)
            speed -= _BRAKING * clamp(spare / _BRAKING_BAND, -1, 1) * CONTROL_PERIOD
            if speed <= 0:
                break
            yield trajectory.update(time, landing, -speed / radius)
        for _ in during(task, _LONGEST_SWING):
            if task.force[:2].dot(doorway.tangent(trajectory.angle)) > self.force / 2:
                break
            yield trajectory.update(time, landing, 0.0)
        else:
            return _MISSED
        articulation.turn_to(leaf.angle)
        return done("leaf_caught", f"The leaf has landed on the tool at {task.opening}.")


@dataclass(frozen=True)
class LetSwing(HandleSkill):
    """Give way to a pushed door until its closer's damper bears it, then let go and draw clear.

    A bare spring pushes as hard at speed as at rest, and would throw the leaf at the tool. It is kept.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    force: Positive = parameter(5.0, "Below this the handle is let go (N).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        puller, speed, radius = Puller(task), 0.0, norm(passage.doorway.handle)
        tool, last_bearing = task.state.tool, passage.free_orbit(task.belief.articulation.angle, 0.0)

        def give_way() -> Command:
            angle, held = task.belief.articulation.angle, task.state.tool
            bearing = max(angle - _AT_THE_HANDLE[5] / passage.orbit, last_bearing)
            heading = float(heading_for(held.position[:2], heading_of(held), task.state.base[:2]))
            return puller.update(-speed, passage.drive(passage.on_orbit(bearing), heading))

        at_rest, tested_for = float(task.force.dot(puller.tangent)), 0.0
        for _ in during(task, _LONGEST_YIELDING):
            if (force := task.force.dot(puller.tangent)) < self.force:
                break
            at_rest = max(at_rest, force) if speed < _TEST_SPEED / 3 else at_rest
            is_tested = tested_for > _TEST_TIME
            # An arm at the edge of its reach gives way more slowly than it is asked to.
            has_moved = -puller.speed > _UNDAMPED * _TEST_SPEED and not puller.is_held_back
            if is_tested and speed == _TEST_SPEED and force > _UNDAMPED * at_rest:
                while (speed := speed - _BRAKING / 3 * CONTROL_PERIOD) > 0:
                    yield give_way()
                message = (
                    f"The spring has no damper: it pushes with {force:.0f} N at {_TEST_SPEED} m/s, and "
                    f"{at_rest:.0f} N at rest. The robot keeps hold of it."
                )
                return Verdict(Outcome.UNREACHABLE, "closer_too_fast", message) if has_moved else NO_ROOM
            fastest = _FASTEST_YIELDING if is_tested else _TEST_SPEED
            speed, tool = clamp(speed + _YIELDING_GAIN * force * CONTROL_PERIOD, 0, fastest), task.state.tool
            tested_for += CONTROL_PERIOD * (speed >= _TEST_SPEED)
            if speed == _FASTEST_YIELDING:
                break
            yield give_way()
        handle_speed = (task.state.tool.position - tool.position).dot(puller.tangent) / CONTROL_PERIOD
        trajectory = _LeafRelativeTrajectory(
            passage, _away(passage.doorway.overhang), min(0.0, handle_speed / radius)
        )
        for fraction in during(task, trajectory.duration):
            yield trajectory.update(fraction * trajectory.duration)
        task.belief.articulation.turn_to(trajectory.angle)
        return done("let_swing")
