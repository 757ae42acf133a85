"""`unlatch export`: what editors need to know about our formats."""

import json
from enum import StrEnum
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import output_file, require_writable


class Export(StrEnum):
    PALETTE = "palette"
    SCHEMA = "schema"


def export(
    what: Annotated[Export, typer.Argument(metavar="palette|schema", case_sensitive=False)],
    output: options.Output = None,
    plugins: options.Plugins = None,
) -> None:
    """Write Groot2's node palette, or the scenario's JSON Schema."""
    if what is Export.PALETTE:
        from executive.plugins import node_registry
        from trees.palette import tree_nodes_model

        text = tree_nodes_model(node_registry(plugins or ()))
    else:
        from executive.scenario import scenario_schema

        text = json.dumps(scenario_schema(), indent=2) + "\n"
    if output:
        require_writable(output, plugins or ())
    with output_file(output) as file:
        file.write(text)
