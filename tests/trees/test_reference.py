from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from executive.running.plugins import node_registry
from skills.robot.command import Capability
from skills.skill import Skill, done, parameter
from trees.reference import node_reference

EXAMPLES = Path(__file__).parents[2] / "examples"


@dataclass(frozen=True)
class Wave(Skill):
    """Waves."""

    NEEDS = frozenset({Capability.JOINT_TORQUE})

    side: Literal["left", "right"] = parameter("left", "Which way first.")

    def run(self, task):
        yield task.command
        return done("waved")


def test_each_node_stands_in_its_group_with_its_ports():
    _, skills, stops, others = node_reference(node_registry([Wave, EXAMPLES / "peek.py"])).split("\n## ")
    assert "### Wave\n\nWaves.\n\nNeeds `joint_torque`." in skills
    assert r"| `side` | left \| right | left | Which way first. |" in skills
    assert "### Travelled" in stops and "### ForceThreshold" in stops
    assert "| `height` | float | required | Above the floor (m). |" in others
    assert "| `time` | float | output | s. |" in others


def test_the_manual_describes_no_node_that_is_gone():
    """`make docs` brings in new ones."""
    lines = (EXAMPLES.parent / "docs" / "nodes.md").read_text().splitlines()
    described = {line.removeprefix("### ") for line in lines if line.startswith("### ")}
    assert {"Approach", "ForceThreshold"} <= described <= set(node_registry())
