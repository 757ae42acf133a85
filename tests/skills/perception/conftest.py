import math

import numpy as np
import pytest

from sim_backend.depth_faults import spoil_depth
from skills.robot.camera import Intrinsics, RgbdImage
from skills.robot.camera_description import CameraDescription

CAMERA = CameraDescription(link="", width=320, height=240, field_of_view_deg=40)
WOOD, METAL = (190, 150, 100), (60, 62, 70)


class Door:
    """A front before a level camera, with flat shapes at some standoff, seen with a real sensor's faults."""

    up = np.array([0.0, -1.0, 0.0])

    def __init__(self, distance=1.0, turn_deg=0.0, lean_deg=0.0):
        turn, self.lens = math.radians(turn_deg), Intrinsics.of(CAMERA)
        lean, level = math.radians(lean_deg), np.array([math.sin(turn), 0, -math.cos(turn)])
        self.normal = math.cos(lean) * level + math.sin(lean) * self.up
        self.up = math.cos(lean) * self.up - math.sin(lean) * level
        self.right = np.array([math.cos(turn), 0, math.sin(turn)])
        self.origin = np.array([0, 0, distance])
        self.rays = self.lens.rays(np.arange(320.0)[None], np.arange(240.0)[:, None])
        self.depth = self._meet(0)[..., 2]
        self.colour = np.full((240, 320, 3), WOOD, np.float32)

    def add(self, right, up, width, height, standoff=0.04, colour=METAL, is_round=False, returns=True):
        """Returns the shape's centre."""
        centre = self.origin + right * self.right + up * self.up + standoff * self.normal
        points = self._meet(standoff)
        x, y = np.abs((points - centre) @ self.right / width), np.abs((points - centre) @ self.up / height)
        inside = (np.hypot(x, y) if is_round else np.maximum(x, y)) < 0.5
        self.colour[inside] = colour
        if returns:
            self.depth[inside] = points[inside, 2]
        return centre

    def image(self, seed=0):
        random = np.random.default_rng(seed)
        depth = spoil_depth(self.depth.astype(np.float32), self.colour.max(axis=2), CAMERA, 0.0, random)
        colour = self.colour + random.normal(0, 3, self.colour.shape)
        return RgbdImage(colour.clip(0, 255).astype(np.uint8), depth, self.lens)

    def _meet(self, standoff):
        return self.rays * ((self.origin @ self.normal + standoff) / (self.rays @ self.normal))[..., None]


@pytest.fixture
def door():
    return Door
