"""A scenario's `mechanisms` and `steps`."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from sim_backend.spec import GeneratedMechanism, ModelHandle, Section, UrdfMechanism
from skills.errors import suggest
from skills.files.documents import Conflict

_NAME = re.compile(r"[^\W_][\w -]{0,59}")


class ToldMechanism(Section):
    """A real mechanism, of which only the handle is known."""

    handle: ModelHandle
    """In the odometry frame."""


class StepSpec(Section):
    goal: Literal["open", "pass_through", "close"]
    mechanism: str | None = None
    """Its name in `mechanisms`. It may be left out if there is only one."""


def _source(value: Any) -> str:
    if isinstance(value, dict):
        is_model = "urdf" in value or ("joint" in value and "kind" not in value)
    else:
        is_model = isinstance(value, UrdfMechanism)
    return "from a model" if is_model else "generated"


def _source_or_told(value: Any) -> str:
    is_told = isinstance(value, dict) and value.keys() == {"handle"}
    return "on hardware" if is_told or isinstance(value, ToldMechanism) else _source(value)


_FromAModel = Annotated[UrdfMechanism, Tag("from a model")]
_Generated = Annotated[GeneratedMechanism, Tag("generated")]
Mechanism = Annotated[_FromAModel | _Generated, Discriminator(_source)]
NamedMechanism = Annotated[
    _FromAModel | _Generated | Annotated[ToldMechanism, Tag("on hardware")], Discriminator(_source_or_told)
]


def check_mechanisms(mechanisms: Mapping[str, Any], taken: Collection[str]) -> None:
    """`taken` are the blackboard's other keys, since each name becomes one."""
    told = [isinstance(mechanism, ToldMechanism) for mechanism in mechanisms.values()]
    for index, (name, mechanism) in enumerate(mechanisms.items()):
        if not _NAME.fullmatch(name):
            remedy = "Use letters, digits, spaces, '-' and '_', and begin with a letter or a digit."
            raise Conflict("mechanisms", f"cannot have one named {name!r}", remedy)
        key = f"mechanisms.{name}"
        if name in taken:
            raise Conflict(key, "has the name of another blackboard key", "Rename it.")
        if told[index] != told[0]:
            remedy = "Give each a 'kind' or a 'urdf', or on hardware only a 'handle'."
            raise Conflict(key, "and the first are not both simulated or both real", remedy)
        if index and isinstance(mechanism, GeneratedMechanism) and mechanism.place is None:
            raise Conflict(f"{key}.place", "is missing", "Say where it stands, as in 'place: {left: 1.5}'.")
        if not index and not told[0]:
            check_first(key, mechanism)


def check_first(key: str, mechanism: GeneratedMechanism | UrdfMechanism) -> None:
    place = mechanism.place
    if place is not None and any((place.out, place.left, place.yaw_deg)):
        remedy = "Places count from this one's handle. Move the others, or robot.start."
        raise Conflict(f"{key}.place", "cannot move the first mechanism", remedy)


def named_steps(steps: Sequence[StepSpec], names: Sequence[str | None]) -> tuple[StepSpec, ...]:
    """The steps, each with its mechanism's name filled in."""
    for index, step in enumerate(steps):
        key, known = f"steps.{index}.mechanism", [name for name in names if name is not None]
        if step.mechanism is None and len(names) > 1:
            raise Conflict(key, "is missing", suggest("", known))
        if step.mechanism is not None and step.mechanism not in names:
            remedy = suggest(step.mechanism, known) or "Leave it out, or name it under 'mechanisms'."
            raise Conflict(key, f"is '{step.mechanism}', and no mechanism has that name", remedy)
    return tuple(StepSpec(goal=step.goal, mechanism=step.mechanism or names[0]) for step in steps)
