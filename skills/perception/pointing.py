"""A user's click on an image."""

from typing import TypeAlias

from skills.errors import InputError, Problem
from skills.robot.camera import Intrinsics

Pixel: TypeAlias = tuple[float, float]
"""u to the right and v down, from the top left corner."""


def require_inside(pixel: Pixel, lens: Intrinsics) -> None:
    if not lens.contains(*pixel):
        u, v = pixel
        cause = f"The click {u:g},{v:g} is outside the image of {lens.width} by {lens.height} pixels"
        remedy = f"Give the column from 0 to {lens.width - 1}, and then the row from 0 to {lens.height - 1}."
        raise InputError(Problem(cause, remedy, "--click"))
