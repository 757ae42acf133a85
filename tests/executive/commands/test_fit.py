import json
from pathlib import Path

import numpy as np
import pytest
import typer
from matplotlib.image import imread
from typer.testing import CliRunner

from executive.commands.fit import fit
from skills.errors import InputError

CASES = Path(__file__).parents[1] / "tracks/cases"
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


def test_an_unknown_picture_format_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="picture"):
        run(saved(tmp_path, DOOR), "--plot", tmp_path / "fit.doc")


@pytest.mark.parametrize("name", ["fit.png", "fit.svg", "fit.pdf"])
def test_a_plot_replaces_only_a_plot(tmp_path, name):
    picture = tmp_path / name
    for _ in range(2):
        run(saved(tmp_path, DOOR[:3]), "--plot", picture)
    picture.write_text("mine")
    with pytest.raises(InputError, match="would destroy"):
        run(saved(tmp_path, DOOR[:3]), "--plot", picture)
    assert picture.read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "radius", "skipped"),
    [
        ("kitti.txt", 0.6, 0),
        ("five.txt", 0.4, 0),
        ("feet.csv", 0.4, 0),
        ("semicolon_in_label.csv", 0.4, 0),
        ("excel_de.csv", 0.6, 0),
        ("nan_dropouts.csv", 0.6, 4),
        ("motive_metres.csv", 0.6, 0),
        ("plotjuggler_two_topics.csv", 0.6, 60),
        ("ros2_echo_csv.csv", 0.6, 0),
        ("bag_mcap", 0.6, 0),
        ("bag_mcap/bag_mcap.mcap", 0.6, 0),
    ],
)
def test_other_programs_exports(name, radius, skipped):
    found = json.loads(run(CASES / name, "--json").stdout)
    assert (found["radius"], found["certain"]) == (pytest.approx(radius, abs=0.001), True)
    assert found["skipped"] == skipped


def test_the_text_says_what_was_read():
    assert "Read 56 samples from columns 1,2,3, and skipped 4" in run(CASES / "nan_dropouts.csv").stdout


@pytest.mark.parametrize("radius", [0.4, 0.8])
def test_feet_without_a_unit_are_not_certain_until_it_is_given(tmp_path, radius):
    track = saved(tmp_path, DOOR * radius / 0.38 / 0.3048)
    guessed = json.loads(run(track, "--json").stdout)
    assert not guessed["certain"]
    assert "--unit" in guessed["notes"][-1]
    told = json.loads(run(track, "--json", "--unit", "ft").stdout)
    assert (told["radius"], told["certain"]) == (pytest.approx(radius, abs=0.001), True)


@pytest.mark.slow
def test_real_tracks_get_their_labelled_kind(shared):
    index = json.loads((shared / "tracks/index.json").read_text())
    paths = [track for track in index["tracks"] if track.get("fit")]  # the other entry is a hinge's angle
    kinds = [json.loads(run(shared / "tracks" / track["file"], "--json").stdout)["kind"] for track in paths]
    labels = [track["type_from_label"] for track in paths]
    right = [kind == label for kind, label in zip(kinds, labels, strict=True) if label]
    assert len(right) >= 50
    assert np.mean(right) >= 0.95
