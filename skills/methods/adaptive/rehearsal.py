"""The planar model on which Fahlén and Sunesson tried the adaptive law (2012, section 3.1)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from skills.controllers.adaptive_force_velocity import AdaptiveForceVelocity, HingeEstimate
from skills.methods.adaptive.gains import AdaptiveGains, Sample, convergence
from skills.motion import hold_still
from skills.robot.geometry import Array, clamp, norm
from skills.skill import CONTROL_PERIOD, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_PERIODS_PER_CYCLE = 10  # of the model, so that the robot's own loop is not held up


@dataclass(frozen=True)
class PlanarDoor:
    """A massless door with viscous friction, tied by a spring to a tool that moves exactly as told.

    The hinge is at the origin, and the handle sets out from the x axis, anticlockwise.
    """

    radius: float = 0.5
    stiffness: float = 1000.0
    """N/m."""
    friction: float = 5.0
    """Nm s/rad."""
    open_at: float = math.radians(60)
    breaks_at: float = 1000.0
    """The force at which a diverging run is cut short (N)."""
    longest: float = 120.0
    """s."""
    substeps: int = 10
    """Of physics in each control period."""

    def pull(self, law: AdaptiveForceVelocity, speed: float, guess: Array) -> Iterator[Sample]:
        """One sample for each control period, from a guess of the hinge until the door is open."""
        hinge, step = HingeEstimate(guess, sense=-1.0), CONTROL_PERIOD / self.substeps
        angle, tool, velocity = 0.0, np.array([self.radius, 0.0]), np.zeros(2)
        for count in range(round(self.longest / step)):
            outward = np.array([math.cos(angle), math.sin(angle)])
            tangent = np.array([-outward[1], outward[0]])
            force = self.stiffness * (tool - self.radius * outward)
            if count % self.substeps == 0:
                error = math.asin(clamp(hinge.radial(tool).dot(tangent), -1, 1))
                yield Sample(angle * self.radius, float(-force.dot(outward)), error)
                if angle >= self.open_at or norm(force) > self.breaks_at:
                    return
                velocity, hinge = law.update(
                    hinge, tool=tool, velocity=velocity, force=force, speed=speed, period=CONTROL_PERIOD
                )
            angle += force.dot(tangent) * self.radius / self.friction * step
            tool = tool + velocity * step


@dataclass(frozen=True)
class RehearseAdaptivePull(AdaptiveGains, Skill):
    """Try AdaptivePull's gains on a planar model of a door, at a standstill. Fails unless they converge."""

    radius_error: float = parameter(-0.2, "How much too far from the handle the hinge is guessed (m).")
    depth_error: float = parameter(0.0, "How far out of the surface it is guessed (m).")
    force_tolerance: Positive = parameter(1.0, "For the radial force, over the second half of the way (N).")
    direction_tolerance_deg: Positive = parameter(3.0, "For the estimated direction, likewise.")

    def run(self, task: Task) -> Steps:
        door, holding = PlanarDoor(), hold_still(task)
        samples: list[Sample] = []
        for sample in door.pull(self.law, self.speed, np.array([-self.radius_error, self.depth_error])):
            samples.append(sample)
            if len(samples) % _PERIODS_PER_CYCLE == 0:
                yield next(holding)
        figures = convergence(samples, self.radial_force)
        opening = samples[-1].distance / door.radius
        task.figures |= {f"planar_{name}": value for name, value in figures.items()}
        task.figures["planar_opening_deg"] = math.degrees(opening)
        force, direction = figures["radial_force_error"], figures["direction_error_deg"]
        message = (
            f"The model opened {math.degrees(opening):.0f} degrees, with the radial force {force:.2f} N off"
            f" its target and the direction {direction:.1f} degrees off."
        )
        if opening < door.open_at or force > self.force_tolerance or direction > self.direction_tolerance_deg:
            return Verdict(Outcome.FAILED, "no_convergence", message)
        return done("converged", message)
