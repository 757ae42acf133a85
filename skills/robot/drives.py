"""The nominal model of the arm's motors and gears."""

from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import Array


@dataclass(frozen=True, eq=False)
class Drives:
    """One value for each joint, as seen at the joint."""

    rotor_inertia: Array
    """kg m2. It is part of the model's inertia matrix."""
    coulomb: Array
    """Nm."""
    viscous: Array
    """Nm s/rad."""
    static: Array
    """What friction at rest adds to the Coulomb friction (Nm)."""
    stribeck: Array
    """How soon that fades with speed (s2/rad2)."""
    torque_sensors: bool
    """The state's torque is measured past the gears, and so lacks friction and the rotor's inertia."""

    def resistance(self, rates: Array) -> Array:
        """b |v| + fc + fs exp(-ftau v^2): the size of the friction, and at rest its limit (Nm)."""
        return self.viscous * np.abs(rates) + self.coulomb + self.static * np.exp(-self.stribeck * rates**2)

    def friction(self, rates: Array) -> Array:
        """The torque that friction takes from the motor (Ahmad, Zhang and Liu 2012, equation 15)."""
        return np.sign(rates) * self.resistance(rates)
