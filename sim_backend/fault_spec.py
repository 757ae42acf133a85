"""The faults that a scenario can ask for. Importing this does not load PyBullet."""

from typing import Annotated, Literal

from pydantic import Field, model_validator
from typing_extensions import Self

from sim_backend.spec import Section, Triple


class Trigger(Section):
    """When a fault begins: at a time, at an opening, or else from the start."""

    at_time: float | None = Field(None, ge=0)
    """Simulated seconds after the start."""
    at_opening: float | None = Field(None, ge=0, le=1)
    """Fraction of the mechanism's full travel."""

    @model_validator(mode="after")
    def _has_one_trigger(self) -> Self:
        if self.at_time is not None and self.at_opening is not None:
            raise ValueError("give at_time or at_opening, not both")
        return self


class Block(Trigger):
    """A rigid obstacle stops the mechanism."""

    kind: Literal["block"]
    duration: float | None = Field(None, gt=0)
    """Seconds from the first touch until it is taken away. Default: it stays."""


class Box(Trigger):
    """A box stands in the leaf's way, and the leaf can push it aside."""

    kind: Literal["box"]
    mass: float = Field(3.0, ge=0.1, le=200)
    """kg."""
    friction: float = Field(0.4, ge=0, le=2)
    """Coefficient between the box and what it stands on."""


class Slip(Trigger):
    """The handle slips out of the tool while it is being pulled."""

    kind: Literal["slip"]
    times: int = Field(1, ge=1, le=100)
    """How many grips in a row are lost."""


class NoHandle(Section):
    """The robot is told of a handle where the mechanism has none."""

    kind: Literal["no_handle"]
    distance: float = Field(0.2, ge=0.1, le=2)
    """From the real handle: towards the hinge if the leaf is wide enough, else downwards (m)."""


class Shove(Trigger):
    """A person pushes the mechanism, with a force that swells and fades."""

    kind: Literal["shove"]
    force: float = Field(30.0, gt=0, le=1000)
    """At its peak, measured at the handle (N)."""
    towards: Literal["shut", "open"] = "shut"
    duration: float = Field(0.5, gt=0)
    """s."""


class _ForceError(Trigger):
    direction: Triple | None = None
    """In the tool's frame, where x points at the surface. Default: drawn from the seed."""

    @model_validator(mode="after")
    def _has_a_direction(self) -> Self:
        if self.direction is not None and not any(self.direction):
            raise ValueError("direction cannot be zero")
        return self


class ForceBias(_ForceError):
    """The force sensor's zero shifts, and stays shifted."""

    kind: Literal["force_bias"]
    force: float = Field(10.0, ge=0, le=1000)
    """Size of the shift (N)."""
    ramp: float = Field(0.0, ge=0)
    """Seconds over which it builds up."""


class ForceSpike(_ForceError):
    """The force sensor reports a force that is not there, for a moment."""

    kind: Literal["force_spike"]
    force: float = Field(200.0, ge=0, le=100_000)
    """N."""
    duration: float = Field(0.002, gt=0)
    """Seconds; it spoils at least one sample."""
    every: float | None = Field(None, ge=0.02)
    """Seconds from one spike to the next. Default: there is only one."""


class ForceNan(Trigger):
    """The force sensor reports NaN."""

    kind: Literal["force_nan"]
    duration: float | None = Field(None, gt=0)
    """Seconds; it spoils at least one sample. Default: for good."""


class StaleState(Trigger):
    """No new state arrives, while the drives go on with their commands."""

    kind: Literal["stale_state"]
    duration: float | None = Field(None, gt=0)
    """Seconds. Default: for good."""


class DelayedState(Trigger):
    """Every state arrives late."""

    kind: Literal["delayed_state"]
    delay: float = Field(0.03, gt=0, le=10)
    """s."""


_Share = Annotated[float, Field(ge=-1, le=1)]


class OdometryDrift(Trigger):
    """The wheels slip, so the odometry's error grows with every metre that the base drives."""

    kind: Literal["odometry_drift"]
    error: tuple[_Share, _Share] = (0.05, 0.05)
    """Counted too much for each metre driven: along the way, and to its left (m)."""
    heading_deg: float = Field(0.0, ge=-180, le=180)
    """Counted too much for each metre driven."""
    distance: float | None = Field(None, gt=0)
    """Metres driven after which the error stops growing. Default: it never stops."""


class CoveredLens(Trigger):
    """The cameras show darkness, and return no depth."""

    kind: Literal["covered_lens"]
    camera: str | None = None
    """Its name in the robot file. Default: all of them."""


Fault = Annotated[
    Block
    | Box
    | Slip
    | NoHandle
    | Shove
    | ForceBias
    | ForceSpike
    | ForceNan
    | StaleState
    | DelayedState
    | OdometryDrift
    | CoveredLens,
    Field(discriminator="kind"),
]
