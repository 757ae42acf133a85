"""Opening and closing under Cartesian impedance, within a speed and a force (Winiarski et al. 2013)."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np
import pinocchio as pin

from skills.controllers.base_following import BaseFollowing
from skills.controllers.braking_trajectory import BrakingTrajectory
from skills.controllers.cartesian_impedance import CartesianImpedance
from skills.controllers.resolved_rate import carried_by_base
from skills.robot.command import Capability, Command
from skills.robot.geometry import Pose, norm
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_STALLED_SHARE, _STALLED_FOR = 0.05, 0.5  # of the speed, and s


@dataclass(frozen=True)
class _ImpedanceMotion(Skill):
    PERIOD = 0.004
    NEEDS = frozenset({Capability.JOINT_TORQUE, Capability.GRIPPER})
    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.035, "Of the desired point; the handle may briefly be 14% faster (m/s).")
    braking_force: NonNegative = parameter(10.0, "From which it slows down (N).")
    force_limit: Positive = parameter(20.0, "At which it stops (N).")
    stiffness: Positive = parameter(4000.0, "Along the tool's axis (N/m).")
    damping: NonNegative = parameter(80.0, "Along the tool's axis (Ns/m).")

    turning_stiffness: NonNegative = parameter(
        6.0, "Towards the leaf's estimated normal; the paper has none (Nm/rad)."
    )

    def _move(self, task: Task, sign: float, distance: float = np.inf) -> Generator[Command, None, Verdict]:
        """Along the tool's axis (+1) or against it (-1), until the force stops it or the distance is gone."""
        if self.braking_force >= self.force_limit:
            message = f"braking_force must be below force_limit, which is {self.force_limit:g} N."
            return Verdict(Outcome.FAILED, "bad_parameter", message)
        model, start = task.model, task.state.tool.position
        trajectory = BrakingTrajectory(self.speed, self.braking_force, self.force_limit)
        law, follower = (
            CartesianImpedance(self.stiffness, self.damping, self.turning_stiffness),
            BaseFollowing(),
        )
        free = np.zeros_like(task.state.position)
        limp = replace(task.command, velocity=free, stiffness=free, damping=free)
        # The spring begins with the load that the arm bears, so that the force does not step.
        desired, speed, moved_at = start + task.force / self.stiffness, 0.0, task.state.time
        while norm(task.state.tool.position - start) < distance:
            state, base = task.state, Pose.planar(task.state.base)
            axis = state.tool.rotation[:, 0]
            force = sign * float(state.force.dot(axis))
            if force >= self.force_limit:
                return Verdict(Outcome.BLOCKED, "force_threshold", _stopped(task, force))
            if trajectory.allowed_speed(sign * task.force.dot(axis)) > _STALLED_SHARE * self.speed:
                moved_at = state.time
            elif state.time - moved_at > _STALLED_FOR:
                return Verdict(Outcome.BLOCKED, "stall", _stopped(task, force))

            desired, speed = trajectory.update(
                desired, speed, direction=sign * axis, force=force, period=self.PERIOD
            )
            aligned = task.progress.rotation.dot(task.grip_rotation)
            jacobian = model.jacobian(state.position)
            torque = law.update(
                axis=axis.dot(base.rotation),
                error=(desired - state.tool.position).dot(base.rotation),
                turn=pin.log3(aligned.dot(state.tool.rotation.T)).dot(base.rotation),
                velocity=jacobian[:3].dot(state.velocity) + carried_by_base(state)[:3].dot(base.rotation),
                jacobian=jacobian,
                posture_error=model.ready - state.position,
                joint_velocity=state.velocity,
            )
            twist = follower.update(task.workspace, base.relative(state.tool))
            lift = task.lift_for(state.tool.position[2])
            yield replace(limp, position=state.position, torque=torque, base_twist=twist, lift=lift)
        return done("moved")


@dataclass(frozen=True)
class ImpedancePull(_ImpedanceMotion):
    """Pull along the tool's axis, with the arm free in every other direction. Brakes as the force rises.

    Against a rigid obstacle the paper's braking brings the force to the limit only in the end, so that
    its test of the force may never fire. Hence this also stops when it has braked to almost nothing.
    """

    distance: NonNegative = parameter(0.0, "After which to succeed; 0 pulls until it is stopped (m).")

    def run(self, task: Task) -> Steps:
        return (yield from self._move(task, -1.0, self.distance or np.inf))


@dataclass(frozen=True)
class ImpedancePush(_ImpedanceMotion):
    """Push in the same way until the mechanism stops, be it shut or blocked. Fails if it has never moved."""

    def run(self, task: Task) -> Steps:
        stop = yield from self._move(task, 1.0)
        if stop.outcome is not Outcome.BLOCKED:
            return stop
        if task.progress.mechanism is None:
            return Verdict(
                Outcome.BLOCKED, "no_motion", f"It did not give to a push of {self.force_limit:g} N."
            )
        return done("pushed", stop.message)


def _stopped(task: Task, force: float) -> str:
    return f"The mechanism stopped at {task.opening} and did not give to {force:.0f} N."
