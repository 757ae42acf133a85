"""`unlatch serve`: the simulated robot behind ROS 2 topics."""

import json
import math
import shlex
import signal
import sys
from contextlib import ExitStack, closing
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import printable
from executive.serving.mishap import Mishap
from skills.errors import InputError, Problem
from skills.files.output import Kind, Output

_TASK = Kind.marked("a task", rb"\A# Written by `unlatch serve`")


def serve(
    source: Annotated[str, typer.Argument(metavar="SCENARIO", help="A YAML file or a shipped name.")],
    robot: options.Robot = None,
    seed: options.Seed = None,
    assignments: options.Assignments = None,
    task: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep the task for 'unlatch run' in this file.")
    ] = None,
    delay: Annotated[
        float, typer.Option(min=0, max=1, metavar="SECONDS", help="Delay every command by this.")
    ] = 0.0,
    mishap: Annotated[Mishap | None, typer.Option(help="Let this happen in mid-pull.")] = None,
    duration: Annotated[
        float | None, typer.Option(min=0.001, metavar="SECONDS", help="End after this. Default: at Ctrl-C.")
    ] = None,
    lock_step: Annotated[
        bool, typer.Option("--lock-step", help="Keep a clock that waits for Unlatch, in place of real time.")
    ] = False,
    gui: Annotated[bool, typer.Option("--gui", help="Watch in PyBullet's window.")] = False,
    as_json: options.Json = False,
) -> None:
    """Put a simulated robot behind ROS 2 topics."""
    from executive.scenario.spec import Scenario, read_scenario, with_overrides

    if math.isnan(delay + (duration or 0)):
        raise InputError(Problem("--delay and --duration must be numbers of seconds"))
    document = with_overrides(read_scenario(source), options.overrides(assignments, None, robot, seed))
    scenario = document.validate(Scenario)
    if task:
        Output(task, _TASK, [document.path, Path(scenario.tree), Path(scenario.robot.model or "")])

    from executive.backends.hardware import merged, with_ros_settings
    from executive.backends.simulator import blaming_scenario
    from executive.display.terminal import describe_truth
    from executive.scenario.robot_choice import robot_model
    from executive.serving.lock_step import LockStepServer
    from executive.serving.real_time import RealTimeServer
    from executive.serving.robot import ServedRobot
    from executive.serving.server import topics_for_missing_actions
    from executive.serving.task_file import hardware_task, write_task

    settings = scenario.backends.get("ros2", {}) | ({"lock_step": True} if lock_step else {})
    model = with_ros_settings(robot_model(scenario), settings)
    if stand_ins := topics_for_missing_actions(model.description.ros):
        _say(
            f"This ROS lacks control_msgs, so trajectory topics stand in for actions: {', '.join(stand_ins)}."
        )
        model = with_ros_settings(model, stand_ins)
    if settings := merged(settings, stand_ins):
        scenario = scenario.model_copy(update={"backends": {"ros2": settings}})
    lock_step, looks = model.description.ros.lock_step, scenario.task.find != "told"
    with blaming_scenario(document.path), ExitStack() as stack:
        served = stack.enter_context(closing(ServedRobot(scenario, model, delay, mishap, gui)))
        server = LockStepServer(served) if lock_step else RealTimeServer(served, looks)
        stack.callback(server.close)
        task = task or Path(stack.enter_context(TemporaryDirectory(prefix="unlatch-"))) / "task.yaml"
        with Output(task, _TASK).text() as file:
            write_task(hardware_task(scenario, model, served.handle, served.handles), file)
        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: server.end()))
        for note in served.notes:
            _say(note)
        _say(f"Serving {scenario.name}. Ctrl-C ends it.")
        _say(f"In another terminal: unlatch run {shlex.quote(str(task))} --backend ros2")
        service = server.run(duration, _say)

    if as_json:
        print(json.dumps({"version": 1, "scenario": scenario.name, **asdict(service)}))
    else:
        print(describe_truth(service.truth, scenario.plan[-1].goal))
    if not (as_json or lock_step):
        print(f"This machine fell at most {1000 * service.longest_stall:.0f} ms behind real time.")


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)
