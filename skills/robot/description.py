"""The robot file, version 1: what a URDF does not say about a robot."""

import math
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PrivateAttr,
    model_validator,
)
from typing_extensions import Self

from skills.errors import InputError, Problem, suggest
from skills.files.documents import Conflict, Document, read_document, split_key
from skills.files.section import Section
from skills.robot.camera_description import CameraDescription
from skills.robot.ros_description import RosDescription

SHIPPED_FOLDER = Path(__file__).parent / "descriptions"
_USUAL_MASS_SPREAD = 0.03

ToolKind: TypeAlias = Literal["hook", "gripper"]
Axis: TypeAlias = Literal["x", "y", "z", "-x", "-y", "-z"]
PerJoint: TypeAlias = NonNegativeFloat | tuple[NonNegativeFloat, ...]
"""One value for all of the arm's joints, or a list with one for each."""
LimitPerJoint: TypeAlias = PositiveFloat | tuple[PositiveFloat, ...] | None


class Arm(Section):
    joints: tuple[str, ...] = Field(min_length=1)
    """From the shoulder to the tool."""
    posture_deg: tuple[float, ...] | None = None
    """The ready posture: tool level and pointing forward, in the middle of its reach. Default: derived."""
    max_torque: LimitPerJoint = None
    """Nm. Default: the URDF's efforts."""
    max_speed: LimitPerJoint = None
    """rad/s. Default: the URDF's velocities."""
    counterbalanced: bool = False
    """Springs or counterweights carry the arm, so its weight costs no motor torque."""
    rotor_inertia: PerJoint | None = None
    """Of each motor, as seen at its joint (kg m2). Default: typical of a joint of that torque."""
    friction: PerJoint = 0.0
    """Coulomb friction (Nm)."""
    viscous_friction: PerJoint = 0.0
    """Nm s/rad."""
    static_friction: PerJoint = 0.0
    """What friction at rest adds to the Coulomb friction (Nm)."""
    stribeck: PerJoint = 100.0
    """The static friction fades as exp(-stribeck * speed^2) (s2/rad2)."""
    friction_spread: float = Field(0.0, ge=0, le=0.5)
    """By up to what share a simulated joint's friction differs from these figures."""
    torque_sensors: bool = False
    """The joints measure their torque past the gears."""
    mass_spread: float | None = Field(default=None, ge=0, le=0.5)
    """By up to what share a link's mass is off. Default: 0.03 with no wrist sensor, else 0."""
    facing_deg: float | None = Field(default=None, ge=-180, le=180)
    """Where the arm points, to the left of straight ahead. Default: along a telescope, else ahead."""

    @model_validator(mode="after")
    def _one_value_for_each_joint(self) -> Self:
        for key, values in self:
            if isinstance(values, tuple) and len(values) != len(self.joints):
                cause = f"has {len(values)} values, and the arm has {len(self.joints)} joints"
                raise Conflict(key, cause, "Give one for each, in the order of 'joints'.")
        return self


class Base(Section):
    drive: Literal["holonomic", "differential", "fixed"]
    footprint: float = Field(gt=0, le=2)
    """Radius of a circle about the URDF's root that covers the base (m). Default: round the outline."""
    height: float = Field(0.0, ge=0, le=3)
    """Of the URDF's root above the floor (m). A fixed base stands on a pedestal this high."""
    max_speed: float = Field(0.3, gt=0, le=5)
    """m/s."""
    max_turn_rate: float = Field(0.8, gt=0, le=10)
    """rad/s."""
    max_acceleration: float = Field(0.5, gt=0, le=10)
    """m/s2."""
    outline: tuple[tuple[float, float], ...] = ()
    """The corners of the base as seen from above, forward and left (m). Default: from the URDF."""

    @model_validator(mode="before")
    @classmethod
    def _circle_round_the_outline(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("outline") and "footprint" not in values:
            with suppress(TypeError, ValueError):  # The outline's own check says what is wrong with it.
                return {**values, "footprint": max(math.hypot(x, y) for x, y in values["outline"])}
        return values

    @model_validator(mode="after")
    def _outline_surrounds_the_root(self) -> Self:
        bearings = sorted(math.atan2(y, x) for x, y in self.outline if x or y)
        gaps = [b - a for a, b in pairwise([*bearings, *(first + math.tau for first in bearings[:1])])]
        if self.outline and max(gaps, default=math.tau) >= math.pi - 1e-6:
            raise Conflict("outline", "does not surround the URDF's root", "Give three corners or more.")
        if (radius := max((math.hypot(*corner) for corner in self.outline), default=0)) > self.footprint:
            raise Conflict("footprint", f"does not cover the outline ({radius:.3f} m)", "Leave it out.")
        return self


class Scanner(Section):
    height: float = Field(gt=0, le=3)
    """Of its plane above the floor (m)."""
    position: tuple[float, float] = (0.0, 0.0)
    """Forward and left of the URDF's root (m)."""
    yaw_deg: float = Field(default=0.0, ge=-360, le=360)
    """The middle of its view, to the left of straight ahead."""
    fov_deg: float = Field(default=360.0, ge=10, le=360)
    """Its field of view."""
    range: float = Field(default=3.0, ge=0.5, le=100)
    """How far it sees (m)."""


class Tool(Section):
    frame: str = ""
    """The link at the tool point of the robot's own tool."""
    mount: str = ""
    """Or the link to which Unlatch's hook or gripper is bolted, with its force sensor."""
    urdf: Path | None = None
    """Links and joints to add to the robot's URDF, if its own tool is not part of it."""
    forward: Axis | None = None
    """The axis of that link which points at the handle. Default: the one that points away from the arm."""
    across: Axis | None = None
    """The axis along which the fingers close, or the hook points. Default: as the fingers move, else z."""
    offset: float = Field(default=0.0, ge=-1, le=1)
    """From that link's origin, forward, to the tool point or the mounting face (m)."""
    tip: float = Field(0.02, ge=0, le=0.5)
    """How far the tool reaches beyond the tool point (m)."""
    fingers: tuple[str, ...] = ()
    """The gripper's joints. Those that mimic them need not be named."""
    force: float = Field(70.0, gt=0, le=2000)
    """With which the fingers squeeze (N)."""

    @model_validator(mode="after")
    def _is_own_or_mounted(self) -> Self:
        if bool(self.frame) == bool(self.mount):
            remedy = "'frame' is the link at the point of your own tool; 'mount' is a link to bolt ours to."
            raise Conflict("", "needs either 'frame' or 'mount'", remedy)
        for key in ("urdf", "tip", "fingers"):
            if self.mount and getattr(self, key) != Tool.model_fields[key].default:
                raise Conflict(key, "describes a tool of your own", "Remove it, or give 'frame' for 'mount'.")
        if self.forward and self.across and self.forward[-1] == self.across[-1]:
            raise Conflict("across", "lies along 'forward'", "Give an axis at a right angle to it.")
        return self


class JointChange(Section):
    """What is given takes the place of the URDF's."""

    lower: float | None = None
    upper: float | None = None
    effort: PositiveFloat | None = None
    velocity: PositiveFloat | None = None
    mimic: str = ""
    """The joint that this one follows, at `multiplier` times its position plus `offset`."""
    multiplier: float = 1.0
    offset: float = 0.0

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.lower is None) != (self.upper is None) or (self.lower or 0) > (self.upper or 0):
            raise Conflict("", "needs both 'lower' and 'upper', in that order of size", "Or give neither.")
        if not self.mimic and (self.multiplier != 1 or self.offset):
            raise Conflict("mimic", "is missing", "Name the joint that this one follows.")
        return self


class RobotDescription(Section):
    version: Literal[1] = 1
    urdf: Path
    arm: Arm
    lift: str | None = None
    """A vertical prismatic joint that carries the arm."""
    sensor: str = ""
    """The fixed joint at which the wrist's force and torque are measured. Default: past the arm."""
    held: dict[str, float] = Field(default_factory=dict)
    """Where other joints stay (rad or m). Default: at zero, or at the limit nearest to it."""
    base: Base
    scanner: Scanner | tuple[Scanner, ...] | None = None
    tools: dict[ToolKind, Tool] = Field(min_length=1)
    ros: RosDescription = Field(default_factory=RosDescription)
    cameras: dict[str, CameraDescription] = Field(default_factory=dict)
    """RGB-D cameras, by name. The search for a handle begins with the first."""
    joints: dict[str, JointChange] = Field(default_factory=dict)
    """Limits and couplings that the URDF lacks or has wrong, by joint."""
    xacro_args: dict[str, str | bool | int | float] = Field(default_factory=dict)
    """For a `urdf` that is a xacro file."""
    wrench: Literal["sensor", "joint_torques"] = "sensor"
    """Where the tool's force comes from: a wrist sensor, or the joints' torques or motor currents."""

    _document: Document | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _only_a_gripper_has_fingers(self) -> Self:
        for kind, tool in self.tools.items():
            if kind == "hook" and tool.fingers:
                raise Conflict("tools.hook.fingers", "cannot be given: a hook has none", "Remove it.")
            if kind == "gripper" and tool.frame and not tool.fingers:
                raise Conflict("tools.gripper.fingers", "is missing", "List the gripper's joints.")
        return self

    @property
    def mass_spread(self) -> float:
        """An arm that feels by its joints is never simulated with a perfect model unless the file asks."""
        usual = _USUAL_MASS_SPREAD if self.wrench == "joint_torques" else 0.0
        return usual if self.arm.mass_spread is None else self.arm.mass_spread

    @property
    def scanners(self) -> tuple[Scanner, ...]:
        return (self.scanner,) if isinstance(self.scanner, Scanner) else self.scanner or ()

    def problem(self, key: str, cause: str, remedy: str = "") -> Problem:
        """What is wrong with the value of a dotted key, at its line in the file."""
        if self._document is None:
            return Problem(f"'{key}' {cause}", remedy)
        section, _, name = key.partition(".")
        # A joint's name may hold a dot.
        location = (section, name) if section in ("held", "joints") else split_key(key)
        return self._document.problem(location, f"'{key}' {cause}", remedy)


def shipped_robots() -> list[str]:
    return sorted(path.stem for path in SHIPPED_FOLDER.glob("*.yaml"))


def load_description(source: str | Path) -> RobotDescription:
    """Read a shipped robot by its name, or a robot file."""
    if source in shipped_robots():
        source = SHIPPED_FOLDER / f"{source}.yaml"
    elif not Path(source).suffix and not Path(source).exists():
        raise InputError(Problem(f"There is no robot '{source}'", suggest(str(source), shipped_robots())))
    if Path(source).suffix.lower() in (".urdf", ".xacro"):
        remedy = "Give a robot file: a short YAML that names the URDF, the arm's joints and the tool."
        raise InputError(Problem("A URDF alone does not describe a robot", remedy, str(source)))
    document = read_document(Path(source))
    description = document.validate(RobotDescription)
    description._document = document
    return description
