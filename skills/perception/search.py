"""Looks for a handle: from where the robot stands, then round about, and at last from the front."""

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TypeAlias, TypeVar

import numpy as np

from skills.approach import Approach, drive
from skills.motion import hold_still
from skills.perception.association import Candidate, match
from skills.perception.detector import Detector
from skills.perception.geometric import GeometricDetector
from skills.perception.obstacles import obstacle_points
from skills.perception.pointing import NoClick, Pixel
from skills.perception.sighting import Sighting, sight_all, sight_at, sight_without_front
from skills.perception.snapshot import take_view
from skills.perception.view import View
from skills.perception.viewpoint import plan_viewpoint
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, across, norm, unit
from skills.robot.handle import Handle
from skills.task import Task

_Result = TypeVar("_Result")
Looking: TypeAlias = Generator[Command, None, _Result]
Rank: TypeAlias = Callable[[Candidate], float]
"""Lower is better, and infinity rules a candidate out."""

_CLOSER = 0.6  # times the distance of the look before
_SQUARE_ON = math.radians(25)
_SAME_WITHIN = 0.06  # m
_CONVINCING = 0.6  # score at which a long handle needs no relief: a shiny one returns its door's depth
_CLICK_ERROR = 0.01  # m; a wider search could stray to the next door's handle
_ABOVE_THE_FLOOR = 0.1  # m
_LEAST_RETURNS = 0.01  # fraction of an image


class Search:
    """One attempt to find one handle. A user's click on it cannot be overruled by a detector."""

    def __init__(self, task: Task, is_clicked: bool) -> None:
        self._task, self._vision, self.is_clicked = task, task.vision, is_clicked
        self._detector: Detector = task.vision.detector or GeometricDetector()
        self._rejected: list[Candidate] = []
        self.views: list[View] = []
        self.clicked: Pixel | None = None
        # A leaf that has moved hides some of what stood round it.
        self._obstacles = task.vision.obstacles[: None if task.handle.is_located else 0]

    @property
    def is_blind(self) -> bool:
        return not any((view.image.depth > 0).mean() > _LEAST_RETURNS for view in self.views)

    @property
    def rejections(self) -> int:
        return len(self._rejected)

    def glance(self, rank: Rank) -> Looking[Candidate | None]:
        """The best candidate of the first camera that shows any, from where the robot stands."""
        for camera in self._task.model.description.cameras:
            if (view := (yield from take_view(self._task, camera))) is None:
                continue
            found = yield from (self._ask(view) if self.is_clicked else self._detect(view, rank))
            if found is not None or self.clicked is not None:
                return found
        return None

    def confirm(self, candidate: Candidate, distance: float) -> Looking[Candidate | None]:
        """Look again from the front, and nearer if that leaves doubt. None if it proves to be no handle."""
        first = candidate
        for wanted in (distance, _CLOSER * distance):
            view = yield from self._view_of(candidate.position, candidate.normal, wanted)
            if view is None:
                continue
            if (again := (yield from self._find_again(candidate, view))) is None:
                if self.is_clicked:
                    continue
                self._rejected.append(first)
                return None
            candidate = again
            if again.sighting.relief is not None and again.slant < _SQUARE_ON:
                break
        if self.is_clicked or _is_convincing(candidate.sighting):
            return candidate
        self._rejected += [first, candidate][: 1 + (candidate is not first)]
        return None

    def glance_at(self, handle: Handle, distance: float, rank: Rank) -> Looking[Candidate | None]:
        """The best candidate that shows from in front of where a handle was."""
        view = yield from self._view_of(handle.position, handle.normal, distance)
        return None if view is None else (yield from self._detect(view, rank))

    def map_obstacles(self, handle: Handle) -> Looking[None]:
        """Give the whole-body controller what the images so far show round a handle."""
        task = self._task
        others = [other.handle for other in task.beliefs if other is not task.belief]
        others = [other for other in others if other.is_located]
        self._vision.obstacles = yield from self._compute(
            lambda: obstacle_points(self.views, handle, others, task.priors.door.max_radius, self._obstacles),
            is_brief=True,
        )

    def go_to(self, place: Array, lift: float) -> Looking[bool]:
        usual = Approach()
        verdict = yield from drive(self._task, place, lift, usual.tolerance, usual.max_force, usual.timeout)
        return verdict.is_success

    def _view_of(self, point: Array, normal: Array, distance: float) -> Looking[View | None]:
        """Drive to where a camera sees a point from the front, and take an image."""
        task, state = self._task, self._task.state
        normal = unit(across(normal, UP))
        task.model.stowed  # noqa: B018  Its solver is not for two threads, so it is cached on this one.
        viewpoint = yield from self._compute(
            lambda: plan_viewpoint(task.model, state, point, normal, distance)
        )
        if viewpoint is None:
            return None
        has_arrived = yield from self.go_to(viewpoint.base, viewpoint.lift)
        for camera in task.model.description.cameras:  # The others show what the arm must keep off.
            if camera != viewpoint.camera and (other := (yield from take_view(task, camera))) is not None:
                self._note(other, None)
        view = yield from take_view(task, viewpoint.camera)
        if view is None or has_arrived or view.shows(point):
            return view
        self._note(view, None)
        return None

    def _detect(self, view: View, rank: Rank) -> Looking[Candidate | None]:
        sightings = yield from self._compute(lambda: sight_all(view.image, self._detector, view.up))
        view = replace(view, sightings=tuple(sightings))
        candidates = [Candidate(view, sighting) for sighting in sightings]
        ranks = [math.inf if self._is_rejected(candidate) else rank(candidate) for candidate in candidates]
        return self._note(view, int(np.argmin(ranks)) if min(ranks, default=math.inf) < math.inf else None)

    def _ask(self, view: View) -> Looking[Candidate | None]:
        pixel = yield from self._vision.ask_for_click(view, self._task.belief.name, hold_still(self._task))
        if isinstance(pixel, NoClick):
            return self._note(view, None)
        self.clicked = pixel

        def sight() -> View:
            clicked = sight_at(view.image, *pixel, view.up, _CLICK_ERROR)
            if clicked is None or not _is_upright(clicked, view):
                clicked = sight_without_front(view.image, *pixel, view.up)
            if clicked is None or view.to_odometry(clicked.position)[2] < _ABOVE_THE_FLOOR:
                return view
            others = sight_all(view.image, self._detector, view.up)
            return replace(view, sightings=_without_doubles([clicked, *others]))

        view = yield from self._compute(sight)
        return self._note(view, 0 if view.sightings else None)

    def _find_again(self, earlier: Candidate, view: View) -> Looking[Candidate | None]:
        def sight() -> View:
            sightings = sight_all(view.image, self._detector, view.up)
            if (there := _where_expected(earlier, view)) is not None:
                parts = [sighting for sighting in sightings if sighting.is_part_of(there)]
                sightings = [sighting for sighting in sightings if sighting not in parts]
                sightings.append(replace(there, score=max((part.score for part in parts), default=0.0)))
            return replace(view, sightings=_without_doubles(sightings))

        view = yield from self._compute(sight)
        return self._note(view, match(earlier, view))

    def _is_rejected(self, candidate: Candidate) -> bool:
        within = _SAME_WITHIN + candidate.sighting.position_sd
        return any(norm(candidate.position - other.position) < within for other in self._rejected)

    def _note(self, view: View, chosen: int | None) -> Candidate | None:
        view = replace(view, chosen=chosen)
        self.views.append(view)
        self._vision.views.append(view)
        return None if chosen is None else Candidate(view, view.sightings[chosen])

    def _compute(self, work: Callable[[], _Result], is_brief: bool = False) -> Looking[_Result]:
        return self._vision.compute(work, hold_still(self._task), is_brief)


def _where_expected(earlier: Candidate, view: View) -> Sighting | None:
    """What lies where an earlier sighting points, whether or not a detector takes it for a handle."""
    u, v = view.image.intrinsics.project(view.to_camera(earlier.position)).tolist()
    if not view.image.intrinsics.contains(u, v):
        return None
    for within in (earlier.sideways_sd, 2 * earlier.sideways_sd):
        there = sight_at(view.image, u, v, view.up, within)
        if there is not None and there.length is not None and _is_upright(there, view):
            return there
    return there if there is not None and _is_upright(there, view) else None


def _is_upright(sighting: Sighting, view: View) -> bool:
    return bool(abs(sighting.normal.dot(view.up)) < math.sqrt(0.5))


def _is_convincing(sighting: Sighting) -> bool:
    """A flat round spot is a sticker or a screw, and a worktop's edge has no outline of a handle's size."""
    if sighting.length is None:
        return sighting.score > 0
    return sighting.relief is not None or (sighting.kind != "knob" and sighting.score >= _CONVINCING)


def _without_doubles(sightings: list[Sighting]) -> tuple[Sighting, ...]:
    kept: list[Sighting] = []
    for sighting in sightings:
        if not any(sighting.is_same_as(other) for other in kept):
            kept.append(sighting)
    return tuple(kept)
