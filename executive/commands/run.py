"""`unlatch run`: one scenario."""

import json
import sys
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import EXIT_FAILED, EXIT_INTERRUPTED
from skills.errors import InputError


def run(
    source: Annotated[str, typer.Argument(metavar="SCENARIO", help="A YAML file or a shipped name.")],
    tree: options.Tree = None,
    robot: options.Robot = None,
    seed: options.Seed = None,
    assignments: options.Assignments = None,
    plugins: options.Plugins = None,
    backend: Annotated[str, typer.Option(metavar="sim|ros2", help="What the tree drives.")] = "sim",
    gui: Annotated[bool, typer.Option("--gui", help="Watch in PyBullet's window.")] = False,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Record the run as MCAP, for 'unlatch view'.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an existing recording.")] = False,
    as_json: options.Json = False,
) -> None:
    """Run a scenario. Exits with 0 only if the task succeeded."""
    from executive.scenario import Scenario, read_scenario, with_overrides

    document = with_overrides(read_scenario(source), options.overrides(assignments, tree, robot, seed))
    scenario = document.validate(Scenario)

    # Imported only now, so that a mistake in the file is reported at once.
    from executive.observer import Observer
    from executive.plugins import node_registry
    from executive.recording.recorder import Recorder
    from executive.run import run_scenario
    from executive.scenario_check import ScenarioChecker
    from executive.terminal import open_console, print_result
    from executive.terminal_tree import LiveTree

    console = open_console()
    with ExitStack() as stack:
        if as_json:
            stack.enter_context(redirect_stdout(sys.stderr))  # Users' nodes may print.
        if problems := ScenarioChecker(node_registry(plugins or ())).problems(scenario, document):
            raise InputError(*problems)
        observers: list[Observer] = []
        if record:
            observers.append(recorder := stack.enter_context(Recorder(record, overwrite)))
        if console.is_terminal and not as_json:
            observers.append(stack.enter_context(LiveTree(console)))
        result = run_scenario(scenario, observers=observers, backend=backend, gui=gui, plugins=plugins or ())

    if record:
        result = recorder.noted(result)
    if as_json:
        print(json.dumps(result.to_json()))
    else:
        print_result(result, console)
    if result.reason == "interrupted":
        raise typer.Exit(EXIT_INTERRUPTED)
    if not result.outcome.is_success:
        raise typer.Exit(EXIT_FAILED)
