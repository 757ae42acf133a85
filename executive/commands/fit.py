"""`unlatch fit`: the mechanism behind a recorded handle path."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from executive.commands.streams import printable
from skills.errors import InputError, Problem

if TYPE_CHECKING:
    from executive.tracks.assessment import Assessment
    from executive.tracks.track import Track
    from skills.estimation.mechanism import Mechanism
    from skills.robot.geometry import Array

_DECIMALS = 5


def fit(
    track: Annotated[
        Path, typer.Argument(help="A recording, a ROS bag, or a table of handle positions, one point a line.")
    ],
    columns: Annotated[
        str | None,
        typer.Option(metavar="X,Y,Z", help="The position's columns, by name or by number from 1."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the track and the fit (.png, .svg or .pdf).")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
    topic: Annotated[
        str | None, typer.Option(metavar="NAME", help="The position's topic in a bag, or /tf:FRAME.")
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option(metavar="m|cm|mm|in|ft", help="The position's unit. Default: the file's, or else m."),
    ] = None,
) -> None:
    """Find the hinge or slide behind a recorded handle path."""
    from executive.tracks.assessment import assess
    from executive.tracks.opening import open_track

    read = open_track(track, None if columns is None else columns.split(","), topic, _symbol(unit))
    assessment = assess(read.points)
    mechanism, doubts = assessment.mechanism, _doubts(read, assessment)
    summary = _summary(mechanism, assessment.span)
    if plot:
        from executive.tracks.plot import plot_output, plot_track

        plot_track(read.points, mechanism, summary, plot_output(plot, track))
    if as_json:
        typer.echo(json.dumps(_document(mechanism, summary, read, doubts)))
    else:
        remarks = [*(f"Not certain: {doubt[0].lower()}{doubt[1:]}" for doubt in doubts), *read.notes]
        typer.echo("\n".join(map(printable, [summary, *_details(mechanism), _provenance(read), *remarks])))
    if mechanism is None:
        raise typer.Exit(1)


def _symbol(unit: str | None) -> str | None:
    from executive.tracks.units import METRES_PER_UNIT, length_unit

    if unit is not None and not length_unit(unit):
        raise InputError(Problem(f"--unit is '{unit}'", f"Use one of: {', '.join(METRES_PER_UNIT)}."))
    return unit and length_unit(unit)


def _doubts(track: "Track", assessment: "Assessment") -> list[str]:
    """Every reason not to rely on the result."""
    doubts = list(track.doubts)
    if assessment.mechanism is None:
        return doubts
    if assessment.strays:
        doubts.append("The track is neither a line nor an arc. Look at it with --plot, and check its source.")
    elif not assessment.mechanism.certain:
        doubts.append("This is the likelier kind, but the track does not rule out the other.")
    if track.unit_is_assumed and assessment.is_outsize:
        doubts.append("Few doors or drawers are so large, and the file names no unit. Give it with --unit.")
    return doubts


def _provenance(track: "Track") -> str:
    skipped = f", and skipped {track.skipped} with gaps" if track.skipped else ""
    return f"Read {len(track.points)} samples from {track.source}{skipped}."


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
    return [
        f"{name:<7}" + " ".join(f"{round(value, 3) + 0.0:7.3f}" for value in vector)
        for name, vector in (("axis", mechanism.axis), (origin_name, mechanism.origin))
    ]


def _document(
    mechanism: "Mechanism | None", summary: str, track: "Track", doubts: list[str]
) -> dict[str, Any]:
    numbers = ("radius", "radius_sd", "axis", "origin")
    return {
        "version": 1,
        "kind": mechanism.kind if mechanism else None,
        **{name: _rounded(getattr(mechanism, name)) if mechanism else None for name in numbers},
        "certain": bool(mechanism and not doubts),
        "samples": len(track.points),
        "message": summary,
        "source": track.source,
        "skipped": track.skipped,
        "notes": [*doubts, *track.notes],
    }


def _rounded(value: "float | Array | None") -> Any:
    import numpy as np

    return None if value is None else (np.round(value, _DECIMALS) + 0.0).tolist()  # adding zero clears -0.0
