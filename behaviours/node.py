"""The base of every node: a py_trees behaviour with ports, a verdict and BehaviorTree.CPP's life cycle."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from traceback import walk_tb
from typing import Any, ClassVar, Final, Protocol

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.ports import PortInformation

from behaviours.blackboard import Blackboard, key_in
from behaviours.context import Context, Transition
from behaviours.ports import PortError, as_text, convert, needs_value, suits, usual_key
from skills.errors import InputError, Problem, UnlatchError, suggest
from skills.verdict import Verdict

SUCCESS: Final = Status.SUCCESS
FAILURE: Final = Status.FAILURE
RUNNING: Final = Status.RUNNING
IDLE: Final = Status.INVALID
SKIPPED: Final = Status.INVALID
"""py_trees has no fifth status. A skipped node stays idle, so idle as the answer to a tick means skipped."""

_ENGINE_MODULES = ("behaviours.", "py_trees.", "skills.arbiter")


class NodeError(UnlatchError):
    """An exception escaped from a node. The original is `__cause__`."""

    def __init__(self, node: "Node", error: BaseException) -> None:
        cause = str(error)
        if not isinstance(error, UnlatchError):
            cause = f"{type(error).__name__}: {error}{_place_in_node_code(error)}"
        super().__init__(str(Problem(f"Node {node.title} raised: {cause}", "", node.file, node.line)))
        self.node = node


def _place_in_node_code(error: BaseException) -> str:
    """The last line that ran in the first file that is not the engine's, as in ` (nodes.py:12)`."""
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in walk_tb(error.__traceback__)
        if not str(frame.f_globals.get("__name__")).startswith(_ENGINE_MODULES)
    ]
    own = [f" ({Path(file).name}:{line})" for file, line in frames if file == frames[0][0]]
    return own[-1] if own else ""


class NodeHooks(Protocol):
    """What a node consults round its ticks. `behaviours.scripting.hooks` makes these from scripts."""

    def before(self, node: "Node") -> Status | None: ...
    def after(self, node: "Node", status: Status) -> None: ...
    def halted(self, node: "Node") -> None: ...


class Node(Behaviour):
    """A node of a tree. Port values are keyword arguments; the text `"{key}"` points at the blackboard."""

    ID: ClassVar[str] = "Node"
    """The node's tag in a tree file; the class's name unless the class sets it."""
    KIND: ClassVar[str] = "Action"
    """Its category in a TreeNodesModel."""
    INPUT_PORTS: ClassVar[Mapping[str, PortInformation]] = {}
    OUTPUT_PORTS: ClassVar[Mapping[str, PortInformation]] = {}
    CHILD_COUNT: ClassVar[tuple[int, int | None]] = (0, 0)
    """The fewest and the most children that it takes."""
    MOVES_ROBOT: ClassVar[bool] = False
    """Two such nodes may not run in parallel."""
    NEEDS_FORCE_LIMIT: ClassVar[bool] = False
    """A node with `LIMITS_FORCE` must run beside it, in another branch of a parallel."""
    LIMITS_FORCE: ClassVar[bool] = False

    context: Context
    blackboard: Blackboard
    """The scope of the subtree that the node stands in."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "ID" not in vars(cls):
            cls.ID = cls.__name__

    def __init__(self, name: str | None = None, **ports: Any) -> None:
        super().__init__(name or self.ID)
        self.uid = 0
        """Its place in the tree: depth first, from 1."""
        self.xml_id = self.ID
        self.file: str | None = None
        self.line: int | None = None
        self.ports: dict[str, str] = {}
        """The ports that were set, as written."""
        self.verdict: Verdict | None = None
        self.culprit: Node = self
        """After a failure, the node at or below this one where it began."""
        self.hooks: NodeHooks | None = None
        self._keys: dict[str, str] = {}
        self._literals: dict[str, Any] = {}
        self._listeners: list[Callable[[Transition[Node]], None]] = []
        self.bind_ports(ports)

    @property
    def title(self) -> str:
        """How messages name it."""
        return f"'{self.name}'" if self.name == self.xml_id else f"'{self.name}' ({self.xml_id})"

    @classmethod
    def is_left_blank(cls, port: str, value: Any) -> bool:
        """Groot2 writes `port=""` for a port that was not filled in. For text, that is a value."""
        if not isinstance(value, str) or value.strip():
            return False
        wanted = cls.INPUT_PORTS.get(port)
        if wanted is None:
            return port in cls.OUTPUT_PORTS
        return not needs_value(wanted) and (
            wanted.data_type not in (str, Any) or wanted.default_value is None
        )

    def bind_ports(self, ports: Mapping[str, Any]) -> None:
        """Give ports their literal values or their keys."""
        declared = {**self.OUTPUT_PORTS, **self.INPUT_PORTS}
        for port, value in ports.items():
            if port not in declared:
                raise InputError(Problem(f"{self.title} has no port '{port}'", suggest(port, declared)))
            if self.is_left_blank(port, value):
                continue
            self.ports[port] = as_text(value)
            if isinstance(value, str) and (key := key_in(value, port)):
                self._keys[port] = key
                continue
            try:
                self._literals[port] = convert(value, declared[port].data_type)
            except PortError as error:
                cause = f"Port '{port}' of {self.title}: {error.cause}"
                raise InputError(Problem(cause, error.remedy)) from None

    def join(self, context: Context, blackboard: Blackboard, uid: int) -> None:
        """Take a place in a tree."""
        self.context, self.blackboard, self.uid = context, blackboard, uid
        self._listeners = context.listeners

    def get_input(self, name: str) -> Any:
        """The value of an input port now, in the port's type. An optional one that has none gives None."""
        if name in self._literals:
            return self._literals[name]
        if name not in self.INPUT_PORTS:
            raise PortError(f"There is no input port '{name}'", suggest(name, self.INPUT_PORTS))
        port, key = self.INPUT_PORTS[name], self._keys.get(name)
        if usual := usual_key(port):
            scope = self.blackboard.inherited(usual)
            is_remapped = scope.locate(usual)[1] != usual
            # A tree that leaves the port out may use that key for something else.
            if key == usual or (key is None and (is_remapped or suits(scope.get(usual), port.data_type))):
                return self._read(name, scope, usual, is_remapped)
        if key is None:
            if needs_value(port):
                raise PortError(f"Port '{name}' is not set")
            return port.default_value
        return self._read(name, self.blackboard, key, bool(usual))

    def _read(self, name: str, scope: Blackboard, key: str, must_exist: bool) -> Any:
        port, value = self.INPUT_PORTS[name], scope.get(key)
        if value is None:
            if port.required or (must_exist and key not in scope):
                raise PortError(f"Port '{name}' reads {{{key}}}, which has no value yet")
            return port.default_value
        try:
            return convert(value, port.data_type)
        except PortError as error:
            raise PortError(f"Port '{name}' reads {{{key}}}: {error.cause}", error.remedy) from None

    def set_output(self, name: str, value: Any) -> None:
        """Write to the key that an output port points at. Left unset, it has its usual key or none."""
        if name not in self.OUTPUT_PORTS:
            raise PortError(f"There is no output port '{name}'", suggest(name, self.OUTPUT_PORTS))
        try:
            value = convert(value, self.OUTPUT_PORTS[name].data_type)
        except PortError as error:
            raise PortError(f"Output port '{name}': {error.cause}", error.remedy) from None
        if name in self._keys:
            self.blackboard[self._keys[name]] = value
        elif usual := usual_key(self.OUTPUT_PORTS[name]):
            scope = self.blackboard.inherited(usual)
            if scope.get(usual) is None or suits(scope[usual], self.OUTPUT_PORTS[name].data_type):
                scope[usual] = value

    def execute(self) -> Status:
        """Tick this node and what is below it. The answer may be `SKIPPED`."""
        try:
            starting = self.status is not RUNNING
            if starting:
                self.verdict, self.culprit, self.feedback_message = None, self, ""
            hooks = self.hooks
            status = hooks.before(self) if hooks else None
            if status is None:
                if starting:
                    self.initialise()
                status = self.update()
                if status is RUNNING and self.status is RUNNING:
                    return status
                if not isinstance(status, Status):
                    raise TypeError(f"it returned {status!r}, not a Status")
                if status is SUCCESS or status is FAILURE:
                    self._finish(status)
                    self.terminate(status)
            elif status is not SKIPPED:
                self._finish(status)
            if status is RUNNING:
                self.set_status(RUNNING)
            elif hooks and status is not SKIPPED:
                hooks.after(self, status)
            return status
        except NodeError:
            raise
        except (Exception, SystemExit) as error:
            raise NodeError(self, error) from error

    def reset(self) -> None:
        """Go back to idle, halting first if running."""
        if self.status is RUNNING:
            self.halt()
        elif self.status is not IDLE:
            self.set_status(IDLE)

    def halt(self) -> None:
        """Interrupt this node and what runs below it. It ends up idle even if its own code raises."""
        try:
            self.terminate(IDLE)
            if self.hooks:
                self.hooks.halted(self)
        except NodeError:
            raise
        except (Exception, SystemExit) as error:
            raise NodeError(self, error) from error
        finally:
            self.set_status(IDLE, halted=True)

    def set_status(self, status: Status, halted: bool = False) -> None:
        old, self.status = self.status, status
        if old is not status:
            for listener in self._listeners:
                listener(Transition(self, old, status, halted))

    def tick(self) -> Iterator[Behaviour]:
        """py_trees' way in, for a node that stands under one of py_trees' own composites."""
        if self.status is not RUNNING:
            self.reset()
        self.execute()
        yield self

    def stop(self, new_status: Status = IDLE) -> None:
        """py_trees' way of halting."""
        self.reset()

    def _finish(self, status: Status) -> None:
        verdict = self.verdict
        if verdict is not None:
            if verdict.node is None:
                verdict = self.verdict = replace(verdict, node=self.name)
            self.feedback_message = verdict.message
            if status is FAILURE and self.culprit is self:
                self.context.last_failure = verdict
        self.set_status(status)


class Action(Node):
    """A leaf that does something, over as many ticks as it needs."""

    _last_verdict: Verdict | None = None

    @abstractmethod
    def on_start(self) -> Status:
        """Begin, afresh each time. Answer SUCCESS, FAILURE or RUNNING."""

    def on_running(self) -> Status:
        """Carry on after a RUNNING."""
        return RUNNING

    def on_halted(self) -> None:
        """Give up. Called exactly once, and only if the action was running."""

    def update(self) -> Status:
        if self.status is RUNNING:
            return self.on_running()
        if self.status is IDLE:
            return self.on_start()
        self.verdict = self._last_verdict  # finished, and stays so until its parent resets it
        return self.status

    def terminate(self, new_status: Status) -> None:
        self._last_verdict = self.verdict
        if new_status is IDLE:
            self.on_halted()


class Condition(Node):
    """A leaf that answers at once and changes nothing."""

    KIND = "Condition"

    @abstractmethod
    def holds(self) -> bool:
        """Whether the condition is true now."""

    def update(self) -> Status:
        return SUCCESS if self.holds() else FAILURE


def depth_first(root: Behaviour) -> Iterator[Behaviour]:
    """A tree's nodes, each before its children."""
    yield root
    for child in root.children:
        yield from depth_first(child)
