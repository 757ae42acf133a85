"""A run's steps in plain words. Finished ones are taken in their JSON form, which a test run keeps."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from skills.errand import Errand


def step_name(goal: str, mechanism: str | None) -> str:
    """As in `pass through front_door`."""
    return " ".join(filter(None, (goal.replace("_", " "), mechanism)))


def present_step(errand: Errand) -> str:
    """As in `step 2: open fridge`; empty between steps, and in a run that has only one."""
    step = errand.current
    if step is None or max(len(errand.plan), len(errand.steps)) < 2:
        return ""
    return f"step {len(errand.steps)}: {step_name(step.goal, step.belief.name)}"


def step_lines(steps: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Nothing for a single step, since the result itself says as much."""
    for number, step in enumerate(steps if len(steps) > 1 else (), start=1):
        name, truth = step_name(step["goal"], step["mechanism"]), step["truth"]
        line = f"{number}. {name}: {step['outcome']} ({step['reason']}) at {step['sim_time']:.1f} s"
        if truth:
            line += f"; {opening_words(truth, step['goal'])}, peak force {truth['peak_force']:.0f} N"
            is_claimed = step["outcome"] in ("opened", "closed", "passed_through")
            line += ", and by the referee NOT done" * (is_claimed and not truth["goal_reached"])
        yield line


def opening_words(truth: Mapping[str, Any], goal: str) -> str:
    when = " at the widest" if goal == "pass_through" else ""
    if truth["opening_deg"] is not None:
        return f"{round(truth['opening_deg'])} degrees open{when}"
    return f"{round(truth['opening_m'], 2) + 0.0:.2f} m open{when}"  # Adding zero clears -0.0.
