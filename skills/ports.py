"""Fields of a skill through which beliefs pass from node to node."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from skills.robot.handle import Handle
from skills.skill import Skill

_Value = TypeVar("_Value")


class Output(Generic[_Value]):
    """An output port, as its skill sees it. Declare it with `output`."""

    def __init__(self, send: Callable[[_Value], None] | None = None) -> None:
        self._send = send

    def write(self, value: _Value) -> None:
        """Put a value on the blackboard. A port that leads to no key takes nothing."""
        if self._send is not None:
            self._send(value)


def output(description: str, key: str | None = None) -> Any:
    """A field of the type `Output[...]`. `key` is where it writes if the tree leaves the port out."""
    return field(default_factory=Output, kw_only=True, metadata={"description": description, "key": key})


def keyed(key: str, description: str) -> Any:
    """A field for an input that reads `key` if the tree leaves the port out. Without a value it is None."""
    return field(default=None, kw_only=True, metadata={"description": description, "key": key})


@dataclass(frozen=True)
class HandleSkill(Skill):
    """A skill that works on one mechanism. While it runs, `task.belief` is the one of its handle."""

    NEEDS_LOCATION: ClassVar[bool] = True
    """It fails at once if the handle has been neither told nor found."""

    handle: Handle | None = keyed("handle", "The handle of the mechanism to work on.")
