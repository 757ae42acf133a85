"""How a simulated robot differs from its description. The robot is told none of it."""

from pydantic import Field

from sim_backend.spec import Section


class Imperfections(Section):
    mass_error: float = Field(default=0.0, ge=-0.5, le=1)
    """Arm and tool are heavier than the model by this fraction."""
    joint_friction: float = Field(default=0.0, ge=0, le=100)
    """Coulomb friction that is added at each of the arm's joints (Nm, or N for one that slides)."""
    force_noise: float = Field(default=0.0, ge=0, le=20)
    """Added to each axis of the measured force (N rms), and a twentieth as many Nm to the moment."""
    force_drift: float = Field(default=0.0, ge=0, le=10)
    """At which the force's bias wanders off, in a direction that the seed draws (N/s)."""
    latency: float = Field(default=0.0, ge=0, le=1)
    """By which the state is late (s)."""
    wheel_slip: float = Field(default=0.0, ge=0, le=0.5)
    """The fraction of the wheels' travel that does not move the base. The odometry counts it."""


PERFECT = Imperfections.model_construct()
