import json

import numpy as np

from executive.results.figures import plain_figures


def test_a_number_of_any_type_is_kept_and_anything_else_is_named():
    given = {"x": np.float32(0.5), "ok": np.True_, 3: np.array([2]), "force": np.zeros(3), "word": "a"}
    figures, notes = plain_figures(given)
    assert json.dumps(figures) == '{"x": 0.5, "ok": 1, "3": 2}'
    assert [note.split("'")[1] for note in notes] == ["force", "word"]
