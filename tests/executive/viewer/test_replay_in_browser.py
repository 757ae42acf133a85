import re
from pathlib import Path

import py_trees
import pytest
from playwright.sync_api import expect

import unlatch
from executive.recording.reader import read_recording
from executive.viewer.page import replay_page

pytestmark = pytest.mark.browser

DRY_RUN = Path(__file__).parents[3] / "examples" / "dry_run.py"
PIXELS_OF = """(canvas, name) => {
  const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`);
  const wanted = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    count += data[at + 3] > 100 && wanted.every((value, band) => Math.abs(data[at + band] - value) < 12);
  }
  return count;
}"""


@pytest.fixture
def show(page, tmp_path):
    def show(recording):
        path, requests = tmp_path / "page.html", []
        path.write_text(replay_page(read_recording(Path(recording))), encoding="utf-8")
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_selector("body.ready")
        assert requests == [path.as_uri()]

    return show


@pytest.fixture
def replay(show, tmp_path):
    def replay(**options):
        result = unlatch.run("cabinet", record=tmp_path / "run.mcap", **options)
        show(result.recording)
        return result

    return replay


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        settle(page)


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def clock(page):
    settle(page)
    return float(page.text_content("#clock").split()[0])


def row(page, uid):
    return page.locator(f'.row[data-uid="{uid}"]')


def test_a_failed_run_opens_at_its_cause(page, show, blocked):
    show(blocked.recording)
    expect(page.locator("#outcome")).to_have_text("blocked")
    expect(page.locator("#cause")).to_contain_text(f"{blocked.node} failed at")
    expect(page.locator("#cause")).to_contain_text(blocked.message)
    culprit = page.locator(".row.culprit")
    expect(culprit).to_be_in_viewport()
    expect(culprit).to_have_attribute("data-status", "failure")
    expect(culprit).to_contain_text(blocked.node)
    expect(page.locator("#details")).to_contain_text(blocked.reason)
    assert 1 < clock(page) < blocked.sim_time
    if blocked.reason == "force_threshold":
        force, threshold = (
            float(text.split()[0]) for text in page.locator("#force-plot b").all_text_contents()
        )
        assert threshold <= force < 1.5 * threshold
    assert page.evaluate(
        "document.body.scrollHeight <= innerHeight && document.body.scrollWidth <= innerWidth"
    )


def test_plots_and_scenes_are_drawn_and_follow_the_cursor(page, show, blocked):
    show(blocked.recording)
    drawn = {
        "#force-plot": ["signal", "failure"],
        "#opening-plot": ["estimate", "truth"],
        "#speed-plot": ["tool", "plan"],
        "#radius-plot": ["estimate"],
        "#above": ["robot", "leaf", "tool", "plan", "estimate", "truth"],
        "#side": ["robot", "leaf", "tool"],
    }
    for panel, inks in drawn.items():
        for ink in inks:
            assert page.locator(f"{panel} canvas").evaluate(PIXELS_OF, ink) > 10, (panel, ink)
    expect(page.locator("#radius-plot")).to_contain_text(f"{blocked.truth.radius:.3f} m")
    press(page, "Home")
    assert page.locator("#above canvas").evaluate(PIXELS_OF, "estimate") == 0
    expect(page.locator("#opening-plot b").last).to_have_text("0.0°")


def test_scrubbing_zooming_and_playing(page, show, blocked):
    show(blocked.recording)
    cause, ruler = clock(page), page.locator("#ruler").bounding_box()
    middle = (ruler["x"] + 12 + ruler["width"] / 2, ruler["y"] + 10)
    page.mouse.move(middle[0] - 100, middle[1])
    page.mouse.down()
    page.mouse.move(*middle)
    page.mouse.up()
    assert (half := clock(page)) == pytest.approx(blocked.sim_time / 2, abs=0.05)
    press(page, "+", "+")
    page.mouse.click(ruler["x"] + ruler["width"] - 10, middle[1])
    assert clock(page) == pytest.approx(half + blocked.sim_time / 8, abs=0.1)
    page.select_option("#speed", "16")
    press(page, "Space")
    expect(page.locator("#clock")).to_have_text(f"{blocked.sim_time:.2f} s")
    page.click("#jump")
    assert clock(page) == cause


def test_stepping_folding_and_names_that_stay_text(page, replay, brief_failure, hostile):
    replay(tree=brief_failure, overrides={"name": hostile})
    assert page.title() == f"{hostile} - Unlatch"
    expect(page.locator("#cause strong")).to_have_text(hostile)
    expect(page.locator(".row.culprit")).to_have_attribute("data-uid", "6")

    press(page, "ArrowLeft", "ArrowLeft")
    expect(page.locator("#transition")).to_contain_text("nap succeeded")
    statuses = [row(page, uid).get_attribute("data-status") for uid in (3, 4, 5, 6)]
    assert statuses == ["success", "running", "success", "idle"]
    expect(page.locator("#details")).to_contain_text("{pause} = 200")
    press(page, "n")
    expect(row(page, 6)).to_have_attribute("data-status", "failure")

    row(page, 4).locator(".fold").click()
    expect(row(page, 5)).to_have_count(0)
    page.click("#tabs [value=blackboard]")
    expect(page.locator("#details")).to_contain_text(f"label{hostile}")
    page.click("#tabs [value=run]")
    expect(page.locator("#details")).to_contain_text(f"name{hostile}")
    page.click("#as-diagram")
    expect(page.locator('#diagram [data-uid="6"] text').first).to_have_text(hostile)
    page.click('#diagram [data-uid="4"] .knob')
    width = page.locator('#diagram [data-uid="5"]').bounding_box()["width"]
    page.click("#larger")
    settle(page)
    assert page.locator('#diagram [data-uid="5"]').bounding_box()["width"] > 1.3 * width
    assert '"x' not in page.locator("b").all_text_contents()


def test_an_earlier_try_fades(page, replay, tree_file):
    attempt = '<Sequence><Sleep msec="200"/><AlwaysFailure/></Sequence>'
    replay(tree=tree_file(f'<RetryUntilSuccessful num_attempts="2">{attempt}</RetryUntilSuccessful>'))
    expect(row(page, 4)).not_to_contain_class("stale")
    press(page, "Shift+ArrowLeft")
    expect(row(page, 3)).to_have_attribute("data-status", "running")
    expect(row(page, 4)).to_contain_class("stale")


def test_a_time_out_points_at_what_was_running(page, replay, tree_file):
    replay(tree=tree_file('<Sleep name="doze" msec="9000"/>'), overrides={"limits.time": 1})
    expect(page.locator("#cause")).to_contain_text("doze was stopped at 1.0 s")
    assert clock(page) == 1


def test_an_exception_in_a_tree_built_by_hand(page, replay):
    class Broken(unlatch.Action):
        def on_start(self):
            raise ValueError("no such thing")

    waiting = py_trees.behaviours.TickCounter("wait", 4, unlatch.Status.SUCCESS)
    replay(tree=py_trees.composites.Sequence("all", True, [waiting, Broken()]))
    expect(page.locator("#cause")).to_contain_text("Broken failed at 0.2 s")
    expect(row(page, 3)).to_have_attribute("aria-level", "2")
    expect(row(page, 3)).to_have_attribute("data-status", "failure")


def test_a_run_without_a_simulator_has_a_robot_and_no_truth(page, replay, tree_file):
    replay(tree=tree_file('<Sleep msec="300"/>'), plugins=[DRY_RUN], backend="dry")
    expect(page.locator("#outcome")).to_have_text("done")
    expect(page.locator("#opening-plot b")).to_have_count(1)
    assert page.locator("#side canvas").evaluate(PIXELS_OF, "robot") > 500


def test_a_cut_recording_says_so(page, show, blocked, tmp_path):
    whole = Path(blocked.recording).read_bytes()
    (tmp_path / "cut.mcap").write_bytes(whole[: len(whole) // 2])
    show(tmp_path / "cut.mcap")
    expect(page.locator("#cause")).to_contain_text("The recording breaks off at")


def test_a_tree_of_500_nodes_opens_folded_round_its_failure(page, replay, tree_file):
    leaves = [f'<Sleep name="leaf {number}" msec="1"/>' for number in range(480)]
    leaves[100] = '<AlwaysFailure name="the needle"/>'
    groups = "".join(f"<Sequence>{''.join(leaves[at : at + 24])}</Sequence>" for at in range(0, 480, 24))
    replay(tree=tree_file(f"<Sequence>{groups}</Sequence>"))
    expect(page.locator(".row")).to_have_count(1 + 20 + 24)
    expect(page.locator(".row.culprit")).to_be_in_viewport()
    page.click("#unfold")
    expect(page.locator(".row")).to_have_count(501)
    expect(page.locator(".row.culprit")).to_be_in_viewport()
    page.fill("#find", "leaf 479")
    expect(row(page, 501)).to_be_in_viewport()
    page.click("#smaller")
    settle(page)
    assert row(page, 501).bounding_box()["height"] < 20


def test_labels_stay_in_their_boxes_and_help_shows_code_as_code(page, replay, tree_file):
    class Told(unlatch.Action):
        """Obeys `limits.force`."""

        def on_start(self):
            return unlatch.Status.SUCCESS

    replay(tree=tree_file(f'<Told name="{"W" * 21}"/>'), plugins=[Told])
    page.click("#as-diagram")
    label = page.locator("#diagram .box > text").first
    label.click()
    text, box = label.bounding_box(), page.locator("#diagram .box > rect").bounding_box()
    assert box["width"] / 2 < text["x"] + text["width"] - box["x"] < box["width"]
    expect(page.locator("#details .remark code")).to_have_text("limits.force")


def test_an_errand_shows_the_step_and_the_mechanism_at_the_cursor(page, show, errand):
    show(errand.recording)
    expect(page.locator("#cause")).to_contain_text("In step 2, open cupboard,")
    expect(page.locator("#steps")).to_contain_text("Step 2 of 3 open cupboard")
    expect(page.locator("#radius-plot b").last).to_have_text(f"{errand.steps[1].truth.radius:.3f} m")
    press(page, "Home")
    expect(page.locator("#steps")).to_contain_text("Step 1 of 3 open top")
    expect(page.locator("#radius-plot b").last).not_to_contain_text("m")


def test_a_block_is_drawn_and_a_port_shows_the_belief(page, show, blocked):
    show(blocked.recording)
    expect(page.locator("#steps")).to_be_hidden()
    assert page.locator("#side canvas").evaluate(PIXELS_OF, "failure-tint") > 30
    page.click("#unfold")
    page.fill("#find", "CompliantPull")
    page.keyboard.press("Enter")
    expect(page.locator("#details")).to_contain_text(re.compile(r"a hinge at 0\.[34]\d m.* \d+ degrees"))
