"""Every speed target, each beside what it is measured against: `make bench`. Use a quiet machine."""

import argparse
import math
import platform
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from py_trees import behaviours, composites, decorators
from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy, Status

from executive.results.result import Result
from executive.running.loop import Run
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from sim_backend.engine import TIME_STEP
from skills.estimation.estimator import MechanismEstimator
from skills.pulling import plan_base_path as planning
from skills.pulling.compliant_pull import CompliantPull
from skills.skill import CONTROL_PERIOD

Clock = Callable[[], float]
REPEATS = 5
TICKS = 300
USUAL_PULL, SAMPLE_SPACING = 0.65, 0.0014  # m


class Row(NamedTuple):
    figure: str
    measured: str
    target: str
    met: bool


class Stopwatch(Observer):
    """Times the physics, and each control cycle from the end of one wait to the start of the next."""

    def __init__(self, scenario: str, clock: Clock) -> None:
        self._clock, self._is_planning = clock, False
        self.physics = 0.0
        self.cycles: list[float] = []
        self.planning_cycles: list[float] = []
        self._plan = planning.plan_base_path
        loaded, began = load_scenario(scenario), clock()
        with patch.object(planning, "plan_base_path", self._noted_plan):
            self.result: Result = run_scenario(loaded, observers=[self])
        self.total = clock() - began

    def started(self, run: Run) -> None:
        assert run.station.world is not None
        clock, engine = self._clock, run.station.world.engine
        step, wait, woke = engine.stepSimulation, run.robot.wait, clock()

        def timed_step() -> None:
            began = clock()
            step()
            self.physics += clock() - began

        def timed_wait(period: float) -> None:
            nonlocal woke
            self.cycles.append(clock() - woke)
            if self._is_planning:
                self.planning_cycles.append(self.cycles[-1])
            self._is_planning = False
            wait(period)
            woke = clock()

        vars(engine).update(stepSimulation=timed_step)
        vars(run.robot).update(wait=timed_wait)

    def _noted_plan(self, *arguments: Any) -> Generator[None, None, Any]:
        steps = self._plan(*arguments)
        while True:
            self._is_planning = True
            try:
                next(steps)
            except StopIteration as end:
                return end.value
            yield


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


def run_rows(clock: Clock) -> Iterator[Row]:
    cabinets = [Stopwatch("cabinet", clock) for _ in range(3)]
    cabinet, door = min(cabinets, key=lambda run: run.total), Stopwatch("room_door", clock)
    ratio, speed = cabinet.total / cabinet.physics, cabinet.result.sim_time / cabinet.total
    measured = f"{cabinet.total:.2f} s / {cabinet.physics:.2f} s = {ratio:.2f}"
    yield Row("Cabinet run / stepSimulation", measured, "1.5 or less", ratio <= 1.5)
    yield Row(f"Its speed, physics at {1 / TIME_STEP:.0f} Hz", f"{speed:.1f} x real time", "10", speed >= 10)
    for name, run, longest in (("cabinet", cabinet, 15), ("room door", door, 25)):
        share = float(np.percentile(run.cycles, 99)) / CONTROL_PERIOD
        measured = f"{share:.0%} of the period (worst {max(run.cycles) / CONTROL_PERIOD:.0%})"
        yield Row(f"Control cycle, 99th percentile, {name}", measured, "under 25%", share < 0.25)
        share = max(run.planning_cycles) / CONTROL_PERIOD
        yield Row(f"Worst cycle that plans, {name}", f"{share:.0%} of the period", "under 100%", share < 1)
        result = run.result
        met = result.outcome.is_success and result.sim_time <= longest
        measured = f"{result.sim_time:.1f} s, {result.outcome}"
        yield Row(f"Simulated time, {name}", measured, f"{longest} s", met)
    same = all(replace(run.result, wall_time=0) == replace(cabinet.result, wall_time=0) for run in cabinets)
    yield Row("Three runs of one seed", "identical" if same else "different", "identical", same)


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
    clock = time.thread_time if parser.parse_args().cpu else time.perf_counter
    rows = [*run_rows(clock), tick_row(clock), estimator_row(clock), help_row()]
    print(f"{platform.machine()}, Python {platform.python_version()}\n")
    print("| Figure | Measured | Target | Met |\n|---|---|---|---|")
    for row in rows:
        print(f"| {row.figure} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |")


if __name__ == "__main__":
    main()
