"""Counts how often the robot's links pass into each other or into the floor.

The physics lets them. Shapes are compared as they are, since the convex hulls of neighbouring links
overlap where the links do not. Nothing here is shared with the controller's own collision model.
"""

import math
from functools import lru_cache
from itertools import combinations
from typing import Any

import coal
import numpy as np
import pinocchio as pin

from sim_backend.engine import TIME_STEP, Body, Engine
from skills.files.shapes import Shape, bounds
from skills.robot import urdf
from skills.robot.geometry import UP, Array
from skills.robot.kinematics import pinocchio_model
from skills.robot.model import RobotModel
from skills.robot.solids import collision_shapes

_SAMPLE_EVERY = round(0.04 / TIME_STEP)  # physics steps
_NEW_COLLISION_AFTER = round(0.5 / TIME_STEP)  # steps apart; a contact that chatters is one collision
_BATCH = 12  # samples; judged in a row, they take a third of the time that they do between physics steps
_FAR = 100.0  # m
_EDGES = np.array((1.0, 1.0, 1.0, 0.0))  # the columns of a box's matrix
_POSTURES, _BUILT_TO_OVERLAP = 40, 0.8  # shapes that overlap in this fraction of random postures


class SelfCollisions:
    def __init__(self, engine: Engine, body: Body, model: RobotModel) -> None:
        self._engine, self._robot, self._steps = engine, body.id, 0
        self._model = pinocchio_model(model.urdf, list(model.urdf_positions(model.ready)))
        self._joints = [body.joints[name] for name in list(self._model.names)[1:]]
        self._coupled, self._coupling = (
            [self._model.getJointId(n) - 1 for n in model.coupling.names],
            model.coupling,
        )
        self._shapes, self._links = pin.GeometryModel(), list[str]()
        self._arm_links = set(urdf.links_beyond(model.urdf, model.description.arm.joints[0]))
        self._boxes = np.array(self._add_shapes(model))
        """For each shape, from a cube of side 2 to the box round it, in its body's frame."""
        self._bodies = [shape.parentJoint for shape in self._shapes.geometryObjects]
        self._add_pairs(model)
        pairs = [(pair.first, pair.second) for pair in self._shapes.collisionPairs]
        self._pairs, self._counts = np.array(pairs, int).reshape(-1, 2).T, np.ones(len(pairs), bool)
        self._data, self._placed = self._model.createData(), self._shapes.createData()
        self._last_touched: dict[tuple[int, int], int] = {}
        self._confirmed: set[int] = set()
        self._frames = [self._data.oMi[joint] for joint in range(self._model.njoints)]
        self._unjudged: list[tuple[int, list[float]]] = []
        self._found: list[tuple[str, str]] = []

    @property
    def found(self) -> list[tuple[str, str]]:
        """The two links of each collision so far."""
        self._catch_up()
        return self._found

    def step(self) -> None:
        if self._steps % _SAMPLE_EVERY == 0:
            joints = self._engine.getJointStates(self._robot, self._joints)
            self._unjudged.append((self._steps, [joint[0] for joint in joints]))
            if len(self._unjudged) == _BATCH:
                self._catch_up()
        self._steps += 1

    def _catch_up(self) -> None:
        samples, self._unjudged = self._unjudged, []
        for step, position in samples:
            self._judge(step, np.array(position))

    def _judge(self, step: int, position: Array) -> None:
        pin.updateGeometryPlacements(self._model, self._data, self._shapes, self._placed, position)
        near = self._near_pairs()
        for index in [pair for pair in near if pin.computeCollision(self._shapes, self._placed, pair)]:
            if index not in self._confirmed and self._is_drawn_overlapping(index):
                self._counts[index] = False
                continue
            self._confirmed.add(index)
            pair = self._shapes.collisionPairs[index]
            bodies = self._bodies[pair.first], self._bodies[pair.second]
            if step - self._last_touched.get(bodies, -math.inf) > _NEW_COLLISION_AFTER:
                self._found.append((self._links[pair.first], self._links[pair.second]))
            self._last_touched[bodies] = step

    def _near_pairs(self) -> list[int]:
        """Those whose upright bounding boxes overlap."""
        placed = np.array([frame.homogeneous for frame in self._frames]).take(self._bodies, 0) @ self._boxes
        centres, halves = placed[:, :3, 3], np.abs(placed[:, :3]).dot(_EDGES)
        lows, highs = centres - halves, centres + halves
        first, second = self._pairs
        are_apart = (lows.take(first, 0) > highs.take(second, 0)) | (
            lows.take(second, 0) > highs.take(first, 0)
        )
        return (self._counts & ~(are_apart[:, 0] | are_apart[:, 1] | are_apart[:, 2])).nonzero()[0].tolist()

    def _is_drawn_overlapping(self, index: int) -> bool:
        """As the parts of a wrist are: in most postures or, within the arm, at the URDF's zero."""
        lower = np.maximum(self._model.lowerPositionLimit, -math.pi)
        upper = np.minimum(self._model.upperPositionLimit, math.pi)
        pair = self._shapes.collisionPairs[index]
        is_within_arm = {self._links[pair.first], self._links[pair.second]} <= self._arm_links
        if is_within_arm and self._overlaps(index, np.clip(0.0, lower, upper)):
            return True
        postures = np.random.default_rng(0).uniform(lower, upper, (_POSTURES, len(lower)))
        return sum(self._overlaps(index, posture) for posture in postures) >= _BUILT_TO_OVERLAP * _POSTURES

    def _overlaps(self, pair: int, posture: Array) -> bool:
        own = self._coupled[: self._coupling.matrix.shape[1]]
        posture[self._coupled] = self._coupling.expand(posture[own])
        pin.updateGeometryPlacements(self._model, self._data, self._shapes, self._placed, posture)
        return pin.computeCollision(self._shapes, self._placed, pair)

    def _add_shapes(self, model: RobotModel) -> list[Array]:
        boxes = [_box(np.full(3, -_FAR), np.array([_FAR, _FAR, 0.0]))]
        self._add("floor", 0, pin.SE3.Identity(), coal.Halfspace(UP.copy(), 0.0))
        for link, shapes in collision_shapes(model.urdf, model.description.urdf).items():
            for shape in shapes:
                frame = self._model.frames[self._model.getFrameId(link, pin.BODY)]
                placement = frame.placement * pin.SE3(shape.pose.rotation, shape.pose.position)
                self._add(link, frame.parentJoint, placement, _solid(shape))
                boxes.append(placement.homogeneous @ _box(*bounds(shape.local_triangles())))
        return boxes

    def _add(self, link: str, joint: int, placement: pin.SE3, solid: Any) -> None:
        self._shapes.addGeometryObject(pin.GeometryObject(str(len(self._links)), joint, placement, solid))
        self._links.append(link)

    def _add_pairs(self, model: RobotModel) -> None:
        """All but neighbours, and the parts of the hand among themselves."""
        bodies = self._bodies
        hand = set(urdf.links_beyond(model.urdf, model.description.arm.joints[-1]))
        solid, coupling = set(bodies), model.coupling
        driven = zip(self._coupled, np.abs(coupling.matrix).argmax(axis=1).tolist(), strict=True)
        leaders = {index + 1: leader for index, leader in driven}

        def carrier(body: int) -> int:
            parent = self._model.parents[body]
            return parent if parent in solid else carrier(parent)

        def are_joined(body: int, other: int) -> bool:
            """By one joint, or by joints that move as one."""
            parent = carrier(body)
            is_stage = body in leaders and leaders[body] == leaders.get(parent)
            return parent == other or (is_stage and are_joined(parent, other))

        for first, second in combinations(range(len(bodies)), 2):
            a, b = bodies[first], bodies[second]
            are_neighbours = first > 0 and (are_joined(a, b) or are_joined(b, a))
            if a != b and not are_neighbours and not {self._links[first], self._links[second]} <= hand:
                self._shapes.addCollisionPair(pin.CollisionPair(first, second))


def _box(lowest: Array, highest: Array) -> Array:
    box = np.diag([*(highest - lowest) / 2, 1.0])
    box[:3, 3] = (lowest + highest) / 2
    return box


def _solid(shape: Shape) -> Any:
    if shape.kind != "mesh":
        kinds = {"box": coal.Box, "cylinder": coal.Cylinder, "capsule": coal.Capsule, "sphere": coal.Sphere}
        return kinds[shape.kind](*shape.size)
    return _mesh(np.asarray(shape.local_triangles(), float).tobytes())


@lru_cache(maxsize=256)
def _mesh(triangles: bytes) -> Any:
    """Its tree of boxes is slow to build, and serves every run of a process."""
    vertices, mesh = np.frombuffer(triangles).reshape(-1, 3).copy(), coal.BVHModelOBBRSS()
    mesh.beginModel(len(vertices) // 3, len(vertices))
    mesh.addVertices(vertices)
    mesh.addTriangles(np.arange(len(vertices)).reshape(-1, 3))
    mesh.endModel()
    return mesh
