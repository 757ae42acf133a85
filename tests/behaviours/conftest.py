import pytest
from py_trees.common import Status

from behaviours.context import Context
from behaviours.node import Action
from behaviours.ports import Port
from skills.verdict import Outcome, Verdict
from trees.loader import load_tree

LETTERS = {"S": Status.SUCCESS, "F": Status.FAILURE, "R": Status.RUNNING, "-": Status.INVALID}


class Do(Action):
    """Gives the answers in `says`, a letter a tick, from the first at every start. `!` raises."""

    INPUT_PORTS = {  # noqa: RUF012
        "says": Port(str, default_value="R"),
        "reason": Port(str, required=False),
        "raises_on_halt": Port(bool, default_value=False),
    }

    def on_start(self):
        self.context.driver.append(f"start {self.name}")
        self.left = self.get_input("says")
        return self.on_running()

    def on_running(self):
        letter, self.left = self.left[0], self.left[1:] or self.left
        if letter == "!":
            raise ZeroDivisionError("no")
        if letter == "F" and (reason := self.get_input("reason")):
            self.verdict = Verdict(Outcome.BLOCKED, reason, f"Because of {reason}.")
        return LETTERS[letter]

    def on_halted(self):
        self.context.driver.append(f"halt {self.name}")
        if self.get_input("raises_on_halt"):
            raise OSError("stuck")


class Bench:
    """A loaded tree whose clock moves 0.1 s a tick."""

    def __init__(self, body, subtrees="", nodes=(), **blackboard):
        self.time, self.log = 0.0, []
        self.context = Context(lambda: self.time, blackboard, self.log)
        self.blackboard = self.context.blackboard
        xml = f"""<root BTCPP_format="4" main_tree_to_execute="Main">
            <BehaviorTree ID="Main">{body}</BehaviorTree>{subtrees}</root>"""
        self.tree = load_tree(xml, {"Do": Do} | {node.__name__: node for node in nodes}, self.context)

    def ticks(self, number=1):
        """The root's answers as letters."""
        answers = ""
        for _ in range(number):
            status = self.tree.tick()
            answers += next(letter for letter in LETTERS if LETTERS[letter] is status)
            self.time += 0.1
        return answers


@pytest.fixture
def bench():
    return Bench
