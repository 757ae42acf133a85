"""Pre- and post-conditions: the scripts that any node may carry as attributes."""

from collections.abc import Mapping

from py_trees.common import Status

from behaviours.node import FAILURE, IDLE, RUNNING, SKIPPED, SUCCESS, Node
from behaviours.scripting.script import Code

_ANSWERS = {"_failureIf": FAILURE, "_successIf": SUCCESS, "_skipIf": SKIPPED}
HOOK_NAMES = (*_ANSWERS, "_while", "_onSuccess", "_onFailure", "_onHalted", "_post")


class Hooks:
    """The conditions of one node, by attribute name."""

    def __init__(self, scripts: Mapping[str, str]) -> None:
        self._scripts = {name: Code.from_text(text) for name, text in scripts.items()}
        self._while = self._scripts.get("_while")

    def before(self, node: Node) -> Status | None:
        """The answer to give in place of a tick, if any. Only `_while` is asked again while the node runs."""
        if node.status is IDLE:
            for name, answer in _ANSWERS.items():
                if name in self._scripts and self._scripts[name].holds(node.blackboard):
                    return answer
        elif node.status is not RUNNING:
            return None
        if self._while and not self._while.holds(node.blackboard):
            node.reset()
            return SKIPPED
        return None

    def after(self, node: Node, status: Status) -> None:
        self._run("_onSuccess" if status is SUCCESS else "_onFailure", node)
        self._run("_post", node)

    def halted(self, node: Node) -> None:
        self._run("_onHalted", node)

    def _run(self, name: str, node: Node) -> None:
        if name in self._scripts:
            self._scripts[name].run(node.blackboard)
