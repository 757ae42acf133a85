"""Pause, step, breakpoints and abort. Commands come from the server's threads."""

from typing import TYPE_CHECKING, Any

from py_trees.common import Status

from behaviours.context import Transition
from behaviours.node import IDLE, RUNNING, Node
from executive.display.pacing import StartGate
from executive.running.lifecycle import Phase

if TYPE_CHECKING:
    from executive.running.loop import Run


class Steering:
    def __init__(self, run: "Run", gate: StartGate) -> None:
        self._run, self._gate = run, gate
        self._uids = frozenset(node.uid for node in run.tree.nodes)
        self._breakpoints: set[int] = set()
        self._is_stepping = False
        self._stopped_at: int | None = None
        self._statuses: dict[int, Status] = {}
        run.context.listeners.append(self._consider)

    def obey(self, command: Any) -> None:
        """Raises `ValueError` for what is not a command."""
        match command:
            case {"action": "pause"}:
                self._run.pause()
            case {"action": "resume" | "step" as action}:
                self._is_stepping, self._stopped_at = action == "step", None
                if self._gate.is_open:
                    self._run.resume()
                self._gate.open()
            case {"action": "abort"}:
                self._run.abort(
                    "operator_abort", "Aborted from the live page; the robot was brought to rest."
                )
            case {"action": "break", "uid": int(uid)} if uid in self._uids:
                self._breakpoints.add(uid)
            case {"action": "clear", "uid": int(uid)}:
                self._breakpoints.discard(uid)
            case _:
                raise ValueError("The actions are pause, resume, step, abort, and break or clear with a uid.")

    def status(self) -> dict[str, Any]:
        """`paused` only once the robot is really held."""
        state = "paused" if self._run.lifecycle.state is Phase.PAUSED else "running"
        return {
            "state": state if self._gate.is_open else "waiting",
            "breakpoints": sorted(self._breakpoints),
            "stoppedAt": self._stopped_at,
        }

    def _consider(self, transition: Transition[Node]) -> None:
        node, new = transition.node, transition.new
        if new is IDLE and not transition.halted:
            return
        # A condition that is polled, and answers as before, is no step.
        is_news = not node.children and (new is RUNNING or new is not self._statuses.get(node.uid))
        self._statuses[node.uid] = new
        if transition.old is not RUNNING and node.uid in self._breakpoints:
            self._stopped_at, self._is_stepping = node.uid, False
        elif self._is_stepping and is_news:
            self._stopped_at = node.uid  # the last of this tick, which is the one that will act
        else:
            return
        self._run.pause()
