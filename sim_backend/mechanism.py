"""The door or drawer in the world: its friction, springs and latch, and how far it really is open."""

import math
from dataclasses import replace

import numpy as np
import pinocchio as pin

from sim_backend.closer import Closer
from sim_backend.contacts import PairOrder, force_of
from sim_backend.engine import Body, Engine
from sim_backend.latch import Latch
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedMechanism, UrdfMechanism
from skills.robot.geometry import Array, cross, norm, unit
from skills.robot.handle import Handle

_LATCH_EVERY = 5  # physics steps


class SimMechanism:
    """`opening` is in radians or metres from closed, and positive whichever way the joint counts."""

    def __init__(
        self,
        engine: Engine,
        model: PreparedModel,
        spec: GeneratedMechanism | UrdfMechanism,
        body: Body | None = None,
    ) -> None:
        """`body` is the model, if another of its joints has loaded it already."""
        self._engine, self._order = engine, PairOrder(engine)
        self.body = body or engine.load(model.urdf, model.pose)
        self.scenery = [engine.load(path, model.pose) for path in model.scenery]
        self.joint = self.body.joints[model.joint]
        self.revolute = model.revolute
        self.full_travel = abs(model.open - model.closed)
        self._closed, self._sign = model.closed, float(np.sign(model.open - model.closed))
        engine.resetJointState(self.body.id, self.joint, model.closed)
        for name, friction in model.other_joints.items():
            self.body.set_friction(self.body.joints[name], friction)

        self.handle = _handle_in_world(model)
        leaf = self.body.link_pose(self.joint)
        self.axis: Array = (
            self._sign * leaf.rotation @ unit(np.array(engine.getJointInfo(self.body.id, self.joint)[13]))
        )
        self.hinge: Array = leaf.position + self.axis * self.axis.dot(self.handle.position - leaf.position)
        self.radius = norm(self.handle.position - self.hinge) if self.revolute else None
        radial = unit(self.handle.position - self.hinge)
        self._closed_axes = np.array((radial, cross(self.axis, radial))).T.tolist()
        self.lever_arm = self.radius or 1.0
        """Metres at the handle per unit of opening."""

        made = spec if isinstance(spec, GeneratedMechanism) else None
        self.friction = made.friction_force if made else model.friction / self.lever_arm
        self._closer = Closer(spec, self.friction, self.radius, self.full_travel)
        self.needed_force = self.friction + spec.breakaway_force + spec.closer_force + spec.soft_close_force
        self.body.set_friction(self.joint, self.friction * self.lever_arm)
        self.opening = self.full_travel * spec.ajar
        self.speed = 0.0
        engine.resetJointState(self.body.id, self.joint, model.closed + self._sign * self.opening)

        self._latch = Latch(engine, self.body, model, spec, self.opening * self.lever_arm)
        self.spindle, self.has_latch = self._latch.spindle, spec.latch != "none"
        self.limit_travel(self.full_travel)
        self._steps, self._pushed = 0, 0.0
        if made:
            # The joint's limits stand for the stop and for the frame behind the hinge.
            for wall in self.scenery:
                engine.setCollisionFilterPair(self.body.id, wall.id, self.joint, -1, False)

    @property
    def is_latched(self) -> bool:
        """It is shut, and its bolt is home. Never so for a mechanism that has no latch."""
        return self._latch.is_home(self.opening * self.lever_arm)

    def handle_now(self) -> Handle:
        """`handle`, which is the closed one, moved to the present opening."""
        handle = self.handle
        if not self.revolute:
            return replace(handle, position=handle.position + self.opening * self.axis)
        turn = pin.exp3(self.opening * self.axis)
        direction = None if handle.direction is None else turn @ handle.direction
        position = self.hinge + turn @ (handle.position - self.hinge)
        return Handle(handle.kind, position, turn @ handle.normal, direction)

    def step(self) -> None:
        """Read the joint, and apply latch and springs for the coming physics step."""
        position, velocity, _, _ = self._engine.getJointState(self.body.id, self.joint)
        self.opening, self.speed = self._sign * (position - self._closed), self._sign * velocity
        if self._steps % _LATCH_EVERY == 0:
            stop = self._latch.stop
            self._latch.update(self.opening * self.lever_arm, self._load)
            if self._latch.stop != stop:
                self.limit_travel(*self.stops)
        self._steps, self._pushed = self._steps + 1, 0.0
        if shutting := self._closer.force(self.opening, self.speed):
            self.push(-shutting)

    def push(self, force: float) -> None:
        """A force at the handle, towards open, for one physics step."""
        self._pushed += force
        torque = self._sign * force * self.lever_arm
        self._engine.setJointMotorControl2(
            self.body.id, self.joint, self._engine.TORQUE_CONTROL, force=torque
        )

    def limit_travel(self, opening: float, least: float = 0.0) -> None:
        """Put the rigid end stops at two openings."""
        self.stops = opening, least
        most = min(self.full_travel, self._latch.stop / self.lever_arm)
        lower, upper = sorted(self._closed + self._sign * min(stop, most) for stop in (least, opening))
        self._engine.changeDynamics(self.body.id, self.joint, jointLowerLimit=lower, jointUpperLimit=upper)

    def travel_direction(self) -> Array:
        """Which way the handle moves, at the present opening."""
        if not self.revolute:
            return self.axis
        cos, sin = math.cos(self.opening), math.sin(self.opening)
        return np.array([tangent * cos - radial * sin for radial, tangent in self._closed_axes])

    def _load(self) -> float:
        """With which all but the frame pressed the leaf towards open in the last step, at the handle (N)."""
        frame = {self.body.id, *(wall.id for wall in self.scenery)}
        contacts = [row for row in self._engine.getContactPoints(self.body.id) if row[2] not in frame]
        forces = [force_of(row, self._order.is_first(row)) for row in contacts if row[3] >= 0]
        return self._pushed + float(sum(self.travel_direction().dot(force) for force in forces))


def _handle_in_world(model: PreparedModel) -> Handle:
    handle, rotation = model.handle, model.pose.rotation
    direction = None if handle.direction is None else unit(rotation @ handle.direction)
    position = model.pose.position + rotation @ handle.position
    return Handle(handle.kind, position, unit(rotation @ handle.normal), direction)
