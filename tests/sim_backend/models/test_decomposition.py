import numpy as np
import pytest
import trimesh

from sim_backend.models.bisection import bisect
from sim_backend.models.decomposition import convex_pieces
from sim_backend.models.hulls import hull_of
from sim_backend.models.progress import counted
from sim_backend.spec import ModelHandle

RING = trimesh.creation.torus(0.05, 0.008, 24, 10)


def depth_in(pieces, points):
    """How far inside the pieces each point is; negative outside."""
    planes = [hull_of(piece.reshape(-1, 3)).equations for piece in pieces]
    return np.max([-(points @ each[:, :3].T + each[:, 3]).max(axis=1) for each in planes], axis=0)


def test_pieces_cover_a_ring_and_leave_its_hole_open():
    pieces = bisect(np.array(RING.triangles), lambda triangles: np.full(len(triangles), 0.002), 64)
    angles = np.linspace(0, 2 * np.pi, 200)
    circle = np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    assert depth_in(pieces, np.vstack([RING.vertices, 0.05 * circle])).min() > -2e-4
    assert depth_in(pieces, 0.039 * circle).max() < 0


def test_a_slab_stays_solid_where_it_is_cut(workshop):
    pieces = bisect(workshop.fused_door(0.02), lambda triangles: np.full(len(triangles), 0.001), 64)
    in_slab = np.random.default_rng(0).uniform([-0.02, 0, 0.4], [0, 0.5, 1.2], (500, 3))
    assert depth_in(pieces, in_slab).min() > -2e-4
    assert depth_in(pieces, np.array([[x, 0.44, 0.8] for x in (0.001, 0.01, 0.019)])).max() < 0
    assert len(pieces) < 16


@pytest.mark.parametrize(("distance", "is_split"), [(0.1, True), (1.0, False)])
def test_only_what_the_tool_can_touch_is_split(distance, is_split):
    handle = np.array([[distance, 0, 0]])
    pieces = convex_pieces([np.array(RING.triangles)], 0.001, handle, np.eye(3), is_gripped=False)
    assert (len(pieces) > 1) == is_split


def test_coacd_splits_the_handle_and_nothing_else(workshop, prepare, load, monkeypatch):
    from sim_backend.models import coacd_process

    results, decompose = [], coacd_process.decompose
    monkeypatch.setattr(
        coacd_process, "decompose", lambda *job: results.append(decompose(*job)) or results[-1]
    )
    workshop.mesh("ring.obj", RING.triangles)
    rings = [workshop.shape('<mesh filename="ring.obj"/>', f"0 0.4 {z}") for z in (0.7, 0.8)]
    pull = ModelHandle(position=(0.05, 0.4, 0.8), normal=(1, 0, 0), direction=(0, 1, 0))
    world = load(prepare(workshop.door(workshop.panel + "".join(rings)), handle=pull))
    assert world.gap() == pytest.approx(0.042, abs=0.002)
    assert [pieces is not None for pieces in results] == [True]


@pytest.mark.parametrize(("quiet_for", "shown"), [(60, ""), (-1, "Work: 0 of 2\nWork: 1 of 2\n")])
def test_only_slow_work_shows_its_progress(monkeypatch, capsys, quiet_for, shown):
    monkeypatch.setattr("sim_backend.models.progress.QUIET_FOR", quiet_for)
    assert list(counted("ab", "Work")) == ["a", "b"]
    assert tuple(capsys.readouterr()) == ("", shown)
