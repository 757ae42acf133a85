"""One controller for base, lift and arm, within the limits of joints, distances and force.

It solves the same quadratic program at two rates (after Haviland, Sünderhauf and Corke 2022):

    minimise |J d - e|^2 + |W (d - wish)|^2,  with lower <= d <= upper and -G d <= room

for a displacement d. Twenty times a second, d spans the whole body and looks a third of a second ahead,
which tells base and lift where the arm needs their help. In every period, d spans the arm alone and
starts from where base and lift really are, as they are slow to obey and the tool may hold a handle.
"""

import math
from collections.abc import Callable

import daqp
import numpy as np
import pinocchio as pin

from skills.controllers.dampers import Dampers, Distances, Obstacles
from skills.controllers.force_limit import ForceLimit
from skills.controllers.gain_scaling import GainScaling
from skills.controllers.joint_springs import JointSprings
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, capped, clamp, norm
from skills.robot.kinematics import TASK_WEIGHTS
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_STILL = np.zeros(3)
_DAMPER_GAIN = 10.0  # 1/s: the arm closes a distance, or nears a joint's limit, at this times what is left
_ARM_WEIGHT = 0.02  # m of the tool's error that are worth a radian; it damps steps near a singularity
_POSTURE_RATE = 5.0  # 1/s, towards the ready posture in the null space
_CATCHING_UP = 15.0  # 1/s
_SMOOTHEST_GRIP = 15.0  # rad/s2 at which the dampers' target may change while the fingers hold something
_FOLDING_RATE = 1.5  # rad/s

_HORIZON, _BODY_PERIOD = 0.3, 0.05  # s
_BODY_ARM_WEIGHT, _CARRIER_WEIGHT = 0.005, 0.2  # so the arm does all that it can before base and lift help
_JOINT_RESERVE, _LINK_RESERVE = 0.05, 0.005  # of the arm's room (rad, m), which base and lift keep for it
_BRAKING_SHARE, _BASE_GAIN = 0.6, 5.0  # of the base's acceleration limit; 1/s
_NEGLIGIBLE = 0.01  # m/s of help
_STUCK = 0.004  # m by which the arm falls short, though it is not at its top speed
_HOLDING = 0.003  # m between the fingers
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
        self._last_point, self._help, self._due = self.point, np.zeros(4), -math.inf
        self._looked_from: tuple[float, Pose] | None = None
        self._is_helped, self._held_back = False, np.zeros(6)
        self._velocity: Array | None = None

    def give_to_force(self, state: RobotState, force: Array, gain: float) -> Array:
        """The velocity -gain * force (m/s per N), less in the directions in which that would chatter."""
        return -self._scaling.force(state, force, gain)

    def give_to_moment(self, state: RobotState, moment: Array, gain: float) -> Array:
        """As `give_to_force`, for an angular velocity (rad/s per Nm)."""
        return -self._scaling.moment(state, moment, gain)

    def update(self, state: RobotState, base_twist: Array = _STILL) -> Command:
        model, period = self._model, self.period
        self.point = self._last_point = self.force_limit.restrain(state, self._last_point, self.point, period)
        target = Pose.planar(state.base).relative(self.point)
        jacobian, error = model.pose_error(self._joints, target, state.lift)
        self.shortfall, self.position_shortfall = norm(error), norm(error[:3])
        links = self._dampers.links(state, self.obstacles)

        relax = _POSTURE_RATE * period * model.way_to(self._joints, model.ready)
        hessian = jacobian.T.dot(jacobian) + self._regulariser
        # What a limit has held back is made up slowly once it lets go, as a jump would jolt the handle.
        wanted = error - (1 - _CATCHING_UP * period) * self._held_back
        step = self._arm_step(state, hessian, wanted.dot(jacobian) + self._regulariser.dot(relax), links)
        self._held_back = error - jacobian.dot(step)
        self._is_helped |= self.carriers_help and (norm(self._held_back) > _STUCK or len(step) < 5)
        if not (self._is_helped or base_twist.any()):
            self._help, self._looked_from = np.zeros(4), None
        elif state.time >= self._due:
            self._help = self._ask_for_help(state, base_twist, target, jacobian, error, links)
            self._is_helped = bool(self._help.any())
        return self._command(state, step, base_twist)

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
        step = self._arm_step(state, np.eye(len(wanted)), wanted, self._dampers.links(state, self.obstacles))
        if state.time >= self._due:
            self._due, self._help = state.time + _BODY_PERIOD - self.period / 2, np.zeros(4)
            self._help[1:] = self._steer_clear(state, base_twist, tool_gap, creep) - base_twist
        command = self._command(state, step, base_twist)
        self.point = self._last_point = Pose.planar(state.base) @ self._model.tool_pose(
            self._joints, state.lift
        )
        return command

    def distance_to(self, posture: Array) -> float:
        """From the joints' equilibrium (rad)."""
        return norm(posture - self._joints)

    def _arm_step(self, state: RobotState, hessian: Array, pull: Array, links: Distances) -> Array:
        share, (below, above) = _DAMPER_GAIN * self.period, self._joint_room(state, 0.0)
        room = share * np.maximum(links.room, 0)
        if len(room):  # What the base's motion opens up, the arm may use.
            x, y, turn = state.base_velocity.tolist()
            cos, sin = math.cos(state.base[2]), math.sin(state.base[2])
            opened = links.gradient[:, -3:].dot((cos * x + sin * y, cos * y - sin * x, turn))
            room += self.period * np.maximum(opened, 0)
        return _solve(hessian, pull, -share * below, share * above, links.gradient[:, :-4], room)

    def _ask_for_help(
        self, state: RobotState, twist: Array, target: Pose, jacobian: Array, error: Array, links: Distances
    ) -> Array:
        """What to add to the speeds that are wished for the lift and the base."""
        model, base = self._model, self._model.description.base
        since, before = self._looked_from or (-math.inf, self.point)
        self._looked_from, self._due = (state.time, self.point), state.time + _BODY_PERIOD - self.period / 2
        moved = _pose_change(Pose.planar(state.base).relative(before), target)
        ahead = error + moved * _HORIZON / max(state.time - since, self.period)

        climb = model.max_lift_speed * _HORIZON
        down, up = (clamp(end - state.lift, -climb, climb) for end in model.lift_range)
        wish = np.array(
            [*np.zeros_like(self._joints), clamp(self.lift - state.lift, down, up), *twist * _HORIZON]
        )
        weights = (
            np.append(
                _BODY_ARM_WEIGHT / model.joint_scale, _CARRIER_WEIGHT * np.array((1, 1, 1, base.footprint))
            )
            ** 2
        )
        whole = np.hstack((jacobian, _carrier_jacobian(target)))
        below, above = (
            np.minimum(room, model.max_speed * _HORIZON) for room in self._joint_room(state, _JOINT_RESERVE)
        )
        fastest, around = self._top_twist() * _HORIZON, self._dampers.base(state, self.obstacles())
        solved = _solve(
            whole.T.dot(whole) + np.diag(weights),
            ahead.dot(whole) + weights * wish,
            np.array([*-below, min(down, 0), *-fastest]),
            np.array([*above, max(up, 0), *fastest]),
            np.vstack((links.gradient, around.gradient)),
            np.concatenate((np.maximum(links.room - _LINK_RESERVE, 0), self._closing(around) * _HORIZON)),
        )
        change = (solved - wish)[-4:] / _HORIZON
        change[0] *= abs(change[0]) > _NEGLIGIBLE
        change[1:] *= norm(change[1:] * (1, 1, base.footprint)) > _NEGLIGIBLE
        return change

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
        gradient, closing = np.vstack(rows)[:, -3:], np.concatenate(speeds)
        if (gradient.dot(twist) >= -closing).all():
            return twist
        weights, fastest = np.array((1, 1, self._model.description.base.footprint**2)), self._top_twist()
        return _solve(np.diag(weights), weights * twist, -fastest, fastest, gradient, closing)

    def _command(self, state: RobotState, step: Array, twist: Array) -> Command:
        model = self._model
        self.pace = 1 / max(1.0, (np.abs(step) / self._max_step).max())
        step = step * self.pace
        self._joints = self._joints + step
        velocity = step / self.period
        if self._velocity is not None and self.gripper == 0 and state.gripper > _HOLDING:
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

    def _joint_room(self, state: RobotState, reserve: float) -> tuple[Array, Array]:
        """Below and above. A load bends the springs, so the joint and its equilibrium both count."""
        below = np.minimum(self._joints, state.position) - self._model.lower
        above = self._model.upper - np.maximum(self._joints, state.position)
        reserves = reserve * self._model.joint_scale
        return np.maximum(below - reserves, 0), np.maximum(above - reserves, 0)

    def _top_twist(self) -> Array:
        base = self._model.description.base
        moves = (base.drive != "fixed", base.drive == "holonomic", base.drive != "fixed")
        return np.array((base.max_speed, base.max_speed, base.max_turn_rate)) * moves

    def _closing(self, distances: Distances) -> Array:
        """The speeds from which the base can still stop within each distance."""
        room, braking = np.maximum(distances.room, 0), self._model.description.base.max_acceleration
        return np.minimum(_BASE_GAIN * room, np.sqrt(2 * _BRAKING_SHARE * braking * room))


def _pose_change(before: Pose, after: Pose) -> Array:
    return (
        np.append(after.position - before.position, pin.log3(after.rotation.dot(before.rotation.T)))
        * TASK_WEIGHTS
    )


def _carrier_jacobian(tool: Pose) -> Array:
    """From the lift and the base's forward, left and turn to the tool's weighted motion."""
    jacobian = np.zeros((6, 4))
    jacobian[2, 0] = jacobian[0, 1] = jacobian[1, 2] = 1
    jacobian[:, 3] = -tool.position[1], tool.position[0], 0, 0, 0, TASK_WEIGHTS[5]
    return jacobian


def _solve(hessian: Array, pull: Array, lower: Array, upper: Array, gradient: Array, room: Array) -> Array:
    """The d that minimises d H d / 2 - pull d within its bounds, and with -gradient d <= room.

    Where a negative room asks for more than can be done, it is enough to come no nearer.
    """
    rows, floor = np.ascontiguousarray(-gradient), np.concatenate((lower, np.full(len(room), -1e30)))
    for bound in (room, np.maximum(room, 0)):
        solved, _, status, _ = daqp.solve(hessian, -pull, rows, np.concatenate((upper, bound)), floor)
        if status > 0:
            return np.asarray(solved)
    return np.zeros(len(pull))
