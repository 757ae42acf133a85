"""The robot file, version 1: what a URDF does not say about a robot."""

from pathlib import Path
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat

from skills.errors import InputError, Problem, suggest
from skills.files.documents import load_document
from skills.robot.ros_description import RosDescription

SHIPPED_FOLDER = Path(__file__).parent / "descriptions"

ToolKind: TypeAlias = Literal["hook", "gripper"]
PerJoint: TypeAlias = NonNegativeFloat | tuple[NonNegativeFloat, ...]
"""One value for all of the arm's joints, or a list with one for each."""


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class Arm(_Section):
    joints: tuple[str, ...] = Field(min_length=1)
    """From the shoulder to the tool."""
    posture_deg: tuple[float, ...]
    """The ready posture: tool level and pointing forward, in the middle of its reach."""
    rotor_inertia: PerJoint = 0.0
    """Of each motor, as seen at its joint (kg m2)."""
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


class Base(_Section):
    drive: Literal["holonomic", "differential", "fixed"]
    footprint: float = Field(gt=0, le=2)
    """Radius of a circle about the URDF's root that covers the base (m)."""
    max_speed: float = Field(0.3, gt=0)
    max_turn_rate: float = Field(0.8, gt=0)
    max_acceleration: float = Field(0.5, gt=0)


class Scanner(_Section):
    height: float = Field(gt=0)
    """Of its plane above the floor (m)."""


class Tool(_Section):
    urdf: Path | None = None
    """Links and joints to add to the robot's URDF, if the tool is not part of it."""
    frame: str
    """The link at the tool point."""
    tip: float = Field(ge=0)
    """How far the tool reaches beyond that point (m)."""
    fingers: tuple[str, ...] = ()
    force: float = Field(70.0, gt=0)
    """With which the fingers squeeze (N)."""


class RobotDescription(_Section):
    version: Literal[1] = 1
    urdf: Path
    arm: Arm
    lift: str | None = None
    """A vertical prismatic joint that carries the arm."""
    sensor: str
    """The fixed joint at which the wrist's force and torque are measured."""
    base: Base
    scanner: Scanner | None = None
    tools: dict[ToolKind, Tool] = Field(min_length=1)
    ros: RosDescription = Field(default_factory=RosDescription)


def shipped_robots() -> list[str]:
    return sorted(path.stem for path in SHIPPED_FOLDER.glob("*.yaml"))


def load_description(source: str | Path) -> RobotDescription:
    """Read a shipped robot by its name, or a robot file."""
    if source in shipped_robots():
        source = SHIPPED_FOLDER / f"{source}.yaml"
    elif not Path(source).suffix and not Path(source).exists():
        raise InputError(Problem(f"there is no robot '{source}'", suggest(str(source), shipped_robots())))
    return load_document(Path(source), RobotDescription)
