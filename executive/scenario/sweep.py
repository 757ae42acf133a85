"""A scenario's `sweep`: the variations of it that `unlatch test` runs."""

from math import prod
from typing import Annotated, Any

from pydantic import Field, model_validator
from typing_extensions import Self

from sim_backend.spec import Section
from skills.errors import suggest
from skills.files.documents import Conflict

MAX_RUNS = 1_000_000

Values = Annotated[list[Any], Field(min_length=1)]


class Range(Section):
    """A real number, drawn evenly."""

    min: float
    max: float

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.min > self.max:
            raise Conflict("min", f"is {self.min:g}, above the 'max' of {self.max:g}", "Swap them.")
        return self


class Sweep(Section):
    """Keys are the scenario's, dotted as for `--set`, or the name of a group in `sets`."""

    grid: dict[str, Values] = Field(default_factory=dict)
    """Every combination of these values is run."""
    random: dict[str, Range | Values] = Field(default_factory=dict)
    """Drawn anew for each run, from a range or from a list."""
    sets: dict[str, Annotated[dict[str, dict[str, Any]], Field(min_length=1)]] = Field(default_factory=dict)
    """Keys that change together: group, then name, then keys. A group joins the grid unless in `random`."""
    seeds: int = Field(default=1, ge=1, le=MAX_RUNS)
    """Runs for each combination, with seeds that count up from the scenario's."""
    min_success_rate: float = Field(default=1.0, gt=0, le=1)
    """The fraction of runs that must meet `expect`."""

    @property
    def axes(self) -> dict[str, list[Any]]:
        groups = {group: list(named) for group, named in self.sets.items() if group not in self.random}
        return groups | self.grid

    @property
    def runs(self) -> int:
        return self.seeds * prod(len(values) for values in self.axes.values())

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for key in self.grid.keys() & self.random.keys():
            raise Conflict("random", f"has '{key}', which is in 'grid' too", "Keep one of the two.")
        for part, varied in (("grid", self.grid), ("random", self.random)):
            for key, values in varied.items():
                if key.split(".")[0] in ("sweep", "name", "version"):
                    raise Conflict(part, f"cannot vary '{key}'", "Remove it.")
                if key in self.sets:
                    self._check_set_names(part, key, values)
        if self.runs > MAX_RUNS:
            raise Conflict("seeds", f"and the grid make {self.runs:,} runs, over the limit of {MAX_RUNS:,}")
        return self

    def _check_set_names(self, part: str, group: str, names: Range | list[Any]) -> None:
        if isinstance(names, Range):
            raise Conflict(f"{part}.{group}", "is a group of sets", "List their names.")
        for name in map(str, names):
            if name not in self.sets[group]:
                raise Conflict(f"{part}.{group}", f"has no set '{name}'", suggest(name, self.sets[group]))
