"""Plain py_trees behaviours as leaves of our trees."""

import inspect
from functools import cache
from typing import Any, ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from py_trees.ports import PortInformation, PortsMixin

from behaviours.node import IDLE, Node
from behaviours.ports import Port

_FLAGS = ("MOVES_ROBOT", "NEEDS_FORCE_LIMIT", "LIMITS_FORCE")


class Foreign(Node):
    """Ticks a py_trees behaviour, which is given the `context` and may set a `verdict` as a node does."""

    behaviour: Behaviour | None = None

    def update(self) -> Status:
        assert self.behaviour is not None
        vars(self.behaviour).update(context=self.context, verdict=None)
        self.behaviour.tick_once()
        self.verdict = getattr(self.behaviour, "verdict", None)
        self.feedback_message = self.behaviour.feedback_message
        return self.behaviour.status

    def terminate(self, new_status: Status) -> None:
        if new_status is IDLE and self.behaviour is not None:
            self.behaviour.stop(IDLE)


class _Registered(Foreign):
    """Makes its behaviour when first ticked, so that constructor arguments can come from the blackboard."""

    BEHAVIOUR: ClassVar[type[Behaviour]]
    ARGUMENTS: ClassVar[tuple[str, ...]]

    def initialise(self) -> None:
        if self.behaviour is not None:
            return
        arguments = {name: self.get_input(name) for name in self.ARGUMENTS if name in self.ports}
        behaviour = self.BEHAVIOUR(name=self.name, **arguments)
        if isinstance(behaviour, PortsMixin):  # its own ports would use the process-wide blackboard
            vars(behaviour).update(get_input=self._input_or, _set_output=self.set_output)
        vars(behaviour).update(context=self.context)
        behaviour.setup()
        self.behaviour = behaviour

    def _input_or(self, port_name: str, default: Any = None) -> Any:
        value = self.get_input(port_name)
        return default if value is None else value


def as_node(behaviour: Behaviour) -> Node:
    """A behaviour that can stand under one of our control nodes."""
    if isinstance(behaviour, Node):
        return behaviour
    node = Foreign(behaviour.name)
    node.behaviour, node.xml_id = behaviour, type(behaviour).__name__
    behaviour.parent = node
    return node


@cache
def as_node_class(behaviour: type[Behaviour]) -> type[Node]:
    """A class that a tree file can name. The parameters of a plain behaviour's constructor become ports."""
    if issubclass(behaviour, Node):
        return behaviour
    arguments = _constructor_ports(behaviour)
    members = {
        "__doc__": behaviour.__doc__,
        "BEHAVIOUR": behaviour,
        "ARGUMENTS": tuple(arguments),
        "INPUT_PORTS": {**arguments, **getattr(behaviour, "INPUT_PORTS", {})},
        "OUTPUT_PORTS": getattr(behaviour, "OUTPUT_PORTS", {}),
        **{flag: getattr(behaviour, flag, False) for flag in _FLAGS},
    }
    return type(behaviour.__name__, (_Registered,), members)


def _constructor_ports(behaviour: type[Behaviour]) -> dict[str, PortInformation]:
    try:
        signature = inspect.signature(behaviour, eval_str=True)
    except NameError:  # an annotation that is imported only for type checkers
        signature = inspect.signature(behaviour)
    ports: dict[str, PortInformation] = {}
    for name, parameter in signature.parameters.items():
        if name != "name" and parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            is_typed = parameter.annotation is not parameter.empty and not isinstance(
                parameter.annotation, str
            )
            required = parameter.default is parameter.empty
            fallback = type(parameter.default) if isinstance(parameter.default, int | float) else Any
            ports[name] = Port(parameter.annotation if is_typed else fallback, required)
    return ports
