"""Which mechanism a node is about, going by its ports."""

from collections.abc import Mapping
from typing import Any

from behaviours.node import Node
from behaviours.ports import Port, usual_key
from skills.belief.belief import Belief
from skills.robot.handle import Handle
from skills.task import Task
from skills.verdict import Outcome, Verdict

HANDLE_PORT = Port(Handle | None, False, "The handle of the mechanism to work on.", key="handle")


def named_belief(node: Node, inputs: Mapping[str, Any] | None = None) -> Belief:
    """The belief that a node's `{handle}` or `{mechanism}` leads to; with neither, the one in hand."""
    task = node.context.task
    for name, port in node.INPUT_PORTS.items():
        if usual_key(port):
            value = node.get_input(name) if inputs is None else inputs[name]
            if isinstance(value, Handle | Belief):
                return task.belief_of(value) if isinstance(value, Handle) else value
    return task.belief


def turn_to(task: Task, belief: Belief) -> Verdict | None:
    """Make a mechanism the one in hand. Refuses while the tool holds another."""
    if belief is not task.belief and task.belief.grip.held:
        held = f"'{task.belief.name}'" if task.belief.name else "another mechanism"
        message = f"The tool still holds the handle of {held}. Close that, or let it go, first."
        return Verdict(Outcome.FAILED, "tool_in_use", message)
    task.attend_to(belief)
    return None
