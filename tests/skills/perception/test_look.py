import json

import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from executive.cli import app
from skills.errors import InputError

PLUGIN = """
import unlatch

class Middle(unlatch.Detector):
    NAME = "middle"

    def detect(self, image):
        print("chatter")
        return [unlatch.Detection(120, 110, 200, 130, 0.5)]
"""


@pytest.fixture
def look(door, tmp_path):
    scene = door()
    scene.add(0, 0, 0.16, 0.02)
    image = scene.image()

    def run(*arguments, depth=lambda millimetres: millimetres, **camera):
        Image.fromarray(image.colour).save(tmp_path / "colour.jpg")
        Image.fromarray(depth(np.round(1000 * image.depth).astype(np.uint16))).save(tmp_path / "depth.png")
        (tmp_path / "camera.json").write_text(json.dumps(vars(image.intrinsics) | camera))
        files = [tmp_path / "colour.jpg", tmp_path / "depth.png", "--camera", tmp_path / "camera.json"]
        return CliRunner().invoke(app, ["look", *map(str, (*files, *arguments))], catch_exceptions=False)

    return run


@pytest.mark.parametrize("arguments", [(), ("--click", "140, 121")])
def test_it_prints_the_pose_in_the_optical_frame(look, arguments):
    document = json.loads(look("--json", *arguments, serial="any other key").stdout)
    (handle,) = document["handles"]
    assert document["version"] == 1
    assert handle["pixel"] == pytest.approx([160, 120], abs=2)
    assert handle["position"] == pytest.approx([0, 0, 0.96], abs=0.015)
    assert handle["normal"] == pytest.approx([0, 0, -1], abs=0.05)
    assert handle["direction"] == pytest.approx([1, 0, 0], abs=0.05)


def test_it_draws_over_its_own_picture_but_never_over_an_input(look, tmp_path):
    for _ in range(2):
        look("-o", tmp_path / "seen.png")
    assert (np.array(Image.open(tmp_path / "seen.png")) == (40, 220, 90)).all(axis=2).any()
    with pytest.raises(InputError, match="destroy an input"):
        look("-o", tmp_path / "colour.jpg")


@pytest.mark.parametrize(
    ("arguments", "changes", "cause"),
    [
        ((), {"depth": lambda depth: depth // 10}, "centimetres"),
        ((), {"depth": lambda depth: depth // 900}, "in metres"),
        ((), {"depth": lambda depth: depth * 10}, "tenths"),
        ((), {"depth": lambda depth: (depth // 8).astype(np.uint8)}, "8 bits"),
        ((), {"depth": lambda depth: depth[::2, ::2].copy()}, "not registered"),
        ((), {"depth_unit": "m"}, "not in millimetres"),
        ((), {"width": 400}, "This camera is for 400 by 240"),
        ((), {"fx": 1.93}, "focal length in pixels"),
        ((), {"fx": float("nan")}, "'fx' is nan"),
        ((), {"cy": None}, "'cy' is None"),
        (("--click", "320,10"), {}, "outside the image of 320 by 240"),
        (("--click", "nan,10"), {}, "not a pixel"),
        (("--detector", "geometrik"), {}, "Did you mean 'geometric'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(look, arguments, changes, cause):
    with pytest.raises(InputError, match=cause):
        look(*arguments, **changes)


@pytest.mark.parametrize(("scale", "doubt"), [(0.4, "centimetres"), (1, None), (4, "finer than 1 mm")])
def test_a_scene_of_an_unusual_size_gets_a_note_about_its_unit(look, scale, doubt):
    result = look("--json", depth=lambda depth: (scale * depth).astype(np.uint16), depth_unit="mm.")
    assert [doubt in note for note in json.loads(result.stdout)["notes"]] == ([True] if doubt else [])


def test_a_click_where_nothing_returns_fails_and_says_why(look):
    result = look("--click", "160,120", depth=lambda depth: np.full_like(depth, 65535))
    assert result.exit_code == 1 and "no returns" in result.stderr


def test_a_plugin_adds_a_detector(look, tmp_path):
    (tmp_path / "middle.py").write_text(PLUGIN)
    result = look("--json", "--plugin", tmp_path / "middle.py", "--detector", "middle")
    assert [handle["score"] for handle in json.loads(result.stdout)["handles"]] == [0.5]
