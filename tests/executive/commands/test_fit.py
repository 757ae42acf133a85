import json

import numpy as np
import pytest
import typer
from matplotlib.image import imread
from typer.testing import CliRunner

from executive.commands.fit import fit
from skills.errors import InputError

ANGLES = np.linspace(0, 1.4, 100)
DOOR = np.c_[1 + 0.38 * np.cos(ANGLES), 0.38 * np.sin(ANGLES), np.full(100, 0.9)]
DRAWER = np.outer(ANGLES / 4, [0, -1, 0])


def run(*arguments):
    app = typer.Typer()
    app.command()(fit)
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def saved(tmp_path, points):
    np.savetxt(tmp_path / "track.txt", points)
    return tmp_path / "track.txt"


def test_a_door_as_json(tmp_path):
    result = run(saved(tmp_path, DOOR), "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["kind"], found["certain"], found["axis"]) == (
        0,
        "revolute",
        True,
        [0, 0, 1],
    )
    assert found["radius"] == pytest.approx(0.38, abs=0.001)
    assert found["origin"] == pytest.approx([1, 0, 0.9], abs=0.001)


def test_a_drawer_as_text(tmp_path):
    lines = run(saved(tmp_path, DRAWER)).stdout.splitlines()
    assert lines[:2] == ["prismatic, travel 0.350 m", "axis     0.000  -1.000   0.000"]


@pytest.mark.parametrize("samples", [1, 2, 8])
def test_a_short_track_cannot_be_told(tmp_path, samples):
    result = run(saved(tmp_path, DOOR[:samples]), "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["kind"], found["radius"]) == (1, None, None)
    assert "cannot tell" in found["message"]


@pytest.mark.parametrize(("points", "has_fit"), [(DOOR, True), (DRAWER, True), (DOOR[:3], False)])
def test_the_plot_draws_the_fit_in_red(tmp_path, points, has_fit):
    run(saved(tmp_path, points), "--plot", tmp_path / "fit.png")
    picture = imread(tmp_path / "fit.png")
    assert np.any(picture[..., 0] - picture[..., 1] > 0.4) == has_fit


@pytest.mark.parametrize("name", ["fit.doc", "missing/fit.png"])
def test_a_plot_that_cannot_be_written_is_bad_input(tmp_path, name):
    with pytest.raises(InputError, match="picture"):
        run(saved(tmp_path, DOOR), "--plot", tmp_path / name)


def test_real_tracks_get_their_labelled_kind(shared):
    index = json.loads((shared / "tracks/index.json").read_text())
    paths = [track for track in index["tracks"] if track.get("fit")]  # the other entry is a hinge's angle
    kinds = [json.loads(run(shared / "tracks" / track["file"], "--json").stdout)["kind"] for track in paths]
    labels = [track["type_from_label"] for track in paths]
    right = [kind == label for kind, label in zip(kinds, labels, strict=True) if label]
    assert len(right) >= 50
    assert np.mean(right) >= 0.95
