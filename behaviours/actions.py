"""Turns a skill or a stop condition into a node: its dataclass fields become the node's ports."""

from dataclasses import MISSING, Field, fields, is_dataclass
from functools import partial
from inspect import getdoc
from typing import Any, ClassVar, get_args, get_origin, get_type_hints

from py_trees.common import Status

from behaviours.attention import named_belief
from behaviours.node import FAILURE, RUNNING, SUCCESS, Action
from behaviours.ports import Port
from skills.arbiter import Activity, SkillArbiter
from skills.ports import HandleSkill, Output
from skills.robot.command import Capability
from skills.skill import Skill, StopCondition
from skills.verdict import Outcome, Verdict

TOOLS = frozenset({Capability.HOOK, Capability.GRIPPER})


class RobotAction(Action):
    """Runs from when it starts its skill or arms its condition until that has a verdict."""

    SOURCE: ClassVar[type[Skill] | type[StopCondition]]

    _activity: Activity

    def on_start(self) -> Status:
        driver: SkillArbiter = self.context.driver
        inputs = {port: self.get_input(port) for port in self.INPUT_PORTS}
        outputs = {port: Output[Any](partial(self.set_output, port)) for port in self.OUTPUT_PORTS}
        source = self.SOURCE(**inputs, **outputs)
        tool = driver.task.model.tool_kind
        if isinstance(source, Skill) and (needed := source.NEEDS & TOOLS - {tool}):
            message = f"{self.title} needs a {min(needed)}, and a {tool} is fitted. Change robot.tool."
            self.verdict = Verdict(Outcome.FAILED, "wrong_tool", message)
            return FAILURE
        if isinstance(source, Skill):
            self.verdict = self.context.errand.turn_to(named_belief(self, inputs))
            if self.verdict is not None:
                return FAILURE
            if (
                isinstance(source, HandleSkill)
                and source.NEEDS_LOCATION
                and not driver.task.handle.is_located
            ):
                message = f"{self.title} needs the handle's pose. Put FindHandle before it."
                self.verdict = Verdict(Outcome.NO_HANDLE, "handle_unknown", message)
                return FAILURE
            self.context.errand.note_skill()
        self._activity = driver.start(source) if isinstance(source, Skill) else driver.arm(source)
        return RUNNING

    def on_running(self) -> Status:
        activity = self._activity
        if activity.error is not None:
            raise activity.error
        if activity.verdict is None:
            return RUNNING
        self.context.driver.cancel(activity)
        self.verdict = activity.verdict
        return SUCCESS if activity.verdict.is_success else FAILURE

    def on_halted(self) -> None:
        self.context.driver.cancel(self._activity)
        if self._activity.error is not None:  # A sibling that ended first must not hide it.
            raise self._activity.error


_NODES: dict[type, type[RobotAction]] = {}


def node_for(source: type[Skill] | type[StopCondition]) -> type[RobotAction]:
    """The node class of a skill or a stop condition, with the same name."""
    if source not in _NODES:
        _NODES[source] = _new_node(source)
    return _NODES[source]


def _new_node(source: type[Skill] | type[StopCondition]) -> type[RobotAction]:
    types = get_type_hints(source, include_extras=True)
    declared: tuple[Field[Any], ...] = fields(source) if is_dataclass(source) else ()
    inputs, outputs = {}, {}
    for field in (field for field in declared if field.init):
        kind, description = types[field.name], field.metadata.get("description", "")
        key = field.metadata.get("key")
        if (get_origin(kind) or kind) is Output:
            outputs[field.name] = Port((*get_args(kind), Any)[0], False, description, key=key)
        else:
            inputs[field.name] = Port(kind, field.default is not None, description, _default(field), key=key)
    attributes = {
        "__doc__": getdoc(source),
        "__module__": source.__module__,
        "SOURCE": source,
        "INPUT_PORTS": inputs,
        "OUTPUT_PORTS": outputs,
        "MOVES_ROBOT": issubclass(source, Skill),
        "NEEDS_FORCE_LIMIT": getattr(source, "NEEDS_FORCE_LIMIT", False),
        "LIMITS_FORCE": getattr(source, "LIMITS_FORCE", False),
    }
    return type(source.__name__, (RobotAction,), attributes)


def _default(field: Field[Any]) -> Any:
    if field.default_factory is not MISSING:
        return field.default_factory()
    return None if field.default is MISSING else field.default
