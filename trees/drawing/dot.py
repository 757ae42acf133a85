"""A tree in Graphviz's DOT language."""

from trees.drawing.figure import COLOURS, Figure, Shape

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "<": "&lt;", ">": "&gt;"})


def draw_dot(figures: list[Figure]) -> str:
    lines = [
        "digraph tree {",
        '  graph [ordering=out, fontname="Helvetica", color="#d0d5dd"];',
        '  node [shape=box, fontname="Helvetica", fontsize=11];',
        '  edge [arrowhead=none, color="#98a2b3"];',
    ]
    for figure in figures:
        lines += [f"  subgraph cluster_{figure.root.number} {{", f"    label={_quoted([figure.title])};"]
        for shape in figure.root.walk():
            lines.append(f"    n{shape.number} [{_attributes(shape)}];")
            lines += [f"    n{shape.number} -> n{child.number};" for child in shape.children]
        lines.append("  }")
    return "\n".join([*lines, "}\n"])


def _attributes(shape: Shape) -> str:
    ink, tint = COLOURS[shape.kind]
    style = "rounded,filled,dashed" if shape.gap else "rounded,filled"
    return f'label={_quoted(shape.label_lines())}, style="{style}", color="{ink}", fillcolor="{tint}"'


def _quoted(lines: list[str]) -> str:
    return '"' + "\\n".join(line.translate(_ESCAPES) for line in lines) + '"'
