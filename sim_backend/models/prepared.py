"""A mechanism that PyBullet can load as it is, and what the simulator must know to run it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from sim_backend.spec import ModelHandle
from skills.robot.geometry import Pose


@dataclass(frozen=True, kw_only=True)
class PreparedModel:
    """Load each file at `pose`, with a fixed base, its own inertias and its own link order.

    Every joint is shut at position 0 except `joint`, which is shut at `closed`.
    """

    urdf: Path
    scenery: tuple[Path, ...] = ()
    """Further URDFs, in which nothing moves."""
    pose: Pose
    """Of the root, in the world."""
    joint: str
    revolute: bool
    closed: float
    open: float
    """The joint's position when fully open; it may be below `closed`."""
    friction: float
    """Coulomb friction of the joint (N or N m), which PyBullet does not read from a URDF."""
    other_joints: Mapping[str, float] = field(default_factory=dict)
    """Every other movable joint but the lever's, and the friction that keeps it shut under gravity."""
    lever_joint: str | None = None
    """Between the leaf and the handle."""
    handle: ModelHandle
    """In the root frame of `urdf`, so already scaled."""
    repairs: tuple[str, ...] = ()
    press_joint: str | None = None
    """A slide between the leaf and the handle, which is one of `other_joints` unless it draws a bolt."""
