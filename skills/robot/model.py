"""The robot's own model of its body, on Pinocchio and so independent of any simulator."""

import hashlib
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin
from scipy.linalg.lapack import dposv

from skills.errors import InputError, Problem
from skills.robot import urdf
from skills.robot.description import RobotDescription, ToolKind
from skills.robot.drives import Drives
from skills.robot.geometry import Array, Pose, cross, norm

# Each joint's spring is what would give the tool this stiffness if that joint were the only one.
_TOOL_STIFFNESS = 500.0  # N/m
_TOOL_ROTARY_STIFFNESS = 40.0  # Nm/rad
_DAMPING_RATIO = 0.7

_ROTATION_WEIGHT = 0.3  # metres of position error that count as much as one radian
_SINGULARITY_DAMPING = 0.02  # m
_POSTURE_PULL = 0.05  # share of the way back to the ready posture, in the null space, per step
_LIMIT_MARGIN = 0.05  # rad
_STOWED_RETRACTION = 0.25  # m


class RobotModel:
    """Kinematics, dynamics and gains of the arm. Poses are in the base's frame."""

    def __init__(
        self, description: RobotDescription, tool_kind: ToolKind, quarter_turn: bool = False
    ) -> None:
        """`quarter_turn` bolts a separate tool on at a right angle, for an arm that cannot roll it."""
        if tool_kind not in description.tools:
            remedy = f"Use robot.tool: {' or '.join(description.tools)}."
            raise InputError(Problem(f"this robot has no {tool_kind}", remedy))
        self.description = description
        self.tool_kind = tool_kind
        self.tool = description.tools[tool_kind]
        self.urdf = urdf.assemble(description.urdf, self.tool.urdf)
        arm = description.arm
        per_joint = (arm.rotor_inertia, arm.friction, arm.viscous_friction, arm.static_friction, arm.stribeck)
        rotors, coulomb, viscous, static, stribeck = (np.full(len(arm.joints), each) for each in per_joint)
        self.drives = Drives(rotors, coulomb, viscous, static, stribeck, arm.torque_sensors)
        joints, links = urdf.named(self.urdf, "joint"), urdf.named(self.urdf, "link")
        for name, rotor in zip(arm.joints, rotors, strict=True):
            axis = np.abs(np.array(joints[name].find("axis").get("xyz").split(), float)).argmax()
            inertia = links[urdf.link_of(joints[name], "child")].find("inertial/inertia")
            for index, key in enumerate(("ixx", "iyy", "izz")):
                inertia.set(key, str(float(inertia.get(key)) + rotor * (1 if index == axis else 0.5)))
        if quarter_turn:
            joints[description.sensor].find("origin").set("rpy", f"{-np.pi / 2} 0 0")

        self._model = self._build_arm()
        self._data = self._model.createData()
        self._tool_frame = self._model.getFrameId(self.tool.frame, pin.BODY)
        self.lower: Array = self._model.lowerPositionLimit + _LIMIT_MARGIN
        self.upper: Array = self._model.upperPositionLimit - _LIMIT_MARGIN
        self.max_torque: Array = self._model.effortLimit.copy()
        self.max_speed: Array = self._model.velocityLimit.copy()
        self.ready: Array = np.radians(description.arm.posture_deg)

        self.lift_range = (self._limit(description.lift, "lower"), self._limit(description.lift, "upper"))
        self.max_lift_speed = self._limit(description.lift, "velocity")
        self.max_gap = sum(self._limit(finger, "upper") for finger in self.tool.fingers)

        levers = self.jacobian(self.ready)[:3]
        self.stiffness: Array = _TOOL_STIFFNESS * (levers**2).sum(axis=0) + _TOOL_ROTARY_STIFFNESS
        self.damping: Array = (
            2 * _DAMPING_RATIO * np.sqrt(self.stiffness * self.inertia(self.ready).diagonal())
        )
        self._task_weights = np.repeat([1.0, _ROTATION_WEIGHT], 3)
        self._row_weights = np.repeat(self._task_weights[:, None], len(self.ready), axis=1)
        self._regulariser = _SINGULARITY_DAMPING**2 * np.eye(6)

        pointing, _, upward = self.tool_pose(self.ready).rotation.T
        self.can_roll = len(self.ready) >= 6 or abs(self.jacobian(self.ready)[3:, -1].dot(pointing)) > 0.5
        """Whether the arm can turn the tool about its own axis. If not, a target's roll is ignored."""
        self.holds_upright_bar = bool(abs(upward[2]) < np.sqrt(0.5))
        """In the ready posture."""

    def tool_pose(self, position: Array, lift: float = 0.0) -> Pose:
        pin.forwardKinematics(self._model, self._data, position)
        placement = pin.updateFramePlacement(self._model, self._data, self._tool_frame).homogeneous
        placement[2, 3] += lift
        return Pose(placement[:3, 3], placement[:3, :3])

    def joint_origins(self, position: Array, lift: float = 0.0) -> Array:
        """Where each arm joint is, (n, 3)."""
        pin.forwardKinematics(self._model, self._data, position)
        return np.array([joint.translation for joint in list(self._data.oMi)[1:]]) + np.array([0, 0, lift])

    def jacobian(self, position: Array) -> Array:
        """From joint rates to the tool point's linear and angular velocity, (6, n)."""
        frame = pin.LOCAL_WORLD_ALIGNED
        return pin.computeFrameJacobian(self._model, self._data, position, self._tool_frame, frame)

    def gravity(self, position: Array) -> Array:
        """The joint torques that carry the arm's weight."""
        return pin.computeGeneralizedGravity(self._model, self._data, position).copy()

    def inertia(self, position: Array) -> Array:
        return pin.crba(self._model, self._data, position).copy()

    def step_towards(self, position: Array, target: Pose, lift: float = 0.0) -> tuple[Array, float]:
        """One damped least-squares step of inverse kinematics, within the joint limits.

        Returns the new joint positions, and the weighted pose error (m) before the step.
        """
        jacobian = self.jacobian(position) * self._row_weights
        placement = self._data.oMf[self._tool_frame].homogeneous  # the Jacobian has just left it there
        rotation = placement[:3, :3]
        placement[2, 3] += lift
        if self.can_roll:
            turn = pin.log3(target.rotation.dot(rotation.T))
        else:
            pointing = rotation[:, 0]
            turn = cross(pointing, target.rotation[:, 0])
            jacobian[3:] -= np.outer(pointing, pointing.dot(jacobian[3:]))
        error = np.concatenate((target.position - placement[:3, 3], turn)) * self._task_weights
        relax = _POSTURE_PULL * (self.ready - position)
        gram = jacobian.dot(jacobian.T) + self._regulariser
        step = relax + dposv(gram, error - jacobian.dot(relax))[1].dot(jacobian)
        return np.minimum(np.maximum(position + step, self.lower), self.upper), norm(error)

    def solve(self, target: Pose, seed: Array, tolerance: float = 0.003, steps: int = 8) -> Array | None:
        """Joint positions near a seed that put the tool at a target, with the lift at zero."""
        for _ in range(steps):
            stepped, error = self.step_towards(seed, target)
            if error < tolerance:
                return seed
            seed = stepped
        return None

    @cached_property
    def stowed(self) -> Array:
        """The posture for driving: the ready one, drawn in as far as the arm allows."""
        ready, position = self.tool_pose(self.ready), self.ready
        for retraction in np.linspace(0, _STOWED_RETRACTION, 11):
            solved = self.solve(ready.shifted(np.array([-retraction, 0, 0])), position)
            if solved is None:
                break
            position = solved
        return position

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that could change what the arm reaches, this package's code included."""
        digest = hashlib.sha256(ElementTree.tostring(self.urdf))
        settings = self.description.model_dump_json(exclude={"urdf": True, "ros": True, "tools": True})
        digest.update(f"{settings} {self.tool.model_dump_json(exclude={'urdf'})}".encode())
        digest.update(f"{pin.__version__} {np.__version__}".encode())
        for source in sorted(Path(__file__).parent.glob("*.py")):
            digest.update(source.read_bytes())
        return digest.hexdigest()

    def sensor_in_tool(self) -> Pose:
        return self.link_in_tool(urdf.links_beyond(self.urdf, self.description.sensor)[0])

    def payload(self) -> tuple[float, Array]:
        """Mass (kg) of all that hangs on the force sensor, and its centre in the tool's frame."""
        total, first_moment = 0.0, np.zeros(3)
        for name in urdf.links_beyond(self.urdf, self.description.sensor):
            link = urdf.named(self.urdf, "link")[name]
            mass, origin = link.find("inertial/mass"), link.find("inertial/origin")
            if mass is None:
                continue
            centre = np.array(("0 0 0" if origin is None else origin.get("xyz", "0 0 0")).split(), float)
            frame = self.link_in_tool(name)
            total += float(mass.attrib["value"])
            first_moment += float(mass.attrib["value"]) * (frame.position + frame.rotation @ centre)
        return total, first_moment / max(total, 1e-9)

    def link_in_tool(self, link: str) -> Pose:
        tool = self.tool_pose(self.ready)
        placement = pin.updateFramePlacement(self._model, self._data, self._model.getFrameId(link, pin.BODY))
        return tool.relative(Pose(placement.translation.copy(), placement.rotation.copy()))

    def _build_arm(self) -> pin.Model:
        arm_only = deepcopy(self.urdf)
        for name, joint in urdf.named(arm_only, "joint").items():
            if name not in self.description.arm.joints:
                joint.set("type", "fixed")
        return pin.buildModelFromXML(ElementTree.tostring(arm_only, encoding="unicode"))

    def _limit(self, joint: str | None, attribute: str) -> float:
        limit = None if joint is None else urdf.named(self.urdf, "joint")[joint].find("limit")
        return 0.0 if limit is None else float(limit.get(attribute, 0))
