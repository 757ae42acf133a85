"""Leaves that answer at once, every time that they are ticked."""

from typing import Any, ClassVar

from py_trees.common import Status

from behaviours.node import FAILURE, SUCCESS, Condition, Node
from behaviours.ports import Port
from behaviours.scripting.script import Code
from behaviours.scripting.values import in_kind_of


class AlwaysSuccess(Node):
    """Succeeds."""

    def update(self) -> Status:
        return SUCCESS


class AlwaysFailure(Node):
    """Fails, without hiding the cause of an earlier failure."""

    def update(self) -> Status:
        return FAILURE


class Script(Node):
    """Runs a script and succeeds."""

    INPUT_PORTS: ClassVar = {"code": Port(Code, description="The script")}

    def update(self) -> Status:
        self.get_input("code").run(self.blackboard)
        return SUCCESS


class ScriptCondition(Condition):
    """Succeeds if a script is true."""

    INPUT_PORTS: ClassVar = {"code": Port(Code, description="The script")}

    def holds(self) -> bool:
        return self.get_input("code").holds(self.blackboard)


class SetBlackboard(Node):
    """Writes text, or a copy of another entry, to the blackboard."""

    INPUT_PORTS: ClassVar = {
        "value": Port(Any, description="Text, or a {key} to copy"),
        "output_key": Port(str, description="The entry's name, without braces"),
    }

    def update(self) -> Status:
        key = self.get_input("output_key")
        self.blackboard[key] = in_kind_of(self.blackboard.get(key), self.get_input("value"))
        return SUCCESS


class UnsetBlackboard(Node):
    """Removes an entry from its own tree's blackboard."""

    INPUT_PORTS: ClassVar = {"key": Port(str, description="The entry's name, without braces")}

    def update(self) -> Status:
        self.blackboard.unset(self.get_input("key"))
        return SUCCESS
