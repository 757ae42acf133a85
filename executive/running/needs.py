"""Finds, before any motion, the skills of a tree that this robot could never run."""

from py_trees import composites
from py_trees.behaviour import Behaviour

from behaviours.actions import TOOLS, RobotAction
from behaviours.builtin import BUILTIN_NODES
from behaviours.builtin.recovery import TryCatch
from behaviours.node import Node
from skills.errors import Problem
from skills.robot.interface import Robot
from skills.skill import Skill
from trees.tree import Tree

_STANDARD = (
    "Sequence",
    "ReactiveSequence",
    "SubTree",
    "Timeout",
    "Delay",
    "RetryUntilSuccessful",
    "TryCatch",
)
_NEED_THEIR_CHILDREN: tuple[type, ...] = (composites.Sequence, *(BUILTIN_NODES[name] for name in _STANDARD))


def unmet_needs(tree: Tree, robot: Robot) -> list[Problem]:
    problems = []
    for node in tree.nodes:
        if not (isinstance(node, RobotAction) and issubclass(node.SOURCE, Skill)):
            continue
        needs, tool = node.SOURCE.NEEDS, robot.model.tool_kind
        if missing := " and ".join(sorted(needs - TOOLS - robot.capabilities)):
            cause = f"{node.title} needs {missing}, which this robot's backend does not offer"
            problems.append(Problem(cause, "Use another tree or another robot.", node.file, node.line))
        elif (wanted := needs & TOOLS - {tool}) and _is_unavoidable(node):
            cause = f"{node.title} needs a {min(wanted)}, and a {tool} is fitted"
            problems.append(Problem(cause, f"Set robot.tool to {min(wanted)}.", node.file, node.line))
    return problems


def _is_unavoidable(node: Behaviour) -> bool:
    """Whether the tree cannot succeed without this node. It may hold a branch for each tool."""
    if isinstance(node, Node) and node.hooks:
        return False
    parent = node.parent
    if parent is None:
        return True
    if isinstance(parent, TryCatch) and node is parent.children[-1]:
        return False
    return isinstance(parent, _NEED_THEIR_CHILDREN) and _is_unavoidable(parent)
