"""The skill that finds a handle with the robot's cameras."""

import copy
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from skills.motion import hold_still
from skills.planning.workspace import workspace_of
from skills.ports import HandleSkill, Output, output
from skills.robot.geometry import UP, Array, across, cross, norm, unit, wrap
from skills.robot.handle import Handle
from skills.skill import Positive, Steps, done, parameter
from skills.task import Goal, Task
from skills.verdict import Outcome, Verdict

if TYPE_CHECKING:
    from skills.perception.association import Candidate
    from skills.perception.search import Looking, Rank, Search

_LOWEST, _HIGHEST, _USUAL_HEIGHT = 0.1, 2.1, 0.95  # m, of handles
_HEIGHT_COST, _SCORE_BONUS = 0.05, 0.1  # rad of bearing for each metre off the usual height; for a score of 1
_OFF_ITS_PATH = 0.08  # m
_PLUMB_WITHIN = math.sin(math.radians(6))  # A front that leans less is taken to be upright.
_LEVER_RELIEF = 0.05  # m; levers stand out farther than furniture's pulls do
_LEVER_HEIGHTS = 0.7, 1.4  # m
_SHORTEST_PUSH_BAR = 0.35  # m; building codes ask for half of the leaf's width


@dataclass(frozen=True)
class FindHandle(HandleSkill):
    """Find the handle with the cameras: by the user's click, or else the one most nearly straight ahead.

    The robot looks round if it sees none, and looks again from the front. A handle that is known already
    is looked for where it was, and along the path on which its leaf can have moved.
    """

    NEEDS_LOCATION = False

    distance: Positive = parameter(0.8, "From the camera to the handle, for the look from the front (m).")
    look_round: bool = parameter(True, "Whether the base may turn and drive to search.")
    candidates: Positive = parameter(4, "How many things that look like handles to try from close by.")
    found: Output[Handle] = output("The handle, with its uncertainty.", "handle")

    def run(self, task: Task) -> Steps:
        from skills.perception.search import Search

        if not task.model.description.cameras:
            return Verdict(Outcome.NO_HANDLE, "no_camera", "The robot file has no cameras.")
        if task.belief.grip.held:
            return done("handle_held", "The tool holds the handle.")
        is_known = task.handle.is_located
        search = Search(task, is_clicked=task.vision.pointer is not None and not is_known)
        found = yield from (self._find_again(task, search) if is_known else self._find(task, search))
        if found is None:
            return _failure(task, search)

        handle = _as_handle(found, task.handle if is_known and _is_kind_sure(task) else None, task)
        yield from search.map_obstacles(handle)
        yield from _locate(task, handle)
        self.found.write(handle)
        where = f"{handle.position[2]:.2f} m above the floor, to {1000 * found.sighting.position_sd:.0f} mm"
        return done("handle_found", f"Saw a handle {where}.")

    def _find(self, task: Task, search: "Search") -> "Looking[Candidate | None]":
        from skills.perception.viewpoint import search_stops

        rank = _straight_ahead(task.state.base)
        stops = [(task.state.base, task.state.lift), *search_stops(task.model, task.state) * self.look_round]
        while True:
            if (candidate := (yield from search.glance(rank))) is not None:
                glimpsed = _as_handle(candidate, None, task)
                if search.is_clicked:  # A pause restarts this skill, and must not lose the click.
                    yield from _locate(task, glimpsed)
                yield from search.map_obstacles(glimpsed)
                if (confirmed := (yield from search.confirm(candidate, self.distance))) is not None:
                    return confirmed
                if search.rejections >= self.candidates:
                    return None
            else:
                del stops[0]
            if search.is_blind or search.clicked or not stops:
                return None
            yield from search.go_to(*stops[0])

    def _find_again(self, task: Task, search: "Search") -> "Looking[Candidate | None]":
        rank, handle = _near_its_path(task), task.handle
        candidate = yield from search.glance(rank)
        if candidate is None and self.look_round and not search.is_blind:
            # From farther back than usual, for a leaf that has swung some way.
            candidate = yield from search.glance_at(handle, 1.5 * self.distance, rank)
            candidate = candidate or (yield from search.glance(rank))
        return None if candidate is None else (yield from search.confirm(candidate, self.distance))


def _locate(task: Task, handle: Handle) -> "Looking[None]":
    """The arm's workspace at a new height takes a second to survey, which the control loop cannot spare."""
    model, height = copy.deepcopy(task.model), handle.position[2]
    yield from task.vision.compute(
        lambda: workspace_of(model, height - task.lift_for(height)), hold_still(task), is_brief=True
    )
    task.locate(handle)


def _straight_ahead(base: Array) -> "Rank":
    def rank(candidate: "Candidate") -> float:
        x, y, height = candidate.position - (*base[:2], 0)
        if not _LOWEST < height < _HIGHEST:
            return math.inf
        bearing = abs(wrap(math.atan2(y, x) - base[2]))
        return bearing + _HEIGHT_COST * abs(height - _USUAL_HEIGHT) - _SCORE_BONUS * candidate.sighting.score

    return rank


def _near_its_path(task: Task) -> "Rank":
    """With the joint unknown, the handle may be anywhere at its height that a door could take it."""
    last, joint = task.handle.position, task.belief.articulation.mechanism

    def rank(candidate: "Candidate") -> float:
        position = candidate.position
        if joint is None:
            off = abs(position[2] - last[2])
        elif joint.radius is None:
            off = norm(across(position - last, joint.axis))
        else:
            radial = norm(across(position - joint.origin, joint.axis)) - joint.radius
            off = math.hypot(radial, (position - last).dot(joint.axis))
        moved = norm(position - last)
        is_possible = off < _OFF_ITS_PATH + candidate.sighting.position_sd
        return moved + 3 * off if is_possible and moved < 2 * task.priors.door.max_radius else math.inf

    return rank


def _is_kind_sure(task: Task) -> bool:
    """It was told, or the tool has held it."""
    return task.belief.perceived.position_sd is None or task.belief.articulation.point is not None


def _as_handle(found: "Candidate", known: Handle | None, task: Task) -> Handle:
    sighting, normal, direction = found.sighting, found.normal, found.direction
    if abs(normal[2]) < _PLUMB_WITHIN:
        normal = unit(across(normal, UP))
    kind = known.kind if known else _likeliest_kind(found, task.goal)
    if kind == "knob":
        direction = None
    else:
        direction = unit(cross(UP, normal) if direction is None else across(direction, normal))
    return Handle(kind, found.position, normal, direction, position_sd=sighting.position_sd)


def _likeliest_kind(
    found: "Candidate", goal: Goal
) -> Literal["bar", "recessed", "knob", "lever", "push_bar"]:
    """The guess only decides what is tried first."""
    sighting, is_room_door = found.sighting, goal.kind == "pass_through"
    is_level = found.direction is not None and abs(found.direction[2]) < math.sqrt(0.5)
    if is_room_door and is_level and (sighting.length or 0) > _SHORTEST_PUSH_BAR:
        return "push_bar"
    lowest, highest = _LEVER_HEIGHTS
    is_like_a_lever = (sighting.relief or 0) > _LEVER_RELIEF and lowest < found.position[2] < highest
    return sighting.kind or ("lever" if is_room_door or is_like_a_lever else "bar")


def _failure(task: Task, search: "Search") -> Verdict:
    if not search.views:
        cameras = " or ".join(task.model.description.cameras)
        return Verdict(Outcome.NO_HANDLE, "no_image", f"No image came from the camera {cameras}.")
    if search.is_blind:
        return Verdict(Outcome.NO_HANDLE, "no_depth", "The cameras return no depth. Is a lens covered?")
    if search.clicked:
        u, v = search.clicked
        message = f"The depth shows nothing that could be a handle at the click, {u:.0f},{v:.0f}."
        return Verdict(Outcome.NO_HANDLE, "nothing_at_click", message)
    what = "was clicked on" if search.is_clicked else "was seen"
    return Verdict(Outcome.NO_HANDLE, "not_seen", f"No handle {what} in {len(search.views)} images.")
