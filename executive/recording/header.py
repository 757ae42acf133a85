"""The first message of a recording: what ran, on what, and all that is needed to draw it."""

import inspect
import platform
import sys
from collections.abc import Sequence
from datetime import datetime, timezone
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from behaviours.blackboard import Blackboard, key_in
from behaviours.node import Node
from behaviours.ports import as_text, usual_key
from executive.recording.plain import plain_value
from executive.recording.robot_frames import moving_joints
from executive.recording.steps import true_joint
from executive.recording.topics import FORMAT_VERSION
from sim_backend.parts import Part
from skills.robot.geometry import Array
from skills.robot.urdf import root_link
from trees.tree import Tree

if TYPE_CHECKING:
    from executive.running.loop import Run

_DISTRIBUTIONS = ("unlatch", "py_trees", "pybullet")
_DECIMALS = 4


def describe_run(run: "Run", parts: Sequence[Part]) -> dict[str, Any]:
    task, world = run.task, run.station.world
    description, handle = task.model.description, task.perceived
    parents = {child: node.uid for node in run.tree.nodes for child in run.tree.children_of(node)}
    return {
        "version": FORMAT_VERSION,
        "started": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        "versions": _versions(),
        "seed": run.scenario.seed,
        "scenario": run.scenario.model_dump(mode="json", exclude_none=True),
        "tree": run.tree.xml,
        "nodes": [_node(node, parents.get(node)) for node in run.tree.nodes],
        "blackboard": blackboard_entries(run.tree),
        "robot": {
            "joints": list(description.arm.joints),
            "urdf_joints": moving_joints(task.model),
            "root": root_link(task.model.urdf),
            "has_lift": bool(description.lift),
            "tool": task.model.tool_kind,
            "footprint": description.base.footprint,
        },
        "handle": {"kind": handle.kind, "position": _list(handle.position), "normal": _list(handle.normal)}
        if handle.is_located
        else None,
        "handles": {
            name: _list(each.position) for name, each in run.station.handles.items() if each.is_located
        },
        "truth": world and true_joint(world.mechanism),
        "parts": [_part(part) for part in parts],
    }


def blackboard_entries(tree: Tree) -> dict[str, Any]:
    """Those of every subtree too, by their full names."""
    boards = dict.fromkeys(node.blackboard for node in tree.nodes)
    return {
        _full_name(board, key): plain_value(value)
        for board in boards
        for key, value in board.entries().items()
    }


def _versions() -> dict[str, str]:
    """Reading a distribution's metadata takes milliseconds, so a module's own word is preferred."""
    versions = {"python": platform.python_version()}
    versions |= {
        name: sys.modules[name].__version__ for name in ("numpy", "pinocchio") if name in sys.modules
    }
    return versions | {name: _installed_version(name) for name in _DISTRIBUTIONS}


def _node(node: Node, parent: int | None) -> dict[str, Any]:
    return {
        "uid": node.uid,
        "parent": parent,
        "name": node.name,
        "type": node.xml_id,
        "kind": node.KIND,
        "moves": node.MOVES_ROBOT,
        "summary": _summary(type(node).__doc__ or ""),
        "source": f"{_file_name(node.file)}:{node.line}" if node.file else None,
        "ports": [_port(node, name) for name in {**node.INPUT_PORTS, **node.OUTPUT_PORTS, **node.ports}],
    }


@cache
def _summary(docstring: str) -> str:
    return inspect.cleandoc(docstring).partition("\n")[0]


@cache
def _file_name(path: str) -> str:
    return Path(path).name


@cache
def _installed_version(distribution: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return "unknown"


def _port(node: Node, name: str) -> dict[str, Any]:
    declared = node.INPUT_PORTS.get(name) or node.OUTPUT_PORTS.get(name)
    default = None if declared is None or declared.default_value is None else as_text(declared.default_value)
    key, scopes = key_in(node.ports.get(name, ""), name), [node.blackboard]
    if (usual := usual_key(declared)) and (key == usual or name not in node.ports):
        key, scopes = usual, node.blackboard.lineage(usual)
    keys = list(dict.fromkeys(_full_name(*scope.locate(key)) for scope in scopes)) if key else []
    for board, entry in node.blackboard.sources(key)[1:2] if key else ():  # the default of a subtree's port
        default = as_text(board.entries().get(entry, "")) or default
    return {
        "name": name,
        "text": node.ports.get(name),
        "default": default,
        "key": keys[0] if keys else None,
        "inherits": keys[1:],
        "output": name in node.OUTPUT_PORTS,
        "description": declared.description if declared else "",
    }


def _full_name(board: Blackboard, key: str) -> str:
    return f"{board.path}/{key}" if board.path else key


def _part(part: Part) -> dict[str, Any]:
    joint = part.joint
    return {
        "role": part.role,
        "parent": part.parent,
        "joint": joint
        and {
            "name": joint.name,
            "revolute": joint.revolute,
            "axis": joint.axis.tolist(),
            "origin": _list(joint.origin),
            "rest": joint.rest,
        },
        "hulls": [_list(hull) for hull in part.hulls],
    }


def _list(array: Array) -> list[Any]:
    return np.round(array, _DECIMALS).tolist()
