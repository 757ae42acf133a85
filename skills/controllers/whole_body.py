"""One controller for base, lift and arm, within the limits of joints, distances and force.

It solves the same quadratic program at two rates (after Haviland, Sünderhauf and Corke 2022):

    minimise |J d - e|^2 + |W (d - wish)|^2,  with lower <= d <= upper and -G d <= room

for a displacement d. Twenty times a second, d spans the whole body and looks a third of a second ahead,
which tells base and lift where the arm needs their help. In every period, d spans the arm alone and
starts from where base and lift really are, as they are slow to obey and the tool may hold a handle.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pinocchio as pin

from skills.controllers.dampers import Dampers, Distances, Obstacles
from skills.controllers.force_limit import ForceLimit
from skills.controllers.gain_scaling import GainScaling
from skills.controllers.joint_springs import JointSprings
from skills.controllers.quadratic_program import solve_within
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, capped, clamp, norm
from skills.robot.kinematics import TASK_WEIGHTS
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_STILL = np.zeros(3)
_DAMPER_GAIN = 10.0  # 1/s: the arm closes a distance, or nears a joint's limit, at this times what is left
_ARM_WEIGHT = 0.02  # m of the tool's error that are worth a radian; it damps steps near a singularity
_POSTURE_RATE = 5.0  # 1/s, towards the ready posture in the null space
_EASING_IN = 0.3  # s
_CATCHING_UP = 15.0  # 1/s
_SMOOTHEST_GRIP = 15.0  # rad/s2 at which the dampers' target may change while the fingers hold something
_SHIES_FROM, _SHYNESS, _FARTHEST_SHYING = 0.08, 2.0, 0.6  # m, rad2/m, rad
_CREPT, _BUILT_SO, _PARTING_RATE = 0.0015, 0.008, 0.3  # m and m within a margin; rad/s
_FASTEST_EVASION = 0.1  # m/s
_FOLDING_RATE = 1.5  # rad/s

_HORIZON, _BODY_PERIOD = 0.3, 0.05  # s
_BODY_ARM_WEIGHT, _CARRIER_WEIGHT = 0.005, 0.2  # so the arm does all that it can before base and lift help
_KEEPS_HEADING, _MUST_TURN = 10.0, 0.04  # times the usual weight of a turn, up to a shortfall (m)
_POSTURE_WEIGHT, _READY_CARRIER, _LONGEST_RETURN = 0.1, 0.1, 0.2  # for a short arm: m/rad, factor, rad
_JOINT_RESERVE, _LINK_RESERVE = 0.05, 0.005  # of the arm's room (rad, m), which base and lift keep for it
_BRAKING_SHARE, _BASE_GAIN = 0.6, 5.0  # of the base's acceleration limit; 1/s
_NEGLIGIBLE = 0.01  # m/s of help
_STUCK = 0.004  # m by which the arm falls short, though it is not at its top speed
_HOLDING = 0.003  # m between the fingers
_SWIVELLING = np.array([1, 1, 1, 1, 1, 0.25])  # how much each part of the pose then counts
_OVERLOAD = 1.3  # times a motor's torque, which its spring may ask for
_BASE_LAGS = 0.008  # m, from which a motion slows for a base that carries a short arm
_SLOWEST_PACE = 0.2
_TOOL_BRAKING = 2.0  # 1/s


class WholeBody(JointSprings):
    """Set `point`, `lift` and `gripper`, then call `update` once a period, with a wish for the base."""

    def __init__(
        self,
        model: RobotModel,
        state: RobotState,
        previous: Command,
        period: float,
        force: ForceLimit,
        obstacles: Callable[[], Obstacles] = Obstacles,
    ) -> None:
        super().__init__(model, state, previous, period)
        self.force_limit = force
        self.obstacles = obstacles
        """Asked whenever the distances are found afresh."""
        self.position_shortfall = 0.0
        """As `shortfall`, which counts the orientation too."""
        self.carriers_help = True
        """Whether base and lift may move unasked, where the arm cannot follow `point`."""
        self._dampers, self._scaling = Dampers(model), GainScaling(model)
        self._regulariser = np.diag((_ARM_WEIGHT / model.joint_scale) ** 2)
        self._relaxing = _POSTURE_RATE * period * self._regulariser.diagonal()
        self._last_point, self._help, self._due = self.point, np.zeros(4), -math.inf
        self._looked_from: tuple[float, Pose] | None = None
        self._is_helped, self._held_back = False, np.zeros(6)
        self._longest_stretch = (_OVERLOAD * model.max_torque / model.stiffness).tolist()
        self._ranges = np.column_stack((model.lower, model.upper, model.joint_scale)).tolist()
        self._keeps_posture = np.arange(len(model.ready)) < len(model.ready) - model.can_roll
        self._velocity, self._took_over_at = previous.velocity, state.time

    def give_to_force(self, state: RobotState, force: Array, gain: float) -> Array:
        """The velocity -gain * force (m/s per N), less in the directions in which that would chatter."""
        return -self._scaling.force(state, force, gain)

    def give_to_moment(self, state: RobotState, moment: Array, gain: float) -> Array:
        """As `give_to_force`, for an angular velocity (rad/s per Nm)."""
        return -self._scaling.moment(state, moment, gain)

    def update(self, state: RobotState, base_twist: Array = _STILL) -> Command:
        model, period = self._model, self.period
        if is_holding := self._is_holding(state):
            self.point = self.force_limit.ease(state, self._last_point, self.point, period)
        self.point = self._last_point = self.force_limit.restrain(state, self._last_point, self.point, period)
        target = self.point.in_base(state.base)
        jacobian, error = model.pose_error(self._joints, target, state.lift)
        self.shortfall, self.position_shortfall = norm(error), norm(error[:3])
        links, whole = self._dampers.links(state, self.obstacles), (jacobian, error)
        if model.has_short_arm and is_holding:  # The fingers swivel until the base has caught up.
            jacobian, error = jacobian * _SWIVELLING[:, None], error * _SWIVELLING

        wish = model.way_to(self._joints, model.ready)
        if _has_surroundings(links):
            wish = wish + _shying(links)
        if is_holding:  # Near a singularity this moves the tool too, and would jolt the handle.
            wish = wish * min((state.time - self._took_over_at) / _EASING_IN, 1.0)
        hessian = jacobian.T.dot(jacobian) + self._regulariser
        # What a limit has held back is made up slowly once it lets go, as a jump would jolt the handle.
        wanted = error - (1 - _CATCHING_UP * period) * self._held_back
        step = self._arm_step(state, hessian, wanted.dot(jacobian) + self._relaxing * wish, links)
        self._held_back = error - jacobian.dot(step)
        self._is_helped |= self.carriers_help and (norm(self._held_back) > _STUCK or model.has_short_arm)
        if not (self._is_helped or np.count_nonzero(base_twist)):
            self._help, self._looked_from = np.zeros(4), None
        elif state.time >= self._due and not self.carriers_help:
            self._due, around = (
                state.time + _BODY_PERIOD - period / 2,
                self._dampers.base(state, self.obstacles()),
            )
            self._help[1:] = (
                self._nearest_twist(base_twist, around.gradient[:, -3:], self._closing(around)) - base_twist
            )
        elif state.time >= self._due:
            self._help = self._ask_for_help(state, base_twist, target, *whole, links)
            self._is_helped = bool(np.count_nonzero(self._help))
        command = self._command(state, self._within_torque(state, step), base_twist)
        if model.has_short_arm:  # A motion must wait for the base too.
            self.pace *= clamp(2 - self.position_shortfall / _BASE_LAGS, _SLOWEST_PACE, 1)
        return command

    def fold(
        self,
        state: RobotState,
        posture: Array,
        base_twist: Array,
        tool_gap: float = -math.inf,
        creep: float = -math.inf,
    ) -> Command:
        """Move the joints towards a posture while the base drives, in place of `update`.

        The base keeps the tool `tool_gap` from what the scan shows, but may always close on it at
        `creep` (m/s), for passing over something that may be low.
        """
        wanted = capped(posture - self._joints, _FOLDING_RATE * self.period)
        # A soft arm lags behind its equilibrium, and will still go as far as that.
        links = self._dampers.links(state, self.obstacles)
        to_come = np.minimum(links.gradient[:, :-4].dot(self._joints - state.position), 0)
        step = self._arm_step(
            state, np.eye(len(wanted)), wanted, Distances(links.room + to_come, links.gradient)
        )
        if state.time >= self._due:
            self._due, self._help = state.time + _BODY_PERIOD - self.period / 2, np.zeros(4)
            self._help[1:] = self._steer_clear(state, base_twist, tool_gap, creep) - base_twist
        command = self._command(state, step, base_twist)
        self.point = self._last_point = self._model.tool_pose(self._joints, state.lift).in_world(state.base)
        return command

    def distance_to(self, posture: Array) -> float:
        """From the joints' equilibrium (rad)."""
        return norm(posture - self._joints)

    def _arm_step(self, state: RobotState, hessian: Array, pull: Array, links: Distances) -> Array:
        share = _DAMPER_GAIN * self.period
        room = share * np.maximum(links.room, 0.0)
        if _has_surroundings(links):
            # What the base's motion opens up, the arm may use. What it closes, the arm evades.
            x, y, turn = state.base_velocity.tolist()
            cos, sin = math.cos(state.base[2]), math.sin(state.base[2])
            opened = links.gradient[:, -3:].dot((cos * x + sin * y, cos * y - sin * x, turn))
            room = np.maximum(room + self.period * opened, -self.period * _FASTEST_EVASION)
        if len(room) and links.room.min() < -_CREPT:
            room = self._won_back(links, room)
        lower, upper = self._joint_steps(state, 0.0, share)
        return solve_within(hessian, pull, np.array(lower), np.array(upper), links.gradient[:, :-4], room)

    def _won_back(self, links: Distances, room: Array) -> Array:
        """Links that slide along each other creep into their margin, if they only must come no nearer."""
        has_crept = (links.room < -_CREPT) & (links.room > -_BUILT_SO) & ~links.gradient[:, -3:].any(axis=1)
        fastest = _PARTING_RATE * np.linalg.norm(links.gradient[:, :-4], axis=1)
        parting = np.minimum(-_DAMPER_GAIN * (links.room + _CREPT), fastest)
        return np.where(has_crept, -self.period * parting, room)

    def _within_torque(self, state: RobotState, step: Array) -> Array:
        """Anti-windup: a spring whose motor has no more to give is stretched no farther, nor is `point`."""
        stretches = (self._joints + step * self._pace_of(step) - state.position).tolist()
        spent = [
            abs(stretch) > longest and stretch * change > 0
            for stretch, change, longest in zip(stretches, step.tolist(), self._longest_stretch, strict=True)
        ]
        if not any(spent):
            return step
        step = np.where(spent, 0.0, step)
        held = self._model.tool_pose(self._joints + step, state.lift)
        self.point = self._last_point = held.in_world(state.base)
        return step

    def _ask_for_help(
        self, state: RobotState, twist: Array, target: Pose, jacobian: Array, error: Array, links: Distances
    ) -> Array:
        """What to add to the speeds that are wished for the lift and the base."""
        model, base = self._model, self._model.description.base
        since, before = self._looked_from or (-math.inf, self.point)
        self._looked_from, self._due = (state.time, self.point), state.time + _BODY_PERIOD - self.period / 2
        moved = _pose_change(before.in_base(state.base), target)
        ahead = error + moved * _HORIZON / max(state.time - since, self.period)

        climb = model.max_lift_speed * _HORIZON
        down, up = (clamp(end - state.lift, -climb, climb) for end in model.lift_range)
        rise = clamp(self.lift - state.lift, down, up)
        wish = np.array([0.0] * len(self._joints) + [rise, *(twist * _HORIZON).tolist()])
        weights = self._body_weights() ** 2 if model.has_short_arm else self._usual_weights
        if model.has_short_arm and base.drive == "holonomic":
            wish[:-4] = capped(model.way_to(self._joints, model.ready), _LONGEST_RETURN) * self._keeps_posture
        whole = np.concatenate((jacobian, _carrier_jacobian(target)), axis=1)
        lower, upper = self._joint_steps(state, _JOINT_RESERVE, 1.0)
        fastest = np.concatenate((model.max_speed, (model.max_lift_speed,), self._top_twist)) * _HORIZON
        around = self._dampers.base(state, self.obstacles())
        links_room = np.maximum(links.room - _LINK_RESERVE, np.maximum(links.room, 0.0) / 2)
        solved = solve_within(
            whole.T.dot(whole) + np.diag(weights),
            ahead.dot(whole) + weights * wish,
            np.maximum((*lower, min(down, 0), *[-math.inf] * 3), -fastest),
            np.minimum((*upper, max(up, 0), *[math.inf] * 3), fastest),
            np.concatenate((links.gradient, around.gradient)),
            np.concatenate((links_room, self._closing(around) * _HORIZON)),
        )
        lift, forward, left, turn = ((solved - wish)[-4:] / _HORIZON).tolist()
        drives = model.has_short_arm or math.hypot(forward, left, turn * base.footprint) > _NEGLIGIBLE
        return np.array((lift * (abs(lift) > _NEGLIGIBLE), forward * drives, left * drives, turn * drives))

    @cached_property
    def _usual_weights(self) -> Array:
        return self._body_weights() ** 2

    def _body_weights(self) -> Array:
        """What a motion of each joint, the lift and the base costs, in metres of the tool's error."""
        model, base = self._model, self._model.description.base
        arm, carriers = np.full(len(model.ready), _BODY_ARM_WEIGHT), np.array((1, 1, 1, base.footprint))
        if model.has_short_arm and base.drive == "holonomic":
            # The base does all that it can, as the arm has give only near its ready posture.
            arm[self._keeps_posture], carriers = _POSTURE_WEIGHT, carriers * _READY_CARRIER
        elif model.has_short_arm:
            # An arm that points sideways needs its base's heading kept, or it soon points at nothing.
            carriers[3] *= clamp(_KEEPS_HEADING * (1 - self.shortfall / _MUST_TURN), 1, _KEEPS_HEADING)
        return np.append(arm / model.joint_scale, _CARRIER_WEIGHT * carriers)

    def _steer_clear(self, state: RobotState, twist: Array, tool_gap: float, creep: float) -> Array:
        """The twist nearest to a wish that keeps base and tool off the surroundings."""
        around, links = (
            self._dampers.base(state, self.obstacles()),
            self._dampers.links(state, self.obstacles),
        )
        rows, speeds = [around.gradient, links.gradient], [self._closing(around), self._closing(links)]
        if state.scan is not None and tool_gap > 0:
            tool = self._dampers.tool(state, state.scan)
            rows.append(tool.gradient)
            speeds.append(np.maximum(_TOOL_BRAKING * (tool.room - tool_gap), creep))
        return self._nearest_twist(twist, np.concatenate(rows)[:, -3:], np.concatenate(speeds))

    def _nearest_twist(self, twist: Array, gradient: Array, closing: Array) -> Array:
        if (gradient.dot(twist) >= -closing).all():
            return twist
        weights, fastest = np.array((1, 1, self._model.description.base.footprint**2)), self._top_twist
        return solve_within(np.diag(weights), weights * twist, -fastest, fastest, gradient, closing)

    def _command(self, state: RobotState, step: Array, twist: Array) -> Command:
        model = self._model
        self.pace = self._pace_of(step)
        if self.pace < 1:
            step = step * self.pace
        self._joints = self._joints + step
        velocity = step / self.period
        if self._is_holding(state):
            velocity = self._velocity + capped(velocity - self._velocity, _SMOOTHEST_GRIP * self.period)
        self._velocity = velocity
        if self._help[0]:
            wished = clamp((self.lift - state.lift) / _HORIZON, -model.max_lift_speed, model.max_lift_speed)
            self.lift = clamp(state.lift + (wished + self._help[0]) * _HORIZON, *model.lift_range)
            self._help[0] = 0
        return Command(
            self._joints,
            velocity,
            model.stiffness,
            model.damping,
            self._no_torque,
            twist + self._help[1:],
            self.lift,
            self.gripper,
        )

    def _pace_of(self, step: Array) -> float:
        """The fraction of a step that the joints' speeds allow."""
        return 1 / max(1.0, *map(abs, (step / self._max_step).tolist()))

    def _is_holding(self, state: RobotState) -> bool:
        return self.gripper == 0 and state.gripper > _HOLDING

    def _joint_steps(
        self, state: RobotState, reserve: float, share: float
    ) -> tuple[list[float], list[float]]:
        """The least and the most: a share of each joint's room, less a reserve (rad).

        A load bends the springs, so the joint and its equilibrium both count.
        """
        least, most = [], []
        for joint, bent, (lower, upper, scale) in zip(
            self._joints.tolist(), state.position.tolist(), self._ranges, strict=True
        ):
            low, high = (joint, bent) if joint < bent else (bent, joint)
            below, above = low - lower - reserve * scale, upper - high - reserve * scale
            least.append(-share * below if below > 0 else 0.0)
            most.append(share * above if above > 0 else 0.0)
        return least, most

    @cached_property
    def _top_twist(self) -> Array:
        base = self._model.description.base
        moves = (base.drive != "fixed", base.drive == "holonomic", base.drive != "fixed")
        return np.array((base.max_speed, base.max_speed, base.max_turn_rate)) * moves

    def _closing(self, distances: Distances) -> Array:
        """The speeds from which the base can still stop within each distance."""
        room, braking = np.maximum(distances.room, 0), self._model.description.base.max_acceleration
        return np.minimum(_BASE_GAIN * room, np.sqrt(2 * _BRAKING_SHARE * braking * room))


def _has_surroundings(links: Distances) -> bool:
    """Some are not the robot's own, and so change as the base moves."""
    return bool(np.count_nonzero(links.gradient[:, -3:]))


def _shying(links: Distances) -> Array:
    """The change of posture that would take the links away from what is near them in the surroundings."""
    nearness = [
        _SHYNESS * clamp(1 - room / _SHIES_FROM, 0.0, 1.0) if any(by_base) else 0.0
        for room, by_base in zip(links.room.tolist(), links.gradient[:, -3:].tolist(), strict=True)
    ]
    return capped(np.array(nearness).dot(links.gradient[:, :-4]), _FARTHEST_SHYING)


def _pose_change(before: Pose, after: Pose) -> Array:
    turn = pin.log3(after.rotation.dot(before.rotation.T))
    return np.concatenate((after.position - before.position, turn)) * TASK_WEIGHTS


def _carrier_jacobian(tool: Pose) -> Array:
    """From the lift and the base's forward, left and turn to the tool's weighted motion."""
    jacobian = np.zeros((6, 4))
    jacobian[2, 0] = jacobian[0, 1] = jacobian[1, 2] = 1
    jacobian[:, 3] = -tool.position[1], tool.position[0], 0, 0, 0, TASK_WEIGHTS[5]
    return jacobian
