"""One pull, period by period: the control laws wired to what the task knows."""

import math

import numpy as np
import pinocchio as pin

from skills.controllers.base_repulsion import BaseRepulsion, clear_of_obstacles
from skills.controllers.equilibrium_point import EquilibriumPoint
from skills.controllers.tempering import Tempering
from skills.motion import springs
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, across, clamp, norm, yaw_rotation
from skills.task import Task

_ACCELERATION = 0.25  # m/s2
_PAUSE_WITHIN, _FULL_SPEED_FROM = 0.03, 0.07  # m from the workspace boundary (Jain and Kemp, equation 13)
_SLOWING_BAND, _SLOWEST_FRACTION = (
    15.0,
    0.2,
)  # N below the force threshold; of the speed, left at it
_IMPACT = {"hook": 380.0, "gripper": 500.0}  # N that each m/s adds when the mechanism hits a rigid stop
_SLOWEST = 0.012  # m/s
_OVERSHOOT = 1.1  # times the force limit, which such a blow may reach
_HOLDING_GAIN, _HOLDING_SPEED = 1.5, 0.1  # 1/s, m/s
_TAUT, _SLACK_GAIN = 1.0, 0.01  # N, m/s per N
_CATCHING_UP, _CREEP = 1.5, 0.04  # times the leaf's rate of turn; m/s
_PAST_THE_JAMB = math.radians(18)
_JOINT_ROOM, _PITCH_GAIN = 0.3, 2.0  # rad, 1/s
_MAX_PITCH = math.radians(45)  # beyond this a flap's bar turns in the grip, and the wrist stays


class Puller:
    def __init__(self, task: Task, hook_force: float | None = None, speed: float = 0.0) -> None:
        self._task = task
        self._arm = springs(task)
        self._law, self._repulsion = EquilibriumPoint(), BaseRepulsion()
        self._tempering = Tempering(task.model, self._law.side_gain, self._law.torque_gain)
        self._hooked = task.model.tool_kind == "hook"
        self._hook_force = (task.priors.tool.hook_force if hook_force is None else hook_force) * self._hooked
        self._pitch = _MAX_PITCH
        """The most that the wrist may follow a flap; less where a joint nears its limit."""
        self.speed = speed
        """Of the equilibrium point along the tangent (m/s)."""

    @property
    def tangent(self) -> Array:
        """The way the handle is believed to move; straight out of the surface until it has."""
        task, articulation = self._task, self._task.belief.articulation
        if articulation.mechanism is not None:
            return articulation.mechanism.tangent(task.state.tool.position)
        return task.belief.perceived.normal if articulation.direction is None else articulation.direction

    def update(self, speed: float, base_twist: Array | None = None) -> Command:
        """Pull at up to a speed, while the base makes a twist and avoids the workspace boundary."""
        task, arm, state = self._task, self._arm, self._task.state
        tool_in_base = Pose.planar(state.base).relative(state.tool)
        clearance = task.workspace.clearance(tool_in_base)
        tangent = self.tangent

        headroom = task.supervision.force_threshold - abs(task.force.dot(tangent))
        if speed > 0:
            speed *= clamp(headroom / _SLOWING_BAND, _SLOWEST_FRACTION, 1)
        room = clearance
        if task.model.description.base.drive == "fixed":  # No base will make room, but the pull itself may.
            ahead = state.tool.shifted(math.copysign(_FULL_SPEED_FROM, speed) * tangent)
            room = max(room, task.workspace.clearance(Pose.planar(state.base).relative(ahead)))
        speed *= clamp((room - _PAUSE_WITHIN) / (_FULL_SPEED_FROM - _PAUSE_WITHIN), 0, 1)
        impact = max(_IMPACT[task.model.tool_kind] * task.model.heft, task.impact)
        bearable = (_OVERSHOOT * task.goal.force_limit - norm(task.force)) / impact
        speed = min(speed, max(bearable, _SLOWEST))
        self.speed = min(speed, self.speed + _ACCELERATION * arm.period)

        force_error = task.force - self._hook_force * hook_bearing(state.tool.rotation, tangent)
        arm.point = self._law.update(
            arm.point,
            tangent=tangent,
            speed=self.speed,
            force_error=self._tempering.force(state, across(force_error, tangent)),
            rotation=self._leaf_rotation().dot(task.belief.grip.rotation),
            moment=np.zeros(3) if self._hooked else self._tempering.moment(state, task.moment),
            period=arm.period,
            turn_rate=self._turn_rate(),
        )
        arm.lift = task.lift_for(arm.point.position[2])
        repulsion = self._repulsion.update(task.workspace, tool_in_base, clearance)
        repulsion = clear_of_obstacles(repulsion, state, task.model.description.base.footprint)
        return arm.update(state, repulsion if base_twist is None else base_twist + repulsion)

    def hold_at(self, distance: float, base_twist: Array | None = None) -> Command:
        """Keep the mechanism at an opening, against whatever would shut it."""
        speed = clamp(
            _HOLDING_GAIN * (distance - self._task.belief.articulation.distance),
            -_HOLDING_SPEED,
            _HOLDING_SPEED,
        )
        if self._hooked:  # A hook cannot push, and would come off if it tried.
            speed = max(speed, _SLACK_GAIN * (_TAUT - self._task.force.dot(self.tangent)))
        return self.update(speed, base_twist)

    def _turn_rate(self) -> float:
        """The handle is never just at the tool point, so a sudden turn of the wrist would bend the track."""
        mechanism = self._task.belief.articulation.mechanism
        if self._hooked or mechanism is None or mechanism.radius is None:
            return math.inf
        return _CATCHING_UP * max(abs(self.speed), _CREEP) / mechanism.radius

    def _leaf_rotation(self) -> Array:
        task, articulation, mechanism = (
            self._task,
            self._task.belief.articulation,
            self._task.belief.articulation.mechanism,
        )
        if task.belief.grip.lean and articulation.angle < _PAST_THE_JAMB:
            return yaw_rotation(task.belief.grip.lean)
        if mechanism is None or mechanism.radius is None or mechanism.swings_sideways:
            return articulation.rotation
        joints, model = task.command.position, task.model
        room = min((joints - model.lower).min(), (model.upper - joints).min())
        self._pitch = min(self._pitch + (room - _JOINT_ROOM) * _PITCH_GAIN * self._arm.period, _MAX_PITCH)
        return pin.exp3(mechanism.axis * clamp(articulation.angle, 0, max(self._pitch, 0)))


def hook_bearing(hook: Array, tangent: Array) -> Array:
    """Which way a hook with some rotation is pressed, so that the bar stays in its crook."""
    pushes_with_shank = abs(tangent[2]) < 0.3 and hook[:, 2].dot(tangent) > 0.9
    return -hook[:, 0] if pushes_with_shank else hook[:, 2]
