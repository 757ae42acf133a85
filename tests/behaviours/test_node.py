"""The life cycle: halts, restarts, exceptions, and the cause of a failure."""

import pytest
from py_trees.common import Status

from behaviours.node import Action, NodeError
from skills.verdict import Outcome


def test_a_halted_action_is_terminated_once_and_restarts_cleanly(bench):
    run = bench('<Sequence><Do name="a" says="S"/><Do name="b" says="RRS"/></Sequence>')
    assert run.ticks(2) == "RR"
    run.tree.halt()
    run.tree.halt()
    assert run.ticks(3) == "RRS"
    run.tree.halt()
    assert run.log == ["start a", "start b", "halt b", "start a", "start b"]


def test_a_timeout_halts_every_running_descendant(bench):
    run = bench(
        '<Timeout name="limit" msec="300"><Parallel><Do name="a"/><SubTree ID="S"/></Parallel></Timeout>',
        '<BehaviorTree ID="S"><WaitValueUpdate entry="@x"><Do name="b"/></WaitValueUpdate></BehaviorTree>',
        x=1,
    )
    assert run.ticks(4) == "RRRF"
    assert run.log == ["start a", "start b", "halt a", "halt b"]
    verdict = run.tree.verdict
    assert (verdict.outcome, verdict.reason, verdict.node) == (Outcome.TIMEOUT, "timeout", "limit")


@pytest.mark.parametrize("sequence", ["Sequence", "AsyncSequence"])
def test_a_guard_is_rechecked_between_actions(bench, sequence):
    run = bench(
        f"""<ReactiveSequence><ScriptCondition code="safe"/>
        <{sequence}><Do name="a" says="RS"/><Do name="b"/></{sequence}></ReactiveSequence>""",
        safe=True,
    )
    run.ticks()
    run.blackboard["safe"] = False
    assert run.ticks() == "F"
    assert run.log == ["start a", "halt a"]


def test_a_failure_keeps_its_reason_up_to_the_root_through_a_clean_up(bench):
    run = bench(
        '<Fallback><SubTree ID="S"/><Sequence><Do says="S"/><AlwaysFailure/></Sequence></Fallback>',
        """<BehaviorTree ID="S"><RetryUntilSuccessful num_attempts="2">
        <Do name="pull" says="RF" reason="slip"/></RetryUntilSuccessful></BehaviorTree>""",
    )
    assert run.ticks(3) == "RRF"
    assert (run.tree.verdict.reason, run.tree.verdict.node) == ("slip", "pull")
    assert run.context.last_failure == run.tree.verdict
    assert run.tree.root.feedback_message == "Because of slip."
    assert run.ticks() == "R"
    assert run.tree.verdict is None


def test_a_failure_that_was_recovered_from_is_not_blamed(bench):
    run = bench(
        """<Sequence><Fallback><Do says="F" reason="slip"/><AlwaysSuccess/></Fallback>
        <ScriptCondition name="is open" code="false"/></Sequence>"""
    )
    assert run.ticks() == "F"
    assert (run.tree.verdict.outcome, run.tree.verdict.node) == (Outcome.FAILED, "is open")


def test_the_latest_cause_wins(bench):
    run = bench('<Fallback><Do says="F" reason="slip"/><Do says="F" reason="stall"/></Fallback>')
    run.ticks()
    assert run.tree.verdict.reason == "stall"


def test_an_exception_names_its_node_and_everything_can_still_be_halted(bench):
    run = bench(
        """<Parallel><Do name="a" raises_on_halt="true"/>
        <Do name="b" says="R!"/><Do name="c"/></Parallel>"""
    )
    run.ticks()
    with pytest.raises(NodeError, match=r":3: Node 'b' \(Do\) raised: ZeroDivisionError: no"):
        run.ticks()
    with pytest.raises(NodeError, match=r"'a'.*stuck"):
        run.tree.halt()
    run.tree.halt()
    assert run.log[3:] == ["halt a", "halt b", "halt c"]


def test_an_action_that_forgets_to_answer_is_named(bench):
    class Mute(Action):
        def on_start(self):
            pass

    with pytest.raises(NodeError, match=r"'Mute'.*returned None"):
        bench("<Mute/>", nodes=[Mute]).ticks()


def test_listeners_hear_transitions_halts_and_writes(bench):
    run = bench(
        '<Parallel success_count="1"><Do/><SubTree ID="S" out="{x}"/></Parallel>',
        '<BehaviorTree ID="S"><Script code="out := 1; own := 2"/></BehaviorTree>',
    )
    transitions, writes = [], []
    run.context.listeners.append(transitions.append)
    run.blackboard.listeners.append(lambda *write: writes.append(write))
    run.ticks()
    assert [(t.old, t.new, t.halted) for t in transitions if t.node.uid == 2] == [
        (Status.INVALID, Status.RUNNING, False),
        (Status.RUNNING, Status.INVALID, True),
    ]
    assert sum(t.halted for t in transitions) == 1
    assert writes == [("x", 1), ("S::3/own", 2)]


def test_an_endless_loop_of_instant_nodes_still_returns_from_a_tick(bench):
    assert bench('<Repeat num_cycles="-1"><AlwaysSuccess/></Repeat>').ticks(2) == "RR"
