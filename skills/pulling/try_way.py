"""Finding by trial which way a closed mechanism gives."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from skills.belief.latch import Trial, Way
from skills.doors.lock import LATCH_PLAY, most_force, trial_force, why_shut
from skills.doors.turned_hold import TurnedHold
from skills.motion import during, springs
from skills.ports import HandleSkill
from skills.pulling.puller import hook_bearing
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, across, cross, norm, unit
from skills.skill import Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SIDE_GAIN, _LEANING_GAIN = 0.01, 0.008  # m/s per N
_RAMP = 0.2  # s to full speed; any sooner, and the smoothed force would come too late
_SMOOTHING = 0.25  # of the handle's speed, in each period
_DRAG, _DRAGGED_MASS = 12.0, 15.0  # N that brake a coasting leaf; kg that the tool seems to have
_BEARABLE = 0.95  # of the force limit
_EASING, _COASTING, _SLOW = 1.4, 0.3, 0.05  # m/s2, m/s2, m/s
_NEARLY, _IN_THE_PLAY = 4.0, 0.35  # N; of the leaning gain
_RELAXED, _LONGEST_RELAXING = 5.0, 0.8  # N, s
_GIVING = 0.002  # m
_CREEPING, _PATIENT = 0.002, 4  # m/s; times the patience, as a heavy leaf that barely gives is slow to start
_FREE_OF_THE_PLAY, _SLIDING_OFF = 0.025, 0.004  # m
_ON_THE_EDGE, _SQUASHED = 0.75, 0.006  # of the handle's thickness; m by which loaded pads may close anyway
_LONGEST_TRY = 6.0  # s
_HOOK_FRACTION = 0.44  # of the speed: a hook settles on its bar with a jolt, which grows with the load
_BEYOND_THE_LATCH = 1.25  # times its depth, as a turned lever is held nearer to the edge than its middle is


@dataclass(frozen=True)
class TryWay(HandleSkill):
    """Lean on the handle in one direction, up to a force. Succeeds if it gives, or has given before.

    It fails as `locked` only once the handle has been turned, and both a pull and a push have been tried.
    """

    NEEDS_FORCE_LIMIT = True

    way: Way = parameter("pull", "As seen facing the mechanism.")
    force: Positive = parameter(45.0, "The most to apply; always less than the force threshold (N).")
    distance: Positive = parameter(0.012, "How far the handle must move (m).")
    speed: Positive = parameter(0.045, "Of the equilibrium point (m/s).")
    patience: Positive = parameter(0.25, "How long to keep up the full force (s).")
    firmness: Literal["given", "latch", "utmost"] = parameter(
        "given",
        "`latch` raises `force` to two thirds of the force limit, and `distance` to what clears a bolt. "
        "`utmost` raises `force` to all that is allowed.",
    )

    def run(self, task: Task) -> Steps:
        belief, direction, start = task.belief, self._direction(task), task.state.tool.position
        was_ajar = belief.is_ajar
        if was_ajar and not belief.latch.held:
            return done("gives")
        if _has_lost_handle(task):
            return _slipped(task, "before the mechanism gave")
        wanted = {"given": self.force, "latch": trial_force(task), "utmost": math.inf}[self.firmness]
        most = min(max(wanted, self.force), most_force(task))
        if objection := self._objection(task, direction, most):
            return why_shut(task) or Verdict(Outcome.BLOCKED, "no_give", objection)

        path: list[Array] = []
        trial = yield from self._lean(task, direction, self._distance(task, direction), most, path)
        # Fingers that slide off a turned handle go the distance too, closing as they do.
        on_the_edge = min(_ON_THE_EDGE * belief.grip.thickness, belief.grip.thickness - _SQUASHED)
        is_sliding_off = belief.latch.held and task.state.gripper < on_the_edge
        if _has_lost_handle(task) or (trial is None and is_sliding_off):
            if self.way == "pull":
                belief.note_pulled_off()
            verdict = _slipped(task, f"in a {self._words}")
            if not was_ajar:  # The track is that of the fingers on the handle.
                belief.start_over()
            return verdict
        moved = (task.state.tool.position - start).dot(direction)
        # A wrist that is rolled far may meet the jamb before the leaf has gone all the way.
        if trial is None or (
            self.way == "push" and belief.looks_pushed and belief.latch.held and moved > _FREE_OF_THE_PLAY
        ):
            belief.note_way(direction)
            belief.note_swing(np.array(path))
            return done("gives", f"It gives to a {self._words}.")
        # A push bar goes in by itself, and a door that stood ajar may only have been shut.
        is_the_leaf = self.way == "pull" or (self.way == "push" and trial.turn is not None)
        belief.latch.note_trial(trial, trial.travel * (is_the_leaf and belief.wall is None))
        if belief.wall and belief.articulation.start is not None and moved > self.distance:
            belief.find_shut_at(belief.articulation.start + moved * direction)
        message = f"It does not give to a {self._words} of {trial.force:.0f} N"
        if most < self.force:
            message = f"{message}, and the force limit allows no more."
            return why_shut(task) or Verdict(Outcome.BLOCKED, "force_threshold", message)
        return why_shut(task) or Verdict(Outcome.BLOCKED, "no_give", f"{message}.")

    def _objection(self, task: Task, direction: Array, most: float) -> str | None:
        """Why this trial could show nothing new."""
        belief, latch, wall = task.belief, task.belief.latch, task.belief.wall
        if task.model.tool_kind == "hook" and self.way != "pull" and not _points_along(task, direction):
            return f"The hook, as it lies, cannot give a {self._words}."
        if wall and wall.is_plainly_ajar and wall.offset(task.handle.position) < 0 and self.way != "push":
            return f"The door stands ajar, and a {self._words} would shut it."
        has_moved = belief.is_ajar or latch.held is not None
        way = belief.known_way if belief.is_remembered else has_moved and belief.articulation.direction
        if isinstance(way, np.ndarray) and way.dot(direction) < math.sqrt(0.5):
            return f"It is known not to open to a {self._words}."
        if latch.stops and not latch.held:
            return "The handle is at rest, so its bolt is out."
        if (withstood := latch.withstood(self.way, latch.held)) > most - _NEARLY:
            return f"It does not give to a {self._words} of {withstood:.0f} N."
        return None

    def _distance(self, task: Task, direction: Array) -> float:
        belief, priors, distance = task.belief, task.priors.door, self.distance
        if self.firmness != "given":
            clears = belief.latch.held or belief.perceived.kind == "push_bar" or belief.may_be_a_room_door
            distance = max(distance, _BEYOND_THE_LATCH * priors.max_latch_depth * bool(clears))
            distance += priors.max_press_travel * bool(
                clears and self.way == "push" and not belief.latch.held
            )
        if belief.wall and not belief.wall.is_plainly_ajar:
            # A door that is slightly ajar gives both ways, until it is shut.
            distance = max(distance, self.distance + priors.max_radius * abs(belief.wall.leaf_turn))
        if self.way in ("left", "right") and belief.articulation.start is not None:
            # An earlier try may have let a light slide creep open. Shutting it again is not giving.
            distance += max(0.0, float((belief.articulation.start - task.state.tool.position).dot(direction)))
        return distance

    def _lean(
        self, task: Task, direction: Array, distance: float, most: float, path: list[Array]
    ) -> Generator[Command, None, Trial | None]:
        """None if the handle moved the distance. Else what it withstood; that force is taken off again.

        The tool's positions are added to `path`.
        """
        arm, turn, is_hook = springs(task), task.belief.latch.held, task.model.tool_kind == "hook"
        hold = TurnedHold(task, turn, self.way == "push") if turn else None
        top_speed = self.speed * (_HOOK_FRACTION if is_hook else hold.pace if hold else 1.0)
        # A hook is kept on its bar.
        side_force = is_hook * task.priors.tool.hook_force * hook_bearing(task.state.tool.rotation, direction)
        ceiling = most_force(task) if turn else most
        start, farthest, since, speed = task.state.tool.position, 0.0, task.state.time, 0.0

        def move() -> Command:
            path.append(task.state.tool.position)
            if hold:
                hold.move(arm, speed * direction)
            else:
                arm.move(speed * direction)
                error = across(task.force - side_force, direction)
                arm.move(across(arm.give_to_force(task.state, error, _SIDE_GAIN), direction))
            return arm.update(task.state)

        # Along the pads, the fingers would go the distance by sliding off a knob, and close as they do.
        is_along_pads = not is_hook and abs(direction.dot(task.state.tool.rotation[:, 1])) > math.sqrt(0.5)
        narrowest = task.state.gripper - _SLIDING_OFF if is_along_pads else -math.inf
        withstood = before = actual = early = 0.0
        for _ in during(task, _LONGEST_TRY):
            moved, leaning = (task.state.tool.position - start).dot(direction), task.force.dot(direction)
            if turn and moved > LATCH_PLAY:  # It is not locked, so a strong closer gets all that is allowed.
                most = ceiling
            spare = min(most - leaning, ceiling - norm(task.force) * (leaning > 0))
            if not (is_hook or task.feels_handle) or task.state.gripper < narrowest:
                break
            if moved > distance:
                # A heavy leaf that is stopped at once would kick back.
                coasting = max(actual, top_speed) * (self.firmness != "given" and not turn)
                while coasting > _SLOW:
                    dragged = max(-task.force.dot(direction) - _DRAG, 0.0)
                    coasting += (dragged / _DRAGGED_MASS - _COASTING) * arm.period
                    speed = min(coasting + _LEANING_GAIN / 4 * dragged, 2 * top_speed)
                    coasting = min(coasting, speed)
                    yield move()
                return None
            if moved > farthest + _GIVING or spare > _NEARLY:
                farthest, since, withstood = max(moved, farthest), task.state.time, 0.0
            elif task.state.time - since > self.patience * (_PATIENT if actual > _CREEPING else 1):
                break
            withstood = max(withstood, float(leaning))
            # A leaf that crosses its latch's play under load strikes the bolt.
            gain = _LEANING_GAIN * (_IN_THE_PLAY if turn and moved < 2 * _GIVING else 1.0)
            speed = min(gain * spare, top_speed, speed + top_speed * arm.period / _RAMP)
            actual, before = actual + _SMOOTHING * ((moved - before) / arm.period - actual), moved
            early = moved if leaning < 2 / 3 * most else early
            if actual > _SLOW / 3:  # A push bar meets its stop under load, and so does a leaf with play.
                aside = norm(across(task.force, direction))
                blow = math.sqrt(max((_BEARABLE * task.goal.force_limit) ** 2 - aside**2, 0)) - leaning
                speed = min(speed, max(blow / arm.force_limit.impact(task.state, direction), _SLOW / 2))
            yield move()
        for _ in during(task, _LONGEST_RELAXING):
            has_come_back = (task.state.tool.position - start).dot(direction) < farthest - 2 * _GIVING
            if (leaning := task.force.dot(direction)) < _RELAXED or (
                farthest > _FREE_OF_THE_PLAY and has_come_back
            ):
                break
            speed = max(-_LEANING_GAIN * leaning, speed - _EASING * arm.period)
            yield move()
        return Trial(self.way, withstood, turn, farthest, max(farthest - early, 0.0))

    @property
    def _words(self) -> str:
        return self.way if self.way in ("pull", "push") else f"push to the {self.way}"

    def _direction(self, task: Task) -> Array:
        out = task.handle.normal
        left = unit(cross(out, UP))
        return {"pull": out, "push": -out, "left": left, "right": -left}[self.way]


def _has_lost_handle(task: Task) -> bool:
    return task.model.tool_kind == "gripper" and not task.feels_handle


def _slipped(task: Task, when: str) -> Verdict:
    task.belief.end_turning()
    task.belief.lose_hold()
    return Verdict(Outcome.SLIPPED, "slip", f"The fingers lost the handle {when}.")


def _points_along(task: Task, direction: Array) -> bool:
    return bool(task.state.tool.rotation[:, 2].dot(direction) > 0.7)
