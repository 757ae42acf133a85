"""The adaptive law on the robot."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skills.controllers.adaptive_force_velocity import HingeEstimate
from skills.controllers.base_following import BaseFollowing
from skills.controllers.resolved_rate import ResolvedRate, carried_by_base
from skills.methods.adaptive.gains import AdaptiveGains, Sample, convergence
from skills.planning.workspace import heading_of
from skills.robot.command import Capability
from skills.robot.geometry import UP, Array, Pose, clamp, cross, wrap, yaw_rotation
from skills.skill import CONTROL_PERIOD, Skill, Steps, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_NEAREST_GUESS = 0.1  # m to the side of the handle
_ACCELERATION = 0.25  # m/s2
_TURN_GAIN, _TIGHTEST_TURN = 3.0, 0.15  # 1/s; m, the radius that limits the tool's turn rate
_TORQUE_GAIN = 0.1  # rad/s per Nm
_HEIGHT_GAIN = 0.002  # m/s per N


class _Record(NamedTuple):
    distance: float
    tool: Array
    force: Array
    radial: Array


@dataclass(frozen=True)
class AdaptivePull(AdaptiveGains, Skill):
    """Pull along the tangent of a guessed hinge, which the radial force corrects on the way.

    The law is planar, for a vertical hinge and a fixed grasp. What the thesis leaves open is ours: the
    height gives way to force, the tool turns with the estimated tangent and gives way to torque, and
    the base follows the tool, since the thesis' fixed base limits it to 60 degrees.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    hinge_left: float = parameter(
        0.4, "The guess: how far left of the handle the hinge is; right is negative (m)."
    )
    hinge_out: float = parameter(0.0, "The guess: how far out of the surface from the handle it is (m).")

    def run(self, task: Task) -> Steps:
        if abs(self.hinge_left) < _NEAREST_GUESS:
            message = f"The guessed hinge must be at least {_NEAREST_GUESS} m to one side. Change hinge_left."
            return Verdict(Outcome.FAILED, "bad_guess", message)
        law, hinge, following = self.law, self._guess(task), BaseFollowing()
        arm = ResolvedRate(task.model, task.state, task.command, CONTROL_PERIOD)
        records: list[_Record] = []
        speed = 0.0
        try:
            while True:
                state = task.state
                tool, velocity = state.tool.position[:2], _tool_velocity(task)
                records.append(
                    _Record(
                        task.belief.articulation.distance, state.tool.position, task.force, hinge.radial(tool)
                    )
                )
                speed = min(self.speed, speed + _ACCELERATION * CONTROL_PERIOD)
                reference, hinge = law.update(
                    hinge,
                    tool=tool,
                    velocity=velocity,
                    force=state.force[:2],
                    speed=speed,
                    period=CONTROL_PERIOD,
                )
                yield arm.update(
                    state,
                    np.array([*reference, -_HEIGHT_GAIN * state.force[2]]),
                    _turn_rate(task, hinge.tangent(tool), velocity),
                    following.update(task.workspace, Pose.planar(state.base).relative(state.tool)),
                )
        finally:
            task.figures |= self._figures(task, records)

    def _guess(self, task: Task) -> HingeEstimate:
        normal = task.handle.normal
        centre = task.state.tool.position + self.hinge_left * cross(normal, UP) + self.hinge_out * normal
        return HingeEstimate(centre[:2], sense=math.copysign(1.0, self.hinge_left))

    def _figures(self, task: Task, records: list[_Record]) -> dict[str, float]:
        """The law judged in hindsight, against the circle or line fitted to the tool's whole path."""
        mechanism = task.belief.articulation.mechanism
        if mechanism is None or not records:
            return {}
        samples = []
        for distance, tool, force, radial in records:
            tangent = mechanism.tangent(tool)
            inward = math.copysign(1.0, self.hinge_left) * cross(tangent, UP)
            error = math.asin(clamp(radial.dot(tangent[:2]), -1, 1))
            samples.append(Sample(distance, float(force.dot(inward)), error))
        return convergence(samples, self.radial_force)


def _tool_velocity(task: Task) -> Array:
    """In the horizontal plane, from the joints' and the base's measured rates."""
    state = task.state
    by_arm = yaw_rotation(state.base[2]).dot(task.model.jacobian(state.position)[:3].dot(state.velocity))
    return by_arm[:2] + carried_by_base(state)[:2]


def _turn_rate(task: Task, tangent: Array, velocity: Array) -> Array:
    """Towards facing the leaf. A poor guess cannot twist the grip while the door stands still."""
    error = wrap(math.atan2(-tangent[1], -tangent[0]) - heading_of(task.state.tool))
    fastest = abs(velocity.dot(tangent)) / _TIGHTEST_TURN
    return clamp(_TURN_GAIN * error, -fastest, fastest) * UP - _TORQUE_GAIN * task.moment
