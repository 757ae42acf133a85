"""What the adaptive method's nodes fraction: their gains, and the measure of convergence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skills.controllers.adaptive_force_velocity import AdaptiveForceVelocity
from skills.skill import CONTROL_PERIOD, NonNegative, Positive, parameter

_LAW = AdaptiveForceVelocity()
_WINDOW = round(0.5 / CONTROL_PERIOD)  # samples


@dataclass(frozen=True)
class AdaptiveGains:
    speed: Positive = parameter(0.05, "v_d: along the estimated tangent (m/s).")
    radial_force: float = parameter(_LAW.radial_force, "f_rd: the force to hold towards the hinge (N).")
    alpha: NonNegative = parameter(_LAW.alpha, "Integral gain of the radial force (m/s per N s).")
    k_p: NonNegative = parameter(_LAW.k_p, "Its proportional gain, which the thesis lacks (m/s per N).")
    gamma: NonNegative = parameter(_LAW.gamma, "How fast the hinge estimate moves (m/N).")
    k_f: NonNegative = parameter(_LAW.k_f, "Extra weight of the force error in the estimate.")
    k_i: NonNegative = parameter(_LAW.k_i, "Weight of that error's integral in the estimate (1/s).")
    gentle_within: NonNegative = parameter(
        _LAW.gentle_within, "Lowers gamma for a hinge that is believed nearer; the thesis has 0 (m)."
    )

    @property
    def law(self) -> AdaptiveForceVelocity:
        return AdaptiveForceVelocity(
            self.radial_force, self.alpha, self.k_p, self.gamma, self.k_f, self.k_i, self.gentle_within
        )


class Sample(NamedTuple):
    distance: float
    """Along the handle's path (m)."""
    radial_force: float
    """Along the door's radius, not the estimated one (N)."""
    direction_error: float
    """Between those two radii (rad)."""


def convergence(samples: Sequence[Sample], target: float) -> dict[str, float]:
    """The peak radial force, and the errors over the second half of the handle's path.

    An error is the largest mean size in any half second: an oscillation counts, a jolt of the grip little.
    """
    distances, forces, directions = np.transpose(samples)
    late = distances >= (distances[0] + distances[-1]) / 2
    window = np.ones(min(_WINDOW, late.sum()))
    force, direction = (
        float(np.convolve(np.abs(errors[late]), window / len(window), "valid").max())
        for errors in (forces - target, directions)
    )
    return {
        "peak_radial_force": float(np.abs(forces).max()),
        "radial_force_error": force,
        "direction_error_deg": math.degrees(direction),
    }
