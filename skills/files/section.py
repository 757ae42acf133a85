"""The base of every model of a user's file."""

import ast
import inspect
from functools import cache
from itertools import pairwise
from textwrap import dedent
from typing import Any

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler


class Section(BaseModel):
    """A part of a user's file: immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        schema = handler(core_schema)
        properties = handler.resolve_ref_schema(schema)["properties"]
        for key, description in descriptions(cls).items():
            if key in properties:
                properties[key]["description"] = description
        return schema


@cache
def descriptions(model: type[BaseModel]) -> dict[str, str]:
    """The docstring below each field, by its key. Pydantic's own option would read them at every start."""
    found = {}
    for owner in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        try:
            [definition] = ast.parse(dedent(inspect.getsource(owner))).body
        except (OSError, TypeError):  # It was made by `create_model`.
            continue
        for pair in pairwise(ast.iter_child_nodes(definition)):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    found[name] = inspect.cleandoc(text)
    return {info.alias or name: found[name] for name, info in model.model_fields.items() if name in found}
