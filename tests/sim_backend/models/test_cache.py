import numpy as np

from sim_backend.models.cache import cached_arrays


def test_result_is_computed_once_and_again_if_the_file_is_damaged(mesh_cache):
    calls = []

    def fetch(source=b"a"):
        arrays = cached_arrays(
            "trial", source, lambda: calls.append(1) or [np.ones((2, 3)), np.zeros((1, 3))]
        )
        assert [array.tolist() for array in arrays] == [[[1, 1, 1]] * 2, [[0, 0, 0]]]
        return len(calls)

    assert [fetch(), fetch()] == [1, 1]
    [stored] = mesh_cache.rglob("trial-*")
    stored.write_bytes(stored.read_bytes()[:100])
    assert [fetch(), fetch(), fetch(b"b")] == [2, 2, 3]


def test_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr("sim_backend.models.cache.user_cache_path", lambda _: tmp_path / "file")
    assert cached_arrays("trial", b"", lambda: [np.ones(2)])[0].tolist() == [1, 1]
