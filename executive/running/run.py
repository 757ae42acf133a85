"""Runs one scenario, from its file's figures to its result."""

import math
import signal
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from py_trees.behaviour import Behaviour

from behaviours.context import Context
from executive.backends.interface import Station
from executive.backends.simulator import Simulator
from executive.importing import importing
from executive.results.figures import plain_figures
from executive.results.result import EstimateSummary, Result
from executive.running.loop import Run
from executive.running.needs import unmet_needs
from executive.running.observer import Observer
from executive.running.plugins import Plugin, choose_backend, node_registry
from executive.running.sight import load_detector, vision_for, with_handle_withheld
from executive.running.steps import StepReport
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import Limits, Scenario, TaskSpec
from executive.scenario.unread_keys import unread_key_notes
from skills.errors import InputError, Problem
from skills.task import Goal, Task
from skills.verdict import Verdict
from trees.hand_built import adopt_tree
from trees.loader import load_tree
from trees.tree import Tree


def run_scenario(
    scenario: Scenario,
    *,
    observers: Sequence[Observer] = (),
    backend: str = "sim",
    gui: bool = False,
    plugins: Sequence[Plugin] = (),
    root: Behaviour | None = None,
) -> Result:
    """Raises `InputError` before any motion. Whatever goes wrong after that is in the result.

    `root`, a tree built by hand, takes the place of the scenario's.
    """
    began = time.perf_counter()
    nodes = node_registry(plugins)
    chosen, model = choose_backend(backend, plugins), robot_model(scenario)
    detector = load_detector(scenario.task, model, plugins)
    if not isinstance(chosen, Simulator):
        load_scipy()
    station = with_handle_withheld(chosen.connect(scenario, model, gui), scenario)
    with closing(station.robot):
        task = _task(scenario, station)
        task.vision = vision_for(station, scenario, detector, observers)
        run = Run(scenario, station, task, lambda run: _build_tree(run, nodes, root))
        report = StepReport(scenario, station, run.context)
        with _aborting_on_signals(run):
            verdict = run.execute(observers)
        result = _result(run, verdict, nodes, time.perf_counter() - began)
        result = replace(result, steps=report.results())
        for observer in observers:
            observer.finished(run, result)
    return result


def task_keys(scenario: Scenario | None = None) -> dict[str, Any]:
    """What a tree finds on its blackboard. Without a scenario, the defaults."""
    task, limits = (scenario.task, scenario.limits) if scenario else (TaskSpec(), Limits())
    return {
        "goal": scenario.goal if scenario else task.goal,
        "tool": "gripper",
        "handle_kind": "bar",
        "angle_deg": task.angle_deg,
        "force_limit": limits.force,
        "time_limit": limits.time,
        **dict.fromkeys(scenario.mechanisms if scenario else ()),
        **(scenario.blackboard if scenario else {}),
    }


@cache
def load_scipy() -> None:
    """SciPy loads each of its parts when it is first used, and a real robot cannot wait for that."""
    with importing():
        for part in ("interpolate", "ndimage", "sparse.csgraph", "spatial"):
            import_module(f"scipy.{part}")


def _task(scenario: Scenario, station: Station) -> Task:
    if missing := [name for name in scenario.mechanisms if name not in station.handles]:
        remedy = "Give Station a handle for each name in `handles`."
        raise InputError(Problem(f"The backend gives no handle for the mechanism '{missing[0]}'", remedy))
    robot, first = station.robot, scenario.plan[0].mechanism
    handle = station.handle if first is None else station.handles[first]
    task = Task(robot.model, _goal(scenario), handle, robot.read(), scenario.priors, first)
    task.impact = robot.impact
    for name, other in station.handles.items():
        task.belief_of(other, name)
    return task


def _goal(scenario: Scenario) -> Goal:
    task = scenario.task
    angle, min_angle = math.radians(task.angle_deg), math.radians(task.min_angle_deg)
    return Goal(scenario.goal, angle, min_angle, task.min_travel, scenario.limits.force)


def _build_tree(run: Run, nodes: Mapping[str, type], root: Behaviour | None) -> Tree:
    keys = task_keys(run.scenario) | {
        "tool": run.task.model.tool_kind,
        "handle_kind": run.task.belief.perceived.kind,
    }
    keys |= run.station.handles
    keys.setdefault("handle", run.task.belief.perceived)
    context = Context(run.clock, keys, run.driver)
    tree = load_tree(run.scenario.tree, nodes, context) if root is None else adopt_tree(root, nodes, context)
    if problems := unmet_needs(tree, run.robot):
        raise InputError(*problems)
    return tree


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


def _estimate(run: Run) -> EstimateSummary | None:
    articulation, steps = run.task.belief.articulation, run.errand.steps
    if (mechanism := articulation.mechanism) is None:
        return None
    joint = EstimateSummary(
        mechanism.kind, mechanism.radius, mechanism.radius_sd, tuple(mechanism.axis.tolist())
    )
    if mechanism.radius is None:
        return replace(joint, opening_m=articulation.distance, opening_sd=articulation.opening_sd)
    angle = articulation.widest_angle if steps and steps[-1].goal == "pass_through" else articulation.angle
    return replace(joint, opening_deg=math.degrees(angle), opening_sd=math.degrees(articulation.opening_sd))


def _result(run: Run, verdict: Verdict, nodes: Mapping[str, type], wall_time: float) -> Result:
    estimate, judge = _estimate(run), run.station.judge
    figures, left_out = plain_figures(run.task.figures)
    unread = unread_key_notes(run.scenario, run.tree, nodes)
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
        figures=figures,
        notes=(*run.station.closing_notes(), *unread, *left_out, *run.station.notes),
    )
