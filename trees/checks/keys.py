"""Follows blackboard keys through subtrees: each one that is read must be written, with a fitting value."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from behaviours.actions import RobotAction
from behaviours.blackboard import Blackboard, key_in
from behaviours.builtin import BUILTIN_NODES
from behaviours.builtin.leaves import SetBlackboard
from behaviours.builtin.updates import EntryWatcher
from behaviours.catalogue import robot_nodes
from behaviours.node import Node
from behaviours.ports import PortError, bare_type, can_feed, convert, type_name, usual_key
from behaviours.scripting.script import Code
from skills.errors import Problem
from skills.robot.handle import Handle
from trees.checks.near_names import near_name
from trees.document import Document
from trees.outline import Outline
from trees.registry import NodeClasses

ANY_HANDLE = "<any handle>"
"""Among the known keys: there is no scenario, so any key may be one of its mechanisms."""

_Entry = tuple[Blackboard, str]


@dataclass(frozen=True)
class _Read:
    node: Outline
    scope: Blackboard
    key: str
    data_type: Any = Any
    is_inherited: bool = False
    """It is a port's usual key, which a subtree has from its caller."""


@dataclass(frozen=True)
class _Write:
    data_type: Any = Any
    text: str | None = None
    """The value, where the tree spells it out."""


@dataclass(frozen=True)
class KeysRead:
    """The keys of the root blackboard that a tree's ports and scripts read."""

    names: frozenset[str]
    is_complete: bool
    """False if the tree has a user's Python node, or a script from the blackboard, which may read any."""


def keys_read(root: Outline, classes: NodeClasses, document: Document) -> KeysRead:
    traffic, blackboard = Traffic(classes, document), Blackboard()
    traffic.visit(root, blackboard)
    entries = [entry for read in traffic.reads for entry in read.scope.sources(read.key)] + traffic.maybe_read
    is_open = traffic.opaque_scopes or not all(_reads_only_ports(node, classes) for node in root.walk())
    return KeysRead(frozenset(key for board, key in entries if board is blackboard), not is_open)


def _reads_only_ports(node: Outline, classes: NodeClasses) -> bool:
    if node.is_subtree:
        return not node.gap
    if node.id not in classes:
        return False
    # A skill, even a user's, is never given the blackboard.
    return node.id in BUILTIN_NODES or issubclass(classes[node.id], RobotAction) or node.id in robot_nodes()


def key_problems(
    root: Outline, classes: NodeClasses, document: Document, known_keys: Iterable[str]
) -> Iterator[Problem]:
    traffic, known_keys = Traffic(classes, document), {"handle", *known_keys}
    blackboard = Blackboard()
    for key in known_keys:
        traffic.write(blackboard, key)
    traffic.visit(root, blackboard)
    for read in traffic.reads:
        scope = read.scope
        if read.is_inherited:
            scope = scope.inherited(read.key, lambda board, key: bool(traffic.writes_to(board, key)))
        entry = scope.locate(read.key)
        if writes := traffic.writes_to(scope, read.key):
            yield from _misfit(read, writes)
        elif entry[0] is blackboard and ANY_HANDLE in known_keys and bare_type(read.data_type) is Handle:
            continue
        elif entry[0] not in traffic.opaque_scopes:
            cause = f"{read.node.title} reads the key '{entry[1]}', which is never written"
            yield read.node.problem(cause, _remedy(entry, traffic.writes))


def _remedy(entry: _Entry, written: Iterable[_Entry]) -> str:
    scope, key = entry
    if scope.path and any(name == key for _, name in written):
        return f'A subtree has its own blackboard: pass {key}="{{{key}}}" or _autoremap="true" to it.'
    nearest = near_name(key, tuple(name for board, name in written if board is scope and name != ANY_HANDLE))
    return nearest or "Write it with an output port or a Script (:=)."


def _misfit(read: _Read, writes: list[_Write]) -> Iterator[Problem]:
    """A problem only if nothing that is written there could do."""
    errors = [_type_error(write, read.data_type) for write in writes]
    if all(errors) and (error := errors[0]):
        yield read.node.problem(f"{read.node.title} reads the key '{read.key}': {error.cause}", error.remedy)


def _type_error(write: _Write, wanted: Any) -> PortError | None:
    if write.text is not None:
        try:
            convert(write.text, wanted)
        except PortError as error:
            return error
    elif not can_feed(write.data_type, wanted):
        return PortError(f"it holds a {type_name(write.data_type)}, not a {type_name(wanted)}")
    return None


class Traffic:
    """Every read and write that a tree could make, in whatever order."""

    def __init__(self, classes: NodeClasses, document: Document) -> None:
        self._classes, self._document = classes, document
        self.reads: list[_Read] = []
        self.maybe_read: list[_Entry] = []
        """By ports that are outputs too, or whose direction is unknown."""
        self.writes: dict[_Entry, list[_Write]] = defaultdict(list)
        self.opaque_scopes: set[Blackboard] = set()
        """Where something that we cannot see into might write any key."""
        self.scripts: list[tuple[Outline, Blackboard, Code]] = []

    def writes_to(self, scope: Blackboard, key: str) -> list[_Write]:
        """All that a read of `key` could find, its port's default included."""
        return [write for entry in scope.sources(key) for write in self.writes.get(entry, ())]

    def write(self, scope: Blackboard, key: str, data_type: Any = Any, text: str | None = None) -> None:
        self.writes[scope.locate(key)].append(_Write(data_type, text))

    def visit(self, node: Outline, scope: Blackboard) -> None:
        for script in node.hooks.values():
            self._script(node, scope, script)
        inner = node.inner_scope(scope, self._document)
        if node.is_subtree and not node.gap:
            for board in filter(None, (inner, inner.defaults)):
                for key, text in board.entries().items():
                    self.write(board, key, text=text)
        elif not node.is_subtree and node.id in self._classes:
            self._known(node, scope, self._classes[node.id])
        else:
            self._unknown(node, scope)
        for child in node.children:
            self.visit(child, inner)

    def _known(self, node: Outline, scope: Blackboard, node_class: type[Node]) -> None:
        inputs, outputs = node_class.INPUT_PORTS, node_class.OUTPUT_PORTS
        for port, text in node.ports.items():
            key = key_in(text, port) or (text if issubclass(node_class, EntryWatcher) else None)
            if key is None:
                if port in inputs and inputs[port].data_type is Code:
                    self._script(node, scope, text)
            elif port in outputs:
                self.write(scope, key, outputs[port].data_type)
                if port in inputs:
                    self.maybe_read.append(scope.locate(key))
            elif port in inputs:
                is_usual = key == usual_key(inputs[port])
                self.reads.append(_Read(node, scope, key, inputs[port].data_type, is_usual))
                if inputs[port].data_type is Code or (node_class is SetBlackboard and port == "output_key"):
                    self._could_write_anything(scope)
            else:  # a misspelt port is reported once, not again by those who read its key
                self.write(scope, key)
        for port, information in outputs.items():
            if (usual := usual_key(information)) and not node.ports.get(port, "").strip():
                home = scope.inherited(usual, lambda board, key: bool(self.writes_to(board, key)))
                self.write(home, usual, information.data_type)
        if node_class is SetBlackboard:
            value = node.ports.get("value", "")
            self.write(
                scope, node.ports.get("output_key", ""), text=None if key_in(value, "value") else value
            )

    def _unknown(self, node: Outline, scope: Blackboard) -> None:
        if node.autoremaps:
            self._could_write_anything(scope)
        declared = self._document.declared_ports(node.id)
        ports = node.remapping(self._document)
        for port, text in ports.items():
            is_input = port in declared and declared[port].tag == "input_port"
            if key := key_in(text, port):
                self.maybe_read.append(scope.locate(key))
                if not is_input:
                    self.write(scope, key)

    def _could_write_anything(self, scope: Blackboard) -> None:
        self.opaque_scopes |= {scope, scope.locate("any key")[0]}

    def _script(self, node: Outline, scope: Blackboard, text: str) -> None:
        with suppress(PortError):  # reported with the node's own problems
            code = Code.from_text(text)
            self.scripts.append((node, scope, code))
            self.reads += [_Read(node, scope, key) for key in (*code.reads, *code.changes)]
            for key in code.creates:
                self.write(scope, key)
            for key in code.changes:
                if scope.locate(key) in self.writes:
                    self.write(scope, key)
