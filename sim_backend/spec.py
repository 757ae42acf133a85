"""What a scenario says about the simulated world. Importing this does not load PyBullet."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Triple = tuple[float, float, float]
Length = Annotated[float, Field(gt=0, le=100)]
HandleKind = Literal["bar", "recessed", "knob", "lever"]


class Section(BaseModel):
    """A part of a user's file: immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class Start(Section):
    distance: float = Field(default=1.0, ge=0.3, le=10)
    """From the handle to the base's centre, out of the surface (m)."""
    offset: float = Field(default=0.0, ge=-10, le=10)
    """To the left of the handle (m)."""
    heading_deg: float = Field(default=0.0, ge=-360, le=360)
    """Turned to the left of facing the surface."""


class GeneratedHandle(Section):
    kind: HandleKind | None = None
    """Default: a lever on a room door, else a bar."""
    orientation: Literal["vertical", "horizontal"] | None = None
    """Default: horizontal on drawers and flaps, and for levers; else vertical."""
    height: float = Field(default=0.9, ge=0.1, le=2.5)
    """Above the floor (m)."""


class GeneratedMechanism(Section):
    kind: Literal["cabinet_door", "drawer", "flap", "sliding_door", "room_door"]
    hinge: Literal["left", "right", "bottom", "top"] | None = None
    """Default: bottom for a flap, else left. For a sliding door, the side that it slides to."""
    opens: Literal["pull", "push"] = "pull"
    width: float | None = Field(default=None, ge=0.15, le=2.0)
    """Of the leaf, from hinge to free edge (m). Default: 0.9 for a room door, else 0.45."""
    travel: float = Field(default=0.45, ge=0.02, le=1.5)
    """Of a drawer or a sliding door (m)."""
    mass: float | None = Field(default=None, ge=0.1, le=300)
    """Of the moving part (kg). Default: 30 for a room door, else 5."""
    friction_force: float = Field(default=3.0, ge=0, le=1000)
    """At the handle (N)."""
    breakaway_force: float = Field(default=0.0, ge=0, le=1000)
    """Of a magnet or gasket, at the handle; gone after the first centimetres (N)."""
    closer_force: float = Field(default=0.0, ge=0, le=1000)
    """Of a spring that shuts it, at the handle (N)."""
    latch: Literal["none", "latched", "locked"] = "none"
    ajar: float = Field(default=0.0, ge=0, le=1)
    """How far open it stands at the start, as a fraction of its full travel."""
    handle: GeneratedHandle = GeneratedHandle()


class ModelHandle(Section):
    """A handle in the model's root frame, unscaled, with the mechanism closed."""

    kind: HandleKind = "bar"
    position: Triple
    normal: Triple
    """Out of the surface."""
    direction: Triple | None = None
    """Along the bar; none for a knob."""


class UrdfMechanism(Section):
    urdf: Path
    joint: str
    """Read by the referee alone."""
    position: Triple = (0.0, 0.0, 0.0)
    rpy_deg: Triple = (0.0, 0.0, 0.0)
    scale: Annotated[float, Field(gt=0, le=1000)] = 1.0
    handle: ModelHandle | None = None
    """Found from the model's geometry when left out."""


class Obstacle(Section):
    """A fixed box on the floor, such as a side wall or a kitchen island."""

    position: tuple[float, float]
    """Its centre from the handle: out of the surface, and to the left (m)."""
    size: tuple[Length, Length, Length]
    """Out of the surface, sideways, and up (m)."""
    yaw_deg: float = 0.0
