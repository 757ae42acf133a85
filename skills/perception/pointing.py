"""A user's click on an image."""

from collections.abc import Callable
from enum import Enum
from typing import TypeAlias

from skills.errors import InputError, Problem
from skills.robot.camera import Intrinsics, RgbdImage

Pixel: TypeAlias = tuple[float, float]
"""u to the right and v down, from the top left corner."""


class NoClick(Enum):
    NOT_YET = "not yet"
    NOT_IN_VIEW = "not in view"


Pointer: TypeAlias = Callable[[RgbdImage, str | None], Pixel | NoClick]
"""Points at the handle of a named mechanism. It is asked again in every cycle while it says `NOT_YET`."""


def given_click(pixel: Pixel) -> Pointer:
    """A click that is known beforehand, and so is for the first image only."""
    clicks = iter([pixel])
    return lambda image, name: next(clicks, NoClick.NOT_IN_VIEW)


def require_inside(pixel: Pixel, lens: Intrinsics) -> None:
    if not lens.contains(*pixel):
        u, v = pixel
        cause = f"The click {u:g},{v:g} is outside the image of {lens.width} by {lens.height} pixels"
        remedy = f"Give the column from 0 to {lens.width - 1}, and then the row from 0 to {lens.height - 1}."
        raise InputError(Problem(cause, remedy))
