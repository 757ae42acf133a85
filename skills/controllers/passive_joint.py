"""Friction feed-forward that lets a geared joint turn freely (Ahmad, Zhang and Liu 2012, equation 16)."""

import math
from dataclasses import dataclass

from skills.robot.geometry import clamp


@dataclass(frozen=True)
class PassiveJoint:
    """torque = f_m sgn(v) + b v. A joint at rest takes its direction from the torque sensor.

    f_m and b are a fraction of the nominal friction: with all of it, a joint whose real friction is a
    little lower would run away. The sign fades in over a band, so that noise does not rattle the joint.
    The paper's f_m is constant. Here it includes the Stribeck term, since a door turns the wrist so
    slowly that this term alone would make the fingers slip round the handle.
    """

    coulomb: float
    """Nm, nominal."""
    viscous: float
    """Nm s/rad, nominal."""
    static: float = 0.0
    """What friction at rest adds to the Coulomb friction (Nm), nominal."""
    stribeck: float = 0.0
    """That fades as exp(-stribeck * v^2) (s2/rad2)."""
    fraction: float = 0.9
    rest_speed: float = 0.01
    """Below this the measured speed is partly noise (rad/s)."""
    sure_load: float = 0.15
    """The load that leaves no doubt of the direction (Nm)."""

    def update(self, speed: float, load: float) -> float:
        """The motor's torque. `load` is what the world exerts on the joint, gravity aside (Nm)."""
        moving = clamp(speed / self.rest_speed, -1, 1)
        direction = moving + (1 - abs(moving)) * clamp(load / self.sure_load, -1, 1)
        dry = self.coulomb + self.static * math.exp(-self.stribeck * speed**2)
        return self.fraction * (dry * direction + self.viscous * speed)
