"""Where each node's box goes. A tree grows to the right, and children run from top to bottom."""

import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from trees.drawing.figure import Shape

# All in pixels.
TITLE_SIZE, SMALL_SIZE = 13, 11
HEADER_HEIGHT, LINE_HEIGHT = 28, 15
ICON_WIDTH, PADDING = 28, 9
COLUMN_GAP, ROW_GAP = 24, 8
SUBTREE_MARGIN = 9

_BRANCH_COLUMNS = 16
_MONOSPACE_ADVANCE = 0.61
"""A letter's width over its size. Text is monospaced because we cannot measure the reader's fonts."""


@dataclass
class Box:
    """A node's box, and the band that it takes with all below it."""

    shape: Shape
    x: float
    width: float
    height: float
    y: float = 0
    band_top: float = 0
    band_bottom: float = 0
    band_right: float = 0
    children: list["Box"] = field(default_factory=list)

    @property
    def anchor_y(self) -> float:
        """Where its connectors meet it."""
        return self.y + HEADER_HEIGHT / 2

    def walk(self) -> Iterator["Box"]:
        yield self
        for child in self.children:
            yield from child.walk()


def text_width(text: str, size: float) -> float:
    cells = sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
    return cells * size * _MONOSPACE_ADVANCE


def title_lines(shape: Shape) -> list[str]:
    """A branch's name is wrapped, since its width pushes all below it to the right."""
    lines = textwrap.wrap(shape.title, _BRANCH_COLUMNS, break_long_words=False) if shape.children else []
    return lines or [shape.title]


def lay_out(shape: Shape, x: float, top: float) -> Box:
    """Place a node level with its first child, so that the drawing reads downwards like the file."""
    lines = [shape.caption] * bool(shape.caption) + shape.port_lines()
    titles = title_lines(shape)
    widest = max([*(text_width(t, TITLE_SIZE) for t in titles), *(text_width(t, SMALL_SIZE) for t in lines)])
    height = HEADER_HEIGHT + LINE_HEIGHT * (len(titles) - 1 + len(lines))
    margin = SUBTREE_MARGIN if shape.kind == "SubTree" and shape.children else 0
    box = Box(shape, x, round(ICON_WIDTH + widest + 2 * PADDING), height, band_top=top)
    next_top = top + margin
    for child in shape.children:
        box.children.append(lay_out(child, x + box.width + COLUMN_GAP, next_top))
        next_top = box.children[-1].band_bottom + ROW_GAP
    box.y = box.children[0].y if box.children else top
    box.band_bottom = max(box.y + height, next_top - ROW_GAP) + margin
    box.band_right = max([x + box.width, *(child.band_right for child in box.children)]) + margin
    return box
