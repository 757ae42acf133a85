"""The cost of a tick, against the same tree of bare py_trees nodes: `python benchmarks/tick_cost.py`."""

import time
import timeit
from collections.abc import Callable

from py_trees import behaviours, composites
from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy

from behaviours.context import Context
from trees.loader import load_tree

BRANCHES, TICKS, REPEATS = 20, 200, 7

_BRANCH_XML = """<ReactiveSequence>
  <Fallback><AlwaysFailure/><AlwaysSuccess/></Fallback>
  <Sequence><AlwaysSuccess/><Sleep msec="1000"/></Sequence>
</ReactiveSequence>"""


def bare_branch() -> Behaviour:
    guard = composites.Selector("guard", True, [behaviours.Failure("no"), behaviours.Success("yes")])
    work = composites.Sequence("work", True, [behaviours.Success("first"), behaviours.Running("second")])
    return composites.Sequence("branch", False, [guard, work])


def microseconds(tick: Callable[[], object]) -> float:
    return min(timeit.repeat(tick, timer=time.process_time, number=TICKS, repeat=REPEATS)) / TICKS * 1e6


def main() -> None:
    bare = composites.Parallel("all", ParallelPolicy.SuccessOnAll(), [bare_branch() for _ in range(BRANCHES)])
    xml = f"<root><BehaviorTree><Parallel>{_BRANCH_XML * BRANCHES}</Parallel></BehaviorTree></root>"
    tree = load_tree(xml, {}, Context(clock=lambda: 0.0))
    theirs, ours = microseconds(bare.tick_once), microseconds(tree.tick)
    print(f"{len(tree.nodes)} nodes: py_trees {theirs:.0f} us, ours {ours:.0f} us, ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
