"""The equilibrium point's steps, as published (Jain and Kemp 2010, equations 2, 5, 6 and 13)."""

from dataclasses import dataclass

from skills.robot.geometry import Array


@dataclass(frozen=True)
class SteppedEquilibriumPoint:
    """x[t] = x[t-1] + m + h, with m = step * tangent and h = gain * (hook_force - F_rad) * radial.

    The force is that of the tool on the world, and `radial` points the way the hook presses. The paper
    writes (F_rad - 5 N), for a force and a radial vector that point opposite ways. Near the workspace
    boundary m is left out, so that the base can catch up.
    """

    step: float = 0.01
    """m."""
    gain: float = 0.001
    """m per N."""
    hook_force: float = 5.0
    pause_within: float = 0.03
    """m from the workspace boundary."""

    def update(self, point: Array, *, tangent: Array, radial: Array, force: Array, clearance: float) -> Array:
        operate = self.step * tangent if clearance >= self.pause_within else 0.0
        hold_on = self.gain * (self.hook_force - force.dot(radial)) * radial
        return point + operate + hold_on
