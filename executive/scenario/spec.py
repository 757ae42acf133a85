"""The scenario file, version 1: a robot, a mechanism, a task, and what should come of them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, JsonValue, ValidationInfo, field_validator, model_validator
from typing_extensions import Self

from executive.scenario.errand import (
    Mechanism,
    NamedMechanism,
    StepSpec,
    ToldMechanism,
    check_first,
    check_mechanisms,
    named_steps,
)
from executive.scenario.expect import ExpectedResult
from executive.scenario.sweep import Sweep
from sim_backend.fault_spec import Fault
from sim_backend.imperfections import PERFECT, Imperfections
from sim_backend.spec import (
    GeneratedMechanism,
    HandleKind,
    ModelHandle,
    Obstacle,
    Section,
    Start,
    UrdfMechanism,
)
from skills.errors import InputError, Problem, suggest
from skills.files.conforming import NameOrPath, is_path
from skills.files.documents import Conflict, Document, Origin, read_document, split_key
from skills.priors import Priors

SCENARIOS_FOLDER = Path(__file__).parents[1] / "scenarios"
SUITES_FOLDER = Path(__file__).parents[1] / "suites"

_HandleOffset = Annotated[float, Field(ge=-2, le=2)]
_CLOSING_TREE, _AJAR_TO_CLOSE = "impedance", 0.5
_ERRAND_TREE = "errand"
_USUAL_KEYS = ("handle", "mechanism", "path")
_ZERO_TRIPLES = (("task", "handle_error"), ("mechanism", "position"), ("mechanism", "rpy_deg"))
TASK_KEY_SOURCES = {
    "goal": "task.goal",
    "tool": "robot.tool",
    "handle_kind": "mechanism.handle.kind",
    "angle_deg": "task.angle_deg",
    "force_limit": "limits.force",
    "time_limit": "limits.time",
}
"""The blackboard keys that every run has, and the scenario's keys that decide them."""


class RobotChoice(Section):
    model: NameOrPath | None = None
    """A shipped robot or a robot file. Default: the one that the tree asks for, else omni."""
    tool: Literal["hook", "gripper"] | None = None
    """Default: the one that suits the tree and the handle."""
    quarter_turn: bool | None = None
    """The tool is bolted on at a right angle. Default: if an arm that cannot roll it needs that."""
    start: Start = Start.model_construct()
    imperfections: Imperfections = PERFECT
    """How the simulated robot differs from its robot file."""


class TaskSpec(Section):
    goal: Literal["open", "pass_through", "close"] = "open"
    handle_error: tuple[_HandleOffset, _HandleOffset, _HandleOffset] = (0.0, 0.0, 0.0)
    """Added to what the robot is told: out of the surface, left, up (m)."""
    normal_error_deg: float = Field(default=0.0, ge=-60, le=60)
    """Added to the normal that the robot is told, about the vertical."""
    direction_error_deg: float = Field(default=0.0, ge=-90, le=90)
    """Added to the bar's direction that the robot is told, about the normal."""
    told_kind: HandleKind | None = None
    """The kind of handle that the robot is told. Default: the true one."""
    angle_deg: float = Field(default=90.0, gt=0, le=180)
    """Stop here."""
    min_angle_deg: float = Field(default=60.0, ge=0, le=180, validate_default=True)
    """Counts as opened from here, or from `angle_deg` if that is less."""
    min_travel: float = Field(default=0.30, ge=0, le=3)
    """A drawer or a sliding door counts as opened from here (m)."""
    handle: ModelHandle | None = None
    """For hardware: the handle in the odometry frame."""
    find: Literal["told", "click", "unaided"] = "told"
    """How the robot learns where the handle is. Default with a `click`: by that."""
    click: tuple[float, float] | None = None
    """The handle's pixel in the first camera's first image: column and row."""
    detector: str = Field(default="geometric", min_length=1)
    """What looks for handles in an image: geometric, learned, or a plugin's."""
    detector_model: str | None = None
    """For `learned`: a name on the Hugging Face hub, or a folder."""

    @model_validator(mode="before")
    @classmethod
    def _click_implies_find(cls, values: Any) -> Any:
        return {"find": "click", **values} if isinstance(values, dict) and values.get("click") else values

    @model_validator(mode="after")
    def _is_told_or_finds(self) -> Self:
        if self.click is not None and self.find != "click":
            raise Conflict("click", f"cannot stand beside 'find: {self.find}'", "Use 'find: click'.")
        if self.handle is not None and self.find != "told":
            raise Conflict("handle", f"cannot stand beside 'find: {self.find}'", "Remove one of them.")
        return self

    @field_validator("min_angle_deg")
    @classmethod
    def _cap_by_angle(cls, min_angle_deg: float, info: ValidationInfo) -> float:
        return min(min_angle_deg, info.data.get("angle_deg", min_angle_deg))


class Limits(Section):
    force: float = Field(default=80.0, gt=0, le=2000)
    """At the tool (N)."""
    time: float = Field(default=120.0, gt=0, le=86_400)
    """For the whole task, on the robot's clock (s)."""
    force_mismatch: float | None = Field(default=None, ge=0, le=2000)
    """How far force sensor and joint torques may disagree (N); 0 for no check. Default: the backend's."""


class Scenario(Section):
    """An Unlatch scenario. SI units; a key that ends in _deg is in degrees."""

    version: Literal[1] = 1
    name: str = Field(default="scenario", min_length=1, max_length=200)
    """Default: the file's name without its suffix."""
    seed: int = Field(default=0, ge=0, lt=2**63)
    """Decides all noise."""
    tree: NameOrPath = Field(default="open", min_length=1)
    """A shipped tree or an XML file. Default: `errand` if there are steps."""
    robot: RobotChoice = RobotChoice()
    mechanism: Mechanism | None = None
    mechanisms: dict[str, NamedMechanism] = Field(default_factory=dict, max_length=50)
    """By name, in place of `mechanism`. Each name is a blackboard key that holds its handle."""
    steps: tuple[StepSpec, ...] = Field(default=(), max_length=1000)
    """In place of `task.goal`."""
    task: TaskSpec = TaskSpec()
    limits: Limits = Limits()
    priors: Priors = Priors()
    """What the robot assumes of doors and tools until it has measured them."""
    faults: tuple[Fault, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    blackboard: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Extra keys for the tree."""
    expect: ExpectedResult | None = None
    """What `unlatch test` demands. Default: success, confirmed by the referee."""
    sweep: Sweep | None = None
    backends: dict[str, dict[str, JsonValue]] = Field(default_factory=dict)
    """Settings by a backend's name. Only the one that runs the scenario reads its own."""

    @property
    def simulated(self) -> dict[str | None, GeneratedMechanism | UrdfMechanism]:
        """The mechanisms to simulate, by name. `mechanism` has the name None."""
        if self.mechanism is not None:
            return {None: self.mechanism}
        return {name: spec for name, spec in self.mechanisms.items() if not isinstance(spec, ToldMechanism)}

    @property
    def plan(self) -> tuple[StepSpec, ...]:
        """The steps, each with its mechanism's name. `task.goal` is one step on the first mechanism."""
        names: list[str | None] = [*self.mechanisms] or [None]
        return named_steps(self.steps, names) or (StepSpec(goal=self.task.goal, mechanism=names[0]),)

    @property
    def goal(self) -> Literal["open", "pass_through", "close"]:
        """What a tree finds under `goal`. Of several steps, it is none's in particular."""
        return self.steps[0].goal if len(self.steps) == 1 else self.task.goal

    @model_validator(mode="before")
    @classmethod
    def _default_tree(cls, values: Any) -> Any:
        match values:
            case {"steps": [_, *_]} | {"task": {"goal": "close"}, "mechanisms": dict()}:
                return {"tree": _ERRAND_TREE, **values}
            case {"task": {"goal": "close"}, "mechanism": {"kind": _} as mechanism}:
                return {"tree": _CLOSING_TREE, **values, "mechanism": {"ajar": _AJAR_TO_CLOSE, **mechanism}}
            case {"task": {"goal": "close"}}:
                return {"tree": _CLOSING_TREE, **values}
        return values

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.mechanisms and (self.mechanism or self.task.handle):
            other = "mechanism" if self.mechanism else "task.handle"
            raise Conflict("mechanisms", f"cannot stand beside '{other}'", "Name each under 'mechanisms'.")
        if self.steps and self.task.goal != "open":
            raise Conflict("task.goal", "cannot stand beside 'steps'", "Give each step its goal.")
        if (
            self.mechanism is None
            and self.task.handle is None
            and not self.mechanisms
            and self.task.find == "told"
            and not self.backends.keys() - {"sim", "ros2"}  # A plugin's settings may say what there is.
        ):
            remedy = (
                "Add 'mechanism: {kind: cabinet_door}', or on hardware give 'task.handle' or 'task.find'."
            )
            raise Conflict("mechanism", "is missing", remedy)
        check_mechanisms(self.mechanisms, {*TASK_KEY_SOURCES, *_USUAL_KEYS, *self.blackboard})
        if self.mechanism is not None:
            check_first("mechanism", self.mechanism)
        for name, mechanism in self.simulated.items():
            if isinstance(mechanism, GeneratedMechanism):
                _check_generated("mechanism" if name is None else f"mechanisms.{name}", mechanism)
        for index, step in enumerate(self.plan):
            kind = getattr(self.simulated.get(step.mechanism), "kind", None)
            if step.goal == "pass_through" and kind in ("cabinet_door", "drawer", "flap"):
                key = f"steps.{index}.goal" if self.steps else "task.goal"
                raise Conflict(key, f"cannot be 'pass_through' with a {kind}", "Use 'kind: room_door'.")
        for key, source in TASK_KEY_SOURCES.items():
            if key in self.blackboard:
                source = source if self.mechanism else source.replace("mechanism.", "task.")
                raise Conflict(f"blackboard.{key}", "is set by the task", f"Use '{source}'.")
        return self


def _check_generated(key: str, mechanism: GeneratedMechanism) -> None:
    kind, hinge = mechanism.kind, mechanism.hinge
    if kind == "flap" and hinge in ("left", "right"):
        remedy = "Use bottom or top, or 'kind: cabinet_door'."
        raise Conflict(f"{key}.hinge", f"cannot be '{hinge}' on a flap", remedy)
    if kind.endswith("_door") and hinge in ("bottom", "top"):
        raise Conflict(
            f"{key}.hinge", f"cannot be '{hinge}' on a {kind}", "Use left or right, or 'kind: flap'."
        )
    if kind == "drawer" and mechanism.opens == "push":
        raise Conflict(f"{key}.opens", "cannot be 'push' on a drawer", "Use pull.")


def load_scenario(source: str | Path, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """A shipped scenario or a file, with values set by dotted key. Raises `InputError`."""
    return with_overrides(read_scenario(source), overrides or {}).validate(Scenario)


def read_scenario(source: str | Path) -> Document:
    """The scenario before validation, which still knows its lines."""
    document = read_document(find_scenario(source))
    if document.values.get("name") is None:
        document = document.overridden({"name": document.path.stem[:200]}, document.origin(()))
    return document


def with_overrides(
    document: Document, overrides: Mapping[str, Any], origin: Origin | None = None
) -> Document:
    """As `Document.overridden`, and one coordinate may be set of a triple that was left at its default."""
    for key in overrides:
        for section, triple in _ZERO_TRIPLES:
            written = document.values.get(section) or {}
            if (
                split_key(key)[:-1] == (section, triple)
                and isinstance(written, dict)
                and not written.get(triple)
            ):
                document = document.overridden({f"{section}.{triple}": [0, 0, 0]}, origin)
    return document.overridden(overrides, origin)


def find_scenario(source: str | Path) -> Path:
    """The file of a shipped name; a path is kept as it is."""
    name = str(source)
    if is_path(name) or os.path.isfile(name):  # noqa: PTH113 (Path's raises for an overlong name)
        return Path(source)
    shipped = {path.stem: path for path in SUITES_FOLDER.glob("*.yaml")} | shipped_scenarios()
    if name.casefold() in shipped:
        return shipped[name.casefold()]
    if name.casefold() in shipped_suites():
        raise InputError(Problem(f"'{name}' is a suite of several scenarios", f"Run 'unlatch test {name}'."))
    raise InputError(Problem(f"No shipped scenario or file is named '{name}'", suggest(name, shipped)))


def scenario_schema() -> dict[str, Any]:
    """For editors. It knows the canonical spellings only: `left`, not `Left`."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **Scenario.model_json_schema(),
        "anyOf": [
            {"required": ["mechanism"]},
            {"required": ["mechanisms"]},
            {"required": ["task"], "properties": {"task": {"required": ["handle"]}}},
            {
                "required": ["task"],
                "properties": {"task": {"anyOf": [{"required": [key]} for key in ("find", "click")]}},
            },
        ],
    }


def shipped_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SCENARIOS_FOLDER.glob("*.yaml"))}


def shipped_suites() -> dict[str, Path]:
    """A suite is a scenario file with a sweep, or a folder of scenario files."""
    paths = sorted(SUITES_FOLDER.glob("[!_.]*"))
    return {path.stem: path for path in paths if path.suffix == ".yaml" or path.is_dir()}
