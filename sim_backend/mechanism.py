"""The door or drawer in the world: its friction, magnet and closer, and how far it really is open."""

import math
from dataclasses import replace

import numpy as np
import pinocchio as pin

from sim_backend.engine import Engine
from sim_backend.generated.room_door import BOLT_JOINT
from sim_backend.latch import Bolt, Spindle
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedMechanism, UrdfMechanism
from skills.robot.geometry import Array, cross, norm, unit
from skills.robot.handle import Handle

_MAGNET_REACH = 0.015  # m at the handle, over which the breakaway force fades
_LOCK_PLAY = 0.001  # m at the handle
_LATCH_EVERY = 5  # physics steps
_CLOSER_SHUTTING_SPEED = 0.28  # rad/s: just over five seconds from a right angle, as in EN 1154
_SLIDE_SHUTTING_SPEED = 0.15  # m/s


class SimMechanism:
    """`opening` is in radians or metres from closed, and positive whichever way the joint counts."""

    def __init__(
        self, engine: Engine, model: PreparedModel, spec: GeneratedMechanism | UrdfMechanism
    ) -> None:
        self._engine = engine
        self.body = engine.load(model.urdf, model.pose)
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
        self._closed_axes = radial, cross(self.axis, radial)
        self.lever_arm = self.radius or 1.0
        """Metres at the handle per unit of opening."""

        made = spec if isinstance(spec, GeneratedMechanism) else None
        self.friction = made.friction_force if made else model.friction / self.lever_arm
        self._breakaway, self._closer = (made.breakaway_force, made.closer_force) if made else (0.0, 0.0)
        self.needed_force = self.friction + self._breakaway + self._closer
        self.body.set_friction(self.joint, self.friction * self.lever_arm)
        self.opening = self.full_travel * (made.ajar if made else 0.0)
        self.speed = 0.0
        engine.resetJointState(self.body.id, self.joint, model.closed + self._sign * self.opening)

        locked, has_bolt = made and made.latch == "locked", made and BOLT_JOINT in self.body.joints
        self._play = _LOCK_PLAY / self.lever_arm if locked and not has_bolt else self.full_travel
        self.limit_travel(self.full_travel)
        lever, is_knob = model.lever_joint, self.handle.kind == "knob"
        self.spindle = Spindle(engine, self.body, lever, is_knob) if lever else None
        self._bolt = (
            Bolt(engine, self.body, BOLT_JOINT, None if locked else self.spindle) if has_bolt else None
        )
        self._steps = 0
        if made:
            # The joint's limits stand for the stop and for the frame behind the hinge.
            for wall in self.scenery:
                engine.setCollisionFilterPair(self.body.id, wall.id, self.joint, -1, False)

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
        """Read the joint, and apply magnet and closer for the coming physics step."""
        position, velocity, _, _ = self._engine.getJointState(self.body.id, self.joint)
        self.opening, self.speed = self._sign * (position - self._closed), self._sign * velocity
        if self._steps % _LATCH_EVERY == 0:
            if self.spindle:
                self.spindle.update()
            if self._bolt:
                self._bolt.update(self.opening * self.lever_arm)
        self._steps += 1
        held = 1 - self.opening * self.lever_arm / _MAGNET_REACH
        shutting = self._breakaway * held if held > 0 else 0.0
        if self._closer:
            # A preloaded spring, and a damper that acts only while it shuts.
            top_speed = _CLOSER_SHUTTING_SPEED if self.revolute else _SLIDE_SHUTTING_SPEED
            shutting += self._closer * max(0.0, 1 + min(0.0, self.speed) / top_speed)
        if shutting:
            self.push(-shutting)

    def push(self, force: float) -> None:
        """A force at the handle, towards open, for one physics step."""
        torque = self._sign * force * self.lever_arm
        self._engine.setJointMotorControl2(
            self.body.id, self.joint, self._engine.TORQUE_CONTROL, force=torque
        )

    def limit_travel(self, opening: float, least: float = 0.0) -> None:
        """Put the rigid end stops at two openings."""
        lower, upper = sorted(self._closed + self._sign * min(stop, self._play) for stop in (least, opening))
        self._engine.changeDynamics(self.body.id, self.joint, jointLowerLimit=lower, jointUpperLimit=upper)

    def travel_direction(self) -> Array:
        """Which way the handle moves, at the present opening."""
        if not self.revolute:
            return self.axis
        radial, tangent = self._closed_axes
        return tangent * math.cos(self.opening) - radial * math.sin(self.opening)


def _handle_in_world(model: PreparedModel) -> Handle:
    handle, rotation = model.handle, model.pose.rotation
    direction = None if handle.direction is None else unit(rotation @ handle.direction)
    position = model.pose.position + rotation @ handle.position
    return Handle(handle.kind, position, unit(rotation @ handle.normal), direction)
