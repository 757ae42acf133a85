import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from executive.tracks.assessment import assess
from executive.tracks.opening import open_track
from skills.errors import InputError

FILES = sorted(
    path
    for path in Path(__file__).with_name("cases").rglob("*.*")
    if path.suffix in (".csv", ".txt", ".mcap")
)
SCRAPS = [b"", b",", b";", b'"', b"\n", b" ", b"\t", b"#", b"1e308", b"-", b"nan", b"x", b"0"]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("original", FILES, ids=lambda path: path.name)
def test_damage_gives_the_same_hinge_a_doubt_or_a_refusal(tmp_path, original):
    radius = assess(open_track(original, None, None, None).points).mechanism.radius
    generator, path = random.Random(0), tmp_path / original.name
    for _ in range(25):
        content = bytearray(original.read_bytes())
        for _ in range(3):
            at = generator.randrange(len(content) // 10, len(content))
            content[at : at + generator.randrange(4)] = generator.choice(SCRAPS)
        path.write_bytes(content)
        with suppress(InputError):
            track = open_track(path, None, None, None)
            fit = assess(track.points)
            assert np.isfinite(track.points).all()
            if fit.mechanism and fit.mechanism.certain and not (track.doubts or fit.strays):
                assert fit.mechanism.radius == pytest.approx(radius, abs=3 * fit.mechanism.radius_sd)
