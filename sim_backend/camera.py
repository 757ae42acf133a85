"""Pictures of a finished run, without a screen. What hides the robot or the leaf is seen through."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sim_backend.parts import Posture, WorldParts, link_roles
from skills.robot.geometry import UP, Array, cross, unit

if TYPE_CHECKING:
    from sim_backend.world import World

_FIELD_OF_VIEW = math.radians(30)  # vertical
_AZIMUTHS = np.radians([-75, -55, -35, 35, 55, 75])  # from straight in front
_ELEVATIONS = np.radians([22, 38])
_TRIAL_SIZE, _TRIAL_POSES = (160, 120), 5
_SPARE = 1.08  # of the frame, round what moves
_SEEN_THROUGH = 0.5  # how much shows of what is behind a wall
_BACKDROP = (236, 239, 243)


@dataclass(frozen=True)
class _View:
    eye: Array
    target: Array


@dataclass(frozen=True)
class _Layer:
    colour: NDArray[np.uint8]
    depth: Array
    owner: NDArray[np.int32]
    """Body and link of each pixel, as PyBullet packs them; negative where there is nothing."""


class Camera:
    """Poses the world as it was at each moment, so it is for use after the run has been judged."""

    def __init__(self, world: "World", parts: WorldParts) -> None:
        self._world, self._engine, self._parts = world, world.engine, parts
        self._roles = link_roles(world)

    def film(self, poses: Sequence[Posture], size: tuple[int, int]) -> Iterator[NDArray[np.uint8]]:
        """One RGB picture for each posture, all from the place that shows most."""
        trials = [poses[round(at)] for at in np.linspace(0, len(poses) - 1, _TRIAL_POSES)]
        with self._hidden("fixed"):
            view = self._best_view(trials, size[0] / size[1])
        with self._hidden("robot", "tool", "leaf", "loose"):
            still = self._render(view, size)
        backdrop = np.where((still.owner < 0)[..., None], np.array(_BACKDROP, np.uint8), still.colour)
        with self._hidden("fixed"):
            for pose in poses:
                self._parts.put(pose)
                moving = self._render(view, size)
                drawn = moving.owner >= 0
                share = np.where(moving.depth[drawn] <= still.depth[drawn], 1.0, _SEEN_THROUGH)[:, None]
                picture = backdrop.copy()
                picture[drawn] = share * moving.colour[drawn] + (1 - share) * backdrop[drawn]
                yield picture

    def _best_view(self, poses: Sequence[Posture], aspect: float) -> _View:
        corners = np.array([corner for pose in poses for corner in self._corners(pose)])
        front = self._world.front.rotation
        views = [
            _framing(corners, front @ (np.cos(up) * np.cos(by), np.cos(up) * np.sin(by), np.sin(up)), aspect)
            for by, up in product(_AZIMUTHS, _ELEVATIONS)
        ]
        return max(views, key=lambda view: sum(self._merit(view, pose) for pose in poses))

    def _corners(self, pose: Posture) -> Iterator[tuple[float, ...]]:
        self._parts.put(pose)
        for (body, link), role in self._roles.items():
            if role not in ("fixed", "loose") and self._engine.getCollisionShapeData(body, link):
                yield from product(*zip(*self._engine.getAABB(body, link), strict=True))

    def _merit(self, view: _View, pose: Posture) -> float:
        """Logarithms, so that nothing makes up for a hidden tool, which is where the handle is."""
        self._parts.put(pose)
        owners = self._render(view, _TRIAL_SIZE).owner
        pixels = dict.fromkeys(("robot", "tool", "leaf", "fixed", "loose"), 1)
        for owner, count in zip(*np.unique(owners[owners >= 0], return_counts=True), strict=True):
            pixels[self._roles[owner & 0xFFFFFF, (owner >> 24) - 1]] += count
        return 2 * math.log(pixels["tool"]) + math.log(pixels["leaf"]) + math.log(pixels["robot"])

    def _render(self, view: _View, size: tuple[int, int]) -> _Layer:
        engine, (width, height) = self._engine, size
        towards = unit(view.eye - view.target)
        _, _, colour, depth, owner = engine.getCameraImage(
            width,
            height,
            engine.computeViewMatrix(view.eye, view.target, UP),
            engine.computeProjectionMatrixFOV(math.degrees(_FIELD_OF_VIEW), width / height, 0.3, 40),
            lightDirection=towards + 0.6 * cross(UP, towards) + UP,
            lightAmbientCoeff=0.55,
            lightDiffuseCoeff=0.45,
            lightSpecularCoeff=0.02,
            renderer=engine.ER_TINY_RENDERER,
            flags=engine.ER_SEGMENTATION_MASK_OBJECT_AND_LINKINDEX,
        )
        # Lists, where PyBullet was built without numpy.
        return _Layer(
            np.asarray(colour, np.uint8).reshape(height, width, 4)[..., :3],
            np.reshape(depth, (height, width)),
            np.reshape(owner, (height, width)),
        )

    @contextmanager
    def _hidden(self, *roles: str) -> Iterator[None]:
        shapes: dict[tuple[int, int], list[Any]] = {}
        for body in {body for body, _ in self._roles}:
            for shape in self._engine.getVisualShapeData(body):
                if self._roles[body, shape[1]] in roles:
                    shapes.setdefault((body, shape[1]), []).append(shape[7])
        for body, link in shapes:
            self._engine.changeVisualShape(body, link, rgbaColor=(0, 0, 0, 0))
        try:
            yield
        finally:
            for (body, link), colours in shapes.items():
                self._engine.changeVisualShape(body, link, rgbaColor=colours[0])
                for index, colour in enumerate(colours):
                    self._engine.changeVisualShape(body, link, shapeIndex=index, rgbaColor=colour)


def _framing(points: Array, towards_eye: Array, aspect: float) -> _View:
    """The nearest view from a direction that holds all the points."""
    right = unit(cross(UP, towards_eye))
    axes = np.array([right, cross(towards_eye, right), towards_eye])
    seen = points @ axes.T
    slopes = math.tan(_FIELD_OF_VIEW / 2) / _SPARE * np.array([aspect, 1])
    # The frame's edges are planes; push each in until it touches a point.
    high = (seen[:, :2] + seen[:, 2:] * slopes).max(axis=0)
    low = (seen[:, :2] - seen[:, 2:] * slopes).min(axis=0)
    eye = np.array([*(high + low) / 2, ((high - low) / 2 / slopes).max()]) @ axes
    return _View(eye, eye - towards_eye)
