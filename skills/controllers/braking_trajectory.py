"""The impedance's desired point, slowed by force (Winiarski et al. 2013, equations 8 and 18)."""

from dataclasses import dataclass

from skills.robot.geometry import Array, clamp


@dataclass(frozen=True)
class BrakingTrajectory:
    """p[i] = p[i-1] + v d dt, where v falls in a straight line from `speed` to zero between two forces.

    The paper starts at full speed, and the stiff spring then throws the door forward faster than the
    limit. Here the speed rises at a bounded rate; it still falls at once.
    """

    speed: float = 0.04
    braking_force: float = 10.0
    force_limit: float = 20.0
    acceleration: float = 0.02
    """m/s2."""

    def allowed_speed(self, force: float) -> float:
        """For the tool's force along its direction of travel."""
        excess = (force - self.braking_force) / (self.force_limit - self.braking_force)
        return self.speed * clamp(1 - excess, 0, 1)

    def update(
        self, point: Array, speed: float, *, direction: Array, force: float, period: float
    ) -> tuple[Array, float]:
        """The next desired point and its speed."""
        speed = min(self.allowed_speed(force), speed + self.acceleration * period)
        return point + speed * period * direction, speed
