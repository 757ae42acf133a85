import socket
import subprocess
import sys
import time
from contextlib import closing

import pytest
from btview.client import Groot2Client
from btview.model import NodeStatus
from btview.parser import parse_bt_xml
from btview.protocol.groot2 import ProtocolError, RequestType

from executive.groot.tree_document import TreeDocument
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def test_btview_sees_the_tree_its_status_and_its_blackboards(brief_failure, hostile):
    port = free_port()
    options = ["--tree", brief_failure, "--groot", str(port), "--wait"]
    command = [sys.executable, "-m", "executive.cli", "run", "cabinet", *options]
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL) as process,
        closing(Groot2Client(port=port, timeout_ms=60_000)) as client,
    ):
        try:
            nodes = list(client.fetch_tree().walk())
            with pytest.raises(ProtocolError, match="--live"):
                client._exchange(RequestType.HOOK_INSERT, b"{}")
            seen = [client.poll().statuses]
            while seen[-1][1].status is not NodeStatus.FAILURE and len(seen) < 3000:
                time.sleep(0.01)
                seen.append(client.poll().statuses)
            boards, inner = client.fetch_blackboard(), client.fetch_blackboard([nodes[3].path, "unknown"])
            assert process.wait(60) == 1
        finally:
            process.kill()

    assert [node.uid for node in nodes] == [1, 2, 3, 4, 5, 6]
    assert (nodes[2].name, nodes[2].ports, nodes[4].name) == (hostile, {"msec": "300"}, "nap")
    assert {state.status for state in seen[0].values()} == {NodeStatus.IDLE}
    assert any(statuses[3].status is NodeStatus.RUNNING for statuses in seen)
    assert (seen[-1][3].previous, seen[-1][6].previous) == (NodeStatus.SUCCESS, NodeStatus.FAILURE)
    assert (boards["Main"]["label"], boards["Main"]["force_limit"]) == (hostile, 80)
    assert inner == {nodes[3].path: {"pause": "200"}}


def test_each_use_of_a_subtree_in_the_default_tree_has_its_own_numbers():
    class Look(Observer):
        def started(self, run):
            self.xml, self.nodes = TreeDocument(run.tree).xml, run.tree.nodes
            run.abort("seen", "")

    run_scenario(load_scenario("cabinet"), observers=[look := Look()])
    seen = [(node.uid, node.name) for node in parse_bt_xml(look.xml).walk()]
    assert seen == [(node.uid, node.name) for node in look.nodes]
