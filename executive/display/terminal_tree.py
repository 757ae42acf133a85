"""The running tree in the terminal, with the opening, the force and the time."""

import math
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from rich.console import Console, Group
from rich.live import Live
from rich.text import Text
from typing_extensions import Self

from behaviours.context import Transition
from behaviours.node import Node
from executive.display.terminal import plain
from executive.results.wording import present_step
from executive.running.observer import Observer

if TYPE_CHECKING:
    from executive.running.loop import Run

_REDRAW_PERIOD = 0.1  # s on the wall clock
_SPARE_LINES = 3
_LOOKS = {
    Status.RUNNING: (">", "bold yellow"),
    Status.SUCCESS: ("+", "green"),
    Status.FAILURE: ("x", "red"),
    Status.INVALID: (".", "dim"),
}


class LiveTree(Observer):
    """Use it in a `with` block, which gives the cursor back whatever happens."""

    def __init__(self, console: Console) -> None:
        self._live = Live(console=console, auto_refresh=False, transient=True)
        self._statuses: dict[Behaviour, Status] = {}
        self._drawn_at = -math.inf

    def __enter__(self) -> Self:
        self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def started(self, run: "Run") -> None:
        run.tree.context.listeners.append(self._remember)

    def ticked(self, run: "Run") -> None:
        if time.monotonic() - self._drawn_at < _REDRAW_PERIOD:
            return
        task = run.task
        force = math.hypot(*task.state.force)
        figures = f"time {task.state.time:5.1f} s   force {force:5.1f} N   opening {task.opening}"
        heading = plain(f"{figures}   {present_step(run.errand)}".rstrip(), "bold")
        self._live.update(Group(heading, *self._visible_rows(run.tree.root)), refresh=True)
        self._drawn_at = time.monotonic()

    def _remember(self, transition: Transition[Node]) -> None:
        """A finished node goes back to idle at once, but how it ended is what people want to see."""
        if transition.new is not Status.INVALID or transition.halted:
            self._statuses[transition.node] = transition.new

    def _visible_rows(self, root: Behaviour) -> list[Text]:
        """A tree that is too tall folds what is not running, then scrolls to what is."""
        height = max(1, self._live.console.height - _SPARE_LINES)
        rows = list(_outline(root, fold=False))
        if len(rows) > height:
            rows = list(_outline(root, fold=True))
        running = [index for index, (_, node) in enumerate(rows) if node.status is Status.RUNNING]
        first = max(0, max(running, default=0) + 1 - height)
        return [self._row(depth, node) for depth, node in rows[first : first + height]]

    def _row(self, depth: int, node: Behaviour) -> Text:
        status = self._statuses.get(node, node.status)
        mark, style = _LOOKS[status]
        reason = f": {node.feedback_message}" if status is Status.FAILURE and node.feedback_message else ""
        row = plain(f"{'  ' * depth}{mark} {node.name}{'' if node.children else reason}", style)
        row.truncate(self._live.console.width - 1, overflow="ellipsis")
        return row


def _outline(node: Behaviour, fold: bool, depth: int = 0) -> Iterator[tuple[int, Behaviour]]:
    yield depth, node
    if not fold or node.status is Status.RUNNING:
        for child in node.children:
            yield from _outline(child, fold, depth + 1)
