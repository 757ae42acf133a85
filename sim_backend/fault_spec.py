"""The faults that a scenario can ask for. Importing this does not load PyBullet."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sim_backend.spec import Section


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


class ForceBias(Trigger):
    """The force sensor's zero shifts."""

    kind: Literal["force_bias"]
    force: float = Field(10.0, ge=0, le=1000)
    """Size of the shift (N)."""


Fault = Annotated[Block | ForceBias, Field(discriminator="kind")]
