"""The built-in nodes that the comparison with BehaviorTree.CPP cannot reach, and where we differ from it."""

import pytest

from behaviours.node import NodeError

CASES = {
    "sleep": ('<Sleep msec="300"/>', "RRRSR", []),
    "delay": ('<Delay delay_msec="200"><Do name="a" says="RF"/></Delay>', "RRRFR", ["a"]),
    "in time": ('<Timeout msec="300"><Do name="a" says="RRS"/></Timeout>', "RRSRRS", ["a", "a"]),
    "catch": (
        '<TryCatch><Do name="a" says="F"/><Do name="b"/><Do name="c" says="RS"/></TryCatch>',
        "RF",
        ["a", "c"],
    ),
    "nothing to catch": ('<TryCatch><Do name="a" says="S"/><Do name="c"/></TryCatch>', "SS", ["a", "a"]),
    "catch on halt": (
        '<Timeout msec="100"><TryCatch catch_on_halt="1"><Do name="a"/><Do name="c"/></TryCatch></Timeout>',
        "RF",
        ["a", "halt a", "c", "halt c"],
    ),
    "recoveries run out": (
        '<RecoveryNode number_of_retries="2"><Do name="a" says="F"/><Do name="r" says="RS"/></RecoveryNode>',
        "RRF",
        ["a", "r", "a", "r", "a"],
    ),
    "recovery fails": (
        '<RecoveryNode><Do name="a" says="F"/><Do name="r" says="F"/></RecoveryNode>',
        "F",
        ["a", "r"],
    ),
    "recovery skipped": ('<RecoveryNode><Do name="a" says="F"/><Do _skipIf="1"/></RecoveryNode>', "F", ["a"]),
    "round robin wraps": (
        '<RoundRobin wrap_around="true"><Do name="a" says="S"/><Do name="b" says="F"/></RoundRobin>',
        "SS",
        ["a", "b", "a"],
    ),
    "round robin ends": (
        '<RoundRobin><Do name="a" says="S"/><Do name="b" says="S"/></RoundRobin>',
        "SFS",
        ["a", "b", "a"],
    ),
    "pipeline": (
        """<PipelineSequence><RateController hz="5"><Do name="plan" says="S"/></RateController>
        <Do name="drive" says="RRRRRS"/></PipelineSequence>""",
        "RRRRRS",
        ["plan", "drive", "plan", "plan"],
    ),
    "pipeline fails early": (
        """<PipelineSequence><ScriptCondition code="(n += 1) != 2"/><Do name="a" says="S"/><Do name="b"/>
        </PipelineSequence>""",
        "RF",
        ["a", "b", "halt b"],
    ),
    "precondition is asked again after a halt": (
        '<Timeout msec="100"><Precondition if="(n += 1) == 1"><Do name="a"/></Precondition></Timeout>',
        "RFF",
        ["a", "halt a"],
    ),
    "if without else asks afresh": (
        '<IfThenElse><Do name="a" says="F"/><Do/></IfThenElse>',
        "FF",
        ["a", "a"],
    ),
    "switch on a number": (
        """<Switch4 variable="{n}" case_1="0.5" case_2="0.0" case_3="x" case_4="4">
        <Do/><Do name="b"/><Do/><Do/><Do/></Switch4>""",
        "R",
        ["b"],
    ),
}


@pytest.mark.parametrize(("body", "answers", "calls"), CASES.values(), ids=CASES)
def test_answers_and_calls_tick_by_tick(bench, body, answers, calls):
    run = bench(body, n=0)
    assert run.ticks(len(answers)) == answers
    assert [entry.removeprefix("start ") for entry in run.log] == calls


def test_a_loop_uses_up_a_queue_on_the_blackboard(bench):
    run = bench('<LoopInt queue="{q}" value="{i}"><Script code="sum += i"/></LoopInt>', q="1;2;4", sum=0)
    assert run.ticks(5) == "RRRSS"
    assert (run.blackboard["sum"], run.blackboard["q"]) == (7, [])


def test_entries_are_set_copied_and_unset(bench):
    run = bench(
        """<Sequence><SetBlackboard output_key="n" value="2.5"/><SetBlackboard output_key="s" value="2.5"/>
        <SetBlackboard output_key="copy" value="{gone}"/><UnsetBlackboard key="gone"/></Sequence>""",
        n=1.0,
        gone=(1, 2),
    )
    run.ticks()
    assert run.blackboard.entries() == {"n": 2.5, "s": "2.5", "copy": (1, 2)}


def test_subtree_ports_defaults_and_private_keys(bench):
    run = bench(
        '<Sequence><SubTree ID="S" b="3"/><SubTree ID="T" _autoremap="true"/></Sequence>',
        """<BehaviorTree ID="S"><Script code="@sum := 0 + a + b"/></BehaviorTree>
        <BehaviorTree ID="T"><Script code="_own := 1; shared := sum"/></BehaviorTree>
        <TreeNodesModel><SubTree ID="S"><input_port name="a" default="2"/></SubTree></TreeNodesModel>""",
    )
    run.ticks()
    assert run.blackboard.entries() == {"sum": 5, "shared": 5}


def test_a_skipped_condition_is_an_error_that_names_the_node(bench):
    with pytest.raises(NodeError, match=r"'IfThenElse'.*skipped"):
        bench('<IfThenElse><Do _skipIf="true"/><Do/></IfThenElse>').ticks()


@pytest.mark.parametrize("kind", ["RecoveryNode", "TryCatch"])
def test_a_remedy_that_fails_does_not_hide_the_first_cause(bench, kind):
    run = bench(f'<{kind}><Do name="a" says="F" reason="slip"/><Do says="RF" reason="missed"/></{kind}>')
    assert run.ticks(2) == "RF"
    assert (run.tree.verdict.reason, run.tree.verdict.node) == ("slip", "a")
    assert run.context.last_failure.reason == "slip"
