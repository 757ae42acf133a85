"""What the adaptive method's nodes share: their gains, and the measure of convergence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from skills.controllers.adaptive_force_velocity import AdaptiveForceVelocity
from skills.skill import NonNegative, Positive, parameter

_LAW = AdaptiveForceVelocity()


@dataclass(frozen=True)
class AdaptiveGains:
    speed: Positive = parameter(0.05, "v_d: along the estimated tangent (m/s).")
    radial_force: float = parameter(_LAW.radial_force, "f_rd: the force to hold towards the hinge (N).")
    alpha: NonNegative = parameter(_LAW.alpha, "Integral gain of the radial force (m/s per N s).")
    k_p: NonNegative = parameter(_LAW.k_p, "Its proportional gain, which the thesis lacks (m/s per N).")
    gamma: NonNegative = parameter(_LAW.gamma, "How fast the hinge estimate moves (m/N).")
    k_f: NonNegative = parameter(_LAW.k_f, "Extra weight of the force error in the estimate.")
    k_i: NonNegative = parameter(_LAW.k_i, "Weight of that error's integral in the estimate (1/s).")

    @property
    def law(self) -> AdaptiveForceVelocity:
        return AdaptiveForceVelocity(self.radial_force, self.alpha, self.k_p, self.gamma, self.k_f, self.k_i)


class Sample(NamedTuple):
    distance: float
    """Along the handle's path (m)."""
    radial_force: float
    """Along the door's radius, not the estimated one (N)."""
    direction_error: float
    """Between those two radii (rad)."""


def convergence(samples: Sequence[Sample], target: float) -> dict[str, float]:
    """The peak radial force, and the worst errors over the second half of the handle's path."""
    halfway = (samples[0].distance + samples[-1].distance) / 2
    late = [sample for sample in samples if sample.distance >= halfway]
    return {
        "peak_radial_force": max(abs(sample.radial_force) for sample in samples),
        "radial_force_error": max(abs(sample.radial_force - target) for sample in late),
        "direction_error_deg": math.degrees(max(abs(sample.direction_error) for sample in late)),
    }
