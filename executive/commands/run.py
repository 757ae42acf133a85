"""`unlatch run`: one scenario."""

import json
import sys
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import EXIT_FAILED, EXIT_INTERRUPTED
from executive.importing import importing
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
    video: Annotated[Path | None, typer.Option(metavar="FILE.gif", help="Film the simulated run.")] = None,
    live: Annotated[bool, typer.Option("--live", help="Watch, pause and step in a browser.")] = False,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="For --live. Default: any free one.")
    ] = None,
    groot: Annotated[
        int | None, typer.Option(min=1, max=65535, metavar="PORT", help="Serve Groot2, which expects 1667.")
    ] = None,
    wait: Annotated[
        bool, typer.Option("--wait", help="Hold the first tick for the browser, or for Groot2.")
    ] = False,
    click: Annotated[
        str | None, typer.Option(metavar="U,V", help="Find the handle at this pixel of the first image.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Run a scenario. Exits with 0 only if the task succeeded."""
    with importing():
        from executive.commands.watching import Watchers, Wishes
        from executive.scenario.spec import Scenario, read_scenario, with_overrides

    wishes = Wishes(record, overwrite, video, live, port, groot, wait)
    overrides = options.overrides(assignments, tree, robot, seed)
    if click is not None:
        overrides |= {"task.find": "click", "task.click": list(options.pixel(click))}
    document = with_overrides(read_scenario(source), overrides)
    scenario = document.validate(Scenario)

    # Imported only now, so that a mistake in the file is reported at once.
    with importing():
        from executive.backends.simulator import blaming_scenario
        from executive.display.terminal import open_console, print_result
        from executive.running.plugins import node_registry
        from executive.running.run import run_scenario
        from executive.scenario.check import ScenarioChecker

        node_registry()  # This imports every skill.

    console = open_console()
    with blaming_scenario(document.path), ExitStack() as stack:
        if as_json:
            stack.enter_context(redirect_stdout(sys.stderr))  # Users' nodes may print.
        if problems := ScenarioChecker(node_registry(plugins or ())).problems(scenario, document):
            raise InputError(*problems)
        inputs = [document.path, Path(scenario.tree), Path(scenario.robot.model or ""), *(plugins or ())]
        watchers = Watchers(wishes, stack, inputs)
        observers = list(watchers.observers)
        if console.is_terminal and not as_json:
            from executive.display.terminal_tree import LiveTree

            observers.append(stack.enter_context(LiveTree(console)))
        result = run_scenario(scenario, observers=observers, backend=backend, gui=gui, plugins=plugins or ())

    result = watchers.noted(result)
    if as_json:
        print(json.dumps(result.to_json()))
    else:
        print_result(result, scenario.task.goal, console)
    if result.reason == "interrupted":
        raise typer.Exit(EXIT_INTERRUPTED)
    if not result.outcome.is_success:
        raise typer.Exit(EXIT_FAILED)
