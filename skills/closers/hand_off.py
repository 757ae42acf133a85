"""The way of tool and base after letting go of a self-closing door, and the room that they have for it."""

import math
from dataclasses import replace

import numpy as np

from skills.closers.base_arc import Arc, ArcFollowing
from skills.closers.leaf_tracker import leaf_overhang
from skills.doors.passage import Passage
from skills.plane import as_pairs
from skills.planning.footprint import footprint_of
from skills.planning.lattice import squeeze
from skills.planning.workspace import heading_of
from skills.pulling.puller import swivel_of
from skills.robot.geometry import Array, Pose, clamp, wrap, yaw_rotation
from skills.robot.state import RobotState

USUAL_RATE = 0.28  # rad/s: just over five seconds from a right angle, as in EN 1154
GIVING_WAY, LANDING = 0.5, 0.6  # s for which the leaf moves before it is let go, and after it is overtaken

_SLOWEST_RATE, _PUSHED_RATE = 0.12, 0.32  # rad/s; a pushed door is measured only as it is let go
_RATE_SHARES = (1.05, 0.78)
_HASTE = 1.4  # times the waypoints' pace, for the fastest closers
_FALLING_SHORT, _SLOWEST_PACE = 0.04, 0.05  # m
_ALONG_THE_TOOL = (-0.05, -0.12, -0.2)  # m from the tool point
_OPENING = 0.25  # s
_QUICK_JOINTS = 2.2  # rad/s, at which an arm keeps to the waypoints' times
_BESIDE_THE_EDGE, _PAST_THE_FACE, _NEARLY_ON_IT = 0.055, 0.1, 0.05  # m
_OFF_THE_HANDLE, _ON_THE_LEAF, _OVER_THE_HANDLE = 0.055, 0.1, 0.13  # m
_AMPLE_REACH, _LEAST_REACH, _SQUEEZE_COST = 0.13, -0.04, 1.0  # m, m; m of route that no room is worth
_SWEEP_GAP, _NOISE, _SPACING = 0.04, 0.015, 0.04  # m
_TURNS = np.linspace(0, 1.4, 29)  # rad of the leaf, over which the base's way is checked


class HandOff:
    """Waypoints travel with the leaf. Each has a time (s), and the tool's place from the handle: towards the
    edge, out of the held face and up (m), and turned towards the hinge (rad).
    """

    def __init__(
        self, passage: Passage, angle: float, overhang: float, rate: float, turns_late: bool
    ) -> None:
        """For a leaf that is let go at an angle and shuts at a rate (rad/s)."""
        self.passage, self.angle, self.rate = passage, angle, rate
        task, doorway = passage.task, passage.doorway
        self._footprint, self._limits = footprint_of(task.model), task.model.description.base
        self.edge = float(doorway.handle[0]) + overhang
        """From the hinge (m)."""
        self.may_catch = not task.model.description.tools["gripper"].mount
        """A hand of any shape may catch on the handle, so it is unloaded and opened before it moves."""
        self.delay = _OPENING * self.may_catch
        self.far_face = -(task.priors.door.handle_standoff + task.priors.door.leaf_thickness)
        self.waypoints = (
            self._away(overhang) if doorway.pushed else self._round_the_edge(overhang, turns_late)
        )
        slowest_joint = task.model.max_speed[~task.model.prismatic].min()
        haste = 1.0 if doorway.pushed else clamp(rate / USUAL_RATE, 1, _HASTE)
        self.waypoints[:, 0] /= haste * math.sqrt(min(slowest_joint / _QUICK_JOINTS, 1))
        self.waypoints[:, 4] = np.radians(self.waypoints[:, 4])
        rim = self.edge + _SWEEP_GAP
        swept = [doorway.point(at, rim) for at in np.arange(angle, 0, -_SPACING / rim)]
        self._points = np.vstack((passage.points(angle), swept))

    def cost(self, stances: Array) -> Array:
        """Of letting go from each pose, infinite where there is no room."""
        costs, clear = np.full(len(stances), np.inf), np.flatnonzero(self._is_clear(stances))
        if len(clear):
            costs[clear] = self._costs(self._arcs(stances[clear]), _LEAST_REACH).min(axis=1)
        return costs

    def way_out_of_the_sweep(self, poses: Array) -> Array:
        """About how far the base has to go (m)."""
        distances, bearings = self.passage.doorway.polar(poses[:, :2])
        outside = self.edge + _SWEEP_GAP + self._footprint.radius
        return np.maximum(outside - distances, 0) * (bearings < self.angle)

    def arcs_from(self, base: Array) -> list[Arc]:
        """Those that the base has room for, with the best for the arm first."""
        arcs = self._arcs(base[None])
        costs = self._costs(arcs, -math.inf)[0]
        return [
            replace(arcs, starts=base, shares=arcs.shares[i]) for i in np.argsort(costs) if costs[i] < np.inf
        ]

    def following(self, arc: Arc) -> ArcFollowing:
        """For as long as the arc is outside the leaf's sweep, and clear of all else."""
        room = self._footprint.room(arc.at(_TURNS), self._points)
        free = _TURNS[np.logical_and.accumulate(room >= min(room[0], 0) - _NOISE)][-1]
        return ArcFollowing(arc, self.angle, float(free), self.rate)

    def waypoints_from(self, tool: Pose, angle: float) -> Array:
        """For a tool that may have swivelled on the handle."""
        passage, table = self.passage, self.waypoints.copy()
        askew = wrap(heading_of(tool) - float(passage.yaw_at(angle, passage.side)))
        table[0, 4] = -askew * passage.doorway.sense * passage.side
        table[:, 4] = np.maximum(table[:, 4], table[0, 4])
        return table

    def pose_at(self, angle: float, waypoint: Array, first: Pose) -> Pose:
        """Of a tool that was at `first` when it held the handle."""
        place, yaw = self.tool_at(np.array(angle), waypoint)
        position = np.array([place.real, place.imag, first.position[2] + waypoint[3]])
        return Pose(position, yaw_rotation(float(yaw) - heading_of(first)).dot(first.rotation))

    def pace(self, shortfall: float) -> float:
        """The fraction of the waypoints' pace for an arm that is some way behind them."""
        return clamp(2 - shortfall / _FALLING_SHORT, _SLOWEST_PACE, 1)

    def tool_room(self, tool: Pose, angle: float) -> float:
        """From the tool's axis, between tip and wrist, to the leaf (m)."""
        doorway, model = self.passage.doorway, self.passage.task.model
        axis = tool.position[:2] + np.outer((model.tool.tip, *_ALONG_THE_TOOL), tool.rotation[:2, 0])
        distances, bearings = doorway.polar(axis)
        on_leaf = distances * np.exp(1j * (bearings - angle))
        off = self.passage.side * (on_leaf.imag - doorway.handle[1])
        beside = np.maximum(self.far_face - off, off + self.passage.task.priors.door.handle_standoff)
        return float(np.hypot(np.maximum(on_leaf.real - self.edge, 0), np.maximum(beside, 0)).min())

    def is_out_of_the_sweep(self, state: RobotState, angle: float) -> bool:
        """Whether a leaf that shuts from an angle will miss the arm."""
        places, radii = self.passage.outer_links(state)
        distances, bearings = self.passage.doorway.polar(as_pairs(places))
        return not ((bearings < angle) & (distances - radii < self.edge - _SWEEP_GAP)).any()

    def tool_at(self, angle: Array, waypoints: Array) -> tuple[np.ndarray, Array]:
        """Its place, as a complex number, and its yaw."""
        doorway, side = self.passage.doorway, self.passage.side
        on_leaf = doorway.handle[0] + waypoints[..., 1] + 1j * (doorway.handle[1] + side * waypoints[..., 2])
        return self.passage.in_world(angle, on_leaf), self.passage.yaw_at(angle, side, waypoints[..., 4])

    def _arcs(self, stances: Array) -> Arc:
        return Arc.all_from(stances, self.passage.doorway, self._limits)

    def _is_clear(self, poses: Array, least: float = 0.0) -> np.ndarray:
        distances, bearings = self.passage.doorway.polar(poses[:, :2])
        is_clear = (distances > self.edge) | (bearings > self.angle)
        is_clear[is_clear] = self._footprint.room(poses[is_clear], self._points) >= least
        return is_clear

    def _costs(self, arcs: Arc, least_reach: float) -> Array:
        """For each stance and arc, by the map of the workspace."""
        if self.passage.doorway.pushed:
            waypoints = self.waypoints[1:]
            times = waypoints[:, 0] + GIVING_WAY
        else:
            waypoints = np.vstack((self.waypoints, self.waypoints[-1] + (LANDING, 0, 0, 0, 0)))
            waypoints[0, 4] = swivel_of(self.passage.task)
            times = waypoints[:, 0] + self.delay
        times, waypoints = times[:, None, None], waypoints[:, None, None]
        (fastest, acceleration), turns = arcs.limits, self.rate * times
        run_up = arcs.run_up(self.rate)
        driven = times + np.sqrt(2 * run_up / acceleration)
        speeding_up = np.minimum(driven, fastest / acceleration)
        bases = arcs.at(np.minimum(turns + run_up, acceleration * speeding_up * (driven - speeding_up / 2)))
        angles = self.angle - turns
        reach = self.passage.reach(bases, *self.tool_at(angles, waypoints), angles, self.edge)

        squeezes, fits = squeeze(reach, _AMPLE_REACH), reach.min(axis=0) >= least_reach
        for poses in bases[[-1, len(times) // 2]]:
            fits[fits] = self._is_clear(poses[fits], -_SWEEP_GAP * math.isinf(least_reach))
        return np.where(fits, _SQUEEZE_COST * (squeezes.max(axis=0) + squeezes.mean(axis=0)), np.inf)

    def _away(self, overhang: float) -> Array:
        nose = self.passage.task.model.tool.tip
        beside, off = overhang + _BESIDE_THE_EDGE + nose, _OFF_THE_HANDLE + nose
        return np.array(
            (
                (0.0, 0.0, 0.0, 0.0, 0),
                (0.25, 0.02, off, 0.0, 15),
                (0.6, beside, off - 0.02, 0.0, 25),
                (0.8, beside + 0.04, off - 0.04, 0.0, 25),
            )
        )

    def _round_the_edge(self, overhang: float, turns_late: bool) -> Array:
        """Up to the fourth, they keep out of the leaf's way.

        A tool that turns late must get farther ahead, but its wrist does not swing out towards the shoulder.
        """
        task = self.passage.task
        nose, height = task.model.tool.tip, task.state.tool.position[2]
        beside, on_it = overhang + _BESIDE_THE_EDGE + nose, overhang - _ON_THE_LEAF + nose
        # Past the handle of the other face, on the side where the arm works best.
        up = math.copysign(_OVER_THE_HANDLE, task.ready_height + task.model.lift_range[1] - height + 0.05)
        ahead = self.far_face - _PAST_THE_FACE - 0.03 * turns_late
        turns = (0, 0, 5, 40, 95, 115) if turns_late else (0, 20, 45, 80, 102, 115)
        places = (
            (0.0, 0.0, 0.0, 0.0),
            (0.25, 0.02, _OFF_THE_HANDLE + nose, 0.0),
            (0.6, beside, 0.02, 0.4 * up),
            (0.95, beside, ahead, 0.9 * up),
            (1.3, on_it + 0.02 + 0.04 * turns_late, ahead, up),
            (1.55, on_it, self.far_face - _NEARLY_ON_IT, up),
        )
        return np.column_stack((places, turns))


def hand_offs(passage: Passage, angle: float) -> list[HandOff]:
    """For a leaf that shuts a little faster than expected, and failing that for a slower one."""
    belief = passage.task.belief
    expected = (
        _PUSHED_RATE if passage.doorway.pushed else max(belief.closing_rate or USUAL_RATE, _SLOWEST_RATE)
    )
    overhang = leaf_overhang(passage.doorway, passage.scan, belief.articulation.angle)
    if passage.doorway.pushed:  # From behind, the scanner may not show all of it.
        overhang = max(overhang, passage.doorway.overhang)
    is_fast = expected > _HASTE * USUAL_RATE
    return [HandOff(passage, angle, overhang, share * expected, is_fast) for share in _RATE_SHARES]
