"""Force and velocity control with an on-line estimate of the hinge.

The law is that of Karayiannidis, Smith, Ögren and Kragic, as given by Fahlén and Sunesson (2012, 2.1.3).
"""

from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import Array, norm, unit

_SMALLEST_RADIUS = 0.01  # m; the update divides by the radius


@dataclass(frozen=True, eq=False)
class HingeEstimate:
    """The law's state. Vectors lie in the horizontal plane."""

    centre: Array
    """Where the hinge is believed to be (m)."""
    sense: float
    """+1 if the door opens clockwise, seen from above, and -1 if not: the sign of the paper's v_d."""
    force_integral: float = 0.0
    """The paper's v_f (N s)."""

    def radial(self, tool: Array) -> Array:
        """The unit vector from the tool to the hinge."""
        return unit(self.centre - tool)

    def tangent(self, tool: Array) -> Array:
        """The direction of opening: the paper's s(r), with the sign of v_d."""
        x, y = self.radial(tool).tolist()
        return self.sense * np.array([-y, x])


@dataclass(frozen=True)
class AdaptiveForceVelocity:
    """Moves along the estimated tangent, holds a radial force, and lets that force's error move the hinge.

        f~      = r . F - f_rd                  with r the unit vector from the tool to the hinge X_o
        v_ref   = s(r) v_d - r (alpha int f~ + k_p f~)
        dX_o/dt = gamma / |X_o - X_e| ((k_f + 1) f~ + k_I int f~) v

    F is the force of the robot on the door; with the other sign the law diverges. The term in k_p is
    ours. Without it the radial velocity is the integral of a spring's force, which is an undamped
    oscillator and cannot converge with any gains. The defaults are ours too: the thesis' gamma and k_I
    are so small that the estimate hardly moves. So is `gentle_within`: the estimated direction turns at
    a rate that grows as 1 / radius^2, which would set a hinge that is guessed near oscillating.

    The estimate moves only along the tool's path. So its direction converges within centimetres, but
    an error in its distance stays, and leaves a lasting error of direction that grows with
    alpha / (gamma k_I).
    """

    radial_force: float = 0.5
    """f_rd, towards the hinge (N)."""
    alpha: float = 0.012
    """m/s per N s."""
    k_p: float = 0.006
    """m/s per N."""
    gamma: float = 1.0
    """m/N."""
    k_f: float = 0.1
    k_i: float = 4.0
    """1/s."""
    gentle_within: float = 0.45
    """A hinge that is believed nearer turns the direction no faster than one at this distance (m)."""

    def update(
        self, hinge: HingeEstimate, *, tool: Array, velocity: Array, force: Array, speed: float, period: float
    ) -> tuple[Array, HingeEstimate]:
        """The velocity to command, and the estimate one period later. `speed` is the size of v_d."""
        radial = hinge.radial(tool)
        error = float(radial.dot(force)) - self.radial_force
        integral = hinge.force_integral + error * period
        reference = hinge.tangent(tool) * speed - radial * (self.alpha * integral + self.k_p * error)
        radius = max(norm(hinge.centre - tool), _SMALLEST_RADIUS)
        gain = self.gamma * radius / max(radius, self.gentle_within) ** 2
        drift = gain * ((self.k_f + 1) * error + self.k_i * integral) * velocity
        return reference, HingeEstimate(hinge.centre + drift * period, hinge.sense, integral)
