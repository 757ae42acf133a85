"""`unlatch list`: what ships with Unlatch."""

import itertools
import json
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path

from executive.commands import options

_XML_COMMENT = re.compile(r"<!--(.*?)-->", re.DOTALL)
_SENTENCE_END = re.compile(r"(?<=[.!?])\s(?=[A-Z`])")


def list_shipped(plugins: options.Plugins = None, as_json: options.Json = False) -> None:
    """List the shipped scenarios, suites, trees, robots and nodes."""
    from rich.table import Table

    from behaviours.builtin import BUILTIN_NODES
    from executive.display.terminal import open_console, plain
    from executive.running.plugins import node_registry
    from executive.scenario.spec import shipped_scenarios, shipped_suites
    from skills.robot import description
    from trees import document

    with redirect_stdout(sys.stderr):  # A plugin may print when it is imported.
        registry = node_registry(plugins or ())
    files = {
        "scenarios": shipped_scenarios(),
        "suites": shipped_suites(),
        "trees": {name: document.SHIPPED_FOLDER / f"{name}.xml" for name in document.shipped_trees()},
        "robots": {
            name: description.SHIPPED_FOLDER / f"{name}.yaml" for name in description.shipped_robots()
        },
    }
    groups = {title: {name: _purpose(path) for name, path in paths.items()} for title, paths in files.items()}
    own_nodes = {name: node for name, node in registry.items() if name not in BUILTIN_NODES}
    for title, nodes in (("nodes", own_nodes), ("standard_nodes", BUILTIN_NODES)):
        groups[title] = {name: _first_sentence(nodes[name].__doc__ or "") for name in sorted(nodes)}
    if as_json:
        print(json.dumps({"version": 1, **groups}))
        return
    console = open_console()
    for title, entries in groups.items():
        console.print(plain(title.replace("_", " ").capitalize(), "bold"))
        table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
        table.add_column(style="cyan", no_wrap=True)
        for name, purpose in entries.items():
            table.add_row(plain(name), plain(purpose))
        console.print(table, "", soft_wrap=False)


def _purpose(path: Path) -> str:
    """From the comment with which a shipped file opens; a folder says it in its README."""
    if path.is_dir():
        readme = path / "README.md"
        return _first_sentence(readme.read_text("utf-8")) if readme.exists() else ""
    text = path.read_text("utf-8")
    if path.suffix == ".xml":
        comment = _XML_COMMENT.search(text)
        return _first_sentence(comment[1]) if comment else ""
    lines = itertools.takewhile(lambda line: line.startswith("#"), text.splitlines())
    return _first_sentence(" ".join(line.lstrip("#") for line in lines))


def _first_sentence(text: str) -> str:
    return _SENTENCE_END.split(" ".join(text.split()))[0]
