"""Friction feed-forward that lets a geared joint turn freely (Ahmad, Zhang and Liu 2012, equation 16)."""

from dataclasses import dataclass

from skills.robot.geometry import clamp


@dataclass(frozen=True)
class PassiveJoint:
    """torque = f_m sgn(v) + b v. A joint at rest takes its direction from the torque sensor.

    f_m and b are a share of the nominal friction: with all of it, a joint whose real friction is a
    little lower would run away. The sign fades in over a band, so that noise does not rattle the joint.
    """

    coulomb: float
    """Nm, nominal."""
    viscous: float
    """Nm s/rad, nominal."""
    share: float = 0.8
    rest_speed: float = 0.01
    """Below this the measured speed is partly noise (rad/s)."""
    sure_load: float = 0.3
    """The load that leaves no doubt of the direction (Nm)."""

    def update(self, speed: float, load: float) -> float:
        """The motor's torque. `load` is what the world exerts on the joint, gravity aside (Nm)."""
        moving = clamp(speed / self.rest_speed, -1, 1)
        direction = moving + (1 - abs(moving)) * clamp(load / self.sure_load, -1, 1)
        return self.share * (self.coulomb * direction + self.viscous * speed)
