"""Planning where the base goes while the mechanism opens, and planning again as the estimate moves."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from skills.belief.belief import Belief
from skills.controllers.route_following import RouteFollowing
from skills.estimation.mechanism import Mechanism
from skills.motion import during, springs, waiting_for
from skills.obstacles import on_the_floor
from skills.planning.base_path import BasePath, plan_base_path
from skills.planning.doorway import Doorway
from skills.planning.footprint import footprint_of
from skills.planning.holding import Holding
from skills.planning.lattice_path import plan_from_anywhere, plan_lattice_path, plan_with_shunting
from skills.planning.margin import Surroundings
from skills.planning.recess import hinge_in_recess
from skills.planning.standing import Floor
from skills.planning.sweep import Sweep
from skills.ports import Output, keyed, output
from skills.pulling.puller import Puller, swivel_of
from skills.robot.command import Command
from skills.robot.geometry import Array, norm
from skills.skill import CONTROL_PERIOD, Motion, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_OBSTACLE_RANGE = 2.0  # m from the handle
_LOOK_AGAIN_AFTER = 0.15  # m
_NEARLY_WHOLE, _WORTH_MOVING = 0.93, 0.05  # of the handle's path; m more of it that moving the base must win
_BRAKING, _COASTING, _AT_REST = 0.3, 0.035, 0.01  # m/s2, m, m/s
_STUCK_WITHIN, _STUCK_FOR = 0.02, 1.5  # m or rad, s
_TRACK_TELLS_FROM, _ON_THE_CIRCLE = math.radians(30), 0.03  # rad, m
_BY_THE_ARM = 0.17  # m for which the base waits, while a shut door is unlatched and its hinge is learnt
_SHUNTING_SPEED, _LONGEST_SHUNT = 0.2, 40.0  # m/s, s


@dataclass(frozen=True)
class PlanBasePath(Skill):
    """Find the margin of valid base poses for each opening, and a spline through its middle.

    A base that is not round, or cannot move sideways, gets its path by a search over its moves. If
    that ends short, the base first shunts to a better place, with the handle held still.
    """

    IS_PLANNING = True

    mechanism: Belief | None = keyed("mechanism", "The mechanism, with an estimate of its joint.")
    path: Output[BasePath | None] = output("For the base, as the mechanism opens.", "path")
    look_ahead: Positive = parameter(0.7, "How much of a slide, whose end is unknown, to plan for (m).")
    may_regrip: bool = parameter(
        False, "Fail with `wrong_stance`, once, if the pull would go farther from elsewhere."
    )

    def run(self, task: Task) -> Steps:
        if task.belief.articulation.mechanism is None:
            return Verdict(Outcome.FAILED, "no_estimate", "There is no estimate to plan for: pull first.")
        if task.model.description.base.drive == "fixed":
            return done("fixed_base", "The base is fixed, so the arm goes as far as it can reach.")
        if task.model.has_short_arm:
            return done("short_arm", "The arm has few joints, so the base goes wherever the tool needs it.")
        sweep, coasting = _sweep(task, self.look_ahead), _coasting(task)
        if footprint_of(task.model).moves_freely:
            yield from waiting_for(_plan(task, sweep), lambda: next(coasting))
        elif failure := (yield from self._search(task, sweep, lambda: next(coasting))):
            return failure
        self.path.write(task.belief.path)
        if task.belief.path is None:
            return Verdict(
                Outcome.UNREACHABLE, "no_base_path", "There is no room for the base to follow the handle."
            )
        return done("planned", f"The base has room for {task.belief.path.end:.2f} m of the handle's path.")

    def _search(
        self, task: Task, sweep: Sweep, meanwhile: Callable[[], Command]
    ) -> Generator[Command, None, Verdict | None]:
        """The first that goes far enough: from where the base stands, after shunting, or with a new grip."""
        holding, base, distance = holding_for(task, sweep), task.state.base, task.belief.articulation.distance
        enough = (
            _NEARLY_WHOLE * sweep.length
            if sweep.mechanism.radius is not None
            else task.goal.min_travel + _WORTH_MOVING
        )

        def end_of(path: BasePath | None) -> float:
            return distance if path is None else path.end

        planning = _between_refits(task, plan_lattice_path(holding, base, distance))
        path: BasePath | None = yield from waiting_for(planning, meanwhile)
        if end_of(path) < enough:
            distance = task.belief.articulation.distance
            other = yield from waiting_for(plan_with_shunting(holding, base, distance), meanwhile)
            path = other if end_of(other) > end_of(path) + _WORTH_MOVING else path
        if (
            end_of(path) < enough
            and self.may_regrip
            and not sweep.is_pushed  # Its handle is beyond the doorway, where no other stance is to be had.
            and task.belief.sweep_to_stand_for is None
            and not task.is_open_enough
        ):
            other = yield from waiting_for(plan_from_anywhere(holding, distance), meanwhile)
            if end_of(other) > end_of(path) + 2 * _WORTH_MOVING:
                task.belief.ask_for_a_stance(sweep)
                return Verdict(
                    Outcome.UNREACHABLE, "wrong_stance", "The base cannot follow the handle from here."
                )
        task.belief.follow(path)
        if path is not None and path.lead_in is not None:
            yield from _lead_in(task, path.lead_in)
        return None


def shunt(task: Task, look_ahead: float) -> Generator[Command, None, bool]:
    """Hold the handle still, and move the base to where its path goes on. Returns whether it could."""
    puller, place = Puller(task), task.belief.articulation.distance
    planning = plan_with_shunting(holding_for(task, _sweep(task, look_ahead)), task.state.base, place)
    path = yield from waiting_for(planning, lambda: puller.hold_at(place))
    if path is None or path.lead_in is None or path.end < place + _WORTH_MOVING:
        return False
    yield from _lead_in(task, path.lead_in)
    return True


def holding_for(task: Task, sweep: Sweep) -> Holding:
    return Holding(task.workspace, swivel_of(task), footprint_of(task.model), sweep)


def _coasting(task: Task) -> Motion:
    """Pull on a little while the plan is made, and come to rest gently if that takes long. It never ends."""
    puller, stop = Puller.carrying_on(task), task.belief.articulation.distance + _COASTING
    while puller.speed > _AT_REST:
        left = max(stop - task.belief.articulation.distance, 0.0)
        slowest = puller.speed - _BRAKING * CONTROL_PERIOD
        yield puller.update(max(min(puller.speed, math.sqrt(2 * _BRAKING * left)), slowest))
    arm = springs(task)
    while True:
        yield arm.update(task.state)


def _lead_in(task: Task, poses: Array) -> Motion:
    puller, place = Puller(task), task.belief.articulation.distance
    route = RouteFollowing(task.model.description.base, poses, _SHUNTING_SPEED)
    moved = task.state
    for _ in during(task, _LONGEST_SHUNT):
        moved = task.state if norm(task.state.base - moved.base) > _STUCK_WITHIN else moved
        if route.has_arrived or task.state.time - moved.time > _STUCK_FOR:
            break
        yield puller.hold_at(place, route.update(task.state.base, CONTROL_PERIOD))


def keep_planning(task: Task, tolerance: float) -> Iterator[None]:
    """Do a little on each call. It never ends."""
    return _between_refits(task, _replanning(task, tolerance))


def _between_refits(task: Task, planning: Iterator[None]) -> Generator[None, None, Any]:
    """Put a slice of the planning off by one cycle if the estimator has just spent this one."""
    while True:
        try:
            next(planning)
        except StopIteration as end:
            return end.value
        estimate = task.belief.articulation.mechanism
        yield
        if task.belief.articulation.mechanism is not estimate:
            yield


def _replanning(task: Task, tolerance: float) -> Iterator[None]:
    """Plan again whenever the estimate puts the goal somewhere else."""
    considered, looked_at = task.belief.articulation.mechanism, task.belief.articulation.distance
    while True:
        yield
        path = task.belief.path
        if path is None:
            continue
        outrun = task.belief.articulation.distance > path.sweep.length and path.sweep.mechanism.radius is None
        # Behind a door that is pushed, the scanner sees more with every step.
        stale = path.sweep.is_pushed and task.belief.articulation.distance > looked_at + _LOOK_AGAIN_AFTER
        if task.belief.articulation.mechanism is considered and not (outrun or stale):
            continue
        considered = task.belief.articulation.mechanism
        sweep = _sweep(task, task.priors.door.max_travel if outrun else path.sweep.length)
        moved = norm(sweep.tool_at(sweep.length)[0] - path.sweep.tool_at(path.sweep.length)[0])
        if stale or moved > tolerance:
            looked_at = task.belief.articulation.distance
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
    if not footprint_of(task.model).moves_freely:
        return (yield from plan_from_anywhere(holding_for(task, sweep), 0.0))
    floor = Floor.of(task.model, sweep.surroundings_at(0.0))
    stance = yield from floor.find_place(task.workspace, sweep.start[:2], sweep.facing)
    return None if stance is None else (yield from plan_base_path(task.workspace, sweep, stance, 0.0))


def plan_stance(task: Task) -> Generator[None, None, Array | None]:
    """The pose from which to take hold, if the way that the handle will go is known and calls for one."""
    belief, sweep = task.belief, task.belief.sweep_to_stand_for
    if task.goal.kind == "close" or footprint_of(task.model).moves_freely:
        return None
    if sweep is None or sweep.normal.dot(belief.perceived.normal) <= 0:
        if belief.is_ajar or task.model.has_short_arm or task.state.scan is None:
            return None
        if (hinge := hinge_in_recess(belief.perceived, task.state.scan, task.priors.door)) is None:
            return None
        sweep = _sweep_of(task, hinge, belief.perceived.position, 0.0)
    distance = max(belief.articulation.distance, 0.0)
    path = yield from plan_from_anywhere(
        holding_for(task, sweep), distance, _BY_THE_ARM * (not belief.is_ajar)
    )
    return None if path is None else path.at(distance)[0]


def surroundings_now(task: Task) -> Surroundings:
    return _sweep(task, 0.0).surroundings_at(task.belief.articulation.distance)


def _plan(task: Task, sweep: Sweep) -> Generator[None, None, None]:
    base, distance = task.state.base, task.belief.articulation.distance
    if footprint_of(task.model).moves_freely:
        planned = yield from plan_base_path(task.workspace, sweep, base, distance)
    else:
        holding, old = holding_for(task, sweep), task.belief.path
        planned = yield from plan_lattice_path(holding, base, distance)
        # From a base that is a little off its path, the search may miss a narrow way that is still open.
        is_worse = old is not None and planned is not None and not planned.is_whole and planned.end < old.end
        if is_worse and old is not None and (yield from holding.bears(old, distance)):
            planned = replace(old, sweep=replace(sweep, length=min(sweep.length, old.sweep.length)))
    task.belief.follow(planned or task.belief.path)


def _sweep(task: Task, slide_length: float) -> Sweep:
    articulation = task.belief.articulation
    assert articulation.mechanism is not None and articulation.start is not None
    return _sweep_of(task, _scanned_hinge(task) or articulation.mechanism, articulation.start, slide_length)


def _scanned_hinge(task: Task) -> Mechanism | None:
    """A pushed door's, while the track bears it out and is too short to place it better.

    A base that must get into the doorway has to steer for it from the start.
    """
    belief, track = task.belief, task.belief.articulation
    is_pushed = track.direction is not None and track.direction.dot(belief.perceived.normal) < -0.5
    if not is_pushed or belief.closed_scan is None or footprint_of(task.model).moves_freely:
        return None
    hinge = hinge_in_recess(belief.perceived, belief.closed_scan, task.priors.door)
    if hinge is None or track.start is None or track.point is None:
        return None
    origin = np.array([*hinge.origin[:2], track.start[2]])
    radius = norm(track.start - origin)
    if (
        track.distance > _TRACK_TELLS_FROM * radius
        or abs(norm(track.point - origin) - radius) > _ON_THE_CIRCLE
    ):
        return None
    return replace(hinge, origin=origin, radius=radius)


def _sweep_of(task: Task, mechanism: Mechanism, start: Array, slide_length: float) -> Sweep:
    belief, footprint = task.belief, task.model.description.base.footprint
    length = slide_length if mechanism.radius is None else mechanism.radius * task.goal.angle
    points = on_the_floor(task)
    points = points[np.linalg.norm(points - start[:2], axis=1) < _OBSTACLE_RANGE]
    doorway, face = Doorway.of(mechanism, start, belief.perceived.normal, belief.overhang), 0.0
    if (
        doorway is not None
        and mechanism.radius
        and (doorway.pushed or not footprint_of(task.model).moves_freely)
    ):
        angle = belief.articulation.distance / mechanism.radius
        face, points = doorway.face_before_hinge(points, angle), doorway.without_leaf(points, angle)
    return Sweep(mechanism, start, belief.perceived.normal, length, footprint, points, task.priors.door, face)
