"""`unlatch fit`: the mechanism behind a recorded handle path."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from skills.estimation.mechanism import Mechanism
    from skills.robot.geometry import Array

# Below this, a kind that is not certain would be a guess. Above it, the doubt comes from a rough track.
_SHORT_TRACK_M = 0.15
_DECIMALS = 5


def fit(
    track: Annotated[
        Path, typer.Argument(help="A recording, or handle positions: x, y and z in metres, one point a line.")
    ],
    columns: Annotated[
        str | None,
        typer.Option(metavar="X,Y,Z", help="The position's columns, by name or by number from 1."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the track and the fit (.png, .svg or .pdf).")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Find the hinge or slide behind a recorded handle path."""
    from executive.recording.handle_track import read_handle_track
    from executive.recording.reader import is_recording
    from executive.tracks.reading import read_track
    from skills.estimation.fit import fit_mechanism
    from skills.estimation.knots import principal_axes

    if is_recording(track):
        points = read_handle_track(track)
    else:
        points = read_track(track, columns.split(",") if columns is not None else None)
    along = points @ principal_axes(points)[0]
    span = float(along.max() - along.min())
    mechanism = fit_mechanism(points)
    if mechanism and not mechanism.certain and span < _SHORT_TRACK_M:
        mechanism = None
    summary = _summary(mechanism, span)
    if plot:
        from executive.tracks.plot import plot_track

        plot_track(points, mechanism, summary, plot)
    if as_json:
        typer.echo(json.dumps(_document(mechanism, summary, len(points))))
    else:
        typer.echo("\n".join([summary, *_details(mechanism)]))
    if mechanism is None:
        raise typer.Exit(1)


def _summary(mechanism: "Mechanism | None", span: float) -> str:
    if mechanism is None:
        return f"cannot tell: {span:.3f} m of track is too short, for its noise, to tell a hinge from a slide"
    if mechanism.kind == "prismatic":
        return f"prismatic, travel {span:.3f} m"
    return f"revolute, radius {mechanism.radius:.3f} m (standard deviation {mechanism.radius_sd:.3f} m)"


def _details(mechanism: "Mechanism | None") -> list[str]:
    if mechanism is None:
        return ["Record more of the opening."]
    origin_name = "centre" if mechanism.kind == "revolute" else "start"
    lines = [
        f"{name:<7}" + " ".join(f"{value:z7.3f}" for value in vector)
        for name, vector in (("axis", mechanism.axis), (origin_name, mechanism.origin))
    ]
    if not mechanism.certain:
        lines.append("Not certain: this is the likelier kind, but the track does not rule out the other.")
    return lines


def _document(mechanism: "Mechanism | None", summary: str, samples: int) -> dict[str, Any]:
    numbers = ("radius", "radius_sd", "axis", "origin")
    return {
        "version": 1,
        "kind": mechanism.kind if mechanism else None,
        **{name: _rounded(getattr(mechanism, name)) if mechanism else None for name in numbers},
        "certain": bool(mechanism and mechanism.certain),
        "samples": samples,
        "message": summary,
    }


def _rounded(value: "float | Array | None") -> Any:
    import numpy as np

    return None if value is None else (np.round(value, _DECIMALS) + 0.0).tolist()  # adding zero clears -0.0
