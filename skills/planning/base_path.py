"""A Hermite cubic spline through the middle of the margins (Ahmad, Zhang and Liu 2012, equations 10-14)."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from skills.planning.margin import Margin, margin_for
from skills.planning.sweep import Sweep
from skills.planning.workspace import Workspace
from skills.robot.geometry import Array, clamp, norm, wrap

_KNOT_SPACING = 0.08  # m along the handle's path
_STRIDE = 2.5  # how many times farther than the handle the base may move between knots
_HEADING_SHARE = 0.6  # of the leaf's turn that the base turns too; the arm does the rest


@dataclass(frozen=True, eq=False)
class BasePath:
    """The base's x, y and heading, by the distance that the handle has come along its path."""

    sweep: Sweep
    """The motion that it was planned for."""
    spline: CubicSpline
    margins: tuple[Margin, ...]
    """At each knot after the first, which is where the base stood."""

    @property
    def end(self) -> float:
        """The last distance with a valid pose; short of the sweep's own end in a tight place."""
        return float(self.spline.x[-1])

    def at(self, distance: float) -> tuple[Array, Array]:
        """The pose, and its rate of change with the handle's distance."""
        within = clamp(distance, self.spline.x[0], self.end)
        return self.spline(within), self.spline(within, 1) * (distance < self.end)


def plan_base_path(
    workspace: Workspace, sweep: Sweep, base: Array, distance: float
) -> Generator[None, None, BasePath | None]:
    """Plan from the base's present pose. It yields after each knot, to be spread over control cycles.

    The paper's tridiagonal system picks the Hermite tangents that make the acceleration continuous,
    which is what `CubicSpline` solves. The ends are natural, as the base is moving at a replan.
    """
    end = max(sweep.length, distance + _KNOT_SPACING)
    knots = np.linspace(distance, end, max(2, round((end - distance) / _KNOT_SPACING) + 1))
    poses, margins = [base], []
    for knot in knots[1:]:
        tool, turned = sweep.tool_at(knot)
        tool_yaw = clamp((1 - _HEADING_SHARE) * turned, *workspace.easy_yaws)
        heading = base[2] + wrap(sweep.facing + turned - tool_yaw - base[2])
        margin = margin_for(workspace, sweep.surroundings_at(knot), tool[:2], sweep.facing + turned, heading)
        swing = norm(workspace.middle) * abs(heading - poses[-1][2])  # of the base about the tool
        middle = margin.middle(poses[-1][:2], max(_STRIDE * _KNOT_SPACING, _KNOT_SPACING + swing))
        if middle is None:
            break
        poses.append(np.array([*middle, heading]))
        margins.append(margin)
        yield
    if not margins:
        return None
    return BasePath(sweep, CubicSpline(knots[: len(poses)], poses, bc_type="natural"), tuple(margins))
