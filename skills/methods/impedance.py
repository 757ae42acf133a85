"""Opening and closing under Cartesian impedance, within a speed and a force (Winiarski et al. 2013)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from skills.controllers.base_following import BaseFollowing
from skills.controllers.braking_trajectory import BrakingTrajectory
from skills.controllers.cartesian_impedance import CartesianImpedance
from skills.controllers.resolved_rate import carried_by_base
from skills.ports import HandleSkill
from skills.robot.command import Capability
from skills.robot.geometry import Pose, cross, norm, unit
from skills.skill import NonNegative, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_STALLED_FRACTION, _STALLED_FOR = 0.05, 0.5  # of the speed, and s
# The line of travel runs from a point that trails the tool like a caster. The trail must be longer than the
# fingers reach past the bar, or turning about the bar would pass for travel, and a push would swerve.
_TRAIL = 0.04  # m
_LEAST_PUSH = 0.03  # m; less may be the grip giving


@dataclass(frozen=True)
class _ImpedanceMotion(HandleSkill):
    PERIOD = 0.004
    NEEDS = frozenset({Capability.JOINT_TORQUE, Capability.GRIPPER})
    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.035, "Of the desired point; the handle may briefly be faster (m/s).")
    braking_force: NonNegative = parameter(10.0, "From which it slows down (N).")
    force_limit: Positive = parameter(20.0, "At which it stops (N).")
    stiffness: Positive = parameter(4000.0, "Along the tool's axis (N/m).")
    damping: NonNegative = parameter(80.0, "Along the tool's axis (Ns/m).")
    turning_stiffness: NonNegative = parameter(
        CartesianImpedance.turning_stiffness, "Towards the line of travel; the paper has none (Nm/rad)."
    )
    roll_relief: NonNegative = parameter(
        CartesianImpedance.roll_relief, "Feedback of the moment about the tool's axis; the paper has none."
    )

    def _move(self, task: Task, sign: float, distance: float = math.inf) -> Steps:
        """Along the tool's axis (+1) or against it (-1), until the force stops it or the distance is gone."""
        if self.braking_force >= self.force_limit:
            message = f"braking_force must be below force_limit, which is {self.force_limit:g} N."
            return Verdict(Outcome.FAILED, "bad_parameter", message)
        model, start = task.model, task.state.tool
        trajectory = BrakingTrajectory(self.speed, self.braking_force, self.force_limit)
        law = CartesianImpedance(self.stiffness, self.damping, self.turning_stiffness, self.roll_relief)
        follower, trailing = BaseFollowing(), start.position - sign * _TRAIL * start.rotation[:, 0]
        free = np.zeros_like(task.state.position)
        limp = replace(task.command, velocity=free, stiffness=free, damping=free)
        # The spring begins with the load that the arm bears, so that the force does not step.
        desired, speed, moved_at = start.position + task.force / self.stiffness, 0.0, task.state.time
        while norm(task.state.tool.position - start.position) < distance:
            state, base = task.state, Pose.planar(task.state.base)
            tool, axis = state.tool.position, state.tool.rotation[:, 0]
            force = sign * float(state.force.dot(axis))
            if force >= self.force_limit:
                return Verdict(Outcome.BLOCKED, "force_threshold", _stopped(task, force))
            if trajectory.allowed_speed(sign * task.force.dot(axis)) > _STALLED_FRACTION * self.speed:
                moved_at = state.time
            elif state.time - moved_at > _STALLED_FOR:
                return Verdict(Outcome.BLOCKED, "stall", _stopped(task, force))

            # An offset across the axis exerts nothing, but would turn into speed as the axis turns.
            desired = tool + axis.dot(desired - tool) * axis
            desired, speed = trajectory.update(
                desired, speed, direction=sign * axis, force=force, period=self.PERIOD
            )
            jacobian = model.jacobian(state.position)
            travel = unit(tool - trailing)
            trailing = tool - _TRAIL * travel
            torque = law.update(
                axis=axis.dot(base.rotation),
                error=(desired - tool).dot(base.rotation),
                turn=cross(axis, sign * travel).dot(base.rotation),
                velocity=jacobian[:3].dot(state.velocity) + carried_by_base(state)[:3].dot(base.rotation),
                moment=state.moment.dot(base.rotation),
                jacobian=jacobian,
                posture_error=model.ready - state.position,
                joint_velocity=state.velocity,
            )
            base_twist = follower.update(task.workspace, base.relative(state.tool))
            lift = task.lift_for(tool[2])
            yield replace(limp, position=state.position, torque=torque, base_twist=base_twist, lift=lift)
        return done("moved")


@dataclass(frozen=True)
class ImpedancePull(_ImpedanceMotion):
    """Pull along the tool's axis, with the arm free in every other direction. Brakes as the force rises.

    Against a rigid obstacle the paper's braking brings the force to the limit only in the end, so that
    its test of the force may never fire. Hence this also stops when it has braked to almost nothing.
    """

    distance: NonNegative = parameter(0.0, "After which to succeed; 0 pulls until it is stopped (m).")

    def run(self, task: Task) -> Steps:
        return (yield from self._move(task, -1.0, self.distance or math.inf))


@dataclass(frozen=True)
class ImpedancePush(_ImpedanceMotion):
    """Push in the same way until the mechanism stops, be it shut or blocked. Fails if it has not moved."""

    def run(self, task: Task) -> Steps:
        start = task.state.tool.position
        stop = yield from self._move(task, 1.0)
        if stop.outcome is not Outcome.BLOCKED:
            return stop
        if norm(task.state.tool.position - start) < _LEAST_PUSH:
            return Verdict(Outcome.BLOCKED, "no_motion", f"It did not give to {self.force_limit:g} N.")
        return done("pushed", stop.message)


def _stopped(task: Task, force: float) -> str:
    return f"The mechanism stopped after {task.opening} and did not give to {force:.0f} N."
