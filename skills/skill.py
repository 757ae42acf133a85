"""What a skill and a stop condition are: frozen parameters, and a generator that runs with them."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeAlias, TypeVar

from annotated_types import Ge, Gt

from skills.robot.command import Capability, Command
from skills.verdict import Outcome, Verdict

if TYPE_CHECKING:
    from skills.task import Task

CONTROL_PERIOD = 0.01  # s; the state is sampled at least this often

Positive: TypeAlias = Annotated[float, Gt(0)]
NonNegative: TypeAlias = Annotated[float, Ge(0)]

Motion: TypeAlias = Generator[Command, None, None]
"""A part of a skill: one command for each control period."""
Steps: TypeAlias = Generator[Command, None, Verdict]
"""A whole skill: one command for each control period, and then how it ended."""


@dataclass(frozen=True)
class Threshold:
    """What a stop condition may yield, so that the skill beside it slows down in time."""

    force: float
    is_adapted: bool = False
    """It has tightened to the mechanism's running force, and holds for a second try too."""


Watch: TypeAlias = Generator[Any, None, Verdict]
"""A stop condition: on each sample that is fine it yields nothing or a `Threshold`. It returns to fire."""

_Value = TypeVar("_Value")


def parameter(default: _Value, description: str) -> _Value:
    """A dataclass field that a tree sets as a port. The description gives its unit."""
    declared: Any = field(default=default, metadata={"description": description})
    return declared


def done(reason: str, message: str = "") -> Verdict:
    """The verdict of a skill that has done its part."""
    return Verdict(Outcome.DONE, reason, message)


class Skill(ABC):
    """Something that the robot does. Subclass it as a frozen dataclass; its fields become ports."""

    PERIOD: ClassVar[float] = CONTROL_PERIOD
    """Seconds between its commands."""
    NEEDS: ClassVar[frozenset[Capability]] = frozenset({Capability.JOINT_SPRINGS})
    NEEDS_FORCE_LIMIT: ClassVar[bool] = False
    """It pushes until something stops it, so a tree must run it beside a force threshold."""
    IS_PLANNING: ClassVar[bool] = False
    """It stands still on purpose, which is no stall."""

    @abstractmethod
    def run(self, task: "Task") -> Steps:
        """Yield commands and return a verdict. `task.state` is fresh after every yield."""


class StopCondition(ABC):
    """Something that ends a motion, and changes nothing. The fields of a frozen dataclass become ports."""

    LIMITS_FORCE: ClassVar[bool] = False

    @abstractmethod
    def watch(self, task: "Task") -> Watch:
        """Yield while all is well and return a verdict to fire. It runs on every state sample."""
