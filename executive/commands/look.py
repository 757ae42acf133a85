"""`unlatch look`: the handles in a user's own colour and depth images."""

import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from executive.commands import options
from executive.commands.streams import EXIT_FAILED
from skills.errors import InputError, Problem

if TYPE_CHECKING:
    from skills.files.output import Output
    from skills.perception.sighting import Sighting
    from skills.robot.camera import RgbdImage

_MARK = "Drawn by unlatch look"
_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}


def look(
    colour: Annotated[Path, typer.Argument(metavar="COLOUR", help="A PNG or JPEG image.")],
    depth: Annotated[
        Path, typer.Argument(metavar="DEPTH", help="A 16-bit PNG in millimetres, registered to COLOUR.")
    ],
    camera: Annotated[Path, typer.Option(metavar="FILE.json", help="Has fx, fy, cx, cy, width and height.")],
    click: Annotated[
        str | None, typer.Option(metavar="U,V", help="A pixel on the handle, from the top left corner.")
    ] = None,
    detector: Annotated[
        str, typer.Option(metavar="geometric|learned", help="What finds handles where there is no click.")
    ] = "geometric",
    model: Annotated[
        str | None, typer.Option(metavar="NAME_OR_FOLDER", help="The weights of a learned detector.")
    ] = None,
    plugins: Annotated[
        list[Path] | None,
        typer.Option("--plugin", metavar="FILE", help="A Python file with your detector. Repeatable."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PICTURE", help="Draw what was found (.png, .jpg)."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Find the handles in a colour and a depth image. Exits with 1 if a click finds no surface."""
    from skills.perception.image_files import read_image
    from skills.perception.pointing import require_inside
    from skills.perception.sighting import sight_all, sight_at

    pixel = None if click is None else options.pixel(click)
    picture = None if output is None else _picture_file(output, (colour, depth, camera))
    image = read_image(colour, depth, camera)
    notes = _notes(image)
    if pixel is None:
        from executive.running.plugins import choose_detector

        with redirect_stdout(sys.stderr):  # A user's detector may print.
            sightings = sight_all(image, choose_detector(detector, model, plugins or ()))
    else:
        require_inside(pixel, image.intrinsics)
        sighting = sight_at(image, *pixel)
        sightings = [sighting] if sighting else []
        if sighting is None:
            notes.append("The depth image shows no flat surface round the click.")
        elif sighting.length is None:
            notes.append("No handle's outline shows at the click, so this is the point that was clicked.")

    if picture:
        _draw(image, sightings, picture)
    if as_json:
        print(json.dumps({"version": 1, "handles": list(map(_entry, sightings)), "notes": notes}))
    else:
        print("\n".join(_table(sightings)) if sightings else "No handle was found.")
    for note in notes:
        print(note, file=sys.stderr)
    if pixel and not sightings:
        raise typer.Exit(EXIT_FAILED)


def _notes(image: "RgbdImage") -> list[str]:
    from skills.perception.image_files import doubt_about_unit
    from skills.perception.registration import misregistration

    if not image.depth.any():
        return ["The depth image has no returns: every pixel is 0 or 65535."]
    notes = [doubt] if (doubt := doubt_about_unit(image)) else []
    if shift := misregistration(image):
        notes.append(
            f"The depth may not be registered to the colour image: their edges agree better with the depth "
            f"moved by {shift[0]},{shift[1]} pixels. Have the camera's driver align them."
        )
    return notes


def _picture_file(path: Path, inputs: tuple[Path, ...]) -> "Output":
    from skills.files.output import Kind, Output

    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            Problem("A picture is drawn as PNG or JPEG", "End its name in .png or .jpg.", str(path))
        )
    return Output(path, Kind.marked("a picture", _MARK.encode()), inputs)


def _draw(image: "RgbdImage", sightings: list["Sighting"], output: "Output") -> None:
    from PIL.PngImagePlugin import PngInfo

    from skills.perception.drawing import draw_sightings

    info = PngInfo()
    info.add_text("Comment", _MARK)
    with output.binary() as file:
        kind = _FORMATS[output.path.suffix.lower()]
        draw_sightings(image, sightings).save(file, kind, pnginfo=info, comment=_MARK, quality=90)


def _entry(sighting: "Sighting") -> dict[str, Any]:
    vectors = {name: getattr(sighting, name) for name in ("position", "normal", "direction")}
    return {
        "kind": sighting.kind,
        "pixel": [round(each) for each in sighting.pixel],
        **{name: None if each is None else (each.round(4) + 0.0).tolist() for name, each in vectors.items()},
        "score": round(float(sighting.score), 3),
        "position_sd": round(sighting.position_sd, 4),
        "length": None if sighting.length is None else round(sighting.length, 3),
    }


def _table(sightings: list["Sighting"]) -> list[str]:
    def vector(values: list[float] | None, decimals: int) -> str:
        return "-" if values is None else " ".join(f"{each:{decimals + 3}.{decimals}f}" for each in values)

    rows = [("", "kind", "pixel", "position (m)", "normal", "direction", "score")]
    for number, entry in enumerate(map(_entry, sightings), 1):
        axes = vector(entry["position"], 3), vector(entry["normal"], 2), vector(entry["direction"], 2)
        pixel = ",".join(map(str, entry["pixel"]))
        rows.append((str(number), entry["kind"] or "-", pixel, *axes, f"{entry['score']:.2f}"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
