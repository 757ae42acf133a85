"""The robot's own model of its body: all that follows from a robot file and the choice of a tool."""

import hashlib
import math
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin

from skills.errors import InputError, Problem
from skills.files.cache import cached_arrays
from skills.files.urdf_document import number
from skills.robot import urdf
from skills.robot.assembly import assemble
from skills.robot.description import RobotDescription, ToolKind
from skills.robot.gains import joint_gains
from skills.robot.geometry import Array, Pose
from skills.robot.inertials import read_inertial
from skills.robot.kinematics import Kinematics
from skills.robot.posture import find_ready_posture

_STOWED_RETRACTION = 0.25  # m
_LIGHT_AHEAD, _LIGHT_SIDEWAYS, _RIGID = 2.5, 1.1, 25.0  # kg, as felt at the tool
_BRISK_CLOSING = 0.16  # m/s
_MOST_ASKEW = 45.0  # degrees from straight ahead that the tool may point in a given ready posture


class RobotModel(Kinematics):
    """Raises `InputError`, at the robot file's line, for a robot that could not work."""

    def __init__(
        self, description: RobotDescription, tool_kind: ToolKind, quarter_turn: bool = False
    ) -> None:
        """`quarter_turn` bolts a mounted tool on at a right angle, for an arm that cannot roll it."""
        if tool_kind not in description.tools:
            remedy = f"Use robot.tool: {' or '.join(description.tools)}."
            raise InputError(Problem(f"this robot has no {tool_kind}", remedy))
        assembly = assemble(description, tool_kind, quarter_turn)
        super().__init__(assembly.urdf, description.arm.joints, assembly.tool.frame)
        self.description = description.model_copy(update={"sensor": assembly.sensor})
        self.tool_kind, self.tool, self.fingers = tool_kind, assembly.tool, assembly.fingers
        self.urdf, self.drives = assembly.urdf, assembly.drives
        self.notes = assembly.notes
        """What had to be assumed or derived, for the user to know."""

        self.lift_range = (self._lift_limit("lower"), self._lift_limit("upper"))
        self.max_lift_speed = self._lift_limit("velocity")
        self.max_lift_force = self._lift_limit("effort")
        self.max_gap = self.fingers.max_gap

        given = description.arm.posture_deg
        self.ready = self._derived_posture() if given is None else np.radians(given)
        self._refuse_a_useless_posture()
        self.stiffness, self.damping = joint_gains(self)
        self.holds_upright_bar = bool(abs(self.tool_pose(self.ready).rotation[2, 2]) < np.sqrt(0.5))
        """In the ready posture."""

    @cached_property
    def heft(self) -> float:
        """How many times as hard as a light arm this one strikes a surface at the same speed; 1 or more."""
        return max(1.0, math.sqrt(self._apparent_mass(0) / _LIGHT_AHEAD))

    @cached_property
    def closing_speed(self) -> float:
        """Of the fingers' gap, so that the first to touch can push the arm aside gently (m/s)."""
        mass = max(self._apparent_mass(1), self._apparent_mass(2))
        return math.inf if mass < _LIGHT_SIDEWAYS else _BRISK_CLOSING * _LIGHT_SIDEWAYS / mass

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
        links, total = urdf.named(self.urdf, "link"), pin.Inertia.Zero()
        for name in urdf.links_beyond(self.urdf, self.description.sensor):
            total += read_inertial(links[name], self.link_in_tool(name))
        return total.mass, total.lever.copy()

    def _apparent_mass(self, axis: int) -> float:
        """What the tool seems to weigh when it is struck along an axis of the base (kg)."""
        levers = self.jacobian(self.ready)[axis]
        return float(1 / max(levers.dot(np.linalg.solve(self.inertia(self.ready), levers)), 1 / _RIGID))

    def _derived_posture(self) -> Array:
        def search() -> list[Array]:
            posture = find_ready_posture(self, self.description.base.footprint, sum(self.lift_range) / 2)
            return [] if posture is None else [posture]

        found = cached_arrays("posture", self.fingerprint.encode(), search)
        if not found:
            cause = "cannot hold the tool level and pointing along x, clear of the footprint and the floor"
            remedy = "Check its joints, base.footprint and the tool's 'forward', or give arm.posture_deg."
            raise InputError(self.description.problem("arm", cause, remedy))
        degrees = ", ".join(str(round(angle)) for angle in np.degrees(found[0]).tolist())
        self.notes += (f"Derived the robot's ready posture (posture_deg: [{degrees}]).",)
        return found[0]

    def _refuse_a_useless_posture(self) -> None:
        arm, problem = self.description.arm, self.description.problem
        askew = np.degrees(np.arccos(self.tool_pose(self.ready).rotation[0, 0].clip(-1, 1)))
        if askew > _MOST_ASKEW:
            cause = f"points the tool {askew:.0f} degrees away from straight ahead"
            raise InputError(
                problem("arm.posture_deg", cause, "Leave it out, or check the tool's 'forward'.")
            )
        weights = np.abs(self.gravity(self.ready))
        index = int((weights / self.max_torque).argmax())
        if weights[index] > self.max_torque[index] and not arm.counterbalanced:
            cause = (
                f"names '{arm.joints[index]}', which needs {weights[index]:.3g} Nm to carry the arm "
                f"and has {self.max_torque[index]:g}"
            )
            remedy = "Give arm.max_torque, or 'counterbalanced: true' if springs carry the weight."
            raise InputError(problem(f"arm.joints.{index}", cause, remedy))

    def _lift_limit(self, attribute: str) -> float:
        lift = self.description.lift
        return number(urdf.named(self.urdf, "joint")[lift].find("limit"), attribute) if lift else 0.0
