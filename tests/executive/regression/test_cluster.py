"""A real Dask scheduler and workers, on loopback."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from executive.cli import app
from executive.regression.bundle import Bundle, Sources
from executive.regression.worker import Job, simulate
from executive.scenario.spec import load_scenario
from skills.errors import InputError
from skills.robot.description import SHIPPED_FOLDER

distributed = pytest.importorskip("distributed")

SWEEP = """\
tree: main.xml
mechanism: {kind: cabinet_door}
blackboard: {how: well}
expect: {outcome: done}
sweep: {seeds: 3, random: {mechanism.width: {min: 0.3, max: 0.7}}}
"""
MAIN = """<root BTCPP_format="4" main_tree_to_execute="Top"><include path="misbehave.xml"/>
<BehaviorTree ID="Top"><Sequence>
<SubTree ID="Main" _autoremap="true"/><Approach/>
</Sequence></BehaviorTree></root>"""


def runs(*options):
    arguments = ["test", "sweep.yaml", "--plugin", "nodes.py", "--json", *options]
    found = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)["runs"]
    for run in found:
        (run["result"] or {}).pop("wall_time", None)
    return found


def test_one_job_two_jobs_and_a_cluster_give_identical_results(workspace):
    Path("sweep.yaml").write_text(SWEEP)
    Path("main.xml").write_text(MAIN)
    alone = runs("--jobs", "1")
    assert (
        all(run["passed"] for run in alone) and len({run["result"]["truth"]["radius"] for run in alone}) == 3
    )
    assert runs("--jobs", "2") == alone
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=workspace,
    ) as cluster:
        assert runs("--scheduler", cluster.scheduler_address) == alone


def test_a_bundle_runs_when_the_original_files_are_gone(workspace, shared):
    shutil.copytree(SHIPPED_FOLDER, "own/robot")
    shutil.copytree(shared / "mechanisms" / "ethz_mppi", "own/models")
    model = {"urdf": "own/models/drawer.urdf", "joint": "articulation_joint", "position": [0, 0, 0.5]}
    overrides = {
        "mechanism": model,
        "robot.model": "own/robot/omni.yaml",
        "tree": "wait.xml",
        "blackboard.wait": 50,
    }
    job = Job(load_scenario("cabinet", overrides), (), timeout=60)
    bundle, expected = Bundle.pack(Sources.of(job)), simulate(job.scenario, ()).result
    shutil.rmtree("own")
    Path("wait.xml").unlink()
    assert simulate(bundle.unpack(job, workspace).scenario, ()).result | {"wall_time": 0} == expected | {
        "wall_time": 0
    }


def test_an_address_that_is_none_is_bad_input(workspace):
    with pytest.raises(InputError, match="Cannot reach a Dask scheduler"):
        CliRunner().invoke(
            app, ["test", "cabinet", "--scheduler", "nonsense://127.0.0.1"], catch_exceptions=False
        )
