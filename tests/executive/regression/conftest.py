import pytest

TREE = '<root BTCPP_format="4"><BehaviorTree ID="Main">{}</BehaviorTree></root>'
NODES = '''
import os, pathlib, time
from behaviours.node import SUCCESS, Action
from behaviours.ports import Port

class Misbehave(Action):
    """Does to its process what a bug in native code would."""

    INPUT_PORTS = {"how": Port(str)}

    def on_start(self):
        print("noise from Python")
        os.write(1, b"noise from C\\n")
        how = self.get_input("how")
        if how == "crash":
            os._exit(3)
        if how == "hang" and "BEHAVE" not in os.environ:
            pathlib.Path("hanging").write_text(str(os.getpid()))
            time.sleep(600)
        return SUCCESS
'''


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """A user's folder with a tree that only waits, so that a run on the real simulator is short."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wait.xml").write_text(TREE.format('<Sleep msec="{wait}"/>'))
    (tmp_path / "misbehave.xml").write_text(TREE.format('<Misbehave how="{how}"/>'))
    (tmp_path / "nodes.py").write_text(NODES)
    return tmp_path
