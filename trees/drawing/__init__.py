"""Draws any well-formed tree, whether or not its nodes are known."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal

from skills.errors import InputError, Problem, suggest
from trees.drawing.dot import draw_dot
from trees.drawing.figure import Figure, read_figures
from trees.drawing.folding import fold
from trees.drawing.mermaid import draw_mermaid
from trees.drawing.svg import draw_svg, svg_size
from trees.drawing.text import draw_text

Format = Literal["text", "dot", "mermaid", "svg"]

SCREEN = (1900, 1040)
"""Pixels: a display of 1920 by 1080, less a margin."""

_DRAWERS: dict[str, Callable[[list[Figure]], str]] = {
    "text": draw_text,
    "dot": draw_dot,
    "mermaid": draw_mermaid,
    "svg": draw_svg,
}


def draw(source: str | Path, format: Format, registry: Mapping[str, type]) -> str:
    """A drawing of a shipped tree, a file or XML text: its main tree, then any that this does not use."""
    return render(fold(read_figures(source, registry), None, None), format)


def render(figures: list[Figure], format: Format) -> str:
    if format not in _DRAWERS:
        raise InputError(Problem(f"There is no drawing format '{format}'", suggest(format, _DRAWERS)))
    return _DRAWERS[format](figures)


def fits_screen(figures: list[Figure]) -> bool:
    """As SVG."""
    width, height = svg_size(figures)
    return width <= SCREEN[0] and height <= SCREEN[1]
