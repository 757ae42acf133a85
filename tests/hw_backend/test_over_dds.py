"""`unlatch run --backend ros2` against `unlatch serve` in real time. Stops are timed on the wire."""

import signal
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from hw_backend.messages import Flag, StampedBaseCommand
from hw_backend.ros_link import RosLink
from tests.hw_backend.dds import in_real_time, other_node, outcome, serving, unlatch
from tests.hw_backend.lock_step import BASE, base_stopped_at

pytestmark = pytest.mark.ros

BUTTON = "/emergency_stop"
BRISK = "--set=limits.force=120"  # which allows a faster pull


@contextmanager
def tapping_the_base():
    """Yields a link that can press the emergency stop, and the list of stamped twists that it hears."""
    twists, done = [], threading.Event()
    with closing(RosLink("tap", {BASE: StampedBaseCommand}, {BUTTON: Flag})) as link:

        def listen():
            while not done.wait(0.02):
                twists.extend((message.stamp, message.twist) for _, message in link.receive())

        thread = threading.Thread(target=listen)
        thread.start()
        try:
            yield link, twists
        finally:
            done.set()
            thread.join()


@in_real_time
def test_the_default_tree_opens_with_position_commands(tmp_path):
    with serving(tmp_path, "cabinet", "--set=task.angle_deg=68") as served, served.run() as run:
        status, result = outcome(run)
        truth = served.report["truth"]
    print(result["message"], f"{result['sim_time']:.1f} s", served.report)
    assert (status, result["outcome"], result["truth"]) == (0, "opened", None)
    assert truth["opening_deg"] > 63 and truth["collisions"] == 0 and truth["peak_force"] < 80


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ("server_killed", (1, "fault", "stale_state")),
        ("frozen_force", (1, "fault", "stale_state")),
        ("emergency_stop", (1, "fault", "emergency_stop")),
    ],
    ids=lambda value: value if isinstance(value, str) else value[-1],
)
@in_real_time
def test_a_protective_stop_comes_within_100_ms_in_mid_pull(event, expected, tmp_path):
    mishap = ["--mishap", event] if event == "frozen_force" else []
    with (
        serving(tmp_path, "cabinet", BRISK, *mishap, duration=40) as served,
        tapping_the_base() as (link, twists),
        served.run() as run,
    ):
        served.wait_for_mid_pull(run)
        happened_at = time.time()
        if event == "server_killed":
            served.process.kill()
        elif event == "emergency_stop":
            link.send(BUTTON, Flag(True))
        status, result = outcome(run)
        if mishap:
            happened_at = served.report["mishap_at"]
    assert (status, result["outcome"], result["reason"]) == expected
    stopped_at = base_stopped_at(twists)
    print(f"{event}: stopped after {1000 * (stopped_at - happened_at):.0f} ms")
    assert -0.02 < stopped_at - happened_at <= 0.1
    assert sum(stamp > stopped_at for stamp, _ in twists) >= 10


@in_real_time
def test_sigterm_brings_a_driving_base_to_rest(tmp_path):
    with serving(tmp_path, "cabinet") as served, tapping_the_base() as (_, twists), served.run() as run:
        while not any(twist[0] > 0.05 for _, twist in twists):
            assert run.poll() is None, outcome(run)
            time.sleep(0.02)
        run.send_signal(signal.SIGTERM)
        signalled_at = time.time()
        status, result = outcome(run)
    assert (status, result["outcome"], result["reason"]) == (130, "aborted", "interrupted")
    braking_time = max(twist[0] for _, twist in twists) / 1.0  # m/s2; the sensors are sound, so it is a ramp
    assert base_stopped_at(twists) - signalled_at < 0.1 + braking_time < 0.35


@in_real_time
def test_killing_the_executive_leaves_the_robot_at_rest(tmp_path):
    with serving(tmp_path, "cabinet", BRISK, duration=40) as served, served.run() as run:
        served.wait_for_mid_pull(run)
        run.kill()
        killed_at = time.time()
        time.sleep(2)
        report = served.report
    print(f"at rest after {report['last_moved_at'] - killed_at:.2f} s: {report}")
    assert -0.02 < report["last_moved_at"] - killed_at < 1


@in_real_time
def test_the_doctor_moves_nothing_and_a_pressed_stop_refuses_a_run(tmp_path):
    with serving(tmp_path, "cabinet") as served:
        started_at = time.time()
        with (
            unlatch("doctor", "--json") as doctor,
            unlatch("serve", "drawer", "--json", "--duration", 1) as second,
        ):
            (status, report), (second_status, refusal) = outcome(doctor), outcome(second)
        assert (status, report["fit"]) == (0, True), report
        assert second_status == 2 and "already publishes /joint_states" in refusal["error"]

        with latched_button(), served.run() as run:
            status, refusal = outcome(run)
        assert status == 2 and "The emergency stop is pressed" in refusal["error"]
        assert (served.report["last_moved_at"] or 0) < started_at + 0.5


@contextmanager
def latched_button():
    """Says once, before anybody listens, that it is pressed."""
    from rclpy.qos import DurabilityPolicy, QoSProfile
    from std_msgs.msg import Bool

    with other_node("button") as node:
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_publisher(Bool, BUTTON, latched).publish(Bool(data=True))
        yield


@in_real_time
def test_a_run_on_sim_time_needs_no_dds_settings_and_never_loads_the_simulator(tmp_path, monkeypatch):
    monkeypatch.delenv("FASTDDS_DEFAULT_PROFILES_FILE", raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    own_clock = "--set=backends.ros2.use_sim_time=true"
    with serving(tmp_path, "cabinet", own_clock) as served, served.run("--set=limits.time=1") as run:
        loaded = ""
        while run.poll() is None:
            loaded += Path(f"/proc/{run.pid}/maps").read_text()
            time.sleep(0.25)
        assert outcome(run)[1]["outcome"] == "timeout"
    assert "rclpy" in loaded and "pybullet" not in loaded


def test_with_no_robot_the_doctor_says_so():
    with unlatch("doctor", "--json", "--wait", 0) as doctor:
        status, report = outcome(doctor)
    assert status == 1 and [each["message"] for each in report["findings"]] == [
        "Nothing is on any of its topics"
    ]
