"""The robot's own model of its body: all that follows from a robot file and the choice of a tool."""

import hashlib
import math
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pinocchio as pin

from skills.errors import InputError, Problem
from skills.files.cache import cached_arrays
from skills.files.urdf_document import number
from skills.robot import urdf
from skills.robot.assembly import assemble
from skills.robot.collision import CollisionModel, collision_model
from skills.robot.description import RobotDescription, ToolKind
from skills.robot.gains import joint_gains
from skills.robot.geometry import Array, Pose, yaw_rotation
from skills.robot.inertials import read_inertial
from skills.robot.kinematics import Kinematics
from skills.robot.outline import circle_outline, find_outline
from skills.robot.posture import find_ready_posture
from skills.robot.short_arm_posture import find_short_arm_posture
from skills.robot.tucking import find_tucked_posture

_STOWED_RETRACTION = 0.25  # m
_LIGHT_AHEAD, _LIGHT_SIDEWAYS, _RIGID = 2.5, 1.1, 25.0  # kg, as felt at the tool
_BRISK_CLOSING = 0.16  # m/s
_SHORT_ARM = 4  # joints, or fewer
_MOST_ASKEW = 45.0  # degrees from straight ahead that the tool may point in a given ready posture
_NOT_OF_REACH = {"abilities", "camera", "command", "handle", "interface", "readings", "sensing", "state"}
_NOT_OF_REACH |= {"camera_description", "ros_description", "wrench_estimator"}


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
        super().__init__(assembly.urdf, description.arm.joints, assembly.tool.frame, assembly.coupling)
        self.description = description.model_copy(update={"sensor": assembly.sensor})
        self.tool_kind, self.tool, self.fingers = tool_kind, assembly.tool, assembly.fingers
        self.urdf, self.drives = assembly.urdf, assembly.drives
        self.repairs = assembly.notes
        """What had to be assumed of the URDF."""
        self.notes = self.repairs
        """What had to be assumed or derived, for the user to know."""

        self.lift_range = (self._lift_limit("lower"), self._lift_limit("upper"))
        self.max_lift_speed = self._lift_limit("velocity")
        self.max_lift_force = self._lift_limit("effort")
        self.max_gap = self.fingers.max_gap

        self.facing = self._facing()
        """Where the tool points in the ready posture, to the left of straight ahead (rad)."""
        given = description.arm.posture_deg
        self.ready = self._derived_posture() if given is None else self.from_degrees(given)
        self._refuse_a_useless_posture()
        self.stiffness, self.damping = joint_gains(self)
        self.holds_upright_bar = bool(abs(self.tool_pose(self.ready).rotation[2, 2]) < np.sqrt(0.5))
        """In the ready posture."""

    @cached_property
    def outline(self) -> Array:
        """The footprint as a convex polygon, anticlockwise in the base's frame, (n, 2)."""
        return circle_outline(self.description.base.footprint) if self._polygon is None else self._polygon

    @property
    def is_round(self) -> bool:
        """The outline is no more than the circle of `base.footprint`."""
        return self._polygon is None

    @property
    def has_short_arm(self) -> bool:
        """It has too few joints to place its tool, so the base must move with every motion of that."""
        return len(self.ready) <= _SHORT_ARM

    @cached_property
    def _polygon(self) -> Array | None:
        return find_outline(self.urdf, self.description)

    @cached_property
    def collisions(self) -> CollisionModel:
        """How near the robot is to itself and to the floor."""
        return collision_model(self)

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
        least_room = self.collisions.room(self.ready, self.lift_range[0])
        for retraction in np.linspace(0, _STOWED_RETRACTION, 11):
            solved = self.solve(ready.shifted(-retraction * yaw_rotation(self.facing)[:, 0]), position)
            if solved is None or self.collisions.room(solved, self.lift_range[0]) < least_room:
                break
            position = solved
        return position

    @cached_property
    def tucked(self) -> Array:
        """The posture for a doorway that the base only just fits."""
        return cached_arrays("tucked", self.fingerprint.encode(), lambda: [find_tucked_posture(self)])[0]

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that could change what the arm reaches, this package's code included."""
        digest = hashlib.sha256(ElementTree.tostring(self.urdf))
        settings = self.description.model_dump_json(exclude={"urdf": True, "ros": True, "tools": True})
        digest.update(f"{settings} {self.tool.model_dump_json(exclude={'urdf'})}".encode())
        digest.update(f"{pin.__version__} {np.__version__}".encode())
        digest.update(_code())
        return digest.hexdigest()

    def from_degrees(self, posture_deg: Sequence[float]) -> Array:
        """A posture as files give it: in degrees, but in metres for a joint that slides."""
        return np.where(self.prismatic, posture_deg, np.radians(posture_deg))

    def urdf_positions(self, position: Array, lift: float = 0.0, gap: float = 0.0) -> dict[str, float]:
        """Of every joint that moves in `urdf`, for a position of arm, lift and fingers."""
        positions = dict(zip(self.coupling.names, self.coupling.expand(position).tolist(), strict=True))
        if self.description.lift:
            positions[self.description.lift] = lift
        return positions | dict(zip(self.fingers.names, self.fingers.positions(gap).tolist(), strict=True))

    def sensor_in_tool(self) -> Pose:
        return self.link_in_tool(urdf.links_beyond(self.urdf, self.description.sensor)[0])

    def payload(self) -> tuple[float, Array]:
        """Mass (kg) of all that hangs on the force sensor, and its centre in the tool's frame."""
        links, total = urdf.named(self.urdf, "link"), pin.Inertia.Zero()
        for name in urdf.links_beyond(self.urdf, self.description.sensor):
            total += read_inertial(links[name], self.link_in_tool(name))
        return total.mass, total.lever.copy()

    def _apparent_mass(self, axis: int) -> float:
        """What the tool seems to weigh when it is struck from ahead, the side or above (kg)."""
        levers = yaw_rotation(self.facing)[:, axis].dot(self.jacobian(self.ready)[:3])
        return float(1 / max(levers.dot(np.linalg.solve(self.inertia(self.ready), levers)), 1 / _RIGID))

    def _facing(self) -> float:
        if self.description.arm.facing_deg is not None:
            return math.radians(self.description.arm.facing_deg)
        x, y, z = self.jacobian(self.ready)[:3, 0].tolist()
        is_telescope = self.prismatic[0] and len(self.ready) <= _SHORT_ARM and abs(z) < math.hypot(x, y)
        return math.radians(round(math.degrees(math.atan2(y, x)))) if is_telescope else 0.0

    def _derived_posture(self) -> Array:
        def search() -> list[Array]:
            arm, posture = self.turned(-self.facing) if self.facing else self, None
            if len(self.ready) > _SHORT_ARM:
                footprint, lift = self.description.base.footprint, sum(self.lift_range) / 2
                posture = find_ready_posture(
                    arm, footprint, lift, lambda at: self.collisions.room(at, lift) >= 0
                )
            if posture is None and len(self.ready) < 6:
                rim = self.outline.dot(yaw_rotation(self.facing)[:2, 0]).max()
                posture = find_short_arm_posture(arm, rim, self.lift_range)
            return [] if posture is None else [posture]

        found = cached_arrays("posture", self.fingerprint.encode(), search)
        if not found:
            cause = "cannot hold the tool level and pointing ahead, clear of the footprint and the floor"
            remedy = (
                "If the wrist cannot roll a full turn, give the tool's 'across' the other sign, such as -x. "
                "Else check the joints, base.footprint, arm.facing_deg and the tool's 'forward', "
                "or give arm.posture_deg."
            )
            raise InputError(self.description.problem("arm", cause, remedy))
        degrees = ", ".join(
            f"{value:.3f}" if slides else str(round(math.degrees(value)))
            for value, slides in zip(found[0].tolist(), self.prismatic, strict=True)
        )
        self.notes += (f"Derived the robot's ready posture (posture_deg: [{degrees}]).",)
        return found[0]

    def _refuse_a_useless_posture(self) -> None:
        arm, problem = self.description.arm, self.description.problem
        ahead = self.tool_pose(self.ready).rotation[:, 0].dot(yaw_rotation(self.facing)[:, 0])
        askew = np.degrees(np.arccos(ahead.clip(-1, 1)))
        if askew > _MOST_ASKEW:
            wanted = "where the arm faces" if self.facing else "straight ahead"
            cause = f"points the tool {askew:.0f} degrees away from {wanted}"
            raise InputError(
                problem(
                    "arm.posture_deg",
                    cause,
                    "Leave it out, check the tool's 'forward', or give arm.facing_deg.",
                )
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


@cache
def _code() -> bytes:
    """A digest of the modules that could change what the arm reaches."""
    sources = (path for path in sorted(Path(__file__).parent.glob("*.py")) if path.stem not in _NOT_OF_REACH)
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
