"""The simulated robot's drives: joint servo, base, lift and fingers."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim_backend.engine import TIME_STEP, Body, Engine
from sim_backend.imperfections import PERFECT, Imperfections
from sim_backend.robot_body import PLANAR_JOINTS
from sim_backend.spec import Start
from sim_backend.start_posture import start_posture
from skills.robot import urdf
from skills.robot.command import Command
from skills.robot.drives import Drives
from skills.robot.geometry import Array, clamp
from skills.robot.inertials import mass_of
from skills.robot.model import RobotModel

_LEAST_TRACTION = 500.0  # N, and Nm about the vertical
_LIFT_ACCELERATION, _LIFT_GAIN = 0.8, 12.0  # m/s2, 1/s
_FADING_BAND = 0.15  # share of a joint's top speed
_GAP_SPEED = 0.16  # m/s
_FINGER_GEARS, _ARM_GEARS = 500.0, 10_000.0  # N or Nm that they bear
_LEAST_LINKAGE_INERTIA = 3e-4  # kg m2, about a link's share of a geared motor's
# Bullet multiplies the two bodies' coefficients: this is 0.8 against its default surface, rubber on metal.
_RUBBER_FRICTION = 1.6
# N/m and Ns/m, at each point of contact. A robot's own hand is taken to have no more than a thin skin.
_THICK_RUBBER, _THIN_RUBBER = (20_000.0, 60.0), (100_000.0, 300.0)


class Servo:
    """Follows a Command within the limits of torque, speed and acceleration."""

    def __init__(
        self,
        engine: Engine,
        body: Body,
        model: RobotModel,
        base: Array,
        seed: int = 0,
        start: Start | None = None,
        imperfections: Imperfections = PERFECT,
    ) -> None:
        self._engine, self._body, self._model = engine, body, model
        description = model.description
        self.arm = [body.joints[name] for name in description.arm.joints]
        self.planar = [body.joints[name] for name in PLANAR_JOINTS]
        self.lift = [body.joints[description.lift]] if description.lift else []
        self.fingers = [body.joints[name] for name in model.fingers.names]
        self.tool_links = body.indices(urdf.links_beyond(model.urdf, description.sensor))

        self._grip_share = 1.0
        self._all = [*self.arm, *self.planar, *self.lift, *self.fingers]
        self._carriers = [*self.planar, *self.lift]
        driving_force = mass_of(model.urdf.findall("link")) * description.base.max_acceleration
        traction = max(_LEAST_TRACTION, 2 * driving_force)
        self._carrier_forces = [traction] * 3 + [model.max_lift_force] * len(self.lift)
        self._carrier_speeds: list[float] = []
        self._torque_sum, self._steps_summed = [0.0] * len(self.arm), 1
        self._averages_torque, self._is_summing = description.wrench == "joint_torques", False
        self._before_step: Sequence[Any] = engine.getJointStates(body.id, self.arm)
        self._states: Sequence[Any] = ()
        self._drives = _as_built(model.drives, description.arm.friction_spread, seed)
        self._drives = replace(self._drives, coulomb=self._drives.coulomb + imperfections.joint_friction)
        self._grip_on_floor = 1 - imperfections.wheel_slip
        self._friction_varies = bool(self._drives.viscous.any() or self._drives.static.any())
        self._braking = False
        self._balance: list[float] = []
        """What the springs of a counterbalanced arm add to its motors' torques."""
        self._limits = (model.max_torque.tolist(), model.max_speed.tolist())
        self._law: list[tuple[float, ...]] = []
        self._velocity, self._turn_rate = 0j, 0.0
        self._lift_speed = 0.0
        self._gap = math.nan

        posture, lift = start_posture(model, start or Start())
        self._set_up(posture, base, lift)
        still = np.zeros(len(self.arm))
        self.command = Command(posture, still, model.stiffness, model.damping, still, np.zeros(3), lift, 0.0)

    def joint_states(self) -> Sequence[Any]:
        """Of arm, planar joints, lift and fingers. PyBullet is asked once between two steps."""
        self._states = self._states or self._engine.getJointStates(self._body.id, self._all)
        return self._states

    def read_torque(self) -> list[float]:
        """What the arm's joints exerted in the last step, as their motors or their torque sensors know it.

        Where the force is to be found from it, it is the mean since the last reading. A target that moves
        in steps makes the torque a sawtooth, and sampling that would feign a drag on the tool.
        """
        self._is_summing, steps = False, self._steps_summed
        if not self._drives.torque_sensors:
            return [total / steps for total in self._torque_sum]
        after_step = self.joint_states()[: len(self.arm)]
        return [
            (total + friction - rotor * (rate - before[1]) / TIME_STEP) / steps
            for total, rotor, before, (_, rate, _, friction) in zip(
                self._torque_sum,
                self._drives.rotor_inertia.tolist(),
                self._before_step,
                after_step,
                strict=True,
            )
        ]

    def update(self, period: float) -> None:
        """The drives' slow part: gravity compensation, base, lift and fingers."""
        command, count = self.command, len(self.arm)
        joints = self.joint_states()
        positions = [joint[0] for joint in joints]
        gravity = self._model.gravity(np.array(positions[:count])).tolist()
        if self._model.description.arm.counterbalanced:
            self._balance, gravity = gravity, [0.0] * count
        wanted = command.torque, command.position, command.velocity, command.stiffness, command.damping
        self._law = [
            (torque + stiffness * position + damping * velocity + weight, stiffness, damping, most, fastest)
            for torque, position, velocity, stiffness, damping, weight, most, fastest in zip(
                *[values.tolist() for values in wanted], gravity, *self._limits, strict=True
            )
        ]
        if self._friction_varies or self._braking or command.brakes is not None:
            self._set_friction(np.array([joint[1] for joint in joints[:count]]), command.brakes)
        self._accelerate_base(period)
        velocity = self._velocity * cmath.rect(1, positions[count + 2])
        speeds = [self._grip_on_floor * speed for speed in (velocity.real, velocity.imag, self._turn_rate)]
        if self.lift:
            speeds.append(self._next_lift_speed(command.lift, positions[count + 3], period))
        if speeds != self._carrier_speeds:
            self._carrier_speeds = speeds
            self._engine.setJointMotorControlArray(
                self._body.id,
                self._carriers,
                self._engine.VELOCITY_CONTROL,
                targetVelocities=speeds,
                forces=self._carrier_forces,
            )
        if command.gripper != self._gap:
            self._move_fingers(command.gripper)

    def step(self) -> None:
        """The joint servo, for the coming physics step."""
        torques = []
        joints = self._states[: len(self.arm)] or self._engine.getJointStates(self._body.id, self.arm)
        self._states = ()
        for (q, rate, _, _), (offset, stiffness, damping, most, fastest) in zip(
            joints, self._law, strict=True
        ):
            torque = offset - stiffness * q - damping * rate
            # A motor's torque fades near its top speed, where it has none left to go faster.
            spare = 1 - (rate if torque > 0 else -rate) / fastest
            if spare < _FADING_BAND:
                most *= max(0.0, spare) / _FADING_BAND
            torques.append(most if torque > most else -most if torque < -most else torque)
        if self._balance:
            torques = [motor + spring for motor, spring in zip(torques, self._balance, strict=True)]
        if self._is_summing:
            feels_friction = self._drives.torque_sensors  # That of a step is known only after it.
            self._torque_sum = [
                total + torque + feels_friction * joint[3]
                for total, torque, joint in zip(self._torque_sum, torques, joints, strict=True)
            ]
            self._steps_summed += 1
        else:
            self._before_step, self._torque_sum, self._steps_summed = joints, torques, 1
            self._is_summing = self._averages_torque
        self._engine.setJointMotorControlArray(
            self._body.id, self.arm, self._engine.TORQUE_CONTROL, forces=torques
        )

    def _set_friction(self, rates: Array, brakes: NDArray[np.bool_] | None) -> None:
        """Friction and brakes are motors that resist any motion, with so much torque at most."""
        resistance = self._drives.resistance(rates)
        self._braking = brakes is not None
        for joint in () if brakes is None else np.flatnonzero(brakes):
            resistance[joint] += self._model.max_torque[joint]
            self._law[joint] = (0.0, 0.0, 0.0, 0.0, math.inf)
        self._engine.setJointMotorControlArray(
            self._body.id, self.arm, self._engine.VELOCITY_CONTROL, forces=resistance.tolist()
        )

    def _accelerate_base(self, period: float) -> None:
        """The velocity is a complex number here, with the real axis straight ahead."""
        base = self._model.description.base
        if base.drive == "fixed":
            return
        forward, left, turn = self.command.base_twist.tolist()
        wanted = _shortened(complex(forward, left if base.drive == "holonomic" else 0), base.max_speed)
        step = base.max_acceleration * period
        self._velocity += _shortened(wanted - self._velocity, step)
        turn_step = step / base.footprint
        turn = clamp(turn, -base.max_turn_rate, base.max_turn_rate)
        self._turn_rate += clamp(turn - self._turn_rate, -turn_step, turn_step)

    def _next_lift_speed(self, target: float, position: float, period: float) -> float:
        error = clamp(target, *self._model.lift_range) - position
        fastest = min(self._model.max_lift_speed, math.sqrt(_LIFT_ACCELERATION * abs(error)))
        step = _LIFT_ACCELERATION * period
        self._lift_speed += clamp(
            clamp(_LIFT_GAIN * error, -fastest, fastest) - self._lift_speed, -step, step
        )
        return self._lift_speed

    def weaken_grip(self, share: float) -> None:
        """Leave the fingers a share of their force."""
        self._grip_share = share
        self._move_fingers(self.command.gripper)

    def _move_fingers(self, gap: float) -> None:
        self._gap, fingers = gap, self._model.fingers
        squeeze = self._grip_share * self._model.tool.force
        travels = np.abs(fingers.opened - fingers.closed).tolist()
        for finger, target, travel in zip(
            self.fingers, fingers.positions(gap).tolist(), travels, strict=True
        ):
            gap_per_unit = fingers.max_gap / travel
            self._engine.setJointMotorControl2(
                self._body.id,
                finger,
                self._engine.POSITION_CONTROL,
                targetPosition=target,
                force=squeeze * gap_per_unit / len(self.fingers),  # by virtual work
                maxVelocity=_GAP_SPEED / gap_per_unit,
            )

    def _set_up(self, posture: Array, base: Array, lift: float) -> None:
        engine, body = self._engine, self._body.id
        start = [*posture, *base, *[lift] * len(self.lift), *self._model.fingers.closed]
        for joint, position in zip(self._all, start, strict=True):
            engine.resetJointState(body, joint, position)
        self._set_friction(np.zeros(len(self.arm)), None)
        is_mounted = self._model.description.tools[self._model.tool_kind].mount
        stiffness, damping = _THICK_RUBBER if is_mounted else _THIN_RUBBER
        for link in self.tool_links:
            engine.changeDynamics(
                body,
                link,
                lateralFriction=_RUBBER_FRICTION,
                contactStiffness=stiffness,
                contactDamping=damping,
            )
        # The gripper's own gearing: one motor moves all of its joints alike.
        closed, opened = self._model.fingers.closed, self._model.fingers.opened
        is_linkage = len(self.fingers) > 2
        for finger in (
            self.fingers * is_linkage
        ):  # The solver cannot hold gears between links that weigh nothing.
            inertia = np.maximum(engine.getDynamicsInfo(body, finger)[2], _LEAST_LINKAGE_INERTIA)
            engine.changeDynamics(body, finger, localInertiaDiagonal=inertia.tolist())
        for index, finger in enumerate(self.fingers[1:], 1):
            ratio = (opened[0] - closed[0]) / (opened[index] - closed[index])
            offset, erp = closed[0] - ratio * closed[index], 0.9 if is_linkage else 0.2
            self._gear(self.fingers[0], finger, ratio, offset, _FINGER_GEARS, erp)
        coupling = self._model.coupling
        rows = zip(coupling.names, coupling.matrix, coupling.offset, coupling.expand(posture), strict=True)
        for name, row, offset, position in list(rows)[len(self.arm) :]:
            follower, leader = self._body.joints[name], int(np.abs(row).argmax())
            engine.resetJointState(body, follower, position)
            self._body.set_friction(follower, 0.0)
            self._gear(self.arm[leader], follower, 1 / row[leader], -offset / row[leader], _ARM_GEARS)

    def _gear(
        self, leader: int, follower: int, ratio: float, offset: float, strength: float, erp: float = 0.2
    ) -> None:
        """Keeps the leader at `ratio` times the follower's position plus `offset`."""
        engine, body, origin = self._engine, self._body.id, (0, 0, 0)
        gear = engine.createConstraint(
            body, leader, body, follower, engine.JOINT_GEAR, (1, 0, 0), origin, origin
        )
        engine.changeConstraint(
            gear, gearRatio=-ratio, relativePositionTarget=offset, erp=erp, maxForce=strength
        )


def _shortened(vector: complex, length: float) -> complex:
    return vector if abs(vector) <= length else vector * (length / abs(vector))


def _as_built(nominal: Drives, spread: float, seed: int) -> Drives:
    """No joint has quite the friction of its data sheet."""
    shares = 1 + np.random.default_rng(seed).uniform(-spread, spread, (3, len(nominal.coulomb)))
    coulomb, viscous, static = shares * (nominal.coulomb, nominal.viscous, nominal.static)
    return replace(nominal, coulomb=coulomb, viscous=viscous, static=static)
