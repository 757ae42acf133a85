"""Draws the plots of docs/methods.md from simulated runs: `python benchmarks/plot_methods.py docs/images`."""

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
from skills.robot.geometry import Array, across, norm

DOOR = {"kind": "cabinet_door", "width": 0.35, "handle": {"orientation": "horizontal"}}


class Trace(Observer):
    """The simulator's truth while the handle is held, from the moment of the grip."""

    def __init__(self, **scenario: Any) -> None:
        self._rows: list[tuple[float, ...]] = []
        run_scenario(Scenario.model_validate(scenario), observers=[self])
        time, self.pull, self.side, self.opening_deg, self.speed = np.array(self._rows).T
        self.time: Array = time - time[0]

    def sampled(self, run: Run) -> None:
        world = run.station.world
        if world is None or not run.task.gripped:
            return
        mechanism, force = world.mechanism, -np.array(world.contacts.force)
        way, speed = mechanism.travel_direction(), mechanism.speed * mechanism.lever_arm
        opening = math.degrees(mechanism.opening)
        self._rows.append((run.robot.now(), force.dot(way), norm(across(force, way)), opening, speed))


def equilibrium_point(left: Axes, right: Axes) -> None:
    door = {"kind": "cabinet_door", "width": 0.48}
    for label, speed in (("reactive base", 0.15), ("base held still", 0)):
        trace = Trace(tree="equilibrium_point", mechanism=door, blackboard={"base_speed": speed})
        left.plot(trace.time, trace.opening_deg, label=label)
        right.plot(trace.time, trace.side)
    left.set_ylabel("opening (degrees)")
    right.set_ylabel("side force (N)")


def impedance(left: Axes, right: Axes) -> None:
    for label, kind in (("3 kg box", "box"), ("rigid block", "block")):
        trace = Trace(tree="impedance", mechanism=DOOR, faults=[{"kind": kind, "at_opening": 0.3}])
        left.plot(trace.time, trace.pull, label=label)
        right.plot(trace.time, trace.speed)
    for axes, limit in ((left, 10), (left, 20), (right, 0.04)):
        axes.axhline(limit, color="grey", linestyle=":")
    left.set_ylabel("pulling force (N)")
    right.set_ylabel("speed of the handle (m/s)")


def admittance(left: Axes, right: Axes) -> None:
    drawer = {"kind": "drawer", "travel": 0.35, "breakaway_force": 20}
    for label, projection in (("with projection", True), ("without", False)):
        settings = {"down_deg": 45, "speed": 0.03, "projection": projection}
        trace = Trace(tree="admittance", mechanism=drawer, blackboard=settings)
        left.plot(trace.time, trace.pull, label=label)
        right.plot(trace.time, trace.side)
    left.set_ylabel("pulling force (N)")
    right.set_ylabel("side force (N)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for draw in (equilibrium_point, impedance, admittance):
        figure = Figure(figsize=(9, 2.8), layout="constrained")
        left, right = figure.subplots(1, 2)
        draw(left, right)
        left.legend()
        for axes in (left, right):
            axes.set_xlabel("simulated time since the grip (s)")
            axes.grid(alpha=0.3)
        figure.savefig(folder / f"{draw.__name__}.png", dpi=100)


if __name__ == "__main__":
    main()
