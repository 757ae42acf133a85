"""Draws the handles that were found on the image that they were found in."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from skills.perception.sighting import Sighting
from skills.robot.camera import RgbdImage

_CHOSEN, _OTHER, _NORMAL = (40, 220, 90), (255, 190, 40), (70, 160, 255)
_NORMAL_LENGTH, _LEAST_RADIUS = 0.12, 0.04  # m


def draw_sightings(
    image: RgbdImage, sightings: Sequence[Sighting], chosen: int | None = None, boldness: int = 1
) -> Image.Image:
    """A numbered ring round each, with a line along its grip and one out of its front."""
    picture, lens = Image.fromarray(image.colour), image.intrinsics
    draw, thickness = ImageDraw.Draw(picture), boldness * max(2, lens.width // 320)
    for index, sighting in enumerate(sightings):
        colour, position = _CHOSEN if chosen in (None, index) else _OTHER, sighting.position
        half = (sighting.length or 0.0) / 2
        radius = max(half + 0.02, _LEAST_RADIUS) * lens.fx / position[2]
        u, v = sighting.pixel
        draw.ellipse((u - radius, v - radius, u + radius, v + radius), outline=colour, width=thickness)
        lines = [(position, position + _NORMAL_LENGTH * sighting.normal, _NORMAL)]
        if sighting.direction is not None:
            lines.append((position - half * sighting.direction, position + half * sighting.direction, colour))
        for start, end, ink in lines:
            draw.line(lens.project(np.array((start, end))).ravel().tolist(), ink, thickness // 2)
        place = (u + 0.75 * radius, v - 0.75 * radius)
        size = 8 * thickness
        draw.text(
            place, str(index + 1), colour, anchor="lb", font_size=size, stroke_width=1, stroke_fill="black"
        )
    return picture
