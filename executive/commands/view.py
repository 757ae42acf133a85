"""`unlatch view`: a recording as a page."""

from pathlib import Path
from typing import Annotated

import typer

from executive.commands.streams import printable
from skills.errors import InputError, Problem
from skills.files.output import Kind, Output

_PAGE = Kind.marked("a page", rb"(?s)\A<!doctype html>.{0,999}<title>[^<]* - Unlatch</title>\n<link ")


def view(
    recording: Annotated[Path, typer.Argument(help="From 'unlatch run --record' or 'unlatch test'.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: the recording's name, with .html."),
    ] = None,
) -> None:
    """Write a page that replays a recording, and needs no network."""
    from executive.recording.reader import is_recording, read_recording
    from executive.viewer.page import replay_page

    messages = read_recording(recording)
    output = output or recording.with_suffix(".html")
    file = Output(output, _PAGE, [recording])
    if is_recording(output):
        raise InputError(Problem("This is a recording's name", "Give one that ends in .html.", str(output)))
    try:
        page = replay_page(messages)
    except (ValueError, KeyError, TypeError, IndexError) as error:
        cause = "The recording's messages are not as Unlatch writes them"
        raise InputError(Problem(cause, "Use the original file.", str(recording))) from error
    file.write(page)
    typer.echo(printable(f"Wrote {output}; open it in a browser."), err=True)
