"""Nodes that watch a blackboard entry for writes."""

from typing import Any, ClassVar

from py_trees.common import Status

from behaviours.blackboard import key_in
from behaviours.branch import Decorator
from behaviours.node import FAILURE, RUNNING, SKIPPED, SUCCESS, Node
from behaviours.ports import Port


class EntryWatcher(Node):
    """Its `entry` port names a key, with or without braces."""

    INPUT_PORTS: ClassVar = {"entry": Port(Any, description="The entry to watch")}

    _seen = 0

    def was_updated(self) -> bool:
        entry = self.ports["entry"]
        stamp = self.blackboard.stamp(key_in(entry, "entry") or entry)
        seen, self._seen = self._seen, stamp
        return stamp not in (0, seen)


class WasEntryUpdated(EntryWatcher):
    """Succeeds if the entry was written since this node last looked."""

    def update(self) -> Status:
        return SUCCESS if self.was_updated() else FAILURE


class _OnUpdate(Decorator, EntryWatcher):
    RUNS_FROM_START = False
    OTHERWISE: ClassVar[Status]

    def route(self) -> Status:
        return self.run_child() if self.child.status is RUNNING or self.was_updated() else self.OTHERWISE


class SkipUnlessUpdated(_OnUpdate):
    """Runs its child if the entry was written since the last time, and is skipped otherwise."""

    OTHERWISE = SKIPPED


class WaitValueUpdate(_OnUpdate):
    """Waits until the entry is written, then runs its child."""

    OTHERWISE = RUNNING
