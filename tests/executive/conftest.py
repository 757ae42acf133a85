from xml.sax.saxutils import quoteattr

import pytest

import unlatch


@pytest.fixture(scope="session")
def hostile():
    """A name that must stay text in every output."""
    return '</script><b>"x'


@pytest.fixture
def tree_file(tmp_path):
    def write(body, others=""):
        path = tmp_path / "tree.xml"
        main = f'<BehaviorTree ID="Main">{body}</BehaviorTree>'
        path.write_text(f'<root BTCPP_format="4" main_tree_to_execute="Main">{main}{others}</root>')
        return path

    return write


@pytest.fixture
def brief_failure(tree_file, hostile):
    """A tree that sets a key, waits, and fails at the second of two nodes with the hostile name."""
    name = quoteattr(hostile)
    return tree_file(
        f"""<Sequence name="all">
              <SetBlackboard output_key="label" value={name}/>
              <Sleep name={name} msec="300"/>
              <SubTree ID="Inner" pause="200"/>
              <AlwaysFailure name={name}/>
            </Sequence>""",
        '<BehaviorTree ID="Inner"><Sleep name="nap" msec="{pause}"/></BehaviorTree>',
    )


@pytest.fixture(scope="session")
def errand(tmp_path_factory):
    """The result of a recorded errand that opens a drawer, and then finds a cupboard locked."""
    cupboard = {"kind": "cabinet_door", "handle": {"kind": "lever"}, "latch": "locked", "place": {"left": 1}}
    scenario = {
        "mechanisms": {"top": {"kind": "drawer", "travel": 0.35}, "cupboard": cupboard},
        "steps": [{"goal": "open", "mechanism": name} for name in ("top", "cupboard", "top")],
    }
    result = unlatch.run(scenario, record=tmp_path_factory.mktemp("errand") / "run.mcap")
    assert [step.outcome for step in result.steps] == ["opened", "locked"]
    return result


@pytest.fixture(scope="session")
def blocked(tmp_path_factory):
    """The result of a recorded run in which something stops the door."""
    path = tmp_path_factory.mktemp("blocked") / "run.mcap"
    result = unlatch.run("cabinet", overrides={"faults": [{"kind": "block", "at_opening": 0.4}]}, record=path)
    assert result.outcome == "blocked"
    return result
