"""Random trees and scripts run here and in the real BehaviorTree.CPP, and must agree on every tick.

The generator stays clear of the few places where we differ on purpose; docs/trees.md lists them.
"""

import random
from collections import Counter
from itertools import count, cycle
from xml.sax.saxutils import quoteattr

import behaviortreepy as cpp
import pytest
from py_trees.common import Status

from behaviours.builtin import BUILTIN_NODES, NAV2_NODES
from behaviours.context import Context
from behaviours.node import Action, Condition, NodeError
from trees.loader import load_tree

TREES, TICKS, BATCHES = 1000, 20, 4
KEYS = ("a", "b", "c")
LISTS = [
    "Sequence",
    "AsyncSequence",
    "SequenceWithMemory",
    "Fallback",
    "AsyncFallback",
    "ReactiveSequence",
    "ReactiveFallback",
]
PLAIN_DECORATORS = ("Inverter", "ForceSuccess", "ForceFailure", "KeepRunningUntilFailure")


class RandomTree:
    """The XML of a tree, and the answers that each of its leaves gives in turn."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.answers = {}
        self.subtrees = []
        self.numbers = count()
        self.used = Counter()
        body = self.node(depth=4)
        self.xml = (
            '<root BTCPP_format="4" main_tree_to_execute="Main">'
            f'<BehaviorTree ID="Main">{body}</BehaviorTree>{"".join(self.subtrees)}</root>'
        )

    def element(self, tag, *children, hooks=True, **ports):
        self.used[tag] += 1
        attributes = {name.rstrip("_"): value for name, value in ports.items()}
        attributes |= self.hooks() if hooks else {}
        if tag != "SubTree" and self.random.random() < 0.1:
            tag, attributes["ID"] = BUILTIN_NODES[tag].KIND if tag in BUILTIN_NODES else "Action", tag
        written = " ".join(f"{name}={quoteattr(str(value))}" for name, value in attributes.items())
        return f"<{tag} {written}>{''.join(children)}</{tag}>"

    def key(self):
        return self.random.choice(["", "", "@"]) + self.random.choice(KEYS)

    def question(self):
        return f"{self.key()} {self.random.choice(['==', '!=', '<', '>='])} {self.random.randrange(3)}"

    def change(self):
        key, other = self.key(), self.key()
        changes = [f"{key} := {key} >= 2 ? 0 : {key} + 1", f"{key} = {other}", f"{key} := 0"]
        return f"{self.random.choice(changes)}; @mode := '{self.random.randrange(4)}'"

    def hooks(self):
        before = ("_skipIf", "_failureIf", "_successIf", "_while")
        after = ("_onSuccess", "_onFailure", "_onHalted", "_post")
        hooks = {name: self.question() for name in before if self.random.random() < 0.05}
        return hooks | {name: self.change() for name in after if self.random.random() < 0.06}

    def scripted(self, tag, choices, hooks=True):
        name = f"leaf{next(self.numbers)}"
        self.answers[name] = self.random.choices(choices, k=7)
        return self.element(tag, name=name, hooks=hooks)

    def instant(self, hooks=True):
        return self.scripted("Check", ["SUCCESS", "SUCCESS", "FAILURE"], hooks)

    def leaf(self):
        makers = {
            lambda: self.scripted("Act", ["RUNNING"] * 3 + ["SUCCESS"] * 2 + ["FAILURE"]): 14,
            self.instant: 5,
            lambda: self.element("Script", code=self.change()): 2,
            lambda: self.element("ScriptCondition", code=self.question()): 1,
            lambda: self.element(self.random.choice(["AlwaysSuccess", "AlwaysFailure"])): 1,
            lambda: self.element("Sleep", msec=0): 0.3,
            lambda: self.element("WasEntryUpdated", entry=f"{{{self.key()}}}"): 0.5,
        }
        return self.random.choices(list(makers), list(makers.values()))[0]()

    def node(self, depth):
        if depth == 0 or self.random.random() < 0.05 * (4 - depth):
            return self.leaf()
        makers = [self.listing] * 5 + [self.parallel, self.decorator, self.repetition] * 2
        return self.random.choice([*makers, self.choice, self.choice, self.gate, self.subtree])(depth - 1)

    def children(self, depth, number=None):
        return [self.node(depth) for _ in range(number or self.random.randint(1, 3))]

    def listing(self, depth):
        tag = self.random.choice(LISTS)
        if tag != "ReactiveSequence":
            return self.element(tag, *self.children(depth))
        # Its parser refuses a SubTree's or an <Action ID> child's tag, and a second AsyncSequence, here.
        children = []
        while len(children) < self.random.randint(1, 3):
            child = self.node(depth)
            if not child.startswith(("<Action", "<Control", "<Decorator", "<Condition", "<AsyncSequence")):
                children.append(child)
        return self.element(tag, *children)

    def parallel(self, depth):
        children = self.children(depth)
        first, second = (self.random.choice([-2, -1, *range(1, len(children) + 1)]) for _ in range(2))
        if self.random.random() < 0.3:
            return self.element("ParallelAll", *children, max_failures=first)
        return self.element("Parallel", *children, success_count=first, failure_count=second)

    def decorator(self, depth):
        if self.random.random() < 0.1:
            return self.element("Timeout", self.node(depth), msec=0)
        return self.element(self.random.choice(PLAIN_DECORATORS), self.node(depth))

    def repetition(self, depth):
        rounds, answer = self.random.randrange(4), self.random.choice(["SUCCESS", "FAILURE", "SKIPPED"])
        tag, ports = self.random.choice(
            [
                ("Repeat", {"num_cycles": rounds}),
                ("RetryUntilSuccessful", {"num_attempts": rounds}),
                ("RunOnce", {"then_skip": self.random.choice(["true", "false"])}),
                ("LoopDouble", {"queue": "2;0;1", "value": f"{{{self.key()}}}", "if_empty": answer}),
            ]
        )
        return self.element(tag, self.node(depth), **ports)

    def choice(self, depth):
        tag = self.random.choice(["IfThenElse", "WhileDoElse", "Switch2", "Switch3"])
        if tag.startswith("Switch"):
            cases = {f"case_{case + 1}": case for case in range(int(tag[-1]))}
            return self.element(tag, *self.children(depth, len(cases) + 1), variable="{@mode}", **cases)
        if tag == "IfThenElse" and self.random.random() < 0.5:
            return self.element(tag, self.instant(hooks=False), self.node(depth))
        branches = 2 if tag == "IfThenElse" else self.random.randint(1, 2)
        return self.element(tag, self.scripted_condition(), *self.children(depth, branches))

    def scripted_condition(self):
        if self.random.random() < 0.6:
            return self.instant(hooks=False)
        return self.scripted("Act", ["RUNNING", "SUCCESS", "FAILURE"], hooks=False)

    def gate(self, _depth):
        child = self.instant(hooks=False)
        tag = self.random.choice(["Precondition", "SkipUnlessUpdated", "WaitValueUpdate"])
        if tag != "Precondition":
            return self.element(tag, child, entry=f"{{{self.key()}}}")
        otherwise = self.random.choice(["SUCCESS", "FAILURE", "RUNNING", "SKIPPED"])
        return self.element(tag, child, if_=self.question(), else_=otherwise)

    def subtree(self, depth):
        name, body = f"Tree{next(self.numbers)}", self.node(depth)
        self.subtrees.append(f'<BehaviorTree ID="{name}">{body}</BehaviorTree>')
        autoremap = self.random.random() < 0.5
        remapped = self.random.sample(KEYS, 1) if autoremap else KEYS
        ports = {key: self.random.choice(["{=}", f"{{{self.key()}}}"]) for key in remapped}
        return self.element("SubTree", ID=name, _autoremap=str(autoremap).lower(), **ports)


class Leaves:
    """Gives the scripted answers, and notes every call."""

    def __init__(self, answers):
        self.answers = {name: cycle(script) for name, script in answers.items()}
        self.calls = []

    def answer(self, call, name, uid):
        self.calls.append((call, name, uid))
        return None if call == "halt" else next(self.answers[name])

    def take(self):
        calls, self.calls = self.calls, []
        return calls


class Theirs:
    def __init__(self, xml, answers):
        self.leaves = leaves = Leaves(answers)

        def calling(call):
            return lambda node: getattr(
                cpp.NodeStatus, leaves.answer(call, node.name(), node.uid()) or "IDLE"
            )

        self.factory = cpp.BehaviorTreeFactory()
        self.factory.register_simple_stateful_action("Act", calling("start"), calling("run"), calling("halt"))
        self.factory.register_simple_condition("Check", calling("check"))
        self.blackboard = cpp.Blackboard.create()
        for value, key in enumerate(KEYS):
            self.blackboard.set_double(key, value)
        self.blackboard.set_string("mode", "0")
        self.tree = self.factory.create_tree_from_text(xml, self.blackboard)

    def step(self, action):
        self.tree.sleep(0)  # drops a wake-up signal left from an earlier tick
        # Its halt_tree would also run _onHalted on nodes that were not running.
        status = self.tree.root_node().halt_node() if action == "halt" else getattr(self.tree, action)()
        return status and status.name, self.leaves.take(), [self.blackboard.get_double(key) for key in KEYS]


class Act(Action):
    def on_start(self):
        return Status[self.context.driver.answer("start", self.name, self.uid)]

    def on_running(self):
        return Status[self.context.driver.answer("run", self.name, self.uid)]

    def on_halted(self):
        self.context.driver.answer("halt", self.name, self.uid)


class Check(Condition):
    def holds(self):
        return self.context.driver.answer("check", self.name, self.uid) == "SUCCESS"


class Ours:
    def __init__(self, xml, answers):
        values = {key: float(value) for value, key in enumerate(KEYS)} | {"mode": "0"}
        self.context = Context(lambda: 0.0, values, Leaves(answers))
        self.tree = load_tree(xml, {"Act": Act, "Check": Check}, self.context)

    def step(self, action):
        if action == "halt":
            status = self.tree.halt()
        else:
            status = self.tree.tick(1 if action == "tick_exactly_once" else 10_000).name
        status = "SKIPPED" if status == "INVALID" else status
        return status, self.context.driver.take(), [self.context.blackboard[key] for key in KEYS]


@pytest.mark.parametrize("batch", range(BATCHES))
def test_statuses_ticks_halts_and_blackboard_agree_on_every_tick(batch):
    seen = Counter()
    for seed in range(batch, TREES, BATCHES):
        tree = RandomTree(seed)
        ours, theirs = Ours(tree.xml, tree.answers), Theirs(tree.xml, tree.answers)
        for tick in range(TICKS):
            action = tree.random.choices(["tick_exactly_once", "tick_once", "halt"], [12, 7, 1])[0]
            if action == "halt" and ours.tree.root.status is not Status.RUNNING:
                continue
            expected = theirs.step(action)
            assert ours.step(action) == expected, f"seed {seed}, tick {tick}, {action}: {tree.xml}"
            seen.update([expected[0], *(call for call, _, _ in expected[1])])
        theirs.tree.halt_tree()
    assert min(seen[event] for event in ("SUCCESS", "FAILURE", "RUNNING", "SKIPPED", "halt")) > 100


def test_the_random_trees_use_every_node_that_both_sides_have():
    used = sum((RandomTree(seed).used for seed in range(100)), Counter())
    tested_elsewhere = {"Delay", "TryCatch", "SetBlackboard", "UnsetBlackboard", *NAV2_NODES}
    variants = {"LoopInt", "LoopBool", "LoopString", "Switch4", "Switch5", "Switch6"}
    assert BUILTIN_NODES.keys() - used.keys() == tested_elsewhere | variants


def random_expression(draw, depth):
    """Operators are mixed without parentheses wherever BehaviorTree.CPP's grammar lets them."""
    if depth == 0:
        return draw.choice([*KEYS, "3", "7", "0.5", "1e1", "0x0F", "true", "false", "-2", "(!b)"])
    if draw.random() < 0.15:
        return "(({}) ? {} : {})".format(*(random_expression(draw, depth - 1) for _ in range(3)))
    if draw.random() < 0.25:  # version 4.8.2 reads a - b + c as a - (b + c), so - and / stand alone
        left, right = (random_expression(draw, depth - 1) for _ in range(2))
        return f"({left} {draw.choice('-/')} {right})"
    symbols = draw.choice(["+ *", "& | ^", "+ * == != < <= > >=", "&& || == <"]).split()
    text = random_expression(draw, depth - 1)
    for _ in range(draw.randint(1, 3)):
        text += f" {draw.choice(symbols)} {random_expression(draw, draw.randrange(depth))}"
    return f"({text})"


def test_scripts_give_the_same_values():
    compared = 0
    for seed in range(600):
        draw = random.Random(seed)
        code = f"a {draw.choice([':=', '=', '+=', '-=', '*='])} {random_expression(draw, 2)}; c := a + b"
        xml = f'<root BTCPP_format="4"><BehaviorTree ID="M"><Script code="{code}"/></BehaviorTree></root>'
        try:
            expected = Theirs(xml, {}).step("tick_once")
            actual = Ours(xml, {}).step("tick_once")
        except RuntimeError:  # they refuse, for one, a negative number as a truth value
            continue
        except NodeError as error:
            assert "not a finite number" in str(error), code
            continue
        assert actual == expected, code
        compared += 1
    assert compared > 350
