"""Opens a drawer and a cabinet, and closes both, in plain py_trees. Run: python errand.py"""

from py_trees.composites import Sequence

import unlatch
from unlatch import node, subtree

KITCHEN = {
    "mechanisms": {
        "drawer": {"kind": "drawer"},
        "cabinet": {"kind": "cabinet_door", "place": {"left": 1.3}},
    }
}

if __name__ == "__main__":
    steps = [
        subtree("errand", "Open", handle="{drawer}"),
        subtree("errand", "Open", handle="{cabinet}"),
        subtree("errand", "Close", handle="{cabinet}"),
        subtree("errand", "Close", handle="{drawer}"),
        node("DriveTo", frame="start"),
    ]
    result = unlatch.run(KITCHEN, tree=Sequence("errand", True, steps))
    for step in result.steps:
        print(f"{step.goal} {step.mechanism}: {step.outcome}")
