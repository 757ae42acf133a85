"""`unlatch export`: what editors need to know about our formats."""

import json
import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import print_document
from skills.backports import StrEnum
from skills.files.output import Kind, Output


class Export(StrEnum):
    PALETTE = "palette"
    SCHEMA = "schema"
    NODES = "nodes"


_KINDS = {
    Export.PALETTE: Kind.marked(
        "a palette",
        rb'(?s)\A<\?xml[^>]*>\s*<root BTCPP_format="4">\s*<TreeNodesModel>(?!.*<BehaviorTree)'
        rb'(?=.*ID="CompliantPull").*<MetadataFields>',
    ),
    Export.SCHEMA: Kind.marked("a schema", rb'(?s)\A\{\s*"\$schema": [^\n]*\s*"\$defs".*"UrdfMechanism"'),
    Export.NODES: Kind.marked("a node reference", rb"\A# Nodes\s+`unlatch export nodes` writes"),
}


def export(
    what: Annotated[Export, typer.Argument(metavar="palette|schema|nodes", case_sensitive=False)],
    output: options.Output = None,
    plugins: options.Plugins = None,
) -> None:
    """Write Groot2's node palette, the scenario's JSON Schema, or a node reference in Markdown."""
    write = Output(output, _KINDS[what], plugins or ()).write if output else print_document
    if what is Export.SCHEMA:
        from executive.scenario.spec import scenario_schema

        text = json.dumps(scenario_schema(), indent=2) + "\n"
    else:
        from executive.running.plugins import node_registry
        from trees.palette import tree_nodes_model
        from trees.reference import node_reference

        with redirect_stdout(sys.stderr):  # A plugin may print when it is imported.
            registry = node_registry(plugins or ())
        text = tree_nodes_model(registry) if what is Export.PALETTE else node_reference(registry)
    write(text)
