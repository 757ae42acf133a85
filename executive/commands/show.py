"""`unlatch show`: a drawing of a tree."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import can_print, print_document
from skills.backports import StrEnum
from skills.files.output import Kind, Output


class Format(StrEnum):
    TEXT = "text"
    DOT = "dot"
    SVG = "svg"
    MERMAID = "mermaid"


_FORMAT_BY_SUFFIX = {".dot": Format.DOT, ".gv": Format.DOT, ".svg": Format.SVG, ".mmd": Format.MERMAID}
_ASCII_LINES = str.maketrans("├└│─", "|`|-")
_DRAWING = Kind.marked(
    "a drawing",
    (
        r"\A(.*\n└─ "
        r'|digraph tree \{\n  graph \[ordering=out, fontname="Helvetica"'
        r"|flowchart LR\n  subgraph tree1 "
        r"|<svg [^>]* font-family=\"ui-monospace, 'SF Mono'[^>]* role=\"img\">\n<title>)"
    ).encode(),
)


def show(
    source: Annotated[str, typer.Argument(metavar="TREE", help="An XML file or a shipped name.")],
    drawing_format: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="Default: by the output's suffix, else text."),
    ] = None,
    output: options.Output = None,
    plugins: options.Plugins = None,
) -> None:
    """Draw a tree."""
    from trees.document import read_document
    from trees.outline import outline_trees

    outline_trees(read_document(source))  # A file beyond the limits is refused before the slow imports.

    from executive.running.plugins import node_registry
    from trees.drawing import draw

    by_suffix = _FORMAT_BY_SUFFIX.get(output.suffix.lower()) if output else None
    chosen = drawing_format or by_suffix or Format.TEXT
    drawing = draw(source, chosen.value, node_registry(plugins or ()))
    if output:
        Output(output, _DRAWING, [Path(source), *(plugins or ())]).write(drawing)
    elif chosen is not Format.TEXT:
        print_document(drawing)
    else:
        sys.stdout.write(drawing if can_print("├└│─") else drawing.translate(_ASCII_LINES))
