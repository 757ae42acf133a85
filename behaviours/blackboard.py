"""A blackboard scoped as BehaviorTree.CPP scopes it. Nothing here is process-wide."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

ROOT_PREFIX = "@"
PRIVATE_PREFIX = "_"

ChangeListener = Callable[[str, Any], None]
"""Called with a key's full name (`key`, or `Subtree::4/key`) and its new value, None once unset."""


def key_in(text: str, port: str) -> str | None:
    """The key that a port's text points at (`{key}`, or `{=}` for the port's name); None for a literal."""
    text = text.strip()
    if len(text) < 3 or text[0] != "{" or text[-1] != "}":
        return None
    key = text[1:-1]
    return port if key == "=" else key


class Blackboard:
    """The entries of one tree or subtree. `@key` reaches the root's from anywhere."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self.listeners: list[ChangeListener] = []
        self.path = ""
        self.keys_read: set[str] = set()
        """Those of its own that have been asked for, from any scope."""
        self._values: dict[str, Any] = dict(values or {})
        self._stamps = dict.fromkeys(self._values, 1)
        self._next_stamp = count(2)
        self._root = self
        self._parent: Blackboard | None = None
        self._remapping: Mapping[str, str] = {}
        self._autoremap = False
        self._literals: dict[str, Any] = {}
        self._used_up: set[str] = set()
        self.defaults: Blackboard | None = None
        """What a subtree that shares its caller's keys reads for a port whose key has no value."""

    def subtree(
        self, path: str, ports: Mapping[str, str], autoremap: bool, defaults: Mapping[str, str] | None = None
    ) -> "Blackboard":
        """The scope of a subtree: `{key}` ports lead to this board, and literal ones are its own entries."""
        keys = {port: key_in(text, port) for port, text in ports.items()}
        scope = Blackboard({port: ports[port] for port, key in keys.items() if key is None})
        scope.path, scope._root, scope._parent, scope._autoremap = path, self._root, self, autoremap
        scope._remapping = {port: key for port, key in keys.items() if key is not None}
        scope._literals = scope.entries()
        scope.defaults = self.subtree(path, defaults, autoremap=False) if defaults else None
        return scope

    def locate(self, key: str) -> "tuple[Blackboard, str]":
        """The board that holds, or would hold, `key`, and the key's name there."""
        if key.startswith(ROOT_PREFIX):
            return self._root, key[1:]
        if self._parent is None or key in self._values:
            return self, key
        if key in self._remapping:
            return self._parent.locate(self._remapping[key])
        if self._autoremap and not key.startswith(PRIVATE_PREFIX):
            return self._parent.locate(key)
        return self, key

    def sources(self, key: str) -> "list[tuple[Blackboard, str]]":
        """Where a read of `key` looks, in order: at its entry, and then at the ports' defaults."""
        if self._parent is None or key.startswith(ROOT_PREFIX) or key in self._values:
            return [self.locate(key)]
        if key in self._remapping:
            return self._parent.sources(self._remapping[key])
        is_shared = self._autoremap and not key.startswith(PRIVATE_PREFIX)
        found = self._parent.sources(key) if is_shared else [(self, key)]
        if self.defaults and (key in self.defaults._values or key in self.defaults._remapping):
            found += self.defaults.sources(key)
        return found

    def inherited(self, key: str, is_set: "Callable[[Blackboard, str], bool] | None" = None) -> "Blackboard":
        """The nearest scope, from this one outwards, in which `key` is set or is remapped. Else the root."""
        scope, is_set = self, is_set or Blackboard.__contains__
        while scope._parent and not is_set(scope, key) and scope.locate(key)[1] == key:
            scope = scope._parent
        return scope

    def lineage(self, key: str) -> "list[Blackboard]":
        """Every scope that `inherited` could give, nearest first."""
        if self._parent is None or self.locate(key)[1] != key:
            return [self]
        return [self, *self._parent.lineage(key)]

    def _holder(self, key: str) -> "tuple[Blackboard, str]":
        board, name = entry = self.locate(key)
        board.keys_read.add(name)
        if name in board._values:
            return entry
        return next(((board, name) for board, name in self.sources(key) if name in board._values), entry)

    def __contains__(self, key: str) -> bool:
        return any(name in board._values for board, name in self.sources(key))

    def __getitem__(self, key: str) -> Any:
        board, name = self._holder(key)
        return board._values[name]

    def __setitem__(self, key: str, value: Any) -> None:
        board, name = self.locate(key)
        board._values[name] = value
        board._stamps[name] = next(board._next_stamp)
        board._used_up.discard(name)
        board._announce(name, value)

    def get(self, key: str, default: Any = None) -> Any:
        board, name = self._holder(key)
        return board._values.get(name, default)

    def use_up(self, key: str, rest: list[Any]) -> None:
        """Leave only `rest` of a queue. One that a subtree's port spells out is whole at its next call."""
        board, name = self._holder(key)
        is_literal = name in board._used_up or board._values[name] is board._literals.get(name)
        board[name] = rest
        if is_literal:
            board._used_up.add(name)

    def refill(self) -> None:
        """Restore the queues that this subtree's ports spell out."""
        for name in sorted(self._used_up):
            self[name] = self._literals[name]
        if self.defaults:
            self.defaults.refill()

    def unset(self, key: str) -> None:
        """Remove one of this board's own entries; as in BehaviorTree.CPP, remapping is not followed."""
        if key in self._values:
            del self._values[key], self._stamps[key]
            self._announce(key, None)

    def stamp(self, key: str) -> int:
        """A number that grows with every write to `key`; 0 while there is no such entry."""
        board, name = self.locate(key)
        return board._stamps.get(name, 0)

    def entries(self) -> dict[str, Any]:
        """A copy of the entries that this board holds itself."""
        return dict(self._values)

    def _announce(self, name: str, value: Any) -> None:
        for listener in self._root.listeners:
            listener(f"{self.path}/{name}" if self.path else name, value)
