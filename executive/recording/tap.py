"""Turns a run into a stream of messages, for a file or for the live page."""

import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from behaviours.context import Transition
from behaviours.node import FAILURE, IDLE, SUCCESS, Node
from executive.recording.cdr import encode_string
from executive.recording.header import describe_run
from executive.recording.plain import plain_value
from executive.recording.signals import Signals
from executive.recording.steps import StepChanges
from executive.recording.stick_figure import stick_figure
from executive.recording.topics import Message, Topic, document
from executive.recording.views import view_messages
from executive.results.result import Result
from executive.running.lifecycle import Phase
from executive.running.observer import Observer
from sim_backend.parts import WorldParts
from skills.arbiter import Activity
from skills.belief.belief import Belief
from skills.planning.base_path import BasePath

if TYPE_CHECKING:
    from executive.running.loop import Run

_MARGIN_CELL = 0.04  # m
_BELIEF_PERIOD = 200_000_000  # ns


class Tap(Observer):
    """Whatever goes wrong in here ends the stream, and leaves the run alone."""

    def __init__(self, send: Callable[[Message], None]) -> None:
        self._send = send
        self.problem: str | None = None
        self._transitions: list[str] = []
        self._entries: dict[str, Any] = {}
        self._beliefs: dict[str, tuple[Belief, Any]] = {}
        """A belief changes with no write to its key, so each is kept with how it last read."""
        self._beliefs_due = 0
        self._bare_transitions: dict[tuple[int, str], str] = {}
        self._conditions: list[Activity] = []
        self._path: BasePath | None = None
        self._phase: Phase | None = None
        self._views_sent = 0

    def started(self, run: "Run") -> None:
        self._guarded(self._begin, run)

    def sampled(self, run: "Run") -> None:
        self._guarded(self._sample, run)

    def finished(self, run: "Run", result: Result) -> None:
        self._guarded(self._sample, run)
        self._guarded(lambda run: self._emit(Topic.RESULT, _now(run), result.to_json()), run)

    def _guarded(self, step: Callable[["Run"], None], run: "Run") -> None:
        if self.problem is None:
            try:
                step(run)
            except Exception as error:
                self.problem = f"{type(error).__name__}: {error}"

    def _begin(self, run: "Run") -> None:
        parts = WorldParts(run.station.world) if run.station.world else None
        header = describe_run(run, parts.parts if parts else stick_figure(run.task.model))
        self._emit(Topic.RUN, _now(run), header)
        self._signals = Signals(run, parts, self._send)
        self._steps = StepChanges(run)
        run.context.listeners.append(self._note_transition)
        run.context.blackboard.listeners.append(self._note_entry)
        self._sample(run)

    def _sample(self, run: "Run") -> None:
        now, phase = _now(run), run.lifecycle.state
        self._signals.sample(now, bool(self._transitions) or phase is not self._phase, phase is Phase.PAUSED)
        if self._transitions or now >= self._beliefs_due:
            self._beliefs_due = now + _BELIEF_PERIOD
            for key, (belief, text) in list(self._beliefs.items()):
                if plain_value(belief) != text:
                    self._note_entry(key, belief)
        for change in self._steps.since_last_asked():
            self._emit(Topic.STEPS, now, change)
        if self._entries:
            self._emit(Topic.BLACKBOARD, now, self._entries)
            self._entries = {}
        if self._transitions:
            self._send(Message(Topic.TRANSITIONS, now, encode_string(f"[{','.join(self._transitions)}]")))
            self._transitions = []
        if run.driver.conditions != self._conditions:
            self._conditions = list(run.driver.conditions)
            self._emit(Topic.STOP_CONDITIONS, now, [_condition(armed) for armed in self._conditions])
        if run.task.path is not self._path and run.task.path is not None:
            self._path = run.task.path
            self._signals.path(now, self._path)
            self._emit(Topic.MARGINS, now, _margins(self._path))
        views = run.task.vision.views
        while (count := self._views_sent) < len(views):
            self._views_sent += 1
            for message in view_messages(views[count], views[count - 1] if count else None, now):
                self._send(message)
        if phase is not self._phase:
            self._phase = phase
            self._emit(Topic.LIFECYCLE, now, {"phase": self._phase})

    def _note_transition(self, transition: Transition[Node]) -> None:
        if self.problem is not None:
            return
        node, new = transition.node, transition.new
        status = "HALTED" if transition.halted else "IDLE" if new is IDLE else new.name
        if (new is SUCCESS or new is FAILURE) and (node.verdict or node.feedback_message):
            entry = {"uid": node.uid, "node": node.name, "status": status, "message": node.feedback_message}
            if node.culprit is not node:
                entry["culprit"] = node.culprit.uid
            if node.verdict:
                entry |= {"outcome": node.verdict.outcome, "reason": node.verdict.reason}
            self._transitions.append(json.dumps(entry, default=plain_value))
            return
        # A reactive tree makes the same few transitions in every tick.
        if (text := self._bare_transitions.get((node.uid, status))) is None:
            text = json.dumps({"uid": node.uid, "node": node.name, "status": status})
            self._bare_transitions[node.uid, status] = text
        self._transitions.append(text)

    def _note_entry(self, key: str, value: Any) -> None:
        self._entries[key] = plain_value(value)
        self._beliefs.pop(key, None)
        if isinstance(value, Belief):
            self._beliefs[key] = value, self._entries[key]

    def _emit(self, topic: Topic, now: int, content: Any) -> None:
        self._send(document(topic, now, content))


def _now(run: "Run") -> int:
    return max(0, round(run.robot.now() * 1e9))


def _condition(armed: Activity) -> dict[str, Any]:
    source = armed.source
    names: list[str] = [field.name for field in fields(source)] if is_dataclass(source) else []
    parameters = {name: plain_value(getattr(source, name)) for name in names}
    return {"condition": type(source).__name__, "parameters": parameters}


def _margins(path: BasePath) -> dict[str, Any]:
    """For each knot of the path, the squares of the floor on which the base may stand."""
    knots = []
    for distance, margin in zip(path.spline.x[1:].tolist(), path.margins, strict=False):
        cells = np.unique(np.round(margin.valid / _MARGIN_CELL) @ (1, 1j))
        columns, rows = cells.real.astype(int).tolist(), cells.imag.astype(int).tolist()
        knots.append({"distance": round(distance, 4), "x": columns, "y": rows})
    return {"cell": _MARGIN_CELL, "knots": knots}
