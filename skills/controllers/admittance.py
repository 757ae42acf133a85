"""Admittance with a projected spring, and force-follow orientation (Lutscher et al. 2010, equations 1-4)."""

from dataclasses import dataclass, field

import numpy as np

from skills.robot.geometry import Array


@dataclass(frozen=True, eq=False)
class Deviation:
    """How the compliant trajectory differs from the attractor point's, which does not turn."""

    position: Array = field(default_factory=lambda: np.zeros(3))
    velocity: Array = field(default_factory=lambda: np.zeros(3))
    angular_velocity: Array = field(default_factory=lambda: np.zeros(3))


@dataclass(frozen=True)
class Admittance:
    """f = M dp'' + D dp' + K (d . dp) d for translation, and m = M_rot w' + D_rot w for rotation.

    Force and moment are those of the world on the tool. Only the spring sees the projected deviation:
    were mass and damper projected too, nothing would say how to give way across the direction.
    The paper gives no gains. The dampers are integrated implicitly, so any period is stable.
    """

    mass: float = 10.0
    """kg."""
    damping: float = 300.0
    """Ns/m."""
    stiffness: float = 1500.0
    """N/m."""
    inertia: float = 0.3
    """kg m2."""
    rotary_damping: float = 1.0
    """Nms/rad."""
    projection: bool = True

    def update(
        self, deviation: Deviation, *, force: Array, moment: Array, direction: Array, period: float
    ) -> Deviation:
        stretch = direction.dot(deviation.position) * direction if self.projection else deviation.position
        momentum = self.mass * deviation.velocity + (force - self.stiffness * stretch) * period
        velocity = momentum / (self.mass + self.damping * period)
        angular_momentum = self.inertia * deviation.angular_velocity + moment * period
        angular_velocity = angular_momentum / (self.inertia + self.rotary_damping * period)
        return Deviation(deviation.position + velocity * period, velocity, angular_velocity)
