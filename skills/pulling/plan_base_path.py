"""Planning where the base goes while the mechanism opens, and planning again as the estimate moves."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from skills.belief.belief import Belief
from skills.motion import springs
from skills.planning.base_path import BasePath, plan_base_path
from skills.planning.margin import Surroundings
from skills.planning.standing import Floor
from skills.planning.sweep import Sweep
from skills.ports import Output, keyed, output
from skills.robot.geometry import norm
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_OBSTACLE_RANGE = 2.0  # m from the handle
_LOOK_AGAIN_AFTER = 0.15  # m


@dataclass(frozen=True)
class PlanBasePath(Skill):
    """Find the margin of valid base poses for each opening, and a spline through its middle."""

    IS_PLANNING = True

    mechanism: Belief | None = keyed("mechanism", "The mechanism, with an estimate of its joint.")
    path: Output[BasePath | None] = output("For the base, as the mechanism opens.", "path")
    look_ahead: Positive = parameter(0.7, "How much of a slide, whose end is unknown, to plan for (m).")

    def run(self, task: Task) -> Steps:
        if task.belief.articulation.mechanism is None:
            return Verdict(Outcome.FAILED, "no_estimate", "There is no estimate to plan for: pull first.")
        if task.model.description.base.drive == "fixed":
            return done("fixed_base", "The base is fixed, so the arm goes as far as it can reach.")
        arm = springs(task)
        for _ in _plan(task, _sweep(task, self.look_ahead)):
            yield arm.update(task.state)
        self.path.write(task.belief.path)
        if task.belief.path is None:
            return Verdict(
                Outcome.UNREACHABLE, "no_base_path", "There is no room for the base to follow the handle."
            )
        return done("planned", f"The base has room for {task.belief.path.end:.2f} m of the handle's path.")


def keep_planning(task: Task, tolerance: float) -> Iterator[None]:
    """Do a little on each call, but put it off by one cycle if the estimator has just spent this one."""
    for _ in _replanning(task, tolerance):
        estimate = task.belief.articulation.mechanism
        yield
        if task.belief.articulation.mechanism is not estimate:
            yield


def _replanning(task: Task, tolerance: float) -> Iterator[None]:
    """Plan again whenever the estimate puts the goal somewhere else."""
    considered = task.belief.articulation.mechanism
    while True:
        yield
        path = task.belief.path
        if path is None:
            continue
        outrun = (
            task.belief.articulation.distance > path.sweep.length and not task.belief.articulation.is_revolute
        )
        # Behind a door that is pushed, the scanner sees more with every step.
        stale = (
            path.sweep.is_pushed and task.belief.articulation.distance > path.spline.x[0] + _LOOK_AGAIN_AFTER
        )
        if task.belief.articulation.mechanism is considered and not (outrun or stale):
            continue
        considered = task.belief.articulation.mechanism
        sweep = _sweep(task, task.priors.door.max_travel if outrun else path.sweep.length)
        moved = norm(sweep.tool_at(sweep.length)[0] - path.sweep.tool_at(path.sweep.length)[0])
        if stale or moved > tolerance:
            yield from _plan(task, sweep)


def plan_from_shut(task: Task) -> Generator[None, None, BasePath | None]:
    """The path by which the base would open the mechanism as far as it stands now. Closing runs it back."""
    opened, handle = task.belief.articulation.distance, task.belief.perceived
    sweep = replace(_sweep(task, opened), length=opened)
    if (doorway := task.belief.doorway) is not None:
        sweep = replace(
            sweep, obstacles=doorway.without_leaf(sweep.obstacles, task.belief.articulation.angle)
        )
    elif task.belief.articulation.is_revolute or sweep.mechanism.axis.dot(handle.normal) > 0.5:
        # A low drawer or flap is in the scan now, and would not be if it were shut.
        offsets = sweep.obstacles - sweep.start[:2]
        out, aside = offsets @ handle.normal[:2], offsets @ (-handle.normal[1], handle.normal[0])
        is_own = (out > 0) & (out < opened) & (abs(aside) < task.priors.door.max_front_width / 2)
        sweep = replace(sweep, obstacles=sweep.obstacles[~is_own])
    stowed = task.model.tool_pose(task.model.stowed)
    tip = (stowed.position + task.model.tool.tip * stowed.rotation[:, 0])[:2]
    floor = Floor(sweep.surroundings_at(0.0), tip)
    stance = yield from floor.find_place(task.workspace, sweep.start[:2], sweep.facing)
    return None if stance is None else (yield from plan_base_path(task.workspace, sweep, stance, 0.0))


def surroundings_now(task: Task) -> Surroundings:
    return _sweep(task, 0.0).surroundings_at(task.belief.articulation.distance)


def _plan(task: Task, sweep: Sweep) -> Generator[None, None, None]:
    planned: BasePath | None = yield from plan_base_path(
        task.workspace, sweep, task.state.base, task.belief.articulation.distance
    )
    task.belief.follow(planned or task.belief.path)


def _sweep(task: Task, slide_length: float) -> Sweep:
    mechanism, start, doorway = (
        task.belief.articulation.mechanism,
        task.belief.articulation.start,
        task.belief.doorway,
    )
    assert mechanism is not None and start is not None
    length = slide_length if mechanism.radius is None else mechanism.radius * task.goal.angle
    points = np.empty((0, 2)) if task.state.scan is None else task.state.scan.points
    points = points[np.linalg.norm(points - start[:2], axis=1) < _OBSTACLE_RANGE]
    if doorway is not None and doorway.pushed:
        points = doorway.without_leaf(points, task.belief.articulation.angle)
    points = np.vstack((points, task.left_open()))
    footprint = task.model.description.base.footprint
    return Sweep(mechanism, start, task.belief.perceived.normal, length, footprint, points, task.priors.door)
