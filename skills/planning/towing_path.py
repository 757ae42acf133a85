"""The path of a base that tows a handle by a rigid arm (Ahmad, Zhang and Liu 2012, section V-C)."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from skills.interpolation import CubicSpline
from skills.planning.base_path import BasePath
from skills.planning.margin import Margin
from skills.planning.sweep import Sweep
from skills.robot.geometry import Array, norm, wrap

_KNOT_SPACING = 0.08  # m along the handle's path
_YAW_STEP = math.radians(0.5)
_SWAY = 0.6  # m that the base may move across the margin, for each metre of the handle's path
_MIDDLE_WIDTH = 0.02  # m of room; poses within about this of the best fraction in the middle


@dataclass(frozen=True)
class TowBar:
    """The arm from above, with only turret and wrist free. The turret is at the base's centre."""

    reach: float
    """From the turret to the wrist (m)."""
    hand: float
    """From the wrist to the handle (m)."""
    max_yaw: float
    """Of the wrist, to either side (rad)."""
    swivel: float = 0.0
    """How far the hand is turned from square to the leaf (rad)."""

    def margin(self, sweep: Sweep, distance: float) -> Margin:
        """Every place for the base at one opening: an arc about the wrist, as far as the wrist turns."""
        handle, turned = sweep.tool_at(distance)
        heading = sweep.facing + turned + self.swivel
        yaws = self._yaws
        positions = handle[:2] - self.hand * _ahead(heading) - self.reach * _ahead(heading - yaws)
        to_wrist_limit = self.reach * (self.max_yaw - np.abs(yaws))
        return Margin(
            heading, positions, np.minimum(to_wrist_limit, sweep.surroundings_at(distance).room(positions))
        )

    @property
    def _yaws(self) -> Array:
        return np.linspace(-self.max_yaw, self.max_yaw, 2 * math.ceil(self.max_yaw / _YAW_STEP) + 1)


def plan_towing_path(
    bar: TowBar, sweep: Sweep, base: Array, distance: float, keep_heading: bool
) -> Generator[None, None, BasePath | None]:
    """From the base's present pose through the middle of each margin. It yields after each knot.

    The paper joins three points and then checks the path against the margin; here every knot is taken
    from the margin. With `keep_heading` the path leaves the way that the base is already reversing.
    """
    end = max(sweep.length, distance + _KNOT_SPACING)
    knots = np.linspace(distance, end, max(2, round((end - distance) / _KNOT_SPACING) + 1))
    points, margins = [base[:2]], []
    place = float(np.linalg.norm(bar.margin(sweep, distance).positions - base[:2], axis=1).argmin())
    for knot in knots[1:]:
        margin = bar.margin(sweep, knot)
        places = np.arange(len(margin.room))
        stride = _SWAY * (knots[1] - knots[0]) / norm(margin.positions[1] - margin.positions[0])
        merit = np.exp((margin.room - margin.room.max()) / _MIDDLE_WIDTH)
        place += np.clip(merit.dot(places) / merit.sum() - place, -stride, stride)
        if np.interp(place, places, margin.room) <= 0:
            break
        points.append(np.array([np.interp(place, places, column) for column in margin.positions.T]))
        margins.append(margin)
        yield
    if not margins:
        return None
    knots = knots[: len(points)]
    pace = norm(points[1] - points[0]) / (knots[1] - knots[0])
    curve = hermite_spline(knots, points, -pace * _ahead(base[2]) if keep_heading else None)
    dx, dy = curve(knots, 1).T
    headings = np.unwrap(np.arctan2(-dy, -dx))
    headings += base[2] + wrap(headings[0] - base[2]) - headings[0]
    poses = np.column_stack((points, headings))
    leaving = np.append(curve(knots[0], 1), (headings[1] - headings[0]) / (knots[1] - knots[0]))
    return BasePath(sweep, hermite_spline(knots, list(poses), leaving), tuple(margins))


def hermite_spline(knots: Array, points: Sequence[Array], initial: Array | None) -> CubicSpline:
    """Equations 10 to 14: Hermite cubics whose tangents make the acceleration continuous.

    It ends along its last chord, and starts along its first unless an initial velocity is given.
    """
    first, last = ((points[i + 1] - points[i]) / (knots[i + 1] - knots[i]) for i in (0, -2))
    return CubicSpline(knots, points, (first if initial is None else initial, last))


def _ahead(heading: float | Array) -> Array:
    return np.transpose([np.cos(heading), np.sin(heading)])
