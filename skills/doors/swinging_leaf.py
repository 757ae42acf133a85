"""Letting go of a self-closing door: to be rid of it, or to catch it from behind."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pinocchio as pin
import scipy

from skills.doors.leaf_tracker import LeafTracker
from skills.doors.passage import Passage, heading_for
from skills.motion import during, springs
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.command import Capability, Command
from skills.robot.geometry import UP, Pose, clamp, norm
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

# Time (s); then the tool from the handle, as it moves with the leaf: towards the edge, out of the face and
# up (m), and turned towards the hinge (degrees); then the base, out of the face (m).
_OFF_THE_HANDLE = (
    (0.0, 0.0, 0.0, 0.0, 0, 0.2),
    (0.3, 0.01, 0.075, 0.0, 0, 0.2),
    (0.75, 0.23, 0.06, 0.04, 0, 0.2),
)
_ROUND_THE_EDGE = (
    (1.3, 0.24, -0.26, 0.14, 20, 0.05),
    (1.7, 0.12, -0.3, 0.15, 65, -0.05),
    (2.15, -0.05, -0.185, 0.15, 110, -0.1),
)
_AWAY = ((1.1, 0.28, 0.06, 0.04, 0, 0.2),)

_FINGERS_FREE_AFTER = 0.75  # s
_SMOOTHING = 0.12  # s, of the steps that each scan makes in the leaf's angle
_WAITING_POINT = 0.75  # m from the hinge, along the wall, at least; the base waits there or by the latch
_ALMOST_SHUT = math.radians(15)
_YIELDING_GAIN, _FASTEST_YIELDING = 0.03, 0.45  # m/s2 per N, m/s
_LONGEST_YIELDING = 1.2  # s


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
        self._first_angle = self.angle = self.leaf.angle
        self._first = task.state.tool
        self._preload = self._arm.point.position - self._first.position
        waiting = math.acos(min(max(_WAITING_POINT, self._doorway.handle[0]) / passage.orbit, 1))
        self._last_bearing = passage.free_orbit(self.angle, 0.0 if self._doorway.pushed else waiting)
        self._arm.gripper = min(task.model.max_gap, task.state.gripper + task.priors.tool.finger_clearance)
        task.belief.let_go()

    def update(self, time: float, nearer: float = 0.0) -> Command:
        """The command for a time along the waypoints, with the tool some way nearer to the leaf's back."""
        task, arm, doorway, leaf = self._task, self._arm, self._doorway, self.leaf
        assert task.state.scan is not None
        leaf.update(task.state.scan, task.state.time)
        self.angle += (leaf.rate + (leaf.angle - self.angle) / _SMOOTHING) * CONTROL_PERIOD
        outward, off, up, turned, base_off = self._path(min(time, self.duration)).tolist()
        along, ahead = doorway.handle
        position = doorway.point(self.angle, along + outward, ahead + self._side * (off + nearer))
        yaw = doorway.sense * (self.angle - self._first_angle - self._side * math.radians(turned))
        self._preload = self._preload * (1 - CONTROL_PERIOD / _SMOOTHING)
        arm.point = Pose(
            np.array([*position, self._first.position[2] + up]) + self._preload,
            pin.exp3(yaw * UP) @ self._first.rotation,
        )
        if time > _FINGERS_FREE_AFTER:
            arm.gripper = 0.0

        bearing = self.angle + self._side * base_off / self._passage.orbit
        following = bearing > self._last_bearing
        velocity = following * leaf.rate * self._passage.orbit * doorway.tangent(bearing)
        heading = float(heading_for(position, heading_of(arm.point), task.state.base[:2]))
        place = self._passage.on_orbit(max(bearing, self._last_bearing))
        return arm.update(task.state, self._passage.drive(place, heading, velocity))


@dataclass(frozen=True)
class CatchLeaf(HandleSkill):
    """Let go of a pulled door, overtake its edge as it closes, and let it land on the tool."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    landing_speed: Positive = parameter(0.1, "At which leaf and tool come together (m/s).")
    force: Positive = parameter(5.0, "The force that means the leaf has landed (N).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        trajectory, start = (
            _LeafRelativeTrajectory(passage, _OFF_THE_HANDLE + _ROUND_THE_EDGE, 0.0),
            task.state.time,
        )
        while trajectory.angle > _ALMOST_SHUT:
            time = task.state.time - start
            landing = max(0.0, time - trajectory.duration)
            pressing = task.force[:2].dot(passage.doorway.tangent(trajectory.angle))
            if time > trajectory.duration - 0.3 and pressing > self.force:
                task.belief.articulation.turn_to(trajectory.angle)
                return done("leaf_caught", f"The leaf has landed on the tool at {task.opening}.")
            if landing * self.landing_speed > -_ROUND_THE_EDGE[-1][2]:
                break
            yield trajectory.update(time, landing * self.landing_speed)
        return Verdict(Outcome.SLIPPED, "leaf_missed", "The closing door got past the tool.")


@dataclass(frozen=True)
class LetSwing(HandleSkill):
    """Give way to a pushed door until its closer's damper bears it, then let go and draw clear."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    force: Positive = parameter(5.0, "Below this the handle is let go (N).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        puller, speed, radius = Puller(task), 0.0, norm(passage.doorway.handle)
        tool, last_bearing = task.state.tool, passage.free_orbit(task.belief.articulation.angle, 0.0)
        for _ in during(task, _LONGEST_YIELDING):
            if (force := task.force.dot(puller.tangent)) < self.force:
                break
            speed = clamp(speed + _YIELDING_GAIN * force * CONTROL_PERIOD, 0, _FASTEST_YIELDING)
            bearing = max(
                task.belief.articulation.angle - _OFF_THE_HANDLE[0][5] / passage.orbit, last_bearing
            )
            tool = task.state.tool
            heading = float(heading_for(tool.position[:2], heading_of(tool), task.state.base[:2]))
            yield puller.update(-speed, passage.drive(passage.on_orbit(bearing), heading))
        handle_speed = (task.state.tool.position - tool.position).dot(puller.tangent) / CONTROL_PERIOD
        trajectory = _LeafRelativeTrajectory(
            passage, _OFF_THE_HANDLE + _AWAY, min(0.0, handle_speed / radius)
        )
        for fraction in during(task, trajectory.duration):
            yield trajectory.update(fraction * trajectory.duration)
        task.belief.articulation.turn_to(trajectory.angle)
        return done("let_swing")
