"""A picture of a handle path and the mechanism fitted to it."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skills.errors import InputError, Problem
from skills.estimation.knots import principal_axes
from skills.estimation.mechanism import Mechanism
from skills.files.output import Kind, Output
from skills.robot.geometry import Array, across, cross, unit

_FORMATS = (".png", ".svg", ".pdf")
_MM_PER_M = 1000
_TITLE = "Unlatch track fit"
_PLOT = Kind.marked(
    "a plot",
    # Version 0.1 gave no title: its SVG is known by a heading, and its PNG and PDF by their size.
    _TITLE.encode() + rb"|In the plane of motion|IHDR\0\0\x04\xb0\0\0\x02\x1c(?s:.{,80})Matplotlib"
    rb"|/MediaBox \[ 0 0 720 324 \]",
)


def plot_output(path: Path, track: Path) -> Output:
    """Raises `InputError` if a plot cannot be written there."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(Problem("Unknown picture format", f"Use {', '.join(_FORMATS)}.", str(path)))
    return Output(path, _PLOT, inputs=[track])


def plot_track(points: Array, mechanism: Mechanism | None, title: str, output: Output) -> None:
    """Draw the track in its own plane and, if there is a fit, each sample's distance from it."""
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    figure.suptitle(title)
    origin = mechanism.origin if mechanism else points[0]
    local = (points - origin) @ _frame(points, mechanism).T
    plane = figure.add_subplot(1, 2 if mechanism else 1, 1)
    plane.plot(local[:, 0], local[:, 1], ".", markersize=4, label="track")
    plane.plot(local[0, 0], local[0, 1], "o", color="tab:green", label="start")
    if mechanism:
        errors = (
            _draw_hinge(plane, local, mechanism.radius) if mechanism.radius else _draw_slide(plane, local)
        )
        _draw_errors(figure.add_subplot(1, 2, 2), errors, local[:, 2])
    plane.set(title="In the plane of motion", xlabel="m", ylabel="m")
    plane.set_aspect("equal", adjustable="datalim")
    plane.legend()
    with output.binary() as file:
        figure.savefig(file, format=output.path.suffix[1:].lower(), dpi=120, metadata={"Title": _TITLE})


def _frame(points: Array, mechanism: Mechanism | None) -> Array:
    """Rows: two directions in the plane of motion, then its normal."""
    spread = principal_axes(points)
    if mechanism is None:
        return spread
    if mechanism.kind == "prismatic":
        first, normal = mechanism.axis, unit(across(spread[2], mechanism.axis))
    else:
        first, normal = unit(across(points.mean(axis=0) - mechanism.origin, mechanism.axis)), mechanism.axis
    return np.array([first, cross(normal, first), normal])


def _draw_hinge(plane: Axes, local: Array, radius: float) -> Array:
    angles = np.arctan2(local[:, 1], local[:, 0])
    arc = np.linspace(angles.min(), angles.max(), 100)
    plane.plot(radius * np.cos(arc), radius * np.sin(arc), color="tab:red", linewidth=1, label="fit")
    plane.plot(0, 0, "+", color="tab:red", markersize=12, label="hinge")
    return np.hypot(local[:, 0], local[:, 1]) - radius


def _draw_slide(plane: Axes, local: Array) -> Array:
    plane.plot([local[:, 0].min(), local[:, 0].max()], [0, 0], color="tab:red", linewidth=1, label="fit")
    return local[:, 1]


def _draw_errors(axes: Axes, in_plane: Array, out_of_plane: Array) -> None:
    axes.axhline(0, color="tab:red", linewidth=1)
    axes.plot(in_plane * _MM_PER_M, label="in the plane")
    axes.plot(out_of_plane * _MM_PER_M, color="tab:gray", label="out of the plane")
    axes.set(title="Distance from the fit", xlabel="sample", ylabel="mm")
    axes.legend()
