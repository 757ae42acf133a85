"""One pull, period by period: the control laws wired to what the task knows."""

import math

import numpy as np
import pinocchio as pin

from skills.controllers.base_repulsion import BaseRepulsion
from skills.controllers.equilibrium_point import EquilibriumPoint
from skills.controllers.resolved_rate import carried_by_base
from skills.motion import springs
from skills.planning.footprint import footprint_of
from skills.planning.swivel import lever_swivel, swivel_from_jamb
from skills.planning.workspace import heading_of
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, across, clamp, norm, wrap, yaw_rotation
from skills.task import Task

_ACCELERATION = 0.5  # m/s2
_PAUSE_WITHIN, _FULL_SPEED_FROM = 0.03, 0.07  # m from the workspace boundary (Jain and Kemp, equation 13)
_SLOWING_BAND = 15.0  # N below the force threshold
_SLOWEST_FRACTION = 0.2  # of the speed, left at that threshold
_FALLING_SHORT = 0.01  # m by which the arm misses its point, from which the pull slows; at twice it stops
_HELD_BACK = 0.016  # m
_CARRYING = 0.45  # of the base's top speed
_STARTING_JOLT = 12.0  # N, when a pull begins from rest
_WARY_FOR = 0.03  # m
_RIGID = 4000.0  # N for each m/s
_LEAST_LEVER = 0.3  # m
_HOLDING_GAIN, _HOLDING_SPEED = 1.5, 0.1  # 1/s, m/s
_TAUT, _SLACK_GAIN = 1.0, 0.01  # N, m/s per N
_CATCHING_UP, _CREEP = 1.5, 0.04  # times the leaf's rate of turn; m/s
_PAST_THE_JAMB, _WRIST_PAST = math.radians(18), 0.23  # rad, m
_SWIVEL = {"bar": math.radians(35), "knob": math.radians(15)}
_SWIVEL_GAIN, _SWIVEL_RATE, _SWIVEL_PERIODS = 3.0, 0.35, 10  # 1/s, rad/s, and how often it is chosen
_JOINT_ROOM, _PITCH_GAIN = 0.3, 2.0  # rad, 1/s
_MAX_PITCH = math.radians(45)  # beyond this a flap's bar turns in the grip, and the wrist stays


class Puller:
    def __init__(self, task: Task, hook_force: float | None = None, speed: float = 0.0) -> None:
        self._task = task
        self._arm = springs(task)
        self._law, self._repulsion = EquilibriumPoint(), BaseRepulsion()
        self._hooked = task.model.tool_kind == "hook"
        self._hook_force = (task.priors.tool.hook_force if hook_force is None else hook_force) * self._hooked
        self._pitch = _MAX_PITCH
        """The most that the wrist may follow a flap; less where a joint nears its limit."""
        self._most_swivel = swivel_of(task)
        askew = wrap(heading_of(task.state.tool) - heading_of(Pose(task.state.tool.position, self._square())))
        self._swivel = clamp(askew, -self._most_swivel, self._most_swivel)
        """How far the tool is turned on the handle, about the vertical."""
        self._swivelled_to, self._swivel_rate, self._periods = self._swivel, 0.0, 0
        # Joints that stick leap ahead when they start, just where an obstacle may still be.
        self._wary_until = (
            task.belief.articulation.distance + _WARY_FOR if task.belief.obstacles_met else -math.inf
        )
        self.speed = speed
        """Of the equilibrium point along the tangent (m/s)."""

    @staticmethod
    def carrying_on(task: Task, hook_force: float | None = None, least: float = 0.0) -> "Puller":
        """One that starts at the speed at which the last command moved the handle on."""
        puller, state = Puller(task, hook_force), task.state
        by_arm = task.model.jacobian(state.position)[:3].dot(task.command.velocity)
        velocity = yaw_rotation(state.base[2]).dot(by_arm) + carried_by_base(state)[:3]
        puller.speed = max(min(least, _STARTING_JOLT / puller.impact), float(velocity.dot(puller.tangent)))
        return puller

    @property
    def tangent(self) -> Array:
        """The way the handle is believed to move; straight out of the surface until it has."""
        task, articulation = self._task, self._task.belief.articulation
        if articulation.mechanism is not None:
            return articulation.mechanism.tangent(task.state.tool.position)
        return task.belief.perceived.normal if articulation.direction is None else articulation.direction

    @property
    def is_held_back(self) -> bool:
        """The arm cannot follow, for a joint's limit or a link that is near something."""
        return self._arm.position_shortfall > _HELD_BACK

    @property
    def impact(self) -> float:
        """What each m/s of the pull would add to the force at a rigid stop (N)."""
        return self._arm.force_limit.impact(self._task.state, self.tangent)

    @property
    def is_rigid(self) -> bool:
        """The arm is stretched so far along the pull that it would strike a stop hard at any speed."""
        return self.impact > _RIGID

    def update(self, speed: float, base_twist: Array | None = None) -> Command:
        """Pull at up to a speed, while the base makes a twist and avoids the workspace boundary."""
        task, arm, state = self._task, self._arm, self._task.state
        tool_in_base = state.tool.in_base(state.base)
        tangent = self.tangent

        headroom = task.supervision.force_threshold - abs(task.force.dot(tangent))
        if speed > 0:
            speed *= clamp(headroom / _SLOWING_BAND, _SLOWEST_FRACTION, 1)
        room = task.room_to_reach(state.tool)
        if task.model.description.base.drive == "fixed":  # No base will make room, but the pull itself may.
            ahead = state.tool.shifted(math.copysign(_FULL_SPEED_FROM, speed) * tangent)
            room = max(room, task.room_to_reach(ahead))
        speed *= clamp((room - _PAUSE_WITHIN) / (_FULL_SPEED_FROM - _PAUSE_WITHIN), 0, 1)
        speed *= clamp(2 - arm.position_shortfall / _FALLING_SHORT, 0, 1)
        bearable = arm.force_limit.speed(state, task.force, tangent)
        if task.belief.articulation.distance < self._wary_until:
            bearable /= 2
        speed = min(speed, bearable, self._carrying_speed() if task.model.has_short_arm else math.inf)
        self.speed = min(speed, self.speed + _ACCELERATION * arm.period)

        force_error = task.force - self._hook_force * hook_bearing(state.tool.rotation, tangent)
        arm.point = self._law.update(
            arm.point,
            tangent=tangent,
            speed=self.speed,
            giving_way=arm.give_to_force(state, across(force_error, tangent), self._law.side_gain),
            rotation=self._rotation(tool_in_base),
            turning_away=arm.give_to_moment(state, task.moment, self._law.torque_gain * (not self._hooked)),
            period=arm.period,
            turn_rate=self._turn_rate(),
        )
        arm.lift = task.lift_for(arm.point.position[2])
        if task.model.has_short_arm or not arm.carriers_help:
            return arm.update(state) if base_twist is None else arm.update(state, base_twist)
        repulsion = self._repulsion.update(
            task.workspace, tool_in_base, task.workspace.clearance(tool_in_base)
        )
        if task.model.description.base.drive == "differential":
            # It moves the tool sideways by turning, and a planned path is left to do both.
            turn = repulsion[1] / tool_in_base.position[0] if tool_in_base.position[0] > _LEAST_LEVER else 0.0
            repulsion = np.array([repulsion[0], 0.0, turn]) * (base_twist is None)
        return arm.update(state, repulsion if base_twist is None else base_twist + repulsion)

    def leave_the_base_alone(self) -> None:
        """Its route is known to suit the arm, so it is only kept off what it scans."""
        self._arm.carriers_help = False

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

    def _carrying_speed(self) -> float:
        """At which a base that makes the tool's every move can swing round with the leaf."""
        task, mechanism = self._task, self._task.belief.articulation.mechanism
        lever = norm(task.state.tool.position[:2] - task.state.base[:2])
        radius = mechanism.radius if mechanism is not None else task.priors.door.min_room_door_radius
        fastest = _CARRYING * task.model.description.base.max_speed
        return fastest if radius is None else fastest * radius / math.hypot(radius, lever)

    def _turn_rate(self) -> float:
        """The handle is never just at the tool point, so a sudden turn of the wrist would bend the track."""
        mechanism = self._task.belief.articulation.mechanism
        if self._hooked or mechanism is None or mechanism.radius is None:
            return math.inf
        return _CATCHING_UP * max(abs(self.speed), _CREEP) / mechanism.radius + abs(self._swivel_rate)

    def _rotation(self, tool_in_base: Pose) -> Array:
        """Square to the leaf, or swivelled on the handle where that gives the arm more room."""
        task, square = self._task, self._square()
        belief, mechanism, most = task.belief, task.belief.articulation.mechanism, self._most_swivel
        if not most or mechanism is None:
            return square
        if self._is_beside_the_jamb:
            turned = belief.articulation.angle * mechanism.axis[2]
            self._swivel = self._swivelled_to = clamp(belief.grip.lean - turned, -most, most)
            return square
        if self._periods % _SWIVEL_PERIODS == 0:
            yaw = heading_of(Pose(tool_in_base.position, square)) - task.state.base[2]
            wished = (
                swivel_from_jamb(mechanism, belief.articulation.distance, most) if belief.grip.lean else 0.0
            )
            self._swivelled_to = task.workspace.best_swivel(tool_in_base.position[:2], yaw, most, wished)
        self._periods += 1
        self._swivel_rate = clamp(
            _SWIVEL_GAIN * (self._swivelled_to - self._swivel), -_SWIVEL_RATE, _SWIVEL_RATE
        )
        self._swivel += self._swivel_rate * self._arm.period
        return yaw_rotation(self._swivel).dot(square)

    @property
    def _is_beside_the_jamb(self) -> bool:
        """The tool leans away from it. An early angle may be overrated, so the distance counts too."""
        belief = self._task.belief
        is_early = belief.articulation.angle < _PAST_THE_JAMB or belief.articulation.distance < _WRIST_PAST
        return bool(belief.grip.lean) and is_early

    def _square(self) -> Array:
        return self._leaf_rotation().dot(self._task.belief.grip.rotation)

    def _leaf_rotation(self) -> Array:
        task, articulation = self._task, self._task.belief.articulation
        mechanism = articulation.mechanism
        if self._is_beside_the_jamb:
            return yaw_rotation(task.belief.grip.lean)
        if mechanism is None or mechanism.radius is None or mechanism.swings_sideways:
            return articulation.rotation
        joints, model = task.command.position, task.model
        room = min((joints - model.lower).min(), (model.upper - joints).min())
        self._pitch = min(self._pitch + (room - _JOINT_ROOM) * _PITCH_GAIN * self._arm.period, _MAX_PITCH)
        return pin.exp3(mechanism.axis * clamp(articulation.angle, 0, max(self._pitch, 0)))


def swivel_of(task: Task) -> float:
    """How far the fingers may turn on the handle, to spare a base that cannot move freely (rad)."""
    model = task.model
    if (
        model.tool_kind == "hook"
        or model.description.base.drive == "fixed"
        or model.has_short_arm
        or footprint_of(model).moves_freely
    ):
        return 0.0
    kind = task.belief.perceived.kind
    return lever_swivel(model) if kind == "lever" else _SWIVEL.get(kind, 0.0)


def hook_bearing(hook: Array, tangent: Array) -> Array:
    """Which way a hook with some rotation is pressed, so that the bar stays in its crook."""
    pushes_with_shank = abs(tangent[2]) < 0.3 and hook[:, 2].dot(tangent) > 0.9
    return -hook[:, 0] if pushes_with_shank else hook[:, 2]
