"""Measuring a door closer by giving way to it, with the handle held."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from skills.motion import during
from skills.pulling.puller import Puller
from skills.robot.command import Command
from skills.robot.geometry import clamp
from skills.skill import CONTROL_PERIOD
from skills.task import Task
from skills.verdict import Outcome, Verdict

_TEST_SPEED, _TEST_TRAVEL, _LONGEST_TEST, _BRAKING = 0.2, 0.065, 1.2, 0.8  # m/s, m, s, m/s2
_QUICKENING, _LEAST_SHARE = 1.6, 0.05  # m/s2 at the full force; of that force, which is kept on the handle
_MOVING, _FEWEST = 0.015, 12  # m/s, below which the door's friction may have either sign; samples
_FASTEST, _SWINGS_FOR = 0.95, 2.0  # m/s, s
_LEAST_DAMPING = 0.01  # 1/s


@dataclass(frozen=True)
class Closer:
    """A free leaf's handle gains speed at `acceleration` (m/s2) less `damping` (1/s) times its speed."""

    acceleration: float
    damping: float

    def speed_after(self, time: float) -> float:
        """From rest (m/s)."""
        return -self.acceleration / self.damping * math.expm1(-time * self.damping)


def gauge(
    task: Task, puller: Puller, move: Callable[[float], Command]
) -> Generator[Command, None, Closer | None]:
    """`move` gives way at a speed. The leaf is left moving. None if the arm had no room to let it."""
    speed, at_rest, before = 0.0, max(float(task.force.dot(puller.tangent)), 1.0), task.state
    samples: list[tuple[float, ...]] = []
    travel = 0.0
    for _ in during(task, _LONGEST_TEST):
        share = float(task.force.dot(puller.tangent)) / at_rest
        speed = clamp(speed + _QUICKENING * (share - _LEAST_SHARE) * CONTROL_PERIOD, 0, _TEST_SPEED)
        yield move(speed)
        state, tangent = task.state, puller.tangent
        elapsed, moved = state.time - before.time, (before.tool.position - state.tool.position).dot(tangent)
        if elapsed > 0 and (samples or moved > _MOVING * elapsed):
            samples.append((elapsed, moved, (state.force + before.force).dot(tangent) / 2 * elapsed))
        before, travel = state, travel + moved
        if travel > _TEST_TRAVEL:
            break
    return fit_closer(np.array(samples)) if len(samples) >= _FEWEST else None


def refusal_of(closer: Closer, fastest: float = math.inf) -> Verdict | None:
    """For a door that is too fast to be let go, by any robot or by one that copes with `fastest` (m/s)."""
    if (speed := closer.speed_after(_SWINGS_FOR)) <= min(fastest, _FASTEST):
        return None
    message = f"The door would shut at {speed:.1f} m/s or more, so the robot keeps hold of it."
    return Verdict(Outcome.UNREACHABLE, "closer_too_fast", message)


def brake(puller: Puller, move: Callable[[float], Command]) -> Generator[Command, None, None]:
    speed = -puller.speed
    while (speed := speed - _BRAKING * CONTROL_PERIOD) > 0:
        yield move(speed)


def fit_closer(samples: np.ndarray) -> Closer:
    """From rows of time step, travel and impulse. It integrates twice, so no noisy speed is needed."""
    steps = samples[:, 0]
    time, travel, impulse = samples.cumsum(axis=0).T
    twice = (np.column_stack((travel, impulse)) * steps[:, None]).cumsum(axis=0)
    terms = np.column_stack((time**2 / 2, -twice, time, np.ones_like(time)))
    acceleration, damping, *_ = np.linalg.lstsq(terms, travel, rcond=None)[0].tolist()
    return Closer(max(acceleration, 0.0), max(damping, _LEAST_DAMPING))
