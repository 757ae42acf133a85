import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence
from typer.testing import CliRunner

from executive.cli import app
from skills.errors import InputError

DRY_RUN = Path(__file__).parents[3] / "examples" / "dry_run.py"


def run(*options):
    return CliRunner().invoke(app, ["run", "cabinet", *map(str, options)], catch_exceptions=False)


def test_the_film_shows_the_robot_move_and_changes_no_result(tree_file, tmp_path):
    options = ["--tree", tree_file("<Approach/>"), "--set", "faults=[{kind: box, at_time: 0.3}]", "--json"]
    filmed = json.loads(run(*options, "--video", tmp_path / "run.gif").stdout)
    assert filmed["truth"] == json.loads(run(*options).stdout)["truth"]
    with Image.open(tmp_path / "run.gif") as film:
        frames = [np.array(frame.convert("RGB"), int)[:400] for frame in ImageSequence.Iterator(film)]
    assert len(frames) >= 5
    assert 0.01 < (np.abs(frames[0] - frames[-1]).max(axis=2) > 30).mean() < 0.5


def test_a_film_is_a_gif_of_the_simulator(brief_failure, tmp_path):
    with pytest.raises(InputError, match="writes a GIF"):
        run("--video", tmp_path / "run.mp4")
    with pytest.raises(InputError, match="needs the simulator"):
        run("--video", tmp_path / "run.gif", "--tree", brief_failure, "--plugin", DRY_RUN, "--backend", "dry")
    assert not (tmp_path / "run.gif").exists()
