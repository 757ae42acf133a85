"""A tree as a Mermaid flowchart, which GitHub renders in Markdown."""

import re

from trees.drawing.figure import COLOURS, Figure

_BRACKETS = {"Condition": ("([", "])"), "SubTree": ("[[", "]]"), "Decorator": ("{{", "}}")}
_COULD_BE_MARKUP = re.compile(r"[^\w .,=(){}/+-]|(?<!\w)_|_(?!\w)|^[+-]")


def draw_mermaid(figures: list[Figure]) -> str:
    lines = ["flowchart LR"]
    for figure in figures:
        lines.append(f"  subgraph tree{figure.root.number} [{_quoted([figure.title])}]")
        lines.append("    direction LR")
        for shape in figure.root.walk():
            opening, closing = _BRACKETS.get(shape.kind, ("(", ")"))
            lines.append(
                f"    n{shape.number}{opening}{_quoted(shape.label_lines())}{closing}:::{shape.kind}"
            )
            lines += [f"    style n{shape.number} stroke-dasharray:4 3"] if shape.gap else []
            lines += [f"    n{shape.number} --> n{child.number}" for child in shape.children]
        lines += ["  end", f"  style tree{figure.root.number} fill:none,stroke:#d0d5dd"]
    lines += [
        f"  classDef {kind} fill:{tint},stroke:{ink},color:#101828" for kind, (ink, tint) in COLOURS.items()
    ]
    return "\n".join([*lines, ""])


def _quoted(lines: list[str]) -> str:
    escaped = (_COULD_BE_MARKUP.sub(lambda match: f"#{ord(match.group())};", line) for line in lines)
    return '"' + ("<br/>".join(escaped) or " ") + '"'
