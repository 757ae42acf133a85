import pytest

from executive.running.plugins import node_registry
from executive.scenario.check import ScenarioChecker
from executive.scenario.spec import Scenario, read_scenario, with_overrides


def problems(overrides, plugins=()):
    document = with_overrides(read_scenario("cabinet"), overrides)
    found = ScenarioChecker(node_registry(plugins)).problems(document.validate(Scenario), document)
    return "\n".join(map(str, found))


@pytest.mark.parametrize("name", ["RecoveryNode", "Sequence", "OpenEnough", "AlwaysFailure"])
def test_a_node_that_no_result_lists_cannot_be_expected(name):
    assert f"'{name}' is never among" in problems({"expect.nodes.never": [name]})


def test_only_what_a_result_lists_is_accepted_or_suggested():
    assert not problems({"expect.nodes.never": ["Grasp", "Stall", "Sleep"]})
    misspelt = problems({"expect.nodes.never": ["Recover"]})
    assert "'Recover'" in misspelt and "RecoveryNode" not in misspelt
