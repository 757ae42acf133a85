"""Opening a caught leaf again with the tip of the tool, and driving past it."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from skills.closers.escape import Escape, plan_escape
from skills.closers.hand_off import USUAL_RATE
from skills.closers.leaf_tracker import LeafTracker
from skills.closers.prop import LOST, OFF_THE_WALL, Prop
from skills.closers.way_out import plan_way_out
from skills.controllers.route_following import RouteFollowing
from skills.doors.passage import NO_ROOM, OFF_THE_STOP, Passage
from skills.motion import during, springs, waiting_for
from skills.plane import as_pairs
from skills.planning.footprint import footprint_of
from skills.planning.lattice import squeeze
from skills.planning.pose_search import search_poses
from skills.ports import HandleSkill
from skills.robot.geometry import Array, clamp
from skills.skill import CONTROL_PERIOD, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_STROKES, _STROKE_STEPS = 5, 9
_SHORTFALL_COST, _AMPLE_REACH, _SQUEEZE_COST = 5.0, 0.08, 0.6  # m of route for a radian; m; m of route
_SLOWEST_PACE = 0.2  # of the escape's own
_SLOWER = 3  # times the timeout, for a base that must manoeuvre


@dataclass(frozen=True)
class PushLeafOpen(HandleSkill):
    """Push a caught leaf back to where it was let go. Between strokes the base moves to give the arm room."""

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.3, "Top speed of the tool (m/s).")
    timeout: Positive = parameter(10.0, "For each stroke (s).")

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        prop, goal = Prop(passage), task.belief.articulation.widest_angle - OFF_THE_STOP
        yield from prop.settle(self.timeout)
        for _ in range(_STROKES):
            prop.angle = max(float(_strokes(prop, task.state.base[None], goal)[0][0]), OFF_THE_WALL)
            for _ in during(task, self.timeout):
                if prop.has_lost_the_leaf:
                    return LOST
                if prop.is_there or prop.is_held_back:
                    break
                yield prop.update(top_speed=self.speed)
            if not prop.is_there:
                prop.angle = task.belief.articulation.angle
            elif prop.angle >= goal:
                return done("leaf_open")
            poses = yield from waiting_for(_plan_stroke(passage, prop, goal), prop.update)
            if poses is None:
                break
            if (yield from prop.drive(poses, _SLOWER * self.timeout)) is LOST:
                return LOST
        return Verdict(Outcome.BLOCKED, "stall", f"The leaf does not go beyond {task.opening}.")


def _strokes(prop: Prop, poses: Array, goal: float) -> tuple[Array, Array]:
    """How far towards a goal the arm can push the leaf from each pose, and its least room on the way (m)."""
    angles = np.linspace(prop.angle, goal, _STROKE_STEPS)
    room = np.minimum.accumulate(prop.reach_at(poses, angles[1:, None]))
    steps = (room >= 0).sum(axis=0)
    return angles[steps], room[np.maximum(steps - 1, 0), np.arange(len(poses))]


def _plan_stroke(passage: Passage, prop: Prop, goal: float) -> Generator[None, None, Array | None]:
    task, footprint = passage.task, footprint_of(passage.task.model)
    points = np.vstack((passage.points(prop.angle), passage.handles(prop.angle), task.coverage.unseen()))
    rim = passage.in_world(np.linspace(prop.angle, goal, 3 * _STROKE_STEPS), prop.edge)
    points = np.vstack((points, as_pairs(rim)))

    def ending(poses: Array) -> Array:
        reached, room = _strokes(prop, poses, goal)
        cost = _SHORTFALL_COST * (goal - reached) + _SQUEEZE_COST * squeeze(room, _AMPLE_REACH)
        return np.where(reached > prop.angle, cost, np.inf)

    routes = yield from search_poses(
        footprint, task.state.base[None], np.zeros(1), points, prop.reach, ending
    )
    return next(routes, None)


@dataclass(frozen=True)
class DrivePastLeaf(HandleSkill):
    """Keep the leaf open with the tool while the base backs into the doorway. Then let go, and outrun it."""

    NEEDS_FORCE_LIMIT = True

    timeout: Positive = parameter(
        10.0, "For a round base that moves every way; any other gets three times as long (s)."
    )

    def run(self, task: Task) -> Steps:
        passage = Passage.of(task)
        if isinstance(passage, Verdict):
            return passage
        prop = Prop(passage)
        timeout = self.timeout * (1 if footprint_of(task.model).moves_freely else _SLOWER)
        poses = yield from waiting_for(plan_way_out(passage, prop), prop.update)
        if poses is None:
            return NO_ROOM
        if failure := (yield from prop.drive(poses[:-1], timeout)):
            return failure
        rate, line = task.belief.closing_rate or USUAL_RATE, np.array((task.state.base, poses[-1]))
        line[:, 2] = np.unwrap(line[:, 2])
        escape = yield from waiting_for(plan_escape(passage, line, prop.edge, rate), prop.update)
        return (yield from self._run_for_it(passage, escape, line, timeout, prop.edge))

    def _run_for_it(
        self, passage: Passage, escape: Escape, line: Array, timeout: float, edge: float
    ) -> Steps:
        task, articulation = passage.task, passage.task.belief.articulation
        arm, route = springs(task), RouteFollowing(task.model.description.base, line)
        arm.carriers_help = False
        leaf = LeafTracker(passage.doorway, passage.scan, task.state.time, articulation.angle)
        arm.obstacles = lambda: passage.obstacles(leaf.angle, edge)
        escape, time = escape.starting_at(arm.point.in_base(task.state.base)), 0.0
        for _ in during(task, timeout):
            leaf.update(passage.scan, task.state.time)
            if route.has_arrived:
                articulation.turn_to(clamp(leaf.angle, 0, articulation.angle))
                return done("in_the_doorway")
            time += CONTROL_PERIOD * max(arm.pace, _SLOWEST_PACE)
            arm.point = escape.at(time).in_world(task.state.base)
            yield arm.update(task.state, route.update(task.state.base, CONTROL_PERIOD))
        return NO_ROOM
