from enum import Enum
from typing import Annotated, Literal

import numpy as np
import pytest
from annotated_types import Gt, Interval
from py_trees.common import Status

from behaviours.node import Action, NodeError
from behaviours.ports import Port, PortError, convert
from skills.errors import InputError


class Side(Enum):
    LEFT = "left"
    RIGHT = "right"


class Pull(Action):
    INPUT_PORTS = {  # noqa: RUF012
        "speed": Port(Annotated[float, Gt(0)], default_value=0.1),
        "side": Port(Side | None, required=False),
    }
    OUTPUT_PORTS = {"twice": Port(float)}  # noqa: RUF012

    def on_start(self):
        self.set_output("twice", 2 * self.get_input("speed"))
        self.context.driver.append(self.get_input("side"))
        return Status.SUCCESS


@pytest.mark.parametrize(
    ("value", "data_type", "expected"),
    [
        (" 1e-3 ", float, 0.001),
        ("1e3", int, 1000),
        (np.float32(2), int, 2),
        ("True", bool, True),
        (np.True_, bool, True),
        ("Left", Side, Side.LEFT),
        ("PUSH", Literal["push", "pull"], "push"),
        (None, float | None, None),
        ("1;2.5", list[float], [1, 2.5]),
        (Side.RIGHT, str, "right"),
    ],
)
def test_values_as_people_write_them(value, data_type, expected):
    converted = convert(value, data_type)
    assert (converted, type(converted)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("value", "data_type", "message"),
    [
        ("0,5", float, "decimal comma. Write 0.5"),
        ("nan", float, "not a finite number"),
        ("1e999", float, "not a finite number"),
        (float("inf"), float | None, "not a finite number"),
        ("speed", float, r"write \{speed\}"),
        ("1.5", int, "not a whole number"),
        ("yes", bool, "neither true nor false"),
        ("rihgt", Side, "Did you mean 'right'"),
        ("2", Annotated[float, Interval(ge=0, le=1)] | None, "at most 1"),
        ("1 2", np.ndarray, "is not a ndarray"),
    ],
)
def test_a_misfit_names_its_cause(value, data_type, message):
    with pytest.raises(PortError, match=message):
        convert(value, data_type)


def test_defaults_optional_ports_and_outputs(bench):
    run = bench(
        '<Sequence><Pull twice="{x}"/><Pull speed="{x}" side="left" twice="{=}"/></Sequence>', nodes=[Pull]
    )
    run.ticks()
    assert run.log == [None, Side.LEFT]
    assert run.blackboard.entries() == {"x": 0.2, "twice": 0.4}


def test_bounds_hold_for_keys_at_run_time_and_for_keyword_arguments(bench):
    with pytest.raises(NodeError, match=r"'Pull'.*\{x\}: -1.0 is out of range"):
        bench('<Pull speed="{x}"/>', nodes=[Pull], x=-1).ticks()
    with pytest.raises(InputError, match="more than 0"):
        Pull(speed=0)
    with pytest.raises(InputError, match="Did you mean 'speed'"):
        Pull(sped=1)
