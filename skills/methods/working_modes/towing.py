"""Planning the base's path, and towing the door along it (sections V-A and V-C)."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from skills.controllers.active_joint import Reference
from skills.controllers.base_tracking import BaseTracking
from skills.controllers.force_limit import ForceLimit
from skills.controllers.resolved_rate import carried_by_base
from skills.methods.working_modes.arm import ModularArm, ModularSkill
from skills.methods.working_modes.hinge_check import has_firm_grip, trust_hand
from skills.methods.working_modes.linkage import ELBOW, JOINTS, SHOULDER, WRIST_YAW
from skills.methods.working_modes.one_joint_pull import SWIVELS
from skills.motion import during
from skills.planning.sweep import Sweep
from skills.planning.towing_path import TowBar, plan_towing_path
from skills.planning.workspace import heading_of
from skills.robot.geometry import clamp, norm, wrap, yaw_rotation
from skills.skill import CONTROL_PERIOD, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_OVERRUN = 0.1  # m of the handle's path beyond the goal, for a base that is not where it believes
_LOOK_AHEAD = 1.0  # m of a slide, whose end is unknown
_SLIDE_RESERVE = 0.03  # m past the least travel that counts as open
_ASKEW, _FRESH_FOR = 0.65, 0.05  # of the wrist's travel; m of the handle's path
_ALIGNED = math.radians(1)
_ACCELERATION = 0.06  # m/s2 of the handle
_BASE_SPEED_FRACTION = 0.8
_BASE_LAG = 0.06  # m behind its path at which the path waits for the base
_RIGID_IMPACT = 5700.0  # N for each m/s when a towed door meets a rigid stop
_HOLDING_BANDWIDTH = 10.0  # 1/s; joints that only hold need little, and their damping adds to a blow
_END_SPEED = 0.015  # m/s

_NO_ESTIMATE = Verdict(Outcome.FAILED, "no_estimate", "There is no estimate to plan for: pull first.")
_NO_PATH = Verdict(Outcome.FAILED, "no_base_path", "There is no path to follow: plan first.")


@dataclass(frozen=True)
class PlanTowingPath(ModularSkill):
    """Find where the base may be at each opening, and a spline through the middle."""

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        if task.belief.articulation.mechanism is None:
            return _NO_ESTIMATE
        task.belief.follow(None)
        held = _holding(task)
        for _ in _plan(task, arm, _sweep(task), keep_heading=False):
            yield arm.update(held, SWIVELS)
        if task.belief.path is None:
            message = f"There is no room for the base to tow the handle on from {task.opening}."
            return Verdict(Outcome.UNREACHABLE, "no_base_path", message)
        return done("planned", f"The base has room for {task.belief.path.end:.2f} m of the handle's path.")


@dataclass(frozen=True)
class TurnOntoPath(ModularSkill):
    """Turn the base on the spot, under the passive turret, until its back is to the planned path."""

    NEEDS_FORCE_LIMIT = True

    turn_rate: Positive = parameter(0.6, "rad/s.")
    timeout: Positive = parameter(15.0, "s.")

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        if task.belief.path is None:
            return _NO_PATH
        heading, held, rate = (
            task.belief.path.at(task.belief.articulation.distance)[0][2],
            _holding(task),
            0.0,
        )
        for _ in during(task, self.timeout):
            error = wrap(heading - task.state.base[2])
            if abs(error) < _ALIGNED:
                # The odometry's error in this turn has shifted the believed handle.
                task.belief.articulation.resume()
                return done("turned")
            # Gently, as the turret's rotor is spun up through the handle.
            rate = min(
                rate + self.turn_rate * CONTROL_PERIOD, self.turn_rate, math.sqrt(self.turn_rate * abs(error))
            )
            yield arm.update(held, SWIVELS, np.array([0.0, 0.0, math.copysign(rate, error)]))
        return Verdict(Outcome.UNREACHABLE, "turn_stalled", "The base did not turn on to its path.")


@dataclass(frozen=True)
class Tow(ModularSkill):
    """Reverse along the planned path, with shoulder and elbow held, and turret and wrist passive.

    The paper plans once. Here the fit goes on, checked against the hand's turn, and the path is planned
    again when the estimate moves.

    The arm has no give along the pull, so a drawer is towed only a little past the least travel that
    counts as open, rather than into its end stop.
    """

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.08, "Top speed of the handle (m/s).")
    replan_beyond: Positive = parameter(0.03, "How far the estimated goal may move before a new plan (m).")
    all_active: bool = parameter(
        False, "For comparison: every joint tracks the estimated path of the handle, and none gives way."
    )

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        if task.belief.path is None:
            return _NO_PATH
        limits, tracking = task.model.description.base, BaseTracking(gain=2.0)
        held, steered = _holding(task), _SteeredTool(task)
        path, distance, speed = task.belief.path, task.belief.articulation.distance, 0.0
        is_firm, force_limit = (
            has_firm_grip(task),
            ForceLimit(task.model, task.goal.force_limit, _RIGID_IMPACT),
        )
        if not self.all_active:
            arm.set_bandwidth(_HOLDING_BANDWIDTH)
        for _ in self._replanning(task, arm):
            if is_firm:
                trust_hand(task)
            if (
                task.belief.path is not path
            ):  # A new plan starts where the base is, and counts by its own radius.
                path = task.belief.path
                distance = float(path.spline.x[0])
            if not task.belief.articulation.is_revolute and task.belief.articulation.has_passed(
                0, _slide_goal(task)
            ):
                return Verdict(Outcome.OPENED, "travel_reached", f"It has slid out by {task.opening}.")
            if distance >= path.end:
                break
            pose, slope = path.at(distance)
            wanted = min(self._handle_speed(task), _BASE_SPEED_FRACTION * limits.max_speed / norm(slope[:2]))
            wanted *= clamp(2 * (1 - norm(pose[:2] - task.state.base[:2]) / _BASE_LAG), 0, 1)
            mechanism = task.belief.articulation.mechanism
            if mechanism is not None and not self.all_active:
                wanted = min(
                    wanted,
                    force_limit.speed(task.state, task.force, mechanism.tangent(task.state.tool.position)),
                )
            speed = min(wanted, speed + _ACCELERATION * CONTROL_PERIOD)
            distance += speed * CONTROL_PERIOD
            twist = tracking.update(limits, task.state.base, pose, slope * speed)
            if self.all_active:
                yield arm.update(steered.references(speed), (), twist)
            else:
                yield arm.update(held, SWIVELS, twist)
        return Verdict(Outcome.UNREACHABLE, "path_ended", f"The base has no more room, at {task.opening}.")

    def _handle_speed(self, task: Task) -> float:
        """Slow at the goal and wherever an end stop is to be expected: this arm has no give along it."""
        articulation, mechanism = task.belief.articulation, task.belief.articulation.mechanism
        assert mechanism is not None
        goal = _slide_goal(task) if mechanism.radius is None else task.goal.angle * mechanism.radius
        return min(
            self.speed, math.sqrt(_END_SPEED**2 + _ACCELERATION * max(goal - articulation.distance, 0))
        )

    def _replanning(self, task: Task, arm: ModularArm) -> Iterator[None]:
        considered = task.belief.articulation.mechanism
        while True:
            yield
            if task.belief.path is None or task.belief.articulation.mechanism is considered:
                continue
            considered, old, new = task.belief.articulation.mechanism, task.belief.path.sweep, _sweep(task)
            has_moved = norm(new.tool_at(new.length)[0] - old.tool_at(old.length)[0]) > self.replan_beyond
            # On a small door, an error well under that uses up the wrist's travel.
            is_askew = abs(task.state.position[WRIST_YAW]) > _ASKEW * task.model.upper[WRIST_YAW]
            is_old = task.belief.articulation.distance > task.belief.path.spline.x[0] + _FRESH_FOR
            if has_moved or (is_askew and is_old):
                yield from _plan(task, arm, new, keep_heading=True)


class _SteeredTool:
    """Joint references that move the tool along the estimated path, as a conventional arm would."""

    def __init__(self, task: Task) -> None:
        self._task, self._joints = task, task.state.position

    def references(self, speed: float) -> dict[int, Reference]:
        model, state, mechanism = self._task.model, self._task.state, self._task.belief.articulation.mechanism
        assert mechanism is not None
        turning = mechanism.axis / (mechanism.radius or math.inf)
        in_world = speed * np.append(mechanism.tangent(state.tool.position), turning) - carried_by_base(state)
        twist = in_world.reshape(2, 3).dot(yaw_rotation(state.base[2])).ravel()
        rates = np.linalg.lstsq(model.jacobian(self._joints), twist)[0]
        self._joints = self._joints + rates * CONTROL_PERIOD
        return {joint: Reference(self._joints[joint], rates[joint]) for joint in JOINTS}


def _slide_goal(task: Task) -> float:
    return task.goal.min_travel + _SLIDE_RESERVE


def _holding(task: Task) -> dict[int, Reference]:
    return {joint: Reference(float(task.state.position[joint])) for joint in (SHOULDER, ELBOW)}


def _sweep(task: Task) -> Sweep:
    mechanism, start = task.belief.articulation.mechanism, task.belief.articulation.start
    assert mechanism is not None and start is not None
    length = _LOOK_AHEAD if mechanism.radius is None else mechanism.radius * task.goal.angle + _OVERRUN
    points = np.empty((0, 2)) if task.state.scan is None else task.state.scan.points
    if task.belief.doorway is not None:
        points = task.belief.doorway.without_leaf(points, task.belief.articulation.angle)
    footprint = task.model.description.base.footprint
    return Sweep(mechanism, start, task.belief.perceived.normal, length, footprint, points, task.priors.door)


def _plan(task: Task, arm: ModularArm, sweep: Sweep, keep_heading: bool) -> Generator[None, None, None]:
    model, state = task.model, task.state
    max_yaw = min(model.upper[WRIST_YAW], -model.lower[WRIST_YAW])
    # The hand swivels round an upright bar, and stays so. A plan for a square hand would bend the wrist.
    square = sweep.facing + sweep.tool_at(task.belief.articulation.distance)[1]
    swivel = clamp(wrap(heading_of(state.tool) - square), -max_yaw, max_yaw)
    bar = TowBar(arm.linkage.reach(state.position), arm.linkage.hand, max_yaw, swivel)
    planned = yield from plan_towing_path(
        bar, sweep, state.base, task.belief.articulation.distance, keep_heading
    )
    task.belief.follow(planned or task.belief.path)
