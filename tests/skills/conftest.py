from pathlib import Path

import pytest

import trees
from executive.running.run import run_scenario
from executive.scenario.spec import Scenario

LATCH = Path(trees.__file__).parent / "parts" / "latch.xml"


@pytest.fixture
def run_nodes(tmp_path):
    """Runs a sequence of nodes, which may use the gripping and unlatching subtrees, in the simulator."""

    def run(nodes, observers=(), **keys):
        tree = tmp_path / "nodes.xml"
        tree.write_text(
            f'<root BTCPP_format="4" main_tree_to_execute="Main"><include path="{LATCH}"/>'
            f'<BehaviorTree ID="Main"><Sequence>{nodes}</Sequence></BehaviorTree></root>'
        )
        return run_scenario(Scenario.model_validate({"tree": str(tree), **keys}), observers=observers)

    return run
