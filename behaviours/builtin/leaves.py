"""Leaves with a fixed answer."""

from py_trees.common import Status

from behaviours.node import FAILURE, SUCCESS, Action


class AlwaysSuccess(Action):
    """Succeeds."""

    def on_start(self) -> Status:
        return SUCCESS


class AlwaysFailure(Action):
    """Fails, without hiding the cause of an earlier failure."""

    def on_start(self) -> Status:
        return FAILURE
