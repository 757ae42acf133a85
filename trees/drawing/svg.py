"""A tree as one SVG image, with no need of Graphviz."""

from collections.abc import Iterator

from trees.drawing import layout
from trees.drawing.figure import COLOURS, Figure, Shape
from trees.drawing.layout import HEADER_HEIGHT, ICON_WIDTH, LINE_HEIGHT, PADDING, Box
from trees.markup import escape

_MARGIN, _HEADING_SIZE, _HEADING_HEIGHT, _CORNER, _LEGEND_STEP = 24, 17, 34, 6, 104
_FONTS = "ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace"
_TEXT, _FAINT, _LINE = "#101828", "#667085", "#98a2b3"

# Strokes in a square of 14, so that no font need have the symbols.
_ICONS = {
    "Sequence": "M1 7h12M8.5 2.5L13 7l-4.5 4.5",
    "Fallback": "M3.5 4.5a3.5 3.5 0 1 1 5.2 3C7.5 8.2 7 8.7 7 10M7 13v.1",
    "Parallel": "M1 3.5h11M9.5 1L12 3.5L9.5 6M1 10.5h11M9.5 8l2.5 2.5L9.5 13",
    "Control": "M1 7h4l3-4.5h5M5 7l3 4.5h5",
    "Decorator": "M7 1l6 6-6 6-6-6z",
    "Action": "M3.5 1.5l9 5.5-9 5.5z",
    "Condition": "M1.5 7.5l4 4 7-9",
    "SubTree": "M5 1h4v4H5zM1 9h4v4H1zM9 9h4v4H9zM7 5v2M3 9V7h8v2",
}


def draw_svg(figures: list[Figure]) -> str:
    parts: list[str] = []
    for figure, root in _placed(figures):
        boxes, top = list(root.walk()), root.band_top - _HEADING_HEIGHT
        parts.append(_text(_MARGIN, top + _HEADING_SIZE, figure.title, _HEADING_SIZE, _TEXT, bold=True))
        parts += [_subtree_area(box) for box in boxes if box.shape.kind == "SubTree" and box.children]
        parts += [_connector(box, child) for box in boxes for child in box.children]
        parts += [f'<g id="node-{box.shape.number}">{"".join(_node(box))}</g>' for box in boxes]
    width, height = svg_size(figures)
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{_FONTS}" role="img">'
    )
    frame = [f"<title>{escape(figures[0].title)}</title>", '<rect width="100%" height="100%" fill="#fff"/>']
    return "\n".join([opening, *frame, *parts, *_legend(height - LINE_HEIGHT - _MARGIN), "</svg>\n"])


def svg_size(figures: list[Figure]) -> tuple[int, int]:
    """Width and height in pixels."""
    right, bottom = float(_MARGIN + _LEGEND_STEP * len(COLOURS)), 0.0
    for figure, root in _placed(figures):
        right = max(right, root.band_right, _MARGIN + layout.text_width(figure.title, _HEADING_SIZE))
        bottom = root.band_bottom
    return round(right + _MARGIN), round(bottom + LINE_HEIGHT + 2 * _MARGIN)


def _placed(figures: list[Figure]) -> Iterator[tuple[Figure, Box]]:
    top = float(_MARGIN)
    for figure in figures:
        root = layout.lay_out(figure.root, _MARGIN, top + _HEADING_HEIGHT)
        yield figure, root
        top = root.band_bottom + _MARGIN


def _node(box: Box) -> Iterator[str]:
    shape, x, y = box.shape, box.x, box.y
    ink, tint = COLOURS[shape.kind]
    dashes = ' stroke-dasharray="4 3"' if shape.gap else ""
    outline = f'x="{x:g}" y="{y:g}" width="{box.width:g}" height="{box.height:g}" rx="{_CORNER}"'
    if shape.folded:  # a second card behind it
        yield f'<rect {outline} transform="translate(4 4)" fill="#fff" stroke="{ink}"/>'
    yield f'<rect {outline} fill="{tint}" stroke="{ink}"{dashes}/>'
    yield _icon(_icon_name(shape), x + PADDING, y + 7, ink)
    left, baseline = x + ICON_WIDTH + PADDING / 2, y + HEADER_HEIGHT / 2 + 4.5
    titles = layout.title_lines(shape)
    if len(titles) > 1:
        yield f"<title>{escape(shape.title)}</title>"
    for row, title in enumerate(titles):
        yield _text(left, baseline + row * LINE_HEIGHT, title, layout.TITLE_SIZE, _TEXT, bold=True)
    lines = [(shape.caption, ink)] * bool(shape.caption) + [(line, "#344054") for line in shape.port_lines()]
    for row, (line, colour) in enumerate(lines, start=len(titles)):
        yield _text(left, baseline + row * LINE_HEIGHT, line, layout.SMALL_SIZE, colour)


def _icon_name(shape: Shape) -> str:
    node_id = shape.subtitle or shape.title
    families = (family for family in ("Sequence", "Fallback", "Parallel") if family in node_id)
    return next(families, shape.kind) if shape.kind == "Control" else shape.kind


def _icon(name: str, x: float, y: float, ink: str) -> str:
    return (
        f'<path transform="translate({x:g} {y:g})" d="{_ICONS[name]}" fill="none" stroke="{ink}" '
        'stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round"/>'
    )


def _connector(parent: Box, child: Box) -> str:
    start = parent.x + parent.width
    route = f"M{start:g} {parent.anchor_y:g}"
    if child.anchor_y > parent.anchor_y:
        trunk = start + layout.COLUMN_GAP / 2 - 3
        route = f"M{trunk:g} {parent.anchor_y:g}V{child.anchor_y - _CORNER:g}q0 {_CORNER} {_CORNER} {_CORNER}"
    return f'<path d="{route}H{child.x:g}" fill="none" stroke="{_LINE}" stroke-width="1.4"/>'


def _subtree_area(box: Box) -> str:
    left = box.x - layout.SUBTREE_MARGIN
    size = f'width="{box.band_right - left:g}" height="{box.band_bottom - box.band_top:g}" rx="{2 * _CORNER}"'
    return f'<rect x="{left:g}" y="{box.band_top:g}" {size} fill="{_FAINT}" fill-opacity="0.06"/>'


def _legend(top: float) -> Iterator[str]:
    for column, (kind, (ink, _)) in enumerate(COLOURS.items()):
        left = _MARGIN + column * _LEGEND_STEP
        yield _icon(kind, left, top, ink) + _text(left + 20, top + 11, kind, layout.SMALL_SIZE, _FAINT)


def _text(x: float, y: float, text: str, size: int, colour: str, bold: bool = False) -> str:
    weight = ' font-weight="600"' if bold else ""
    place = f'x="{x:g}" y="{y:g}" font-size="{size}" fill="{colour}"'
    return f'<text {place}{weight} xml:space="preserve">{escape(text)}</text>'
