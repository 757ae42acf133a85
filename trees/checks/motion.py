"""Rules that keep the robot safe: one motion at a time, and no pull without a force limit."""

from collections.abc import Iterator

from behaviours.builtin.parallels import Parallel
from skills.errors import Problem
from trees.outline import Outline
from trees.registry import NodeClasses


def parallel_motion_problems(root: Outline, classes: NodeClasses) -> Iterator[Problem]:
    first_mover = _first_flagged(root, "MOVES_ROBOT", classes)
    for node in root.walk():
        if _has(node, "CONCURRENT", classes):
            movers = [first_mover[child.uid] for child in node.children if child.uid in first_mover]
            for mover in movers[1:]:
                cause = f"{movers[0].title} and {mover.title} would both move the robot, in parallel"
                yield mover.problem(f"{cause} under {node.title}", "Put them in a Sequence.")


def force_limit_problems(root: Outline, classes: NodeClasses) -> Iterator[Problem]:
    limits = " or ".join(f"<{name}>" for name, known in classes.items() if known.LIMITS_FORCE)
    remedy = f'Put it beside {limits or "one"} in a <Parallel success_count="1" failure_count="1">.'
    first_limit = _first_flagged(root, "LIMITS_FORCE", classes)
    unguarded = [root]
    while unguarded:
        node = unguarded.pop()
        if _has(node, "NEEDS_FORCE_LIMIT", classes):
            yield node.problem(f"{node.title} has no force limit", remedy)
        is_parallel = not node.is_subtree and issubclass(classes.get(node.id, object), Parallel)
        guards = [child for child in node.children if is_parallel and child.uid in first_limit]
        unguarded += [child for child in node.children if all(guard is child for guard in guards)]


def _has(node: Outline, flag: str, classes: NodeClasses) -> bool:
    return not node.is_subtree and getattr(classes.get(node.id), flag, False)


def _first_flagged(root: Outline, flag: str, classes: NodeClasses) -> dict[int, Outline]:
    """By uid, the first node with `flag` at or below each node that has one."""
    first: dict[int, Outline] = {}
    for node in reversed(list(root.walk())):
        below = [first[child.uid] for child in node.children if child.uid in first]
        if _has(node, flag, classes) or below:
            first[node.uid] = node if _has(node, flag, classes) else below[0]
    return first
