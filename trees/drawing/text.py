"""A tree as indented lines, for a terminal."""

from collections.abc import Iterator

from trees.drawing.figure import Figure, Shape


def draw_text(figures: list[Figure]) -> str:
    return "\n".join("\n".join([figure.title, *_lines(figure.root, "", True), ""]) for figure in figures)


def _lines(shape: Shape, indent: str, is_last: bool) -> Iterator[str]:
    caption = f" ({shape.caption})" if shape.caption else ""
    ports = " ".join(f'{port}="{text}"' for port, text in shape.ports.items())
    yield f"{indent}{'└─' if is_last else '├─'} {shape.title}{caption}  {ports}".rstrip()
    for child in shape.children:
        yield from _lines(child, indent + ("   " if is_last else "│  "), child is shape.children[-1])
