"""Checks what a scenario names: its tree, its robot, its model and the nodes that it expects."""

import tempfile
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from behaviours.node import Action
from executive.running.run import task_keys
from executive.running.sight import sight_problems
from executive.scenario.robot_choice import robot_model
from executive.scenario.shortcomings import task_shortcomings
from executive.scenario.spec import Scenario
from executive.scenario.unread_keys import unread_key_problems
from sim_backend.spec import GeneratedMechanism, UrdfMechanism
from skills.errors import InputError, Problem, suggest, warn
from skills.files.documents import Document, split_key
from skills.robot.description import load_description
from skills.robot.model import RobotModel
from trees.checker import check_tree, keys_read_by
from trees.checks.keys import KeysRead
from trees.registry import node_classes


class ScenarioChecker:
    """Remembers what it has checked, since the cases of a sweep mostly name the same files."""

    def __init__(self, registry: Mapping[str, type]) -> None:
        self._registry = registry
        self._checked: dict[Hashable, list[Problem]] = {}
        self._keys_read: dict[str, KeysRead] = {}
        self._models: dict[str, RobotModel] = {}
        self._warned: set[object] = set()

    def problems(self, scenario: Scenario, document: Document, runs_its_tree: bool = True) -> list[Problem]:
        """`runs_its_tree` is false when a tree built by hand takes the place of the scenario's."""
        keys, robot = frozenset(task_keys(scenario)), scenario.robot
        found = {
            "tree": self._once((scenario.tree, keys), lambda: check_tree(scenario.tree, self._registry, keys))
        }
        if scenario.blackboard and runs_its_tree and not found["tree"]:
            if scenario.tree not in self._keys_read:
                self._keys_read[scenario.tree] = keys_read_by(scenario.tree, self._registry)
            for key, problem in unread_key_problems(scenario, self._keys_read[scenario.tree]):
                found[f"blackboard.{key}"] = [problem]
        if model := robot.model:
            wish = (model, robot.tool, bool(scenario.simulated))
            found["robot.model"] = self._once(wish, lambda: check_robot(*wish))
            if not found["robot.model"]:
                self._warn_of_shortcomings(scenario, model, document)
        if scenario.task.find != "told" and not any(found.values()):
            wanted = (scenario.task.find, scenario.task.click, scenario.tree, robot.model)
            found["task.find"] = self._once(
                wanted, lambda: sight_problems(scenario.task, robot_model(scenario))
            )
        for name, mechanism in scenario.simulated.items():
            if isinstance(mechanism, UrdfMechanism):
                key = "mechanism.urdf" if name is None else f"mechanisms.{name}.urdf"
                identity = (mechanism.urdf, mechanism.joint, mechanism.handle)
                found[key] = self._once(identity, partial(_check_model, mechanism))
        found["expect.nodes"] = list(self._unknown_nodes(scenario))
        return [_placed(problem, document, key) for key, problems in found.items() for problem in problems]

    def _once(self, identity: Hashable, check: Callable[[], Iterable[Problem]]) -> list[Problem]:
        if identity not in self._checked:
            self._checked[identity] = list(check())
        return self._checked[identity]

    def _warn_of_shortcomings(self, scenario: Scenario, robot: str, document: Document) -> None:
        """For one case of a sweep at most."""
        if document.path in self._warned:
            return
        if robot not in self._models:
            description = load_description(robot)
            self._models[robot] = RobotModel(description, scenario.robot.tool or min(description.tools))
        for step in scenario.plan:
            if isinstance(mechanism := scenario.simulated.get(step.mechanism), GeneratedMechanism):
                for reason in task_shortcomings(self._models[robot], step.goal, mechanism):
                    self._warned.add(document.path)
                    what = f"{step.goal.replace('_', ' ')} the {step.mechanism or mechanism.kind}"
                    warn(document.problem(("robot", "model"), f"The robot cannot {what}: {reason}", ""))

    def _unknown_nodes(self, scenario: Scenario) -> Iterator[Problem]:
        """A name that no result can hold would make, under `never`, a check that cannot fail."""
        if not (scenario.expect and scenario.expect.nodes):
            return
        classes = node_classes(self._registry)
        recorded = {name for name, node in classes.items() if issubclass(node, Action)}
        for name in sorted(scenario.expect.nodes.names - recorded):
            if name in classes:
                cause = f"'{name}' is never among a result's nodes, which are actions and stop conditions"
                yield Problem(cause, "Expect an action that runs below it or after it.")
            else:
                cause = f"There is no action or stop condition '{name}' to expect"
                yield Problem(cause, suggest(name, recorded))


def check_robot(source: str | Path, tool: str | None = None, simulated: bool = True) -> list[Problem]:
    """The robot file, and its URDF with the given tool or else with each of its tools."""
    try:
        description = load_description(source)
        if tool and tool not in description.tools:
            return [Problem(f"The robot has no {tool}", suggest(tool, description.tools))]
        for kind in description.tools:
            if tool in (None, kind):
                model = RobotModel(description, kind)
                _check_body(model, simulated)
                if "ros" in description.model_fields_set:
                    from hw_backend.wiring import Wiring

                    Wiring(model)
    except InputError as error:
        return list(error.problems)
    return []


def _check_body(model: RobotModel, simulated: bool) -> None:
    """Only the simulator needs the meshes."""
    if simulated and model.urdf.find("link/*/geometry/mesh") is not None:
        from sim_backend.robot_body import write_robot

        with tempfile.TemporaryDirectory() as folder:
            write_robot(model, Path(folder))


def _check_model(mechanism: UrdfMechanism) -> list[Problem]:
    from sim_backend.models.prepare import prepare_model

    try:
        with tempfile.TemporaryDirectory() as folder:
            prepare_model(mechanism, Path(folder))
    except InputError as error:
        return list(error.problems)
    return []


def _placed(problem: Problem, document: Document, key: str) -> Problem:
    """A problem with no line of its own is laid at the scenario's line that led to it."""
    if problem.line is not None:
        return problem
    cause = f"{problem.file}: {problem.cause}" if problem.file else problem.cause
    return document.problem(split_key(key), cause, problem.remedy)
