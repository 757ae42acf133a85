"""The simulated world as convex parts on joints: enough to draw it again without the simulator."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import pinocchio as pin

from sim_backend.props import Prop, block_posts
from skills.robot.geometry import Array, Pose, unit

if TYPE_CHECKING:
    from sim_backend.world import World

Role: TypeAlias = Literal["robot", "tool", "leaf", "fixed", "loose"]

_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
_BEARINGS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_RING = np.column_stack((np.cos(_BEARINGS), np.sin(_BEARINGS), np.zeros(len(_BEARINGS))))
_COMPASS = np.array([unit(np.array(way)) for way in product((-1.0, -0.4, 0.4, 1.0), repeat=3)])
_MOST_PIECES = 300  # of one concave mesh
OUT_OF_SIGHT = ((0, 0, -100), (0, 0, 0, 1))


@dataclass(frozen=True)
class Joint:
    name: str
    revolute: bool
    axis: Array
    origin: Array
    rest: float
    """Its position when the world was described."""


@dataclass(frozen=True)
class Part:
    """One link. Every point is in the world's frame, with all joints at rest."""

    role: Role
    parent: int | None
    """The index of the part that carries this one, which comes earlier."""
    joint: Joint | None
    hulls: tuple[Array, ...]
    """Each is the convex hull of its (n, 3) points."""


@dataclass(frozen=True)
class Posture:
    joints: list[float]
    loose: dict[int, Any]
    blocks: tuple[Prop, ...] = ()


def link_roles(world: "World") -> dict[tuple[int, int], Role]:
    """What each link is, by body and link index, parents first."""
    engine, leaves = world.engine, {(each.body.id, each.joint) for each in world.mechanisms.values()}
    roles: dict[tuple[int, int], Role] = {}
    for body in map(engine.getBodyUniqueId, range(engine.getNumBodies())):
        is_loose = not engine.getNumJoints(body) and engine.getDynamicsInfo(body, -1)[0] > 0
        roles[body, -1] = "robot" if body == world.robot.id else "loose" if is_loose else "fixed"
        for link in range(engine.getNumJoints(body)):
            roles[body, link] = roles[body, engine.getJointInfo(body, link)[16]]
            if (body, link) in leaves:
                roles[body, link] = "leaf"
            elif body == world.robot.id and link in world.servo.tool_links:
                roles[body, link] = "tool"
    return roles


class WorldParts:
    """The collision shapes, since they are what the robot touches, and the joints that move them."""

    def __init__(self, world: "World") -> None:
        self._world, self._engine = world, world.engine
        self._loose: list[int] = []
        self._bodies = 0
        self._moving: dict[int, list[int]] = {}
        self.parts: list[Part] = []
        indices: dict[tuple[int, int], int] = {}
        furniture = [body for each in world.mechanisms.values() for body in (each.body, *each.scenery)]
        bodies = {world.robot.id, *(body.id for body in furniture), *world.obstacles}
        for (body, link), role in link_roles(world).items():
            if body not in bodies:
                continue
            parent, joint = None, None
            if link >= 0:
                info = self._engine.getJointInfo(body, link)
                parent = indices[body, info[16]]
                if info[2] != self._engine.JOINT_FIXED:
                    joint = self._joint(body, info, "robot" if body == world.robot.id else "mechanism")
                    self._moving.setdefault(body, []).append(link)
            indices[body, link] = len(self.parts)
            self.parts.append(Part(role, parent, joint, tuple(self._hulls(body, link))))
        mechanism = world.mechanism  # Faults act on the first.
        own = (self.parts[index] for (body, _), index in indices.items() if body == mechanism.body.id)
        leaf = (hull for part in own if part.role == "leaf" for hull in part.hulls)
        panel = max(leaf, key=lambda hull: np.linalg.norm(np.ptp(hull, axis=0)), default=None)
        self._panels = [] if panel is None else [(mechanism, panel, mechanism.opening)]

    def blocks(self) -> tuple[Prop, ...]:
        """What stands for each `block` fault that is in force."""
        return tuple(post for panel in self._panels for post in block_posts(*panel))

    def positions(self) -> list[float]:
        """Of every joint, in the order of the parts."""
        read = self._engine.getJointStates
        return [state[0] for body, links in self._moving.items() for state in read(body, links)]

    def loose_poses(self) -> dict[int, Any]:
        """Position and quaternion of each body that lies about, such as a box. One may appear mid-run."""
        if self._bodies != self._engine.getNumBodies():
            self._bodies = self._engine.getNumBodies()
            self._loose = [body for (body, _), role in link_roles(self._world).items() if role == "loose"]
        return {body: self._engine.getBasePositionAndOrientation(body) for body in self._loose}

    def loose_hulls(self) -> list[Array]:
        return [hull for body in self._loose for hull in self._hulls(body, -1)]

    def moving_hulls(self) -> list[Array]:
        """Of all that is not fixed, as it stands now."""
        roles = link_roles(self._world).items()
        return [hull for link, role in roles if role != "fixed" for hull in self._hulls(*link)]

    def posture(self) -> Posture:
        return Posture(self.positions(), self.loose_poses(), self.blocks())

    def put(self, posture: Posture) -> None:
        """Pose the world as it once was. Only for drawing, after the run has been judged."""
        for body in self._loose:
            self._engine.resetBasePositionAndOrientation(body, *posture.loose.get(body, OUT_OF_SIGHT))
        joints = ((body, link) for body, links in self._moving.items() for link in links)
        for (body, link), position in zip(joints, posture.joints, strict=True):
            self._engine.resetJointState(body, link, position)

    def _joint(self, body: int, info: tuple[Any, ...], owner: str) -> Joint:
        state = self._engine.getLinkState(body, info[0], computeForwardKinematics=True)
        return Joint(
            name=f"{owner}/{info[1].decode()}",
            revolute=info[2] == self._engine.JOINT_REVOLUTE,
            axis=_pose(*state[:2]).rotation @ unit(np.array(info[13])),
            origin=np.array(state[4]),
            rest=self._engine.getJointState(body, info[0])[0],
        )

    def _hulls(self, body: int, link: int) -> Iterator[Array]:
        engine = self._engine
        if link < 0:
            centre = _pose(*engine.getBasePositionAndOrientation(body))
        else:
            centre = _pose(*engine.getLinkState(body, link, computeForwardKinematics=True)[:2])
        for index, shape in enumerate(engine.getCollisionShapeData(body, link)):
            kind, size, file = shape[2], np.array(shape[3]), Path(shape[4].decode())
            frame = centre @ _pose(*shape[5:7])
            if kind == engine.GEOM_BOX:
                pieces = [_CORNERS * size / 2]
            elif kind in (engine.GEOM_CYLINDER, engine.GEOM_CAPSULE):
                pieces = [np.vstack([_RING * size[1] + (0, 0, end * size[0] / 2) for end in (-1, 1)])]
            elif kind == engine.GEOM_SPHERE:
                pieces = [_COMPASS * size[0]]
            elif len(vertices := engine.mesh_vertices(body, link, index)):
                pieces, frame = [_outermost(vertices)], centre
            elif file.is_file():
                pieces = [piece * size for piece in _connected_pieces(file)]
            else:
                pieces = []
            for points in pieces:
                yield points @ frame.rotation.T + frame.position


def _pose(position: tuple[float, ...], quaternion: tuple[float, ...]) -> Pose:
    return Pose(np.array(position), pin.Quaternion(np.array(quaternion)).matrix())


def _outermost(points: Array) -> Array:
    """At most a few dozen points, with nearly the same hull. A thin panel keeps its corners too."""
    scaled = points / np.maximum(np.ptp(points, axis=0), 1e-6)
    return points[np.unique((scaled @ _COMPASS.T).argmax(axis=0))]


def _connected_pieces(file: Path) -> list[Array]:
    """PyBullet does not give out the vertices of a concave mesh."""
    import trimesh

    mesh = trimesh.load_mesh(file)
    groups = trimesh.graph.connected_components(mesh.edges, engine="scipy")
    pieces = [np.asarray(mesh.vertices[group]) for group in groups]
    pieces.sort(key=lambda points: -np.ptp(points, axis=0).sum())
    return [_outermost(points) for points in pieces[:_MOST_PIECES]]
