"""`unlatch inspect`: the doors and drawers in somebody's URDF, and a scenario that opens one."""

import json
import math
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from executive.commands.streams import printable
from skills.backports import StrEnum
from skills.errors import InputError, Problem

if TYPE_CHECKING:
    from sim_backend.models.placement import Placement
    from sim_backend.models.survey import Operable, Survey
    from skills.files.output import Output

_DECIMALS = 4
_LARGEST_SCALE = 1000
_USABLE_RANGE = 0.8
"""A joint with a short range counts as opened from this much of it."""


class Up(StrEnum):
    Y = "y"
    Z = "z"


def inspect(
    model: Annotated[Path, typer.Argument(help="A URDF with doors or drawers.")],
    joint: Annotated[
        str | None, typer.Option(metavar="NAME", help="The joint to open. Default: the first that can be.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write a scenario that opens it.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the scenario file if it exists.")] = False,
    scale: Annotated[float | None, typer.Option(help="Metres in the model's unit. Default: guessed.")] = None,
    up: Annotated[Up | None, typer.Option(help="The model's up axis. Default: guessed.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """List the joints of a URDF that can be opened, with their handles, and write a scenario for one."""
    from sim_backend.models.conventions import load_model
    from sim_backend.models.placement import guess_scale, guess_up_axis, place
    from sim_backend.models.survey import examine_joint, survey_joints

    if scale is not None and not 0 < scale <= _LARGEST_SCALE:
        raise InputError(Problem(f"--scale is {scale}", f"Give a number above 0, up to {_LARGEST_SCALE}."))
    destination = _scenario_output(output, model, force) if output else None
    survey = survey_joints(load_model(model, scale or 1.0))
    if scale is None:
        scale = guess_scale(survey)
        survey = survey if scale == 1 else survey_joints(load_model(model, scale))
    up_axis = guess_up_axis(survey) if up is None else up.value
    chosen = (
        next(iter(survey.operable.values()), None) if joint is None else examine_joint(survey.assembly, joint)
    )

    report = _report(survey, scale, up_axis)
    if chosen:
        placement = place(survey.assembly, chosen.operation, up_axis)
        report["scenario"] = _scenario(model, chosen, scale, placement)
        report["handle_height"] = _rounded(placement.handle_height)
    if destination and chosen:
        report["repairs"] = _rehearse(report["scenario"])
        _write(report["scenario"], destination)
        report["written"] = str(output)
    typer.echo(json.dumps(report) if as_json else "\n".join(map(printable, _lines(report))))
    if chosen is None:
        raise typer.Exit(1)


def _report(survey: "Survey", scale: float, up_axis: str) -> dict[str, Any]:
    return {
        "version": 1,
        "model": str(survey.assembly.file),
        "scale": scale,
        "up_axis": up_axis,
        "joints": [_describe(each, scale) for each in survey.operable.values()],
        "not_operable": [{"joint": name, "reason": why.cause} for name, why in survey.inoperable.items()],
        "repairs": list(survey.assembly.repairs),
        "scenario": None,
        "handle_height": None,
        "written": None,
    }


def _describe(operable: "Operable", scale: float) -> dict[str, Any]:
    operation, gap = operable.operation, operable.found.gap
    return {
        "joint": operation.joint.name,
        "type": "revolute" if operation.joint.revolute else "prismatic",
        "open": _rounded(operation.open),
        "lever_joint": operation.lever.name if operation.lever else None,
        "handle": _unscaled_handle(operable, scale),
        "gap": None if gap is None else _rounded(gap),
    }


def _unscaled_handle(operable: "Operable", scale: float) -> dict[str, Any]:
    handle = operable.operation.handle
    decimals = _DECIMALS + max(0, math.ceil(math.log10(scale)))
    return {
        "kind": handle.kind,
        "position": [_rounded(coordinate / scale, decimals) for coordinate in handle.position],
        "normal": [_rounded(part) for part in handle.normal],
        "direction": handle.direction and [_rounded(part) for part in handle.direction],
    }


def _scenario(model: Path, chosen: "Operable", scale: float, placement: "Placement") -> dict[str, Any]:
    from executive.scenario.spec import TaskSpec

    joint, usual = chosen.operation.joint, TaskSpec.model_validate({})
    usable = _USABLE_RANGE * abs(chosen.operation.open)
    task: dict[str, Any] = {"goal": "open"}
    if joint.revolute and math.degrees(usable) < usual.min_angle_deg:
        task["min_angle_deg"] = _rounded(math.degrees(usable), 1)
    if not joint.revolute and usable < usual.min_travel:
        task["min_travel"] = _rounded(usable)
    return {
        "version": 1,
        "robot": {"start": {"distance": placement.start_distance, "offset": placement.start_offset}},
        "mechanism": {
            "urdf": str(model.resolve()),
            "joint": joint.name,
            "position": list(placement.position),
            "rpy_deg": list(placement.rpy_deg),
            "scale": scale,
            "handle": {key: value for key, value in _unscaled_handle(chosen, scale).items() if value},
        },
        "task": task,
    }


def _rehearse(scenario: dict[str, Any]) -> list[str]:
    """Prepare the model as a run will, which fills the cache. Gives all the repairs."""
    from sim_backend.models.prepare import prepare_model
    from sim_backend.spec import UrdfMechanism

    with tempfile.TemporaryDirectory() as folder:
        return list(prepare_model(UrdfMechanism(**scenario["mechanism"]), Path(folder)).repairs)


def _scenario_output(path: Path, model: Path, force: bool) -> "Output":
    from skills.files.output import Kind, Output

    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(Problem("A scenario is a YAML file", "End its name in .yaml.", str(path)))
    return Output(path, Kind("a scenario", remedy="Choose another name, or add --force."), [model], force)


def _write(scenario: dict[str, Any], output: "Output") -> None:
    from ruamel.yaml import YAML

    yaml = YAML(typ="safe", pure=True)
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.width = 4096
    urdf = _seen_from(output.path, Path(scenario["mechanism"]["urdf"]))
    with output.binary() as file:
        yaml.dump(scenario | {"mechanism": scenario["mechanism"] | {"urdf": urdf}}, file)


def _seen_from(scenario: Path, model: Path) -> str:
    """Relative if the two share a folder, so that they can be moved together."""
    folder = scenario.parent.resolve()
    related = folder.parts[:2] == model.parts[:2]
    return Path(os.path.relpath(model, folder) if related else model).as_posix()


def _lines(report: dict[str, Any]) -> list[str]:
    lines = [f"{report['model']}: up axis {report['up_axis']}, scale {report['scale']:g}", ""]
    lines += _table(report["joints"]) if report["joints"] else ["No joint can be opened by a handle."]
    for title, items in (
        ("Not operable:", [f"{each['reason']}." for each in report["not_operable"]]),
        ("Repairs (the model's files are not changed):", report["repairs"]),
    ):
        if items:
            lines += ["", title, *(f"  {item}" for item in dict.fromkeys(items))]
    if report["written"]:
        mechanism = report["scenario"]["mechanism"]
        lift = mechanism["position"][2]
        moved = f" (the model is {'raised' if lift > 0 else 'lowered'} by {abs(lift):g} m)" if lift else ""
        height = f"with its handle {report['handle_height']:.2f} m above the floor{moved}"
        lines += ["", f"Wrote {report['written']}, which opens '{mechanism['joint']}' {height}."]
    elif report["scenario"]:
        lines += ["", "To write a scenario, add: --joint NAME -o FILE.yaml"]
    return lines


def _table(joints: list[dict[str, Any]]) -> list[str]:
    rows = [("joint", "opens", "handle", "gap", "position", "normal")]
    for each in joints:
        handle, opened = each["handle"], abs(each["open"])
        rows.append(
            (
                each["joint"],
                f"{math.degrees(opened):.0f} deg" if each["type"] == "revolute" else f"{opened:.2f} m",
                handle["kind"],
                "-" if each["gap"] is None else f"{1000 * each['gap']:.0f} mm",
                " ".join(f"{_rounded(value, 3):.3f}" for value in handle["position"]),
                " ".join(f"{_rounded(value, 2):.2f}" for value in handle["normal"]),
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _rounded(value: float, decimals: int = _DECIMALS) -> float:
    return round(float(value), decimals) + 0.0  # adding zero clears -0.0
