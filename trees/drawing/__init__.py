"""Draws any well-formed tree, whether or not its nodes are known."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from trees.document import read_document
from trees.outline import Outline, outline_trees

Format = Literal["text", "dot", "mermaid", "svg"]


def draw(source: str | Path, format: Format, registry: Mapping[str, type]) -> str:
    """A drawing of a shipped tree, a file or XML text."""
    if format != "text":
        raise NotImplementedError(format)
    return "".join(_lines(outline, "") for outline in outline_trees(read_document(source)).values())


def _lines(node: Outline, indent: str) -> str:
    return f"{indent}{node.name}\n" + "".join(_lines(child, indent + "  ") for child in node.children)
