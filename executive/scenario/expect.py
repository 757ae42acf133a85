"""A scenario's `expect`: what its result must be. The keys follow the result's own fields."""

from dataclasses import fields, is_dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from pydantic import Field, create_model, model_validator
from typing_extensions import Self

from executive.results.result import Result
from sim_backend.spec import Section
from skills.files.documents import Conflict


class Bounds(Section):
    """A number from `min` to `max`, both included."""

    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _can_hold_and_fail(self) -> Self:
        if self.min is None and self.max is None:
            raise Conflict("", "has neither 'min' nor 'max'", "Give at least one.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise Conflict("min", f"is {self.min:g}, above the 'max' of {self.max:g}", "Swap them.")
        return self


class ExpectedNodes(Section):
    """Which actions and stop conditions started, by node ID."""

    ran: tuple[str, ...] = ()
    """Each of these started."""
    never: tuple[str, ...] = ()
    """None of these started."""
    order: tuple[str, ...] = ()
    """These started in this order; others may come between."""
    count: dict[str, int | Bounds] = Field(default_factory=dict)
    """How often each started."""

    @property
    def names(self) -> set[str]:
        return {*self.ran, *self.never, *self.order, *self.count}


def _expectation_of(result_part: Any, **replaced: Any) -> type[Section]:
    """A model with the dataclass's fields, so that a new figure in the result can be bounded at once."""
    hints = get_type_hints(result_part)
    kinds = {field.name: _expected_kind(hints[field.name]) for field in fields(result_part)} | replaced
    optional: dict[str, Any] = {name: (kind | None, None) for name, kind in kinds.items()}
    return create_model(f"Expected{result_part.__name__}", __base__=Section, __module__=__name__, **optional)


def _expected_kind(kind: Any) -> Any:
    if get_origin(kind) in (Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    if is_dataclass(kind):
        model = _expectation_of(kind)
        return globals().setdefault(model.__name__, model)  # Pickle finds a class by its name.
    if get_origin(kind) is dict:
        return dict[str, _expected_kind(get_args(kind)[1]) | None]  # type: ignore[misc]
    if kind in (int, float):
        return float | Bounds
    if kind is bool:
        return bool
    if kind is str or (isinstance(kind, type) and issubclass(kind, Enum)):
        return kind | list[kind]
    return list[_expected_kind(get_args(kind)[0])]  # type: ignore[misc]


ExpectedResult: Any = _expectation_of(Result, nodes=ExpectedNodes, version=int)
"""Only the keys that were written are checked: see pydantic's `model_fields_set`."""
