"""Chooses which nodes of a large tree a drawing shows."""

from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from heapq import heappop, heappush

from trees.drawing.figure import Figure, Shape


def fold(
    figures: list[Figure], depth: int | None, fits: Callable[[list[Figure]], bool] | None
) -> list[Figure]:
    """Unfold from the roots for as long as the drawing `fits`, to at most `depth` levels below them.

    The main tree comes first, and a tree before its subtrees. A subtree is shown once, and whole or not at
    all, unless it is most of its tree.
    """
    unfolded = {figure.root.number for figure in figures if depth != 0}
    drawn: set[str] = set()
    for figure in figures:
        waiting = [(0, 0, figure.root.number, figure.root)]  # by subtrees round it, then by level
        while waiting:
            nesting, level, _, shape = heappop(waiting)
            if not shape.children or level == depth or shape.tree in drawn:
                continue
            is_whole = shape.tree and not _is_most_of(figure, shape)
            body = list(_body(shape, level, depth)) if is_whole else [(shape, level)]
            numbers = {part.number for part, _ in body}
            if level and fits and not fits(_cut(figures, unfolded | numbers, ())):
                continue
            unfolded |= numbers
            drawn |= {shape.tree} - {""}
            for part, below in body:
                for child in part.children:
                    if child.number not in numbers:
                        is_aside = bool(child.tree) and not _is_most_of(figure, child)
                        heappush(waiting, (nesting + is_aside, below + 1, child.number, child))
    return _cut(figures, unfolded, drawn)


def _is_most_of(figure: Figure, shape: Shape) -> bool:
    return 2 * shape.size > figure.root.size


def _body(shape: Shape, level: int, depth: int | None) -> Iterator[tuple[Shape, int]]:
    """A subtree's own branches, without the subtrees that it calls."""
    yield shape, level
    for child in shape.children:
        if child.children and not child.tree and level + 1 != depth:
            yield from _body(child, level + 1, depth)


def _cut(figures: list[Figure], unfolded: Container[int], drawn: Container[str]) -> list[Figure]:
    def cut(shape: Shape) -> Shape:
        if shape.number in unfolded:
            return replace(shape, children=tuple(map(cut, shape.children)))
        return replace(shape, children=(), folded=shape.size - 1, is_repeat=shape.tree in drawn)

    return [replace(figure, root=cut(figure.root)) for figure in figures]
