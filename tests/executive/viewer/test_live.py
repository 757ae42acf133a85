import json
import signal
import socket
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from typer.testing import CliRunner

import unlatch
from executive.cli import app
from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from executive.viewer.server import LiveServer
from skills.errors import InputError

JSON = {"Content-Type": "application/json"}
DRY_RUN = Path(__file__).parents[3] / "examples" / "dry_run.py"


def request(url, resource, body=None, headers=JSON, secret=None):
    address = urlsplit(url)
    connection = HTTPConnection(address.netloc, timeout=30)
    connection.request("GET" if body is None else "POST", (secret or address.path) + resource, body, headers)
    response = connection.getresponse()
    return response.status, response.read()


def command(url, action, **more):
    assert request(url, "command", json.dumps({"action": action, **more}))[0] == 200


def until(url, holds):
    """The first update that something holds for. Each has the pieces since the one before."""
    first = 0
    for _ in range(1200):
        update = json.loads(request(url, f"updates?from={first}")[1])
        if holds(update):
            return update
        first = update["next"]
        time.sleep(0.05)
    pytest.fail("It never came about.")


def latest(update, column):
    values = [value for piece in update["pieces"] for value in piece["state"][column]]
    return values[-1] if values else 0


def test_only_our_own_page_commands_the_robot(live_run, brief_failure):
    run = live_run("cabinet", "--tree", brief_failure, "--wait")
    abort = '{"action": "abort"}'
    assert urlsplit(run.url).hostname == "127.0.0.1"
    for headers in (
        JSON | {"Origin": "http://elsewhere.invalid"},
        JSON | {"Origin": "null"},
        JSON | {"Host": "elsewhere.invalid", "Origin": "http://elsewhere.invalid"},
        {"Content-Type": "text/plain"},
    ):
        assert request(run.url, "command", abort, headers)[0] == 403
    for secret in ("/", "/guess/"):
        assert request(run.url, "command", abort, secret=secret)[0] == 403
        assert request(run.url, "updates", secret=secret)[0] == 403
    for nonsense in ("", "[", "[]", '{"action": "fly"}', '{"action": "break", "uid": 99}', "[" * 1000):
        assert request(run.url, "command", nonsense)[0] == 400
    assert request(run.url, "updates?from=-1")[0] == 400

    assert until(run.url, bool)["state"] == "waiting"
    command(run.url, "resume")
    until(run.url, lambda update: any(piece["result"]["value"] for piece in update["pieces"]))
    watched, alone = run.result(), unlatch.run("cabinet", tree=brief_failure)
    assert (watched["reason"], watched["sim_time"]) == (alone.reason, alone.sim_time)


def test_a_pause_in_mid_pull_holds_the_door_and_the_task_goes_on(live_run, tmp_path):
    run = live_run("cabinet", "--record", tmp_path / "run.mcap")
    until(run.url, lambda update: latest(update, "trueOpening") > 0.5)
    command(run.url, "pause")
    paused_at = latest(until(run.url, lambda u: u["state"] == "paused" and latest(u, "time")), "time")
    until(run.url, lambda update: latest(update, "time") > paused_at + 2)
    command(run.url, "resume")
    result = run.result()
    assert (result["outcome"], result["truth"]["collisions"]) == ("opened", 0)
    assert result["truth"]["peak_force"] < 45

    recording = read_recording(tmp_path / "run.mcap")
    held = np.abs(recording.times(Topic.TRUTH) - paused_at - 1.4) < 0.5
    assert np.ptp(recording.numbers(Topic.TRUTH)[held, 0]) < np.radians(1)
    assert not recording.numbers(Topic.BASE_COMMAND)[held].any()


def test_a_breakpoint_holds_a_skill_back_before_its_first_command(live_run, tree_file, tmp_path):
    run = live_run("cabinet", "--tree", tree_file("<Approach/>"), "--wait", "--record", tmp_path / "run.mcap")
    command(run.url, "break", uid=1)
    command(run.url, "resume")
    assert until(run.url, lambda update: update["state"] == "paused")["stoppedAt"] == 1
    command(run.url, "abort")
    assert run.result()["reason"] == "operator_abort"
    assert not read_recording(tmp_path / "run.mcap").numbers(Topic.BASE_COMMAND).any()


@pytest.mark.parametrize("backend", ["sim", "dry"])
def test_ctrl_c_ends_the_wait_for_a_browser(live_run, brief_failure, backend):
    run = live_run("cabinet", "--tree", brief_failure, "--wait", "--plugin", DRY_RUN, "--backend", backend)
    run.process.send_signal(signal.SIGINT)
    result = run.result()
    assert (run.process.returncode, result["nodes"]) == (130, [])


def test_the_server_listens_on_loopback_and_a_taken_port_is_explained():
    with LiveServer(0, site=None) as server:
        host, port = server.socket.getsockname()
        assert (server.socket.family, host) == (socket.AF_INET, "127.0.0.1")
        for options in (["--live", "--port", str(port)], ["--groot", str(port)]):
            with pytest.raises(InputError, match=f"Cannot listen on port {port}"):
                CliRunner().invoke(app, ["run", "cabinet", *options], catch_exceptions=False)


@pytest.mark.parametrize("options", [["--wait"], ["--port", "8000"]])
def test_options_that_need_live_say_so(options):
    with pytest.raises(InputError, match="--live"):
        CliRunner().invoke(app, ["run", "cabinet", *options], catch_exceptions=False)
