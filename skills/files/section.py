"""The base of every model of a user's file."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A part of a user's file: immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )
