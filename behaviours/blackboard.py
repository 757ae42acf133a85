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

    def subtree(self, path: str, ports: Mapping[str, str], autoremap: bool) -> "Blackboard":
        """The scope of a subtree: `{key}` ports lead to this board, and literal ones are its own entries."""
        keys = {port: key_in(text, port) for port, text in ports.items()}
        scope = Blackboard({port: ports[port] for port, key in keys.items() if key is None})
        scope.path, scope._root, scope._parent, scope._autoremap = path, self._root, self, autoremap
        scope._remapping = {port: key for port, key in keys.items() if key is not None}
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

    def __contains__(self, key: str) -> bool:
        board, name = self.locate(key)
        return name in board._values

    def __getitem__(self, key: str) -> Any:
        board, name = self.locate(key)
        board.keys_read.add(name)
        return board._values[name]

    def __setitem__(self, key: str, value: Any) -> None:
        board, name = self.locate(key)
        board._values[name] = value
        board._stamps[name] = next(board._next_stamp)
        board._announce(name, value)

    def get(self, key: str, default: Any = None) -> Any:
        board, name = self.locate(key)
        board.keys_read.add(name)
        return board._values.get(name, default)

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
