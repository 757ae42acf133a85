import numpy as np
import pytest

from executive.tracks.assessment import assess
from executive.tracks.reading import read_track

ANGLES = np.linspace(0, 1.2, 150)


def door(radii):
    return np.c_[radii * np.cos(ANGLES), radii * np.sin(ANGLES), np.ones(150)]


def test_white_noise_leaves_the_deviation_small():
    points = door(0.4) + np.random.default_rng(0).normal(0, 0.001, (150, 3))
    assert assess(points).mechanism.radius_sd < 0.008


def test_the_deviation_covers_a_tool_that_wanders_smoothly():
    generator, errors = np.random.default_rng(1), []
    for _ in range(40):
        waves = np.cos(np.outer(ANGLES / 1.2 * np.pi, np.arange(1, 7))) / np.arange(1, 7)
        mechanism = assess(door(0.4 + waves @ generator.normal(0, 0.008, 6))).mechanism
        errors.append((mechanism.radius - 0.4) / mechanism.radius_sd)
    assert np.mean(np.abs(errors) < 2) >= 0.75
    assert np.std(errors) > 0.5


def test_a_helix_is_neither_kind():
    assert assess(np.c_[0.1 * np.cos(8 * ANGLES), 0.1 * np.sin(8 * ANGLES), ANGLES]).strays


@pytest.mark.parametrize("folder", ["cabinet_one", "cabinet_two", "second_set/dishwasher"])
def test_real_tracks_of_one_door_agree_within_their_deviations(shared, folder):
    files = sorted((shared / "tracks/sturm_articulation" / folder).iterdir())
    fits = [assess(read_track(file).points).mechanism for file in files]
    radii, sds = np.array([(fit.radius, fit.radius_sd) for fit in fits]).T
    assert np.sqrt(np.mean(((radii - np.median(radii)) / sds) ** 2)) < 1.3
