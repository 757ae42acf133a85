"""The time of a control cycle and of its parts. Use a quiet machine, or --cpu."""

import argparse
import math
import platform
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from unittest.mock import patch

import numpy as np
from figures import Row, print_rows
from py_trees import behaviours, composites, decorators
from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy, Status
from robots import draw

from executive.running.loop import Run
from executive.running.observer import Observer
from executive.running.run import load_scipy, run_scenario
from executive.scenario.spec import Scenario, load_scenario
from sim_backend import range_scanner, sensors
from skills.errors import InputError
from skills.estimation.estimator import MechanismEstimator
from skills.pulling.compliant_pull import CompliantPull
from skills.robot.description import load_description
from skills.robot.model import RobotModel

Clock = Callable[[], float]
ROBOTS = Path(__file__).parents[1] / "examples/robots"
MOBILE_ROBOTS = ("four_joints", "pr2", "ridgeback_ur5e", "spot", "stretch", "tidybot")
DENSE_BEAMS, DENSE_RATE = 1440, 15
REPEATS = 5
TICKS = 300
USUAL_PULL, SAMPLE_SPACING = 0.65, 0.0014  # m


class Stopwatch(Observer):
    """Times each control cycle, from the end of one wait to the start of the next."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.fractions: list[float] = []
        """Of each cycle's period."""

    def started(self, run: Run) -> None:
        wait, woke = run.robot.wait, self._clock()

        def timed_wait(period: float) -> None:
            nonlocal woke
            self.fractions.append((self._clock() - woke) / period)
            wait(period)
            woke = self._clock()

        vars(run.robot).update(wait=timed_wait)


class TickTimer(Observer):
    """In mid-pull, ticks the default tree and the same tree of bare py_trees nodes. No time passes."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.ours = self.bare = math.nan

    def ticked(self, run: Run) -> None:
        if run.driver.owner and isinstance(run.driver.owner.source, CompliantPull):
            self.bare = fastest(bare_copy(run.tree.root).tick_once, self._clock, TICKS)
            self.ours = fastest(run.tree.tick, self._clock, TICKS)
            run.abort("measured", "The tick has been timed.")


def bare_copy(node: Behaviour) -> Behaviour:
    """The same shape, with the same leaves running."""
    children = [bare_copy(child) for child in node.children]
    if not children:
        return (behaviours.Running if node.status is Status.RUNNING else behaviours.Success)(node.name)
    if type(node).__name__ == "Parallel":
        return composites.Parallel(node.name, ParallelPolicy.SuccessOnAll(), children)
    if len(children) == 1:
        return decorators.PassThrough(node.name, children[0])
    return composites.Sequence(node.name, True, children)


def fastest(work: Callable[[], object], clock: Clock, number: int = 1) -> float:
    return min(timeit.repeat(work, timer=clock, number=number, repeat=REPEATS)) / number


def cycle_row(name: str, scenario: Scenario, clock: Clock) -> Row:
    result = run_scenario(scenario, observers=[watch := Stopwatch(clock)])
    usual, worst = np.percentile(watch.fractions, (99, 100))
    measured = f"{usual:.0%} of the period (worst {worst:.0%}; {result.outcome})"
    return Row(f"Control cycle, 99th percentile, {name}", measured, "under 25%", usual < 0.25)


def cycle_rows(clock: Clock) -> Iterator[Row]:
    load_scipy()  # as for a real robot
    for name in ("cabinet", "room_door"):
        yield cycle_row(name, load_scenario(name), clock)
        with (
            patch.object(range_scanner, "_BEAMS_PER_TURN", DENSE_BEAMS),
            patch.object(sensors, "_SCAN_PERIOD", 1 / DENSE_RATE),
        ):
            yield cycle_row(f"{name}, {DENSE_BEAMS} beams at {DENSE_RATE} Hz", load_scenario(name), clock)
    yield cycle_row("fixed_arm", load_scenario(ROBOTS / "fixed_arm.yaml"), clock)
    for name in MOBILE_ROBOTS:
        file = ROBOTS / f"{name}.yaml"
        try:
            drawn = draw(RobotModel(load_description(file), "gripper"), "cabinets", 0)
            yield cycle_row(name, load_scenario("cabinet", drawn | {"robot.model": str(file)}), clock)
        except InputError as error:  # Some need their makers' URDF files.
            yield Row(f"Control cycle, {name}", f"not run: {error.problems[0].cause}", "under 25%", False)


def tick_row(clock: Clock) -> Row:
    run_scenario(load_scenario("cabinet"), observers=[timer := TickTimer(clock)])
    ratio = timer.ours / timer.bare
    measured = f"{1e6 * timer.ours:.0f} us / {1e6 * timer.bare:.0f} us = {ratio:.2f}"
    return Row("Tick of the default tree / bare py_trees", measured, "1.5 or less", ratio <= 1.5)


def estimator_row(clock: Clock) -> Row:
    def update_time(length: float) -> float:
        angles = np.linspace(0, math.pi / 2, round(length / SAMPLE_SPACING))
        track = length / (math.pi / 2) * np.c_[np.sin(angles), np.cos(angles), 0 * angles]
        track += np.random.default_rng(0).normal(0, 1e-4, track.shape)
        return fastest(lambda: list(map(MechanismEstimator().add, track)), clock) / len(track)

    usual, long = update_time(USUAL_PULL), update_time(10 * USUAL_PULL)
    measured = f"{1e6 * long:.0f} us / {1e6 * usual:.0f} us"
    return Row("Mean estimator update, tenfold / usual pull", measured, "no slower", long <= usual)


def help_row() -> Row:
    def start_up(*arguments: str) -> float:
        command = [sys.executable, *arguments]
        return fastest(lambda: subprocess.run(command, check=True, capture_output=True), time.perf_counter)

    ours, theirs = start_up("-m", "executive.cli", "--help"), start_up("-c", "import numpy, scipy.optimize")
    return Row(
        "--help / importing numpy and scipy", f"{ours:.2f} s / {theirs:.2f} s", "faster", ours < theirs
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a machine that is not quiet")
    parser.add_argument("only", nargs="?", choices=["cycle"])
    arguments = parser.parse_args()
    clock = time.thread_time if arguments.cpu else time.perf_counter
    print(f"{platform.machine()}, Python {platform.python_version()}\n")
    others = [] if arguments.only else [tick_row(clock), estimator_row(clock), help_row()]
    print_rows(chain(cycle_rows(clock), others))


if __name__ == "__main__":
    main()
