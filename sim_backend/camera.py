"""Pictures of a finished run, without a screen. What hides the robot or the leaf is seen through."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sim_backend.ground import Ground
from sim_backend.parts import OUT_OF_SIGHT, Posture, Role, WorldParts, link_roles
from sim_backend.props import Prop, worktop
from skills.robot.geometry import UP, Array, cross, unit

if TYPE_CHECKING:
    from sim_backend.world import World

_FIELD_OF_VIEW = math.radians(30)  # vertical
_AZIMUTHS = np.radians([-75, -55, -35, 35, 55, 75])  # from straight in front
_ELEVATIONS = np.radians([22, 38])
_TRIAL_SIZE, _TRIAL_POSES = (160, 120), 5
_SPARE = 1.08  # of the frame, round what moves
_SEEN_THROUGH = 0.5  # how much shows of what is behind a wall
_EDGE_BRIGHTNESS = 0.45
_TABLE, _POST = (0.62, 0.66, 0.7, 1), (0.85, 0.2, 0.16, 1)
_RIM = 0.04  # m
_DIAGONALS = np.array(list(product((-1, 1), (-1, 1), (0,))))
_BODY_BITS = 0xFFFFFF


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
        self._blocks: dict[Prop, int] = {}

    def film(self, poses: Sequence[Posture], size: tuple[int, int]) -> Iterator[NDArray[np.uint8]]:
        """One RGB picture for each posture, all from the place that shows most."""
        table = self._add_props(poses)
        furniture = [hull for part in self._parts.parts if part.role == "fixed" for hull in part.hulls]
        furniture += [prop.hull for prop in table]
        trials = [poses[round(at)] for at in np.linspace(0, len(poses) - 1, _TRIAL_POSES)]
        with self._hidden("fixed"):
            view = self._best_view(trials, size[0] / size[1])
        with self._hidden("robot", "tool", "leaf", "loose"):
            still = self._render(view, size)
        ground = Ground(self._world_to_clip(view, size), size, self._world.front.position)
        is_floor = (still.owner < 0) | np.isin(still.owner & _BODY_BITS, self._unsolid_bodies())
        backdrop = np.where(is_floor[..., None], ground.picture, _outlined(still, is_floor))
        still_shadow = np.asarray(ground.shadow([*furniture, *_rims(furniture)]))
        with self._hidden("fixed"):
            for pose in poses:
                self._put(pose)
                hulls = [*self._parts.moving_hulls(), *(post.hull for post in pose.blocks)]
                picture, shadow = backdrop.copy(), np.maximum(still_shadow, np.asarray(ground.shadow(hulls)))
                shaded = is_floor & (shadow > 0)
                picture[shaded] = picture[shaded] * (1 - shadow[shaded, None] / 255)
                moving = self._render(view, size)
                drawn = moving.owner >= 0
                share = np.where(moving.depth[drawn] <= still.depth[drawn], 1.0, _SEEN_THROUGH)[:, None]
                picture[drawn] = share * _outlined(moving)[drawn] + (1 - share) * backdrop[drawn]
                yield picture

    def _add_props(self, poses: Sequence[Posture]) -> list[Prop]:
        """Give bodies to the blocks and to the tables under boxes, and return the parts of those tables."""
        tracks: dict[int, list[Array]] = {}
        for pose in poses:
            self._parts.put(pose)
            for body in pose.loose:
                tracks.setdefault(body, []).append(np.array(self._engine.getAABB(body)))
        table = [prop for track in tracks.values() for prop in worktop(track)]
        for prop in table:
            self._add(prop, "fixed", _TABLE)
        posts = dict.fromkeys(post for pose in poses for post in pose.blocks)
        self._blocks = {post: self._add(post, "loose", _POST) for post in posts}
        return table

    def _add(self, prop: Prop, role: Role, colour: tuple[float, ...]) -> int:
        engine = self._engine
        body: int = engine.createMultiBody(
            baseCollisionShapeIndex=engine.createCollisionShape(engine.GEOM_BOX, halfExtents=prop.half),
            baseVisualShapeIndex=engine.createVisualShape(
                engine.GEOM_BOX, halfExtents=prop.half, rgbaColor=colour
            ),
            basePosition=prop.centre,
        )
        self._roles[body, -1] = role
        return body

    def _put(self, pose: Posture) -> None:
        self._parts.put(pose)
        for post, body in self._blocks.items():
            place = (post.centre, OUT_OF_SIGHT[1]) if post in pose.blocks else OUT_OF_SIGHT
            self._engine.resetBasePositionAndOrientation(body, *place)

    def _unsolid_bodies(self) -> list[int]:
        """The world's own floor, which is there only to be seen."""
        solid = {body for body, link in self._roles if self._engine.getCollisionShapeData(body, link)}
        return [body for body, _ in self._roles if body not in solid]

    def _matrices(self, view: _View, size: tuple[int, int]) -> tuple[Any, Any]:
        degrees, aspect = math.degrees(_FIELD_OF_VIEW), size[0] / size[1]
        projection = self._engine.computeProjectionMatrixFOV(degrees, aspect, 0.3, 40)
        return self._engine.computeViewMatrix(view.eye, view.target, UP), projection

    def _world_to_clip(self, view: _View, size: tuple[int, int]) -> Array:
        to_eye, to_clip = (np.reshape(matrix, (4, 4)).T for matrix in self._matrices(view, size))
        return to_clip @ to_eye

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
            pixels[self._roles[owner & _BODY_BITS, (owner >> 24) - 1]] += count
        return 2 * math.log(pixels["tool"]) + math.log(pixels["leaf"]) + math.log(pixels["robot"])

    def _render(self, view: _View, size: tuple[int, int]) -> _Layer:
        engine, (width, height) = self._engine, size
        towards = unit(view.eye - view.target)
        _, _, colour, depth, owner = engine.getCameraImage(
            width,
            height,
            *self._matrices(view, size),
            lightDirection=unit(0.8 * towards + self._world.front.rotation[:, 0] + 0.5 * UP),
            lightAmbientCoeff=0.66,
            lightDiffuseCoeff=0.4,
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


def _rims(hulls: Sequence[Array]) -> Iterator[Array]:
    """The floor round what stands on it: a shadow that shows from every side."""
    for hull in hulls:
        if hull[:, 2].min() < _RIM:
            yield (hull[:, None] * (1, 1, 0) + _RIM * _DIAGONALS).reshape(-1, 3)


def _outlined(layer: _Layer, is_blank: NDArray[np.bool_] | None = None) -> NDArray[np.uint8]:
    """The colours, darker along each link's edge, so that a pale arm stands out from a pale wall."""
    owner = layer.owner if is_blank is None else np.where(is_blank, -1, layer.owner)
    around = np.pad(owner, 1, mode="edge")
    neighbours = (around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:])
    is_edge = np.logical_or.reduce([owner != neighbour for neighbour in neighbours])
    colour = layer.colour.copy()
    colour[is_edge] = colour[is_edge] * _EDGE_BRIGHTNESS
    return colour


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
