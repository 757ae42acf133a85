import py_trees
import pytest
from py_trees.common import Status

from behaviours.builtin.sequences import Fallback
from behaviours.builtin.timing import Sleep, Timeout
from behaviours.context import Context
from behaviours.node import NodeError
from skills.errors import InputError
from trees.drawing import draw
from trees.hand_built import adopt_tree


class Plain(py_trees.behaviour.Behaviour):
    def __init__(self, name, *answers):
        super().__init__(name)
        self.answers, self.endings = list(answers), []

    def update(self):
        return self.answers.pop(0)

    def terminate(self, new_status):
        self.endings.append(new_status)


def adopted(*children, clock=lambda: 0.0):
    return adopt_tree(py_trees.composites.Sequence("all", True, children), {}, Context(clock))


def test_our_nodes_run_under_py_trees_composites_and_their_cause_reaches_the_root():
    times = iter(range(100))
    waiting = Timeout("limit", [Sleep(msec=50_000)], msec=2000)
    tree = adopted(Plain("first", Status.SUCCESS), waiting, clock=lambda: next(times))
    heard = []
    tree.context.listeners.append(lambda transition: heard.append((transition.node.uid, transition.new)))
    assert [tree.tick(), tree.tick()] == [Status.RUNNING, Status.FAILURE]
    assert (tree.verdict.reason, tree.verdict.node) == ("timeout", "limit")
    assert {(1, Status.FAILURE), (2, Status.SUCCESS), (4, Status.RUNNING)} <= set(heard)
    assert 'Sleep  msec="50000"' in draw(tree.xml, "text", {})


def test_a_plain_leaf_that_fails_is_named_also_under_one_of_our_nodes():
    for branch in (Plain("bad", Status.FAILURE), Fallback(children=[Plain("bad", Status.FAILURE)])):
        tree = adopted(branch)
        assert tree.tick() is Status.FAILURE
        assert tree.verdict.node == "bad"


def test_an_exception_names_the_plain_behaviour_and_a_halt_ends_it_once():
    leaf = Plain("short", Status.RUNNING)
    tree = adopted(py_trees.decorators.Inverter("not", leaf))
    tree.tick()
    with pytest.raises(NodeError, match=r"'short' \(Plain\) raised: IndexError"):
        tree.tick()
    tree.halt()
    tree.halt()
    assert leaf.endings == [Status.INVALID]


def test_the_motion_rules_hold_under_py_trees_parallel():
    class Pull(Sleep):
        MOVES_ROBOT = NEEDS_FORCE_LIMIT = True

    class Limit(Sleep):
        LIMITS_FORCE = True

    def side_by_side(*children):
        return py_trees.composites.Parallel("both", py_trees.common.ParallelPolicy.SuccessOnOne(), children)

    assert adopted(side_by_side(Limit(msec=1), Pull(msec=1))).tick() is Status.RUNNING
    with pytest.raises(InputError, match=r"(?s)both move the robot.*no force limit"):
        adopted(side_by_side(Pull(msec=1), Pull(msec=1)))
