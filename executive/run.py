"""Runs one scenario, from its file's figures to its result."""

import math
import signal
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from behaviours.actions import RobotAction
from behaviours.context import Context
from executive.backends import Station
from executive.loop import Run
from executive.observer import Observer
from executive.plugins import backend_registry, node_registry
from executive.result import EstimateSummary, Result
from executive.robot_choice import robot_model
from executive.scenario import Limits, Scenario, TaskSpec
from skills.errors import InputError, Problem, suggest
from skills.robot.command import Capability
from skills.skill import Skill
from skills.task import Goal, Task
from skills.verdict import Verdict
from trees.loader import load_tree
from trees.tree import Tree


def run_scenario(
    scenario: Scenario,
    *,
    observers: Sequence[Observer] = (),
    backend: str = "sim",
    gui: bool = False,
    plugins: Sequence[Path] = (),
) -> Result:
    """Raises `InputError` before any motion. Whatever goes wrong after that is in the result."""
    began = time.perf_counter()
    nodes, backends = node_registry(plugins), backend_registry(plugins)
    if backend not in backends:
        raise InputError(Problem(f"there is no backend '{backend}'", suggest(backend, backends)))
    station = backends[backend]().connect(scenario, robot_model(scenario), gui)
    with closing(station.robot) as robot:
        task = Task(robot.model, _goal(scenario), station.handle, robot.read())
        run = Run(scenario, station, task, lambda run: _load_tree(run, nodes))
        with _aborting_on_signals(run):
            verdict = run.execute(observers)
        result = _result(run, verdict, time.perf_counter() - began)
        for observer in observers:
            observer.finished(run, result)
    return result


def task_keys(scenario: Scenario | None = None) -> dict[str, Any]:
    """What a tree finds on its blackboard. Without a scenario, the defaults."""
    task, limits = (scenario.task, scenario.limits) if scenario else (TaskSpec(), Limits())
    return {
        "goal": task.goal,
        "tool": "gripper",
        "handle_kind": "bar",
        "angle_deg": task.angle_deg,
        "force_limit": limits.force,
        "time_limit": limits.time,
        **(scenario.blackboard if scenario else {}),
    }


def _goal(scenario: Scenario) -> Goal:
    task = scenario.task
    angle, min_angle = math.radians(task.angle_deg), math.radians(task.min_angle_deg)
    return Goal(task.goal, angle, min_angle, task.min_travel, scenario.limits.force)


def _load_tree(run: Run, nodes: Mapping[str, type]) -> Tree:
    keys = task_keys(run.scenario) | {
        "tool": run.task.model.tool_kind,
        "handle_kind": run.task.perceived.kind,
    }
    tree = load_tree(run.scenario.tree, nodes, Context(run.clock, keys, run.driver))
    _refuse_what_the_robot_cannot_do(tree, run.station)
    return tree


def _refuse_what_the_robot_cannot_do(tree: Tree, station: Station) -> None:
    """A tree may hold branches for both tools, so only the node that runs can object to the tool."""
    offered = station.robot.capabilities | {Capability.HOOK, Capability.GRIPPER}
    problems = [
        Problem(
            f"{node.title} needs {' and '.join(sorted(missing))}, which this robot's backend does not offer",
            "Use another tree or another robot.",
            node.file,
            node.line,
        )
        for node in tree.nodes
        if isinstance(node, RobotAction) and issubclass(node.SOURCE, Skill)
        if (missing := node.SOURCE.NEEDS - offered)
    ]
    if problems:
        raise InputError(*problems)


@contextmanager
def _aborting_on_signals(run: Run) -> Iterator[None]:
    """Ctrl-C must not tear the loop away from a moving robot."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(number: int, _: object) -> None:
        run.abort(
            "interrupted", f"Interrupted by {signal.Signals(number).name}; the robot was brought to rest."
        )

    before = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _result(run: Run, verdict: Verdict, wall_time: float) -> Result:
    mechanism, judge = run.task.progress.mechanism, run.station.judge
    estimate = None
    if mechanism is not None:
        axis = tuple(mechanism.axis.tolist())
        estimate = EstimateSummary(mechanism.kind, mechanism.radius, mechanism.radius_sd, axis)
    return Result(
        scenario=run.scenario.name,
        seed=run.scenario.seed,
        outcome=verdict.outcome,
        reason=verdict.reason,
        message=verdict.message,
        node=verdict.node,
        sim_time=round(run.robot.now(), 6),
        wall_time=wall_time,
        estimate=estimate,
        truth=judge(estimate.radius if estimate else None) if judge else None,
        nodes=tuple(run.started_nodes),
        stop_latency=run.stop_latency,
        figures=dict(run.task.figures),
        notes=run.station.notes,
    )
