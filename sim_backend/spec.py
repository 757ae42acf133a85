"""What a scenario says about the simulated world. Importing this does not load PyBullet."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from skills.files.section import Section

Triple = tuple[float, float, float]
Length = Annotated[float, Field(gt=0, le=100)]
HandleKind = Literal["bar", "recessed", "knob", "lever", "push_bar"]


class Start(Section):
    distance: float = Field(default=1.0, ge=0.3, le=10)
    """From the handle to the base's centre, out of the surface (m)."""
    offset: float = Field(default=0.0, ge=-10, le=10)
    """To the left of the handle (m)."""
    heading_deg: float = Field(default=0.0, ge=-360, le=360)
    """Turned to the left of where the arm faces the surface."""
    posture_deg: tuple[float, ...] | None = None
    """Of the arm's joints; in metres for one that slides. Default: the posture for driving."""
    lift: float | None = None
    """The lift's position (m). Default: the middle of its range."""


class GeneratedHandle(Section):
    kind: HandleKind | None = None
    """Default: a lever on a room door, else a bar."""
    orientation: Literal["vertical", "horizontal"] | None = None
    """Default: horizontal on drawers and flaps, and for levers; else vertical."""
    height: float = Field(default=0.9, ge=0.1, le=2.5)
    """Above the floor (m)."""
    length: float | None = Field(default=None, ge=0.04, le=1.2)
    """Of a bar, a lever or a recess (m). Default: 0.12 for a lever, 0.15 for a bar on furniture."""
    diameter: float | None = Field(default=None, ge=0.004, le=0.1)
    """Of the grip or the knob (m). Default: 0.018 for a lever, 0.012 for a bar on furniture."""
    standoff: float | None = Field(default=None, ge=0.008, le=0.2)
    """From the face to the middle of the grip (m). Default: 0.055 on a room door."""
    backset: float = Field(default=0.07, ge=0.04, le=0.2)
    """On a room door, from the free edge to the spindle or the near end of a bar (m)."""
    turn_deg: float | None = Field(default=None, ge=0, le=180)
    """To its stop; 0 is a handle that does not turn. Default: 40 for a lever, 50 for a knob."""
    turns: Literal["down", "up", "left", "right", "both"] | None = None
    """A lever: down (the default), up or both. A knob: left, right or both (the default)."""
    torque: float | None = Field(default=None, gt=0, le=50)
    """That holds it at its stop (Nm). Default: 1.3 for a lever, 0.65 for a knob."""
    press_force: float = Field(default=25.0, gt=0, le=500)
    """That holds a push bar at its stop (N)."""


class Place(Section):
    """Where a mechanism's handle is, from the first mechanism's."""

    out: float = Field(default=0.0, ge=-50, le=50)
    """Out of the first one's surface (m)."""
    left: float = Field(default=0.0, ge=-50, le=50)
    """To the left, for a robot that faces the first one (m)."""
    yaw_deg: float = Field(default=0.0, ge=-360, le=360)
    """Turned anticlockwise, seen from above."""


class Fittings(Section):
    """What holds a mechanism shut, be it generated or a model."""

    breakaway_force: float = Field(default=0.0, ge=0, le=1000)
    """Of a magnet or gasket, at the handle; gone after the first centimetres (N)."""
    closer_force: float = Field(default=0.0, ge=0, le=1000)
    """Of a spring that shuts it, at the handle (N)."""
    closer_time: float | None = Field(default=None, ge=0, le=120)
    """In which the closer shuts it from a right angle (s); 0 is a bare spring. Default: about 5.6."""
    soft_close_force: float = Field(default=0.0, ge=0, le=200)
    """Of a damped spring that draws it in over the last 5 cm, at the handle (N)."""
    latch: Literal["none", "latched", "locked"] = "none"
    latch_depth: float | None = Field(default=None, ge=0.004, le=0.2)
    """How far the leaf must move, at the handle, before the bolt may be let back (m)."""
    latch_friction: float = Field(default=0.0, ge=0, le=1)
    """The torque with which the bolt binds, for each newton that the leaf puts on it (Nm/N)."""
    ajar: float = Field(default=0.0, ge=0, le=1)
    """How far open it stands at the start, as a fraction of its full travel."""
    place: Place | None = None
    """Among several `mechanisms`, for all but the first."""


class GeneratedMechanism(Fittings):
    kind: Literal["cabinet_door", "drawer", "flap", "sliding_door", "room_door"]
    hinge: Literal["left", "right", "bottom", "top"] | None = None
    """Default: bottom for a flap, else left. For a sliding door, the side that it slides to."""
    opens: Literal["pull", "push"] = "pull"
    """Default: pull, unless it has a push bar."""
    width: float | None = Field(default=None, ge=0.15, le=2.0)
    """Of the leaf, from hinge to free edge (m). Default: 0.9 for a room door, else 0.45."""
    travel: float = Field(default=0.45, ge=0.02, le=1.5)
    """Of a drawer or a sliding door (m)."""
    mass: float | None = Field(default=None, ge=0.1, le=300)
    """Of the moving part (kg). Default: 30 for a room door, else 5."""
    friction_force: float = Field(default=3.0, ge=0, le=1000)
    """At the handle (N)."""
    swing_deg: float | None = Field(default=None, ge=10, le=170)
    """To the end stop of a hinged kind. Default: 95 for a flap, else 110."""
    thickness: float = Field(default=0.04, ge=0.03, le=0.08)
    """Of a room door's leaf (m)."""
    handle: GeneratedHandle = GeneratedHandle()

    @model_validator(mode="before")
    @classmethod
    def _push_a_push_bar(cls, values: Any) -> Any:
        match values:
            case {"handle": {"kind": "push_bar"} | GeneratedHandle(kind="push_bar")}:
                return {"opens": "push", **values}
        return values


class ModelHandle(Section):
    """A handle in the model's root frame, unscaled, with the mechanism closed."""

    kind: HandleKind = "bar"
    position: Triple
    normal: Triple
    """Out of the surface."""
    direction: Triple | None = None
    """Along the bar; none for a knob."""


class UrdfMechanism(Fittings):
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
