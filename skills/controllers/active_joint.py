"""Robust adaptive control of one joint by its torque sensor (Ahmad, Zhang and Liu 2012, equations 22-48)."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from skills.robot.geometry import Array, clamp, cross


@dataclass(frozen=True)
class Module:
    """The nominal model of a joint's drive, as seen from the joint (equations 19 and 20)."""

    inertia: float
    """Of the rotor (kg m2)."""
    viscous: float
    coulomb: float
    static: float
    stribeck: float
    gear_ratio: float = 100.0


class Reference(NamedTuple):
    position: float
    speed: float = 0.0
    acceleration: float = 0.0


class Adaptation(NamedTuple):
    """The integrals of equations 35, 40 and 45: a row for each regressor."""

    friction: Array
    accelerations: Array
    velocities: Array

    @staticmethod
    def none(lower_joints: int) -> "Adaptation":
        pairs = math.comb(lower_joints, 2)
        return Adaptation(np.zeros((1, 4)), np.zeros((lower_joints, 2)), np.zeros((pairs, 2)))


@dataclass(frozen=True)
class ActiveJoint:
    """torque = sensed + J a + nominal friction + a robust term + a compensator for each uncertainty.

    Feeding the sensed torque forward cancels the link and its load, which leaves only the rotor to
    control. Each compensator has an adaptive part for what is constant, and a saturated robust part
    for what varies. Of a = a_d - 2 lambda de/dt - lambda^2 e, the two feedback terms are left to the
    servo as `damping` and `stiffness`, since it runs faster than this law.

    The paper's misprints are put right: Y has four columns, the Stribeck exponents are negative, and
    beta has its factor r. The sign of the speed fades in over a band. The paper gives no gains.
    """

    module: Module
    bandwidth: float = 30.0
    """lambda (1/s)."""
    adaptation_gain: float = 20.0
    """k_1, k_2 and k_3, for each kg m2 of the rotor."""
    friction_doubt: float = 0.1
    """rho_fq and rho_fv, as a fraction of the Coulomb friction."""
    max_acceleration: float = 2.0
    """rho_d: of the joints below this one (rad/s2)."""
    max_speed: float = 1.0
    """rho_v: of the joints below this one (rad/s)."""
    boundary_layer: float = 0.1
    """Every epsilon."""
    rest_speed: float = 0.02
    """The band over which the sign of the speed fades in (rad/s)."""

    @property
    def stiffness(self) -> float:
        return self.module.inertia * self.bandwidth**2

    @property
    def damping(self) -> float:
        return 2 * self.module.inertia * self.bandwidth

    def update(
        self,
        adapted: Adaptation,
        reference: Reference,
        *,
        position: float,
        speed: float,
        sensed: float,
        axes: Array,
        period: float,
    ) -> tuple[float, Adaptation]:
        """The torque to add to the servo's. `axes` has a row for each joint from the base to this one."""
        module = self.module
        r = speed - reference.speed + self.bandwidth * (position - reference.position)
        sign = clamp(speed / self.rest_speed, -1, 1)
        stribeck = math.exp(-module.stribeck * speed**2) * sign
        friction = module.viscous * speed + module.coulomb * sign + module.static * stribeck
        doubt = self.friction_doubt * module.coulomb
        robust = -doubt * clamp(r / self.boundary_layer, -1, 1)
        torque = sensed + module.inertia * reference.acceleration + friction + robust

        *lower, own = axes
        regressors = (
            np.array([[speed, sign, stribeck, -module.static * speed**2 * stribeck]]),
            self._coupling([own.dot(axis) for axis in lower]),
            self._coupling([own.dot(cross(*pair)) for pair in combinations(lower, 2)]),
        )
        bounds = (doubt, self.max_acceleration, self.max_speed**2)
        integrals = []
        for regressor, integral, bound in zip(regressors, adapted, bounds, strict=True):
            zeta = regressor * r
            integrals.append(integral - self.adaptation_gain * module.inertia * zeta * period)
            size = np.maximum(np.sqrt((zeta**2).sum(axis=1, keepdims=True)), self.boundary_layer)
            torque += float((regressor * (integrals[-1] - bound * zeta / size)).sum())
        return torque, Adaptation(*integrals)

    def _coupling(self, alignments: list[float]) -> Array:
        """The rows [I theta, I] of equations 37 and 42."""
        rows = np.array([(alignment, 1.0) for alignment in alignments]).reshape(-1, 2)
        return self.module.inertia / self.module.gear_ratio * rows
