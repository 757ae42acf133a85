import py_trees
from py_trees.common import Status
from py_trees.ports import BehaviourWithPorts, PortInformation


def test_a_plain_behaviour_is_a_leaf_whose_arguments_are_ports(bench):
    run = bench(
        '<TickCounter duration="{n}" completion_status="failure"/>',
        nodes=[py_trees.behaviours.TickCounter],
        n=2,
    )
    assert run.ticks(6) == "RRFRRF"


def test_a_plain_behaviour_is_terminated_once_when_halted(bench):
    class Plain(py_trees.behaviour.Behaviour):
        def update(self):
            return Status.RUNNING

        def terminate(self, new_status):
            self.context.driver.append(new_status)

    run = bench('<Timeout msec="100"><Plain/></Timeout>', nodes=[Plain])
    assert run.ticks(2) == "RF"
    run.tree.halt()
    assert run.log == [Status.INVALID]


def test_py_trees_ports_use_our_blackboard_and_not_the_global_one(bench):
    class Double(BehaviourWithPorts, register=False):
        INPUT_PORTS = {"number": PortInformation(float)}  # noqa: RUF012
        OUTPUT_PORTS = {"result": PortInformation(float)}  # noqa: RUF012

        def update(self):
            self._set_output("result", 2 * self.get_input("number"))
            return Status.SUCCESS

    run = bench('<Double number="4" result="{x}"/>', nodes=[Double])
    assert run.ticks() == "S"
    assert run.blackboard["x"] == 8
    assert not py_trees.blackboard.Blackboard.storage
