"""A loose box in the leaf's way.

It stands on the floor where the leaf reaches down to it. Under a leaf that hangs higher it stands on a
worktop, which nothing but the box can touch, so that the fault adds no second obstacle.
"""

import math

import numpy as np
import pinocchio as pin

from sim_backend.fault_spec import Box
from sim_backend.faults.scene import Course, Scene
from sim_backend.world import World
from skills.errors import InputError, Problem
from skills.robot.geometry import UP, Array, Pose, across, cross, norm, unit

_SIDE, _HEIGHT_ON_WORKTOP, _HEIGHT_ON_FLOOR = 0.16, 0.08, 0.25  # m
_OVERLAP = 0.04  # m of the leaf's height that meet a box on a worktop
_BESIDE_HANDLE = (0.15, 0.1, 0.05, 0.0)  # m; the first at which the leaf meets the box is taken
_GAP = 0.002  # m
_FARTHEST = 2.5  # m ahead of the handle, from where the box is slid up to the leaf
_SUPPORT_EXTENTS = (3.0, 3.0, 0.05)  # m, halves
_LEAF_FRICTION = 0.6  # Bullet multiplies it by the leaf's 0.5
_CARDBOARD = (0.72, 0.5, 0.25, 1)


def box(scene: Scene, fault: Box) -> Course:
    """With `at_time` it is put down then, once there is room; otherwise it is there from the start."""
    world = scene.world
    bottom = min(world.engine.getAABB(world.mechanism.body.id, link)[0][2] for link in _leaf_links(world))
    on_floor = bottom < _HEIGHT_ON_WORKTOP
    height = _HEIGHT_ON_FLOOR if on_floor else _HEIGHT_ON_WORKTOP
    loose = _LooseBox(world, fault, height, 0.0 if on_floor else bottom + _OVERLAP - height)
    if fault.at_time:
        return _put_down_later(scene, fault, loose)
    opening = scene.opening_of(fault)
    opening = world.mechanism.opening if opening is None else opening
    if not loose.put_down(opening):
        cause = "there is no room for the box: it would stand inside the mechanism, an obstacle or the robot"
        raise InputError(Problem(cause, "Change the box's at_opening, or use 'kind: block'."))
    return scene.until_met(fault, opening)


def _put_down_later(scene: Scene, fault: Box, loose: "_LooseBox") -> Course:
    yield from scene.until_due(fault)
    while not loose.put_down(scene.world.mechanism.opening):
        yield from scene.pause(0.1)
    scene.begun.add(fault)


class _LooseBox:
    def __init__(self, world: World, fault: Box, height: float, base_height: float) -> None:
        self._world, self._fault, self._base_height = world, fault, base_height
        self._half = (_SIDE / 2, _SIDE / 2, height / 2)
        self._shape = world.engine.createCollisionShape(world.engine.GEOM_BOX, halfExtents=self._half)

    def put_down(self, opening: float) -> bool:
        """Stand the box where the leaf will meet it at an opening, if that place is free."""
        world = self._world
        pose = next(filter(None, (self._against_leaf(opening, beside) for beside in _BESIDE_HANDLE)), None)
        others = (world.mechanism.body, *world.mechanism.scenery, world.robot)
        if pose is None or any(
            self._distance(pose, body) < 0 for body in (*(other.id for other in others), *world.obstacles)
        ):
            return False
        self._create(pose)
        return True

    def _against_leaf(self, opening: float, beside: float) -> Pose | None:
        """Slide the box back along the handle's way until the leaf, were it at the opening, stops it."""
        world, mechanism = self._world, self._world.mechanism
        motion, handle = _motion(world, opening - mechanism.opening), mechanism.handle_now()
        point = motion.position + motion.rotation @ handle.position
        way = (
            motion.rotation @ mechanism.travel_direction() * (-1 if opening < mechanism.opening - 1e-3 else 1)
        )
        ahead = unit(across(way, UP)) if norm(across(way, UP)) > 0.1 else world.front.rotation[:, 0]
        height = self._base_height + self._half[2]
        sideways = cross(UP, ahead)
        if mechanism.radius is None:
            if abs(ahead.dot(handle.normal)) < 0.5:  # A sliding door meets it with its edge.
                sideways, beside = handle.normal, beside / 4
        elif abs(mechanism.axis[2]) > 0.5:
            sideways = unit(across(mechanism.hinge - point, UP))
            beside = max(beside, mechanism.radius * beside / 0.4)
        else:
            height = max(point[2], self._half[2])
        centre = across(point, UP) + beside * sideways + height * UP
        rotation, reach = np.column_stack((ahead, cross(UP, ahead), UP)), _FARTHEST
        while reach > -_SIDE:
            pose = Pose(centre + reach * ahead, rotation)
            gap = min(
                self._distance(motion.relative(pose), mechanism.body.id, link) for link in _leaf_links(world)
            )
            if gap < 2 * _GAP:
                return pose
            reach -= min(gap - _GAP, _FARTHEST / 2)
        return None

    def _distance(self, pose: Pose, body: int, link: int | None = None) -> float:
        points = self._world.engine.getClosestPoints(
            bodyA=-1,
            bodyB=body,
            distance=_FARTHEST,
            collisionShapeA=self._shape,
            collisionShapePositionA=pose.position.tolist(),
            collisionShapeOrientationA=_quaternion(pose.rotation).tolist(),
            **({} if link is None else {"linkIndexB": link}),
        )
        return min((point[8] for point in points), default=math.inf)

    def _create(self, pose: Pose) -> None:
        engine = self._world.engine
        body = engine.createMultiBody(
            baseMass=self._fault.mass,
            baseCollisionShapeIndex=self._shape,
            baseVisualShapeIndex=engine.createVisualShape(
                engine.GEOM_BOX, halfExtents=self._half, rgbaColor=_CARDBOARD
            ),
            basePosition=pose.position,
            baseOrientation=_quaternion(pose.rotation),
        )
        engine.changeDynamics(body, -1, lateralFriction=_LEAF_FRICTION, linearDamping=0, angularDamping=0)
        support = engine.createMultiBody(
            baseCollisionShapeIndex=engine.createCollisionShape(
                engine.GEOM_BOX, halfExtents=_SUPPORT_EXTENTS
            ),
            baseVisualShapeIndex=engine.createVisualShape(engine.GEOM_SPHERE, radius=1e-4),
            basePosition=pose.position - (self._half[2] + _SUPPORT_EXTENTS[2]) * UP,
        )
        engine.changeDynamics(support, -1, lateralFriction=self._fault.friction / _LEAF_FRICTION)
        engine.setCollisionFilterGroupMask(support, -1, 0, 0)
        engine.setCollisionFilterPair(support, body, -1, -1, 1)


def _leaf_links(world: World) -> list[int]:
    """The moving link, and those fixed to it or carried by it that have a shape."""
    engine, body = world.engine, world.mechanism.body
    links = [world.mechanism.joint]
    for link in sorted(body.links.values()):
        if engine.getJointInfo(body.id, link)[16] in links:
            links.append(link)
    return [link for link in links if engine.getCollisionShapeData(body.id, link)]


def _motion(world: World, further: float) -> Pose:
    """What opening further does to every point of the leaf."""
    mechanism = world.mechanism
    if not mechanism.revolute:
        return Pose(further * mechanism.axis, np.eye(3))
    turn = pin.exp3(further * mechanism.axis)
    return Pose(mechanism.hinge - turn @ mechanism.hinge, turn)


def _quaternion(rotation: Array) -> Array:
    return np.array(pin.Quaternion(rotation).coeffs())
