import json
import os
import resource
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from mcap.reader import make_reader
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore
from scipy.spatial.transform import Rotation
from typer.testing import CliRunner

import unlatch
from executive.cli import app
from executive.recording import writer
from executive.recording.reader import read_recording
from executive.recording.recorder import Recorder
from executive.recording.topics import Topic
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from executive.viewer.page import replay_page
from skills.errors import InputError

UNLATCH = [sys.executable, "-m", "executive.cli"]
HANG = """
import time, unlatch

class Hang(unlatch.Action):
    def on_start(self):
        print("hanging", flush=True)
        time.sleep(60)
"""


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def decoded(blocked):
    """By rosbags, from the schemas in the file."""
    messages = defaultdict(list)
    with AnyReader([Path(blocked.recording)]) as bag:
        for connection, _, data in bag.messages():
            messages[connection.topic].append(bag.deserialize(data, connection.msgtype))
    return messages


def test_rosbags_reads_what_happened(blocked, decoded):
    assert set(decoded) >= set(Topic) - {
        Topic.OBJECTS,
        Topic.BLACKBOARD,
        Topic.COLOUR,
        Topic.DEPTH,
        Topic.VIEW,
    }
    header = json.loads(decoded["/run"][0].data)
    assert (header["version"], header["seed"], header["scenario"]["name"]) == (1, 0, "cabinet")
    assert header["versions"]["numpy"] == np.__version__ and "<BehaviorTree" in header["tree"]

    transitions = [entry for batch in decoded["/tree/transitions"] for entry in json.loads(batch.data)]
    failures = [
        (e["node"], e.get("reason"), e.get("message")) for e in transitions if e["status"] == "FAILURE"
    ]
    assert (blocked.node, blocked.reason, blocked.message) in failures

    forces = [np.linalg.norm([m.wrench.force.x, m.wrench.force.y]) for m in decoded["/tool/wrench"]]
    assert 0.4 * blocked.truth.peak_force < max(forces) < 1.5 * blocked.truth.peak_force
    assert decoded["/estimate"][-1].radius == blocked.estimate.radius
    assert np.degrees(decoded["/truth/mechanism"][-1].opening) == pytest.approx(
        blocked.truth.opening_deg, abs=1
    )


def test_a_viewer_can_draw_the_robot(blocked, decoded):
    robot = ElementTree.fromstring(decoded["/robot_description"][0].data)
    moving = {joint.get("name") for joint in robot.iter("joint") if joint.get("type") != "fixed"}
    assert set(decoded["/joint_states"][-1].name) == moving

    transforms = [*decoded["/tf_static"][0].transforms, *decoded["/tf"][-1].transforms]
    above = {each.child_frame_id: each for each in transforms}
    assert set(above) == {link.get("name") for link in robot.iter("link")}
    point, frame, tool = np.zeros(3), "tool_point", decoded["/tool/pose"][-1]
    while frame != "odom":
        shift, turn = above[frame].transform.translation, above[frame].transform.rotation
        point = Rotation.from_quat([turn.x, turn.y, turn.z, turn.w]).apply(point) + np.array(
            [shift.x, shift.y, shift.z]
        )
        frame = above[frame].header.frame_id
    assert point == pytest.approx([tool.pose.position.x, tool.pose.position.y, tool.pose.position.z])
    assert all(each.header.stamp == tool.header.stamp for each in decoded["/tf"][-1].transforms)

    with AnyReader([Path(blocked.recording)]) as bag:
        offers = {each.topic: each.ext.offered_qos_profiles[0].durability.name for each in bag.connections}
    assert (offers["/tf"], offers["/tf_static"]) == ("VOLATILE", "TRANSIENT_LOCAL")


def test_standard_messages_are_byte_for_byte_those_of_ros(blocked):
    ros, checked = get_typestore(Stores.ROS2_JAZZY), set()
    with Path(blocked.recording).open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        assert reader.get_header().profile == "ros2"
        for schema, channel, message in reader.iter_messages():
            if channel.topic not in checked and not schema.name.startswith("unlatch_msgs"):
                checked.add(channel.topic)
                again = ros.serialize_cdr(ros.deserialize_cdr(message.data, schema.name), schema.name)
                assert bytes(again) == message.data, channel.topic
    assert {"/tool/wrench", "/odom", "/plan/path", "/scan/points", "/command/base"} < checked


def test_fit_finds_the_hinge_in_a_recording(blocked):
    fitted = json.loads(invoke("fit", blocked.recording, "--json").stdout)
    assert fitted["radius"] == pytest.approx(blocked.truth.radius, rel=0.15)


def test_recording_changes_no_result_and_keeps_names_as_text(brief_failure, hostile, tmp_path):
    plain = unlatch.run("cabinet", tree=brief_failure)
    recorded = unlatch.run("cabinet", tree=brief_failure, record=tmp_path / "run.mcap")
    assert replace(recorded, recording=None, wall_time=plain.wall_time) == plain
    recording = read_recording(tmp_path / "run.mcap")
    assert list(recording.documents(Topic.BLACKBOARD)) == [{"label": hostile}]
    assert next(recording.documents(Topic.RESULT))["node"] == hostile
    with pytest.raises(InputError, match="never held the handle"):
        invoke("fit", tmp_path / "run.mcap")


def test_a_box_that_is_put_down_mid_run_is_recorded(tree_file, tmp_path):
    box = {"faults": [{"kind": "box", "at_time": 0.2}]}
    unlatch.run("cabinet", tree=tree_file('<Sleep msec="300"/>'), overrides=box, record=tmp_path / "run.mcap")
    recording = read_recording(tmp_path / "run.mcap")
    assert recording.times(Topic.OBJECTS)[0] == pytest.approx(0.22, abs=0.05)
    assert np.shape(next(recording.documents(Topic.OBJECTS))) == (1, 8, 3)


def test_an_old_file_goes_only_on_request_and_only_if_the_run_starts(brief_failure, tmp_path):
    (old := tmp_path / "run.mcap").write_text("precious")
    command = ("run", "cabinet", "--tree", brief_failure, "--record", old)
    with pytest.raises(InputError, match="--overwrite"):
        invoke(*command)
    with pytest.raises(InputError, match="start inside"):
        invoke(*command, "--overwrite", "--set", "robot.start.distance=0.3")
    assert old.read_text() == "precious"
    assert json.loads(invoke(*command, "--overwrite", "--json").stdout)["recording"] == str(old)
    assert read_recording(old).header["seed"] == 0


def test_all_but_the_last_second_survives_kill_9(tree_file, tmp_path):
    (plugin := tmp_path / "hang.py").write_text(HANG)
    tree, path = tree_file('<Sequence><Sleep msec="1500"/><Hang/></Sequence>'), tmp_path / "run.mcap"
    command = [*UNLATCH, "run", "cabinet", "--tree", tree, "--plugin", plugin, "--record", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "hanging\n"
        time.sleep(1)
        process.kill()
    recording = read_recording(path)
    assert recording.times(Topic.WRENCH)[-1] > 1.4
    assert "the recording breaks off" in replay_page(recording)


def test_a_recording_opens_wherever_it_is_cut(blocked, tmp_path):
    whole, cut, ends = Path(blocked.recording).read_bytes(), tmp_path / "cut.mcap", []
    for share in (0.13, 0.5, 0.999):
        cut.write_bytes(whole[: round(share * len(whole))])
        ends.append(read_recording(cut).times(Topic.WRENCH)[-1])
        assert invoke("view", cut).exit_code == 0
    assert 0 < ends[0] < ends[1] < ends[2] == pytest.approx(blocked.sim_time)


def test_a_disk_that_fills_up_costs_the_recording_alone(tree_file, tmp_path):
    tree, path = tree_file('<Sleep msec="6000"/>'), tmp_path / "run.mcap"
    undisturbed = unlatch.run("cabinet", tree=tree)
    done = subprocess.run(
        [*UNLATCH, "run", "cabinet", "--tree", tree, "--record", path, "--json"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (70_000, 70_000)),
        capture_output=True,
    )
    result = json.loads(done.stdout)
    assert (done.returncode, result["sim_time"]) == (0, undisturbed.sim_time)
    assert "The recording ends early" in result["notes"][-1]
    assert 0 < read_recording(path).times(Topic.WRENCH)[-1] < 5


def test_a_disk_that_never_answers_does_not_hold_up_the_run(brief_failure, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_CLOSING_PATIENCE", 0.01)
    os.mkfifo(stuck := tmp_path / "run.mcap")
    with Recorder(stuck) as recorder:
        result = run_scenario(load_scenario("cabinet", {"tree": str(brief_failure)}), observers=[recorder])
    noted = recorder.noted(result)
    assert (noted.reason, noted.recording) == ("node_failed", None)
    assert "does not answer" in noted.notes[-1]
    stuck.read_bytes()  # lets the writer's thread end


def test_unlatch_test_keeps_the_recording_of_a_failure_only(brief_failure, tmp_path):
    scenario, results = tmp_path / "case.yaml", tmp_path / "results"
    text = f"version: 1\ntree: {brief_failure.name}\nmechanism: {{kind: drawer}}\nexpect: {{outcome: %s}}\n"
    scenario.write_text(text % "opened")
    report = invoke("test", scenario, "--results", results, "--jobs", 1).stdout
    [kept] = (results / "recordings").iterdir()
    assert f"recording: {kept}" in report
    assert next(read_recording(kept).documents(Topic.RESULT))["outcome"] == "failed"

    scenario.write_text(text % "failed")
    assert invoke("test", scenario, "--results", results, "--resume").exit_code == 0
    assert not kept.exists()
