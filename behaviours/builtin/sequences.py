"""Sequences and fallbacks: children in order, until one ends the matter."""

from typing import ClassVar

from py_trees.common import Status

from behaviours.branch import Control
from behaviours.node import FAILURE, IDLE, RUNNING, SKIPPED, SUCCESS, Action


class _InOrder(Control):
    GOES_ON: ClassVar[Status]
    """The answer of a child that leads to the next one."""
    GIVES_WAY: ClassVar[bool] = False
    """Hand control back after a child that finished within one tick."""
    REMEMBERS: ClassVar[bool] = False

    _index = 0
    _skipped = 0

    def initialise(self) -> None:
        self._skipped = 0

    def route(self) -> Status:
        children = self.children
        while self._index < len(children):
            child = children[self._index]
            was_idle = child.status is IDLE
            status = self.tick_child(child)
            if status is RUNNING:
                return RUNNING
            if status is SKIPPED:
                self._skipped += 1
            elif status is not self.GOES_ON:
                self._break_off()
                return status
            self._index += 1
            if self.GIVES_WAY and was_idle and status is not SKIPPED and self._index < len(children):
                return self.give_way()
        all_skipped = self._skipped == len(children)
        self.reset_children()
        self._index = self._skipped = 0
        return SKIPPED if all_skipped else self.GOES_ON

    def forget(self) -> None:
        if not self.REMEMBERS:
            self._index = 0

    def _break_off(self) -> None:
        for child in self.children[self._index if self.REMEMBERS else 0 :]:
            child.reset()
        self.forget()


class Sequence(_InOrder):
    """Runs its children in order until one fails."""

    GOES_ON = SUCCESS


class AsyncSequence(Sequence):
    """A Sequence that can be interrupted between any two children."""

    GIVES_WAY = True


class SequenceWithMemory(AsyncSequence):
    """A Sequence that, after a failure or a halt, resumes at the child where it stopped."""

    REMEMBERS = True


class Fallback(_InOrder):
    """Tries its children in order until one succeeds."""

    GOES_ON = FAILURE


class AsyncFallback(Fallback):
    """A Fallback that can be interrupted between any two children."""

    GIVES_WAY = True


class _Reactive(Control):
    GOES_ON: ClassVar[Status]

    def route(self) -> Status:
        all_skipped = True
        for child in self.children:
            status = self.tick_child(child)
            if status is SKIPPED:
                child.reset()
                continue
            all_skipped = False
            if status is RUNNING:
                for other in self.children:
                    if other is not child:
                        other.reset()
                return RUNNING
            if status is not self.GOES_ON:
                return self.conclude(status)
        return self.conclude(SKIPPED if all_skipped else self.GOES_ON)


class ReactiveSequence(_Reactive):
    """A Sequence that starts from its first child on every tick, so earlier children guard later ones."""

    GOES_ON = SUCCESS


class ReactiveFallback(_Reactive):
    """A Fallback that starts from its first child on every tick, so earlier children pre-empt later ones."""

    GOES_ON = FAILURE


class PipelineSequence(Control):
    """Nav2's Sequence that keeps ticking the earlier children while a later one runs."""

    CONCURRENT = True
    RUNS_FROM_START = False

    _furthest = 0

    def route(self) -> Status:
        skipped = 0
        for index, child in enumerate(self.children):
            if isinstance(child, Action) and child.status is SUCCESS:
                child.reset()
            status = self.tick_child(child)
            if status is FAILURE:
                return self.conclude(FAILURE)
            if status is RUNNING and index >= self._furthest:
                self._furthest = index
                return RUNNING
            skipped += status is SKIPPED
        return self.conclude(SKIPPED if skipped == len(self.children) else SUCCESS)

    def forget(self) -> None:
        self._furthest = 0
