"""`unlatch doctor`: whether a ROS 2 robot is fit to be driven."""

import json
from contextlib import closing
from dataclasses import asdict
from typing import Annotated

import typer

from executive.commands import options
from executive.commands.streams import EXIT_FAILED
from skills.errors import InputError, Problem, suggest

_STYLES = {"ok": "green", "warning": "yellow", "error": "bold red"}


def doctor(
    robot: options.Robot = None,
    tool: Annotated[
        str | None, typer.Option(metavar="hook|gripper", help="The one that is fitted, if there are several.")
    ] = None,
    quarter_turn: Annotated[
        bool, typer.Option("--quarter-turn", help="The tool is bolted on at a right angle.")
    ] = False,
    wait: Annotated[
        int, typer.Option(min=0, max=600, metavar="SECONDS", help="How long to look for the robot's topics.")
    ] = 10,
    as_json: options.Json = False,
) -> None:
    """Check a ROS 2 robot without moving it. Exits with 0 if it is fit."""
    from executive.display.terminal import open_console, plain
    from executive.scenario.robot_choice import DEFAULT_ROBOT
    from hw_backend.doctor import Examination
    from hw_backend.ros_link import open_link
    from skills.robot.description import load_description
    from skills.robot.model import RobotModel

    description = load_description(robot or DEFAULT_ROBOT)
    tool = tool or ("gripper" if "gripper" in description.tools else "hook")
    if tool not in description.tools:
        raise InputError(Problem(f"The robot has no {tool}", suggest(tool, description.tools), "--tool"))
    model = RobotModel(description, tool, quarter_turn)
    with closing(open_link(model)) as link:
        examination = Examination(model, link, wait, cameras="examined")

    if as_json:
        findings = [asdict(finding) for finding in examination.findings]
        print(json.dumps({"version": 1, "fit": examination.is_fit, "tool": tool, "findings": findings}))
    else:
        console, width = open_console(), max(len(finding.subject) for finding in examination.findings)
        for finding in examination.findings:
            text = f" {finding.subject:{width}}  {finding.message}. {finding.remedy}".rstrip()
            console.print(plain(f"{finding.level:7}", _STYLES[finding.level]) + plain(text))
        console.print(f"The robot is {'fit' if examination.is_fit else 'NOT fit'} to run with its {tool}.")
    if not examination.is_fit:
        raise typer.Exit(EXIT_FAILED)
