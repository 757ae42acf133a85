"""What really happened in a simulated run. For results and tests; never for the robot."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Truth:
    opening_deg: float | None
    """The final opening of a hinged mechanism; the largest when passing through."""
    opening_m: float | None
    radius: float | None
    """From the hinge to the handle's centre (m)."""
    peak_force: float
    """Largest force between tool and world, averaged over 10 ms (N)."""
    side_force_rms: float
    """The part of that force across the direction of travel, while the mechanism moves (N)."""
    collisions: int
    """Contacts of anything but the tool with the world, the floor aside."""
    passed_through: bool
    goal_reached: bool
    """Whether the scenario's goal was met, whatever the executive believes."""
    radius_error: float | None = None
    """How far the robot's final estimate of the radius is off, as a fraction of the true one."""
    excess_force: float | None = None
    """Peak force less the friction, breakaway and closer forces that the mechanism needs (N)."""
    late_side_force: float = 0.0
    """As `side_force_rms`, over the second half of the time in which the mechanism moves (N)."""
    peak_moment: float = 0.0
    """Largest moment between tool and world, about the tool point (Nm)."""
    peak_speed: float = 0.0
    """Of the handle, averaged over 0.2 s (m/s)."""
    arm_force: float = 0.0
    """Largest force of the opened leaf on an arm link, averaged over 10 ms (N).

    Under 60 N it is no collision, if the goal is to pass through.
    """
    self_collisions: int = 0
    """How often a link passed into another, or into the floor."""
