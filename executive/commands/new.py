"""`unlatch new`: a copy of something shipped, to edit."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from executive.commands.streams import printable
from skills.errors import InputError, Problem
from skills.files.output import Kind, Output

_COPY = Kind("a copy", remedy="Name another with -o, or replace this one with --force.")


def new(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="A scenario, tree, example, robot or suite. None lists them."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="A file name or a folder. Default: this folder."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ from the copy.")] = False,
) -> None:
    """Copy a shipped scenario, tree, example, robot or suite, with the files that it needs."""
    from executive.templates import find_template, templates

    if name is None:
        for kind in dict.fromkeys(each.kind for each in templates()):
            print(f"{kind.capitalize()}s: {', '.join(t.name for t in templates() if t.kind == kind)}")
        return
    template = find_template(name)
    source, output = template.path, output or Path()
    is_folder = os.path.isdir(output) or not output.suffix  # noqa: PTH112 (Path's raises for an overlong name)
    target = output / source.name if is_folder else output
    own = {target / path: content for path, content in template.own_files().items()}
    needed = {target.parent / path: content for path, content in template.needed_files().items()}
    for clash in own.keys() & needed.keys():
        raise InputError(Problem("The copy needs another file of this name", "Choose another.", str(clash)))
    copies, kept = [], []
    for copy, content in (own | needed).items():
        if not os.path.isfile(copy) or (copy.read_bytes() != content and (copy in own or force)):  # noqa: PTH113
            copies.append((Output(copy, _COPY, [source], force), content))
        else:
            kept.append((copy, copy.read_bytes() == content))
    for written, content in copies:  # Only now that none is refused.
        written.write(content)
        print(printable(f"Wrote {written.path}"))
    for copy, is_same in kept:
        print(printable(f"Kept {copy}, which {'is the same' if is_same else 'differs from the shipped one'}"))
    print(printable(f"Try: {shlex.join(template.command(target))}"))
