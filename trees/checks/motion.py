"""Rules that keep the robot safe: one motion at a time, and no pull without a force limit."""

from collections.abc import Iterator

from behaviours.builtin.parallels import Parallel
from skills.errors import Problem
from trees.outline import Outline
from trees.registry import NodeClasses


def parallel_motion_problems(root: Outline, classes: NodeClasses) -> Iterator[Problem]:
    for node in root.walk():
        if _has(node, "CONCURRENT", classes):
            movers = [mover for child in node.children if (mover := _first(child, "MOVES_ROBOT", classes))]
            for mover in movers[1:]:
                yield mover.problem(
                    f"{mover.title} and {movers[0].title} would both move the robot, in parallel under "
                    f"{node.title} on line {node.element.line}",
                    "Put them in a Sequence.",
                )


def force_limit_problems(node: Outline, classes: NodeClasses) -> Iterator[Problem]:
    if _has(node, "NEEDS_FORCE_LIMIT", classes):
        limits = " or ".join(f"<{name}>" for name, known in classes.items() if known.LIMITS_FORCE)
        yield node.problem(
            f"{node.title} has no force limit",
            f'Put it beside {limits or "one"} in a <Parallel success_count="1" failure_count="1">.',
        )
    is_parallel = not node.is_subtree and issubclass(classes.get(node.id, object), Parallel)
    guards = [child for child in node.children if is_parallel and _first(child, "LIMITS_FORCE", classes)]
    for child in node.children:
        if all(guard is child for guard in guards):
            yield from force_limit_problems(child, classes)


def _has(node: Outline, flag: str, classes: NodeClasses) -> bool:
    return not node.is_subtree and getattr(classes.get(node.id), flag, False)


def _first(branch: Outline, flag: str, classes: NodeClasses) -> Outline | None:
    return next((node for node in branch.walk() if _has(node, flag, classes)), None)
