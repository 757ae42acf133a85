"""How good a pose of the base is for holding the handle at some opening."""

from collections.abc import Generator

import numpy as np

from skills.planning.base_path import BasePath
from skills.planning.footprint import Footprint, as_points
from skills.planning.lattice import squeeze
from skills.planning.sweep import Sweep
from skills.planning.swivel import swivel_from_jamb
from skills.planning.workspace import Workspace
from skills.robot.geometry import Array

LEAST_REACH = 0.05  # m from the edge of the workspace
LEAST_ROOM = -0.005  # m round the base; the nearest of many noisy points is nearer than the surface

_AMPLE_REACH, _AMPLE_ROOM, _AMPLE_ARM_ROOM = 0.16, 0.15, 0.07  # m
_ROOM_COST, _SWIVEL_COST, _STANCE_COST = 1.5, 0.4, 5.0  # against 1 for no reach at one knot
_DOORWAY_MIDDLE, _OFF_CENTRE_COST = 0.58, 1.5  # of the way from hinge to handle, as the leaf takes room; 1/m
_ASKEW_COST = 2.0  # for a base that stands across the doorway
_YAW_RESERVE = np.array([[-0.1], [0.1]])  # rad by which the tool must be able to turn either way
_GRAZING, _GRAZING_COST = 0.06, 5.0  # m; so near, a noisy scan stops the base again and again
_HINGE_TOLERANCE = 0.015  # m
_ARM_COST = 0.7  # for each link that has no room
_IN_FRONT = 0.35  # m from the leaf's plane to the shoulder, at which no elbow is near the leaf
_STANCE_YAWS = np.radians(np.arange(-105, 106, 15))
_STANCE_REACH, _STANCE_ROOM = 0.09, 0.05  # m, for the tool and for the base or the stowed arm


class Holding:
    def __init__(self, workspace: Workspace, swivel: float, footprint: Footprint, sweep: Sweep) -> None:
        """Once it has hold, the tool may swivel on the handle by up to `swivel` (rad)."""
        self.footprint, self.sweep, self._swivel = footprint, sweep, swivel
        self._square, self._workspace = workspace, workspace.swivelling(swivel)
        self.arm_length = float(np.hypot(*workspace.middle))
        self._scanned = as_points(np.empty((0, 2, 2)), sweep.obstacles)

    def reach(self, distance: float, poses: Array) -> Array:
        """How far inside its workspace the tool is, from each pose (m)."""
        tool, turned = self.sweep.tool_at(distance)
        return self._workspace.clearances_from(
            poses, tool[:2], self.sweep.facing + turned + _YAW_RESERVE
        ).min(axis=0)

    def judge(self, distance: float, poses: Array, reach: Array | None = None) -> tuple[Array, Array]:
        """The room round the base (m), and a toll for too little room for tool, base and arm.

        `reach` is that of the poses, if it is known already.
        """
        reach = self.reach(distance, poses) if reach is None else reach
        upright = self._upright_at(distance)
        points = np.vstack((as_points(upright), self._scanned))
        # What the scanner sees may be low, unless it is the frame of a doorway that the arm reaches through.
        tall = points if self.sweep.is_pushed else as_points(upright[-1:])
        room = self.footprint.room(poses, points)
        toll = squeeze(reach, _AMPLE_REACH) + _ROOM_COST * squeeze(room, _AMPLE_ROOM)
        toll += _GRAZING_COST * squeeze(room, _GRAZING)
        tool, turned = self.sweep.tool_at(distance)
        yaw = self.sweep.facing + turned
        square = np.maximum(self._square.clearances_from(poses, tool[:2], np.array(yaw)), -LEAST_REACH)
        shoulders = poses[:, :2].dot((1, 1j)) + np.exp(1j * poses[:, 2]) * complex(*self.footprint.shoulder)
        in_leaf = (shoulders - complex(*tool[:2])) * np.exp(-1j * yaw)
        toll += _SWIVEL_COST * squeeze(square, _AMPLE_REACH) + squeeze(-in_leaf.real, _IN_FRONT)
        if self.sweep.is_pushed:  # The beam would not see in time that the base must get into the doorway.
            hinge, handle = self.sweep.mechanism.origin[:2], self.sweep.start[:2]
            across = np.array((-self.sweep.normal[1], self.sweep.normal[0]))
            off = (poses[:, :2] - (hinge + _DOORWAY_MIDDLE * (handle - hinge))).dot(across)
            askew = 1 - np.cos(poses[:, 2] + self._square.facing - self.sweep.facing)
            toll += _OFF_CENTRE_COST * np.abs(off) + _ASKEW_COST * askew
            yaw += swivel_from_jamb(self.sweep.mechanism, distance, self._swivel)
        return room, toll + self._arm_toll(poses, tool[:2], yaw, tall[:: 1 if self.sweep.is_pushed else 2])

    def bears(self, path: BasePath, distance: float) -> Generator[None, None, bool]:
        """Whether the rest of an earlier path is still within reach, and has room."""
        for knot in path.spline.x[path.spline.x > distance].tolist():
            pose = path.at(knot)[0][None]
            if self.reach(knot, pose)[0] < 0 or self.judge(knot, pose)[0][0] < LEAST_ROOM:
                return False
            yield
        return True

    def stances(self, distance: float, by_the_arm: float = 0.0) -> Generator[None, None, tuple[Array, Array]]:
        """The poses at which the robot can stand with its arm stowed and then take hold, with a cost each."""
        (tool, turned), poses, costs = self.sweep.tool_at(distance), [], []
        points = np.vstack((as_points(self._upright_at(distance)), self._scanned))
        for yaw in _STANCE_YAWS + self._square.facing:
            heading = self.sweep.facing + turned - yaw
            reach = self._square.interior(yaw)[0]
            bases = complex(*tool[:2]) - reach.dot((1, 1j)) * np.exp(1j * heading)
            here = np.column_stack((bases.real, bases.imag, np.full(len(bases), heading)))
            clearance = self._square.clearances_from(here, tool[:2], heading + yaw + _YAW_RESERVE).min(axis=0)
            room = np.minimum(*self.footprint.rooms(here, points))
            valid = (clearance > min(_STANCE_REACH, self._square.most_clearance / 2)) & (room > _STANCE_ROOM)
            turn = (yaw - self._square.facing) ** 2 / _STANCE_COST
            toll = (squeeze(clearance, _AMPLE_REACH) + squeeze(room, _AMPLE_ROOM) + turn)[valid]
            if by_the_arm and valid.any():
                toll += self.judge(distance + by_the_arm, here[valid])[1] / 2
            poses.append(here[valid])
            costs.append(_STANCE_COST * toll)
            yield
        return np.vstack(poses), np.concatenate(costs)

    def _upright_at(self, distance: float) -> Array:
        """A pushed leaf's hinge is at its far face, so the near one lies before that."""
        sweep, upright = self.sweep, self.sweep.upright_at(distance)
        if sweep.is_pushed:
            onward = sweep.mechanism.tangent(sweep.tool_at(distance)[0])[:2]
            upright[-1, 0] -= (max(sweep.priors.leaf_thickness, sweep.face) + _HINGE_TOLERANCE) * onward
        return upright

    def _arm_toll(self, poses: Array, tool: Array, yaw: float, tall: Array) -> Array:
        """Each link counts by itself, or one that must be near the jamb would hide the others."""
        centres, radii = self._square.arm_from(poses, tool, yaw)
        circles = np.array((centres.real.ravel(), centres.imag.ravel()), np.float32)
        near, reach = (tall - tool).astype(np.float32), radii.max(initial=0) + _AMPLE_ARM_ROOM
        low, high = circles.min(axis=1, initial=0) - reach, circles.max(axis=1, initial=0) + reach
        near = near[((near > low) & (near < high)).all(axis=1)]
        squares = ((near**2).sum(axis=1)[:, None] - 2 * near.dot(circles)).min(axis=0, initial=np.inf)
        gaps = np.sqrt(np.maximum(squares + (circles**2).sum(axis=0), 0)).reshape(centres.shape)
        return _ARM_COST * squeeze(gaps - radii[:, None], _AMPLE_ARM_ROOM).sum(axis=0)
