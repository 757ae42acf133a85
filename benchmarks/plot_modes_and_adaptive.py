"""Draws two plots of docs/methods.md: `python benchmarks/plot_modes_and_adaptive.py docs/images`."""

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from executive.running.loop import Run
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import Scenario
from skills.controllers.adaptive_force_velocity import AdaptiveForceVelocity
from skills.methods.adaptive.pull import AdaptivePull
from skills.methods.adaptive.rehearsal import PlanarDoor
from skills.methods.working_modes.linkage import WRIST_YAW
from skills.methods.working_modes.towing import Tow
from skills.robot.geometry import UP, across, norm, unit

THESIS = AdaptiveForceVelocity(alpha=0.05, k_p=0, gamma=0.01, k_f=0.02, k_i=0.015, gentle_within=0)
OPENING = "opening (degrees)"


class Trace(Observer):
    """The door's true opening and the true forces on it, while one skill has the robot."""

    def __init__(self, skill: type, **scenario: Any) -> None:
        self._skill = skill
        self._rows: list[tuple[float, ...]] = []
        run_scenario(Scenario.model_validate(scenario), observers=[self])
        self.opening, self.radial, self.side, self.wrist_yaw = np.array(self._rows).T

    def sampled(self, run: Run) -> None:
        world, owner = run.station.world, run.driver.owner
        if world is None or owner is None or not isinstance(owner.source, self._skill):
            return
        door, force = world.mechanism, -np.array(world.contacts.force)
        radial = force.dot(unit(across(door.hinge - door.handle_now().position, UP)))
        side, yaw = norm(across(force, door.travel_direction())), run.task.state.position[WRIST_YAW]
        self._rows.append((math.degrees(door.opening), radial, side, math.degrees(yaw)))


def adaptive(force: Axes, direction: Axes, on_robot: Axes) -> None:
    door = PlanarDoor()
    for label, law, speed in (("the thesis' gains", THESIS, 0.5), ("ours", AdaptiveForceVelocity(), 0.05)):
        distance, radial, error = np.transpose(list(door.pull(law, speed, np.array([0.2, 0.0]))))
        force.plot(np.degrees(distance / door.radius), radial, label=f"{label}, {speed} m/s")
        direction.plot(np.degrees(distance / door.radius), np.degrees(np.abs(error)))
    force.set(title="Planar model", xlabel=OPENING, ylabel="radial force (N)")
    direction.set(title="Planar model", xlabel=OPENING, ylabel="direction error (degrees)")
    force.legend()

    cabinet = {"kind": "cabinet_door", "width": 0.55, "breakaway_force": 8}
    guess = {"hinge_left": 0.5, "hinge_out": 0.16}
    trace = Trace(AdaptivePull, tree="adaptive", mechanism=cabinet, blackboard=guess)
    on_robot.plot(trace.opening, trace.radial, color="C1", linewidth=0.7)
    on_robot.axhspan(-0.5, 1.5, color="0.9", label="target, within 1 N")
    on_robot.set(title="PyBullet", xlabel=OPENING, ylabel="radial force (N)")
    on_robot.legend()


def working_modes(wrist: Axes, force: Axes) -> None:
    door = {"tree": "working_modes", "mechanism": {"kind": "room_door", "width": 0.8}}
    drift = {"kind": "odometry_drift", "at_opening": 0.16, "distance": 1, "error": (0, 0.1)}
    cases: dict[str, dict[str, Any]] = {
        "no added error": {},
        "base 10 cm off": {"faults": [drift]},
        "every joint active": {"blackboard": {"all_active": True, "force_margin": 80}},
    }
    for label, changes in cases.items():
        trace = Trace(Tow, **door, **changes)
        wrist.plot(trace.opening, trace.wrist_yaw)
        force.plot(trace.opening, trace.side, label=label, linewidth=0.8)
    for limit in (-30, 30):
        wrist.axhline(limit, color="0.4", linestyle="--")
    wrist.set(xlabel=OPENING, ylabel="wrist yaw and its limits (degrees)")
    force.set(xlabel=OPENING, ylabel="side force (N)")
    force.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for draw, panels in ((adaptive, 3), (working_modes, 2)):
        figure = Figure(figsize=(10, 3.2), layout="constrained")
        draw(*figure.subplots(1, panels))
        figure.savefig(folder / f"{draw.__name__}.png", dpi=100)


if __name__ == "__main__":
    main()
