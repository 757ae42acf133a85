"""The arm's kinematics and dynamics, on Pinocchio and so independent of any simulator."""

import math
from collections.abc import Sequence
from copy import copy, deepcopy
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pinocchio as pin

from skills.robot import urdf
from skills.robot.coupling import Coupling
from skills.robot.geometry import GRAVITY, UP, Array, Pose, cross, norm, yaw_rotation

TASK_WEIGHTS = np.repeat([1.0, 0.3], 3)  # a radian counts as much as 0.3 m
_REGULARISER = 0.02**2 * np.eye(6)  # m2; it damps the steps near a singularity
_POSTURE_PULL = 0.05  # share of the way back to the ready posture, in the null space, per step
_LIMIT_MARGIN, _AT_THE_LIMIT = 0.05, 0.04  # rad
_FALL, _NO_TURN = -GRAVITY * UP, np.zeros(3)
_GRAVITY = pin.Motion(_FALL, _NO_TURN)  # Pinocchio's default


class Kinematics:
    """Poses are in the base's frame, with z up from the floor."""

    def __init__(
        self, robot: Element, arm_joints: Sequence[str], tool_frame: str, coupling: Coupling | None = None
    ) -> None:
        self.coupling = coupling = coupling or Coupling.of(robot, arm_joints)
        self._model = pinocchio_model(robot, coupling.names)
        indices = [self._model.getJointId(name) - 1 for name in coupling.names]
        self._own, order = indices[: len(arm_joints)], np.argsort(indices)
        self._is_coupled = bool(coupling.followers)
        self._matrix, self._offset = coupling.matrix[order], coupling.offset[order]
        self._data = self._model.createData()
        self._tool_frame = self._model.getFrameId(tool_frame, pin.BODY)
        self._row_weights = np.repeat(TASK_WEIGHTS[:, None], len(arm_joints), axis=1)
        lower, upper = self._model.lowerPositionLimit[self._own], self._model.upperPositionLimit[self._own]
        joints = urdf.named(robot, "joint")
        self.prismatic = np.array([joints[name].get("type") == "prismatic" for name in arm_joints])
        self.continuous = upper - lower >= 2 * urdf.ENDLESS
        self._has_endless = bool(self.continuous.any())
        levers = np.linalg.norm(self.jacobian((lower + upper) / 2)[:3], axis=0)
        self.joint_scale: Array = np.where(self.prismatic, TASK_WEIGHTS[3] / np.maximum(levers, 1), 1.0)
        """The motion of each joint that counts as one radian: 1 for a joint that turns, else in metres."""
        margin = np.minimum(_LIMIT_MARGIN * self.joint_scale, (upper - lower) / 4)
        self.lower: Array = lower + margin
        self.upper: Array = upper - margin
        self.max_torque: Array = self._model.effortLimit[self._own]
        self.max_speed: Array = self._model.velocityLimit[self._own]
        self.ready: Array = (self.lower + self.upper) / 2
        """The posture to which inverse kinematics draws a redundant arm."""

        pointing, last_axis = self.tool_pose(self.ready).rotation[:, 0], self.jacobian(self.ready)[3:, -1]
        self.can_roll = len(arm_joints) >= 6 or bool(abs(last_axis.dot(pointing)) > 0.5)
        """Whether the arm can turn the tool about its own axis. If not, a target's roll is ignored."""

    def turned(self, yaw: float) -> "Kinematics":
        """The same arm, turned to the left about the base's vertical axis."""
        other = copy(self)
        other._model = self._model.copy()
        for joint in np.flatnonzero(np.array(self._model.parents) == 0)[1:].tolist():
            turn = pin.SE3(yaw_rotation(yaw), np.zeros(3))
            other._model.jointPlacements[joint] = turn * self._model.jointPlacements[joint]
        other._data = other._model.createData()
        return other

    def tool_pose(self, position: Array, lift: float = 0.0) -> Pose:
        pin.forwardKinematics(self._model, self._data, self._expanded(position))
        placement = pin.updateFramePlacement(self._model, self._data, self._tool_frame).homogeneous
        placement[2, 3] += lift
        return Pose(placement[:3, 3], placement[:3, :3])

    def joint_origins(self, position: Array, lift: float = 0.0) -> Array:
        """Where each arm joint is, (n, 3)."""
        pin.forwardKinematics(self._model, self._data, self._expanded(position))
        return np.array([self._data.oMi[joint + 1].translation for joint in self._own]) + lift * UP

    def link_in_tool(self, link: str) -> Pose:
        tool = self.tool_pose(self.ready)
        placement = pin.updateFramePlacement(self._model, self._data, self._model.getFrameId(link, pin.BODY))
        return tool.relative(Pose(placement.translation.copy(), placement.rotation.copy()))

    def jacobian(self, position: Array) -> Array:
        """From joint rates to the tool point's linear and angular velocity, (6, n)."""
        jacobian = pin.computeFrameJacobian(
            self._model, self._data, self._expanded(position), self._tool_frame, pin.LOCAL_WORLD_ALIGNED
        ).reshape(6, -1)
        return jacobian.dot(self._matrix) if self._is_coupled else jacobian

    def inverse_jacobian(self, position: Array) -> Array:
        """From the tool's linear and angular velocity to the joint rates of `step_towards`, (n, 6)."""
        jacobian = self.jacobian(position) * self._row_weights
        return np.linalg.solve(jacobian.dot(jacobian.T) + _REGULARISER, jacobian).T * TASK_WEIGHTS

    def gravity(self, position: Array) -> Array:
        """The joint torques that carry the arm's weight."""
        torques = pin.computeGeneralizedGravity(self._model, self._data, self._expanded(position))
        return torques.dot(self._matrix) if self._is_coupled else torques.copy()

    def inertia(self, position: Array) -> Array:
        inertia = pin.crba(self._model, self._data, self._expanded(position))
        return self._matrix.T.dot(inertia).dot(self._matrix) if self._is_coupled else inertia.copy()

    def inverse_dynamics(
        self, position: Array, velocity: Array, acceleration: Array, carried: Array
    ) -> Array:
        """The joint torques for a motion, while base and lift accelerate the arm by `carried` (m/s2)."""
        model, matrix = self._model, self._matrix
        model.gravity = pin.Motion(np.concatenate((_FALL - carried, _NO_TURN)))
        try:
            motion = (matrix.dot(velocity), matrix.dot(acceleration))
            return pin.rnea(model, self._data, self._expanded(position), *motion).dot(matrix)
        finally:
            model.gravity = _GRAVITY

    def is_jammed(self, position: Array) -> bool:
        """So many joints are at their limits that the others cannot move the tool every way."""
        room = np.minimum(position - self.lower, self.upper - position)
        return bool((room < _AT_THE_LIMIT * self.joint_scale).sum() > max(0, len(position) - 6))

    def way_to(self, position: Array, posture: Array) -> Array:
        """The joints' motion to a posture, with each endless one going the short way round."""
        way = posture - position
        return way - self.continuous * math.tau * np.rint(way / math.tau) if self._has_endless else way

    def pose_error(self, position: Array, target: Pose, lift: float = 0.0) -> tuple[Array, Array]:
        """The tool's Jacobian, and its way to a target, both weighted by `TASK_WEIGHTS`."""
        jacobian = self.jacobian(position) * self._row_weights
        placement = self._data.oMf[self._tool_frame].homogeneous  # the Jacobian has just left it there
        rotation = placement[:3, :3]
        if self.can_roll:
            turn = pin.log3(target.rotation.dot(rotation.T))
        else:
            pointing = rotation[:, 0]
            turn = cross(pointing, target.rotation[:, 0])
            jacobian[3:] -= np.outer(pointing, pointing.dot(jacobian[3:]))
        (x, y, z), (at_x, at_y, at_z, _) = target.position.tolist(), placement[:, 3].tolist()
        return jacobian, np.array((x - at_x, y - at_y, z - (at_z + lift), *turn.tolist())) * TASK_WEIGHTS

    def step_towards(self, position: Array, target: Pose, lift: float = 0.0) -> tuple[Array, float]:
        """One damped least-squares step of inverse kinematics, within the joint limits.

        Returns the new joint positions, and the weighted pose error (m) before the step.
        """
        jacobian, error = self.pose_error(position, target, lift)
        relax = _POSTURE_PULL * (self.ready - position)
        wanted = position + _least_step(jacobian, error, relax)
        allowed = np.minimum(np.maximum(wanted, self.lower), self.upper)
        if np.count_nonzero(stopped := allowed != wanted):
            # The other joints make up for those that have met a limit.
            error_left = error - jacobian.dot((allowed - position) * stopped)
            wanted = position + _least_step(jacobian * ~stopped, error_left, relax)
            allowed = np.where(stopped, allowed, np.minimum(np.maximum(wanted, self.lower), self.upper))
        return allowed, norm(error)

    def solve(self, target: Pose, seed: Array, tolerance: float = 0.003, steps: int = 8) -> Array | None:
        """Joint positions near a seed that put the tool at a target, with the lift at zero."""
        for _ in range(steps):
            stepped, error = self.step_towards(seed, target)
            if error < tolerance:
                return seed
            seed = stepped
        return None

    def _expanded(self, position: Array) -> Array:
        """Pinocchio's configuration, which has the followers too."""
        return self._matrix.dot(position) + self._offset if self._is_coupled else position


def _least_step(jacobian: Array, error: Array, preferred: Array) -> Array:
    """The step that removes the error and is nearest to a preferred one."""
    gram = jacobian.dot(jacobian.T) + _REGULARISER
    return preferred + np.linalg.solve(gram, error - jacobian.dot(preferred)).dot(jacobian)


def pinocchio_model(robot: Element, moving: Sequence[str]) -> pin.Model:
    """With every other joint fixed at zero."""
    bare = Element("robot", name="arm")
    bare.extend(deepcopy(part) for part in robot if part.tag != "material")
    for link in bare.findall("link"):
        link[:] = link.findall("inertial")
    for name, joint in urdf.named(bare, "joint").items():
        if name not in moving:
            joint.set("type", "fixed")
    return pin.buildModelFromXML(tostring(bare, encoding="unicode"))
