"""Opens a door with a tree built in plain py_trees. Run: python plain_py_trees.py"""

from py_trees.behaviour import Behaviour
from py_trees.common import ParallelPolicy, Status
from py_trees.composites import Parallel, Sequence

import unlatch
from unlatch import node, subtree


class Say(Behaviour):
    """An ordinary py_trees behaviour."""

    def update(self) -> Status:
        print(self.name)
        return Status.SUCCESS


def open_a_door() -> Behaviour:
    pull = Sequence(
        "pull", True, [node("EstimationPull"), node("PlanBasePath"), node("CompliantPull", speed=0.1)]
    )
    stops = [node("ForceThreshold", limit=60), node("Slip"), node("DotProduct", angle_deg=70)]
    steps = [
        node("Approach"),
        subtree("open", "GetHold"),
        Say("I have the handle."),
        Parallel("until stopped", ParallelPolicy.SuccessOnOne(), [*stops, pull]),
        subtree("open", "LetGo"),
    ]
    return Sequence("open a door", True, steps)


if __name__ == "__main__":
    result = unlatch.run("cabinet", tree=open_a_door(), overrides={"mechanism.hinge": "right"})
    print(f"{result.outcome}: {result.message}")
