"""Describes what Unlatch offers to programs. Run at a release, it prints that release's `surface.json`."""

import inspect
import json
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import get_args
from xml.etree import ElementTree

import numpy as np
import typer.main
from pydantic import BaseModel

import trees
import unlatch
from executive.cli import app
from sim_backend.truth import Truth
from skills.errors import Problem
from skills.robot.state import Scan
from unlatch._building import node_classes, node_registry

OUR_PACKAGES = ("unlatch", "executive", "trees", "behaviours", "skills", "sim_backend", "hw_backend")


def surface():
    """A fact for each name: its parameters, the parts of it that a user must give, or nothing."""
    facts = {}
    for part in (_python, _nodes, _command_line, _shipped_trees):
        facts |= dict(part())
    return facts | dict(_keys(unlatch.Scenario, "scenario "))


def _python():
    things = {name: getattr(unlatch, name) for name in unlatch.__all__}
    things |= {"Scan": Scan, "Truth": Truth, "Problem": Problem}
    instances = _instances()
    things |= {name: type(instance) for name, instance in instances.items() if name not in things}
    for name, thing in things.items():
        is_made_by_users = name in unlatch.__all__ or name not in instances
        yield name, _parameters(thing) if is_made_by_users else {}
        if inspect.isclass(thing) and _is_ours(thing):
            yield f"{name} abstract", {"required": sorted(getattr(thing, "__abstractmethods__", ()))}
            for member in _members(thing, instances.get(name)):
                yield f"{name}.{member}", _parameters(inspect.getattr_static(thing, member, None))


def _instances():
    """What a skill is handed, since attributes that are set in `__init__` show on no class."""
    seen = {}

    @dataclass(frozen=True)
    class Look(unlatch.Skill):
        def run(self, task):
            seen.update(Task=task, RobotModel=task.model, Goal=task.goal)
            seen["springs()"] = arm = unlatch.springs(task)
            yield arm.update(task.state, np.zeros(3))
            return unlatch.done("looked")

    result = unlatch.run("cabinet", tree=unlatch.node(Look))
    assert seen, result.message
    return seen


def _is_ours(thing):
    return str(getattr(thing, "__module__", "")).split(".")[0] in OUR_PACKAGES


def _members(cls, instance):
    names = set(getattr(instance, "__dict__", ()))
    for base in filter(_is_ours, cls.__mro__):
        names |= {*vars(base), *inspect.get_annotations(base)}
    if issubclass(cls, Enum):
        names |= set(cls.__members__)
    return sorted(name for name in names if not name.startswith("_"))


def _parameters(thing):
    thing = getattr(thing, "__func__", thing)
    if not (inspect.isfunction(thing) or (inspect.isclass(thing) and not issubclass(thing, Enum))):
        return {}
    try:
        parameters = inspect.signature(thing).parameters.values() if _is_ours(thing) else None
    except ValueError:
        parameters = None
    if parameters is None:
        return {}
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return {
        "positional": [each.name for each in named if each.kind is not each.KEYWORD_ONLY],
        "offered": [each.name for each in named if each.kind is each.KEYWORD_ONLY],
        "required": [each.name for each in named if each.default is each.empty],
    }


def _nodes():
    for name, node in sorted(node_classes(node_registry()).items()):
        inputs = node.INPUT_PORTS
        required = [port for port, about in inputs.items() if about.required and about.default_value is None]
        yield f"node {name}", {"offered": [*inputs, *node.OUTPUT_PORTS], "required": required}


def _command_line():
    for name, command in typer.main.get_command(app).commands.items():
        options = [each for each in command.params if each.param_type_name == "option"]
        arguments = [each for each in command.params if each not in options]
        offered = [flag for each in options for flag in (*each.opts, *each.secondary_opts)]
        required = [each.opts[0] for each in options if each.required]
        required += [f"argument {index + 1}" for index, each in enumerate(arguments) if each.required]
        yield f"unlatch {name}", {"offered": offered, "required": required}


def _shipped_trees():
    """With the trees that each file includes, which a user's file gets by including it."""
    folder = Path(trees.__file__).parent

    def ids(path):
        root = ElementTree.parse(path).getroot()
        for include in root.iter("include"):
            name = include.get("path")
            yield from ids(path.parent / name if (path.parent / name).exists() else folder / name)
        yield from (tree.get("ID") for tree in root.iter("BehaviorTree"))

    for path in sorted(folder.rglob("*.xml")):
        yield f"tree file {path.relative_to(folder).as_posix()}", {"offered": sorted(set(ids(path)))}


def _keys(annotation, prefix):
    if inspect.isclass(annotation) and not get_args(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield prefix + (field.alias or name), {}
            yield from _keys(field.annotation, f"{prefix}{field.alias or name}.")
    for argument in get_args(annotation):
        yield from _keys(argument, prefix)


if __name__ == "__main__":
    facts = {name: {key: value for key, value in fact.items() if value} for name, fact in surface().items()}
    print(
        "{\n" + ",\n".join(f"{json.dumps(name)}: {json.dumps(fact)}" for name, fact in facts.items()) + "\n}"
    )
