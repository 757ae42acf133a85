"""`unlatch show`: a drawing of a tree."""

import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from executive.commands import options
from executive.commands.streams import can_print, print_document
from skills.backports import StrEnum
from skills.files.output import Kind, Output

if TYPE_CHECKING:
    from trees.drawing.figure import Figure

_SPARE_LINES = 3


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
    subtree: Annotated[str | None, typer.Option(metavar="ID", help="Draw only this subtree.")] = None,
    depth: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Levels below the root. Default: what fits a screen."),
    ] = None,
    whole: Annotated[bool, typer.Option("--all", help="Draw every level, however large.")] = False,
) -> None:
    """Draw a tree. A subtree that is called several times is drawn once."""
    from trees.document import read_document
    from trees.outline import outline_trees

    outline_trees(read_document(source))  # A file beyond the limits is refused before the slow imports.

    from executive.running.plugins import node_registry
    from trees.drawing import fits_screen, render
    from trees.drawing.figure import read_figures
    from trees.drawing.folding import fold

    by_suffix = _FORMAT_BY_SUFFIX.get(output.suffix.lower()) if output else None
    chosen = drawing_format or by_suffix or Format.TEXT
    fits = None
    if depth is None and not whole and chosen is Format.SVG:
        fits = fits_screen
    elif depth is None and not whole and chosen is Format.TEXT and not output and sys.stdout.isatty():
        fits = _fits_terminal
    figures = fold(read_figures(source, node_registry(plugins or ()), subtree), depth, fits)
    drawing = render(figures, chosen.value)
    if output:
        Output(output, _DRAWING, [Path(source), *(plugins or ())]).write(drawing)
    elif chosen is not Format.TEXT:
        print_document(drawing)
    else:
        sys.stdout.write(drawing if can_print("├└│─") else drawing.translate(_ASCII_LINES))
    shapes = (shape for figure in figures for shape in figure.root.walk())
    if fits and any(shape.folded and not shape.is_repeat for shape in shapes):
        print(
            "Folded to fit a screen: +N nodes are hidden. Use --subtree ID, --depth N or --all.",
            file=sys.stderr,
        )


def _fits_terminal(figures: "list[Figure]") -> bool:
    return sum(figure.root.size + 2 for figure in figures) <= shutil.get_terminal_size().lines - _SPARE_LINES
