"""Finds a step that is missing: a node that needs an estimate, with nothing before it to make one."""

from collections.abc import Iterator, Mapping

from py_trees.ports import PortInformation

from behaviours.ports import bare_type
from skills.belief.belief import Belief
from skills.errors import Problem
from trees.outline import Outline
from trees.registry import NodeClasses


def order_problems(root: Outline, classes: NodeClasses) -> Iterator[Problem]:
    for node in root.walk():
        if node.is_subtree or node.id not in classes:
            continue
        if _has_estimate(classes[node.id].INPUT_PORTS):
            cause = f"{node.title} needs an estimate of the mechanism, and no node before it makes one"
            yield node.problem(cause, "Put an <EstimationPull/> before it.")
        if _has_estimate(classes[node.id].OUTPUT_PORTS):
            return


def _has_estimate(ports: Mapping[str, PortInformation]) -> bool:
    return any(bare_type(port.data_type) is Belief for port in ports.values())
